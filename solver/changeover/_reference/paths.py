"""Stage I by the paper's recursion over subsets, known elsewhere as Held and Karp's.

P^k[i, j] is the least changeover of a path from i to j through one subset of k parts. A path that
ends at q came from some part p before it, by a shortest path through the rest. So

    P^(k+1)[i, q] = min over p of  P^k[i, p] + P[p, q],

and Z is P^m. One start takes about m² · 2^m steps and m · 2^m numbers of memory.

The recursion knows two things of a path: the subset that it holds, and its last part p. That is
enough to keep the sequencing rules. The step from p to q breaks a rule if the path holds

- a part that must come after q, or
- a member of a group that q is in and p is not, since the group would then be split.

So each step has a set of parts that bar it, which `StepRules` gives as a bit mask.

`PathTable` is the recursion itself, and `PathsFrom` reads one in the numbers of the parts. The
functions at the end answer the three usual questions: the best series, the best tour, and all of Z.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]
Order = tuple[int, ...]
Pause = Callable[[], None]
Bars = NDArray[np.int32]  # [p, q] is the set of nodes, as bits, that bar the step from p to q
Flags = NDArray[np.bool_]
Parts = Iterable[Hashable]

MAX_PARTS = 22  # the largest table then takes 740 MB
_BLOCK = 1 << 16  # cells worked on at once, to stay in the cache
_MOST_NODES = 31  # that the bits of one entry of `Bars` hold
_EVERY_NODE = -1  # all bits set


def no_pause() -> None:
    """For work that nobody will stop."""


@dataclass(frozen=True, eq=False)
class StepRules:
    """`earlier[a, b]` puts a somewhere before b, and each row of `groups` is made in one run."""

    earlier: Flags
    groups: Flags

    @classmethod
    def of(
        cls, parts: Sequence[Hashable], chains: Iterable[Iterable[Parts]], groups: Iterable[Parts]
    ) -> StepRules | None:
        """The rules as the user stated them, or None if there are none.

        A chain is a list of sets of parts, each of which comes before the next.
        """
        number = {part: at for at, part in enumerate(parts)}

        def flags(members: Parts) -> Flags:
            row = np.zeros(len(parts), dtype=bool)
            row[[number[part] for part in members]] = True
            return row

        earlier = np.zeros((len(parts), len(parts)), dtype=bool)
        for chain in chains:
            for these, those in pairwise(map(flags, chain)):
                earlier[these] |= those
        # "A before B before C" still puts A before C in a subset without B, so take the transitive
        # closure. Longer programmes only meet windows, where the outer parts keep that order.
        if len(parts) <= _MOST_NODES:
            for via in range(len(parts)):
                earlier |= earlier[:, via, None] & earlier[via]
        rows = np.array([flags(group) for group in groups], dtype=bool).reshape(-1, len(parts))
        return cls(earlier, rows) if earlier.any() or len(rows) else None

    def backwards(self) -> StepRules:
        """The same rules for series that are read from the last part to the first."""
        return StepRules(self.earlier.T, self.groups)

    def bars(self, nodes: NDArray[np.intp]) -> Bars:
        """What bars each step in a table whose node k is the part `nodes[k]`.

        Further axes of `nodes` hold separate tables.
        """
        further_axes = tuple(range(1, nodes.ndim))
        bit = np.expand_dims(1 << np.arange(len(nodes), dtype=np.int32), further_axes)
        must_follow = (self.earlier[nodes[:, None], nodes] * bit).sum(axis=1, dtype=np.int32)
        bars: Bars = np.repeat(must_follow[None], len(nodes), axis=0)
        for inside in self.groups[:, nodes]:
            if inside.any():
                enters_the_group = ~inside[:, None] & inside
                members = (inside * bit).sum(axis=0, dtype=np.int32)
                bars |= np.where(enters_the_group, members, 0)
        # Rules that contradict each other put a part before itself. No path can hold such a part.
        impossible = self.earlier[nodes, nodes]
        bars[impossible[:, None] | impossible] = _EVERY_NODE
        return bars


class PathTable:
    """`least[q, subset]`: the shortest way through a subset of the nodes that ends at node q.

    A subset is a bit mask, and `first[q]` is the cost of beginning at q. The step from p to q may
    not extend a path that holds any node of `bars[p, q]`; that is how rules are kept.

    Further axes of `times` and `first` hold separate problems of the same size, which are solved
    together because NumPy is faster that way.
    """

    bars: Bars | None = None  # for a pickle from before there were rules

    def __init__(
        self, times: Times, first: Times, bars: Bars | None = None, *, pause: Pause = no_pause
    ) -> None:
        self.times, self.first, self.bars = times, first, bars
        self.least = np.full((len(first), 1 << len(first), *first.shape[1:]), np.inf)
        self.computed = 0  # subsets, over this table's life
        self._fill(0, pause)

    def grow(self, times: Times, first: Times, bars: Bars | None, *, pause: Pause) -> None:
        """Take in one more node, the last of `times`, computing only the subsets that hold it."""
        known, subsets = self.least, self.least.shape[1]
        self.times, self.first, self.bars = times, first, bars
        self.least = np.full((len(first), 2 * subsets), np.inf)
        self.least[:-1, :subsets] = known
        self._fill(subsets, pause)

    def _fill(self, begin: int, pause: Pause) -> None:
        """Compute the subsets from number `begin` on, the smaller ones before the larger."""
        n = len(self.first)
        sizes = subset_sizes(n)[begin:]
        for node in range(n):
            self.least[node, 1 << node] = self.first[node]
        # Half of all subsets hold a given node, so twice as many fit the cache.
        at_once = 2 * max(1, _BLOCK // max(1, self.first.size))
        for size in range(2, n + 1):
            layer = begin + np.flatnonzero(sizes == size)
            for at in range(0, len(layer), at_once):
                pause()
                for q in range(n):
                    self._end_at(q, layer[at : at + at_once])
        self.computed += int(np.count_nonzero(sizes))

    def _end_at(self, q: int, subsets: NDArray[np.intp]) -> None:
        """One step of the recursion, for those of the subsets that hold q."""
        holding = subsets[subsets & (1 << q) != 0]
        rests = holding ^ (1 << q)
        via_each_p = self.least.take(rests, axis=1)
        via_each_p += self.times[:, q, None]
        if self.bars is not None and self.bars[:, q].any():
            held = np.expand_dims(rests.astype(np.int32), tuple(range(1, self.first.ndim)))
            np.putmask(via_each_p, self.bars[:, q, None] & held, np.inf)
        self.least[q, holding] = via_each_p.min(axis=0)

    def orders(self, subset: int, end: int) -> Iterator[Order]:
        """Every shortest order of the subset that ends at `end`."""
        total, rest = self.least[end, subset], subset ^ (1 << end)
        if np.isinf(total):
            return
        if not rest:
            yield (end,)
        tied = self.least[:, rest] + self.times[:, end] == total
        if self.bars is not None:
            tied &= self.bars[:, end] & rest == 0
        for before in np.flatnonzero(tied).tolist():
            for order in self.orders(rest, before):
                yield (*order, end)


def subset_sizes(n: int) -> NDArray[np.int8]:
    """The number of nodes in each subset of n."""
    sizes = np.zeros(1, dtype=np.int8)
    for _ in range(n):
        sizes = np.concatenate([sizes, sizes + np.int8(1)])
    return sizes


def behind_start(
    times: Times, nodes: NDArray[np.intp], rules: StepRules | None
) -> tuple[Times, Times, Bars | None]:
    """The `times`, `first` and `bars` of a table whose paths all begin at the part `nodes[0]`.

    That part is no node of the table, which halves its size: to begin at a node is to step to it.
    """
    steps = times[nodes[:, None], nodes]
    if rules is None:
        return steps[1:, 1:], steps[0, 1:], None
    bars = rules.bars(nodes)
    steps[bars & 1 == 1] = np.inf  # every path holds the start, so what it bars is forbidden
    return steps[1:, 1:], steps[0, 1:], bars[1:, 1:] >> 1


class PathsFrom:
    """The shortest paths from one start through any subset of `others`, by default all the rest.

    Under `rules`, the path through each subset keeps the rules of that sub-programme.
    """

    def __init__(
        self,
        times: Times,
        start: int,
        pause: Pause = no_pause,
        others: Sequence[int] | None = None,
        rules: StepRules | None = None,
    ) -> None:
        self.start = start
        self.others = [p for p in range(len(times)) if p != start] if others is None else [*others]
        self.table = PathTable(*behind_start(times, self._nodes(), rules), pause=pause)

    def grow(self, times: Times, pause: Pause = no_pause, rules: StepRules | None = None) -> None:
        """Take in the last part of `times`. The rules among the other parts must be as before."""
        self.others.append(len(times) - 1)
        self.table.grow(*behind_start(times, self._nodes(), rules), pause=pause)

    def cost(self, end: int, parts: Sequence[int] | None = None) -> float:
        """P^k[start, end] for these k parts, which hold both ends; by default for all."""
        return float(self.table.least[self.others.index(end), self._subset(parts)])

    def orders(self, end: int, parts: Sequence[int] | None = None) -> Iterator[Order]:
        """Every order that costs `cost(end, parts)`."""
        for order in self.table.orders(self._subset(parts), self.others.index(end)):
            yield (self.start, *(self.others[node] for node in order))

    def _subset(self, parts: Sequence[int] | None) -> int:
        return sum(1 << n for n, part in enumerate(self.others) if parts is None or part in parts)

    def _nodes(self) -> NDArray[np.intp]:
        return np.array([self.start, *self.others], dtype=np.intp)


def best_series(
    times: Times, first: Times, last: Times, pause: Pause = no_pause, rules: StepRules | None = None
) -> tuple[float, Order | None]:
    """The shortest series, given the costs of starting and of ending with each part."""
    bars = rules.bars(np.arange(len(times))) if rules else None
    table = PathTable(times, first, bars, pause=pause)
    totals = table.least[:, -1] + last
    end = int(totals.argmin())
    if np.isinf(totals[end]):
        return np.inf, None
    return float(totals[end]), next(table.orders((1 << len(times)) - 1, end))


def best_tour(times: Times, pause: Pause = no_pause) -> tuple[float, Order | None]:
    """N_m, for two parts or more and no rules: the least Z[0, j] + P[j, 0]."""
    cost, order = best_series(times[1:, 1:], times[0, 1:], times[1:, 0], pause)
    if order is None:
        return cost, None
    return cost, (0, *(part + 1 for part in order))


def all_of_z(
    times: Times, pause: Pause = no_pause, rules: StepRules | None = None
) -> tuple[Times, dict[tuple[int, int], Order]]:
    """Z, with one order for each pair that has any."""
    z, orders = np.full(times.shape, np.inf), {}
    for start in range(len(times)):
        if rules and rules.earlier[:, start].any():
            continue  # another part must come before this one
        paths = PathsFrom(times, start, pause, rules=rules)
        for end in paths.others:
            z[start, end] = paths.cost(end)
            if order := next(paths.orders(end), None):
                orders[start, end] = order
        del paths  # before the next table is allocated
    return z, orders
