"""Stage I by the subset recursion:  P^(k+1)[i, q] = min over p of P^k[i, p] + P[p, q]."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]
Order = tuple[int, ...]
Pause = Callable[[], None]

MAX_PARTS = 22  # the largest table then takes 740 MB
_BLOCK = 1 << 16  # cells worked on at once, to stay in the cache


def no_pause() -> None:
    """For work that nobody will stop."""


class PathTable:
    """`least[q, subset]`: the shortest way through a subset of the nodes that ends at node q.

    A subset is a bit mask, and `first[q]` is the cost of beginning at q. Further axes of `times`
    and `first` hold separate problems, solved together.
    """

    def __init__(self, times: Times, first: Times, pause: Pause = no_pause) -> None:
        self.times, self.first = times, first
        self.least = np.full((len(first), 1 << len(first), *first.shape[1:]), np.inf)
        self.computed = 0  # subsets, over this table's life
        self._fill(0, pause)

    def grow(self, times: Times, first: Times, pause: Pause = no_pause) -> None:
        """Take in one more node, the last of `times`, computing only the subsets that hold it."""
        known, subsets = self.least, self.least.shape[1]
        self.times, self.first = times, first
        self.least = np.full((len(first), 2 * subsets), np.inf)
        self.least[:-1, :subsets] = known
        self._fill(subsets, pause)

    def _fill(self, begin: int, pause: Pause) -> None:
        n, least = len(self.first), self.least
        sizes = subset_sizes(n)[begin:]
        for node in range(n):
            least[node, 1 << node] = self.first[node]
        block = max(1, _BLOCK // max(1, self.first.size))
        for size in range(2, n + 1):
            layer = begin + np.flatnonzero(sizes == size)
            for at in range(0, len(layer), 2 * block):
                pause()
                subsets = layer[at : at + 2 * block]
                for q in range(n):
                    holding = subsets[subsets & (1 << q) != 0]
                    before = least.take(holding ^ (1 << q), axis=1)
                    before += self.times[:, q, None]
                    least[q, holding] = before.min(axis=0)
        self.computed += int(np.count_nonzero(sizes))

    def orders(self, subset: int, end: int) -> Iterator[Order]:
        """Every shortest order of the subset that ends at `end`."""
        total, rest = self.least[end, subset], subset ^ (1 << end)
        if np.isinf(total):
            return
        if not rest:
            yield (end,)
        for before in np.flatnonzero(self.least[:, rest] + self.times[:, end] == total).tolist():
            for order in self.orders(rest, before):
                yield (*order, end)


def subset_sizes(n: int) -> NDArray[np.int8]:
    """The number of nodes in each subset of n."""
    sizes = np.zeros(1, dtype=np.int8)
    for _ in range(n):
        sizes = np.concatenate([sizes, sizes + np.int8(1)])
    return sizes


class PathsFrom:
    """The shortest paths from one start through any subset of `others`, by default all the rest."""

    def __init__(
        self, times: Times, start: int, pause: Pause = no_pause, others: Sequence[int] | None = None
    ) -> None:
        self.start = start
        self.others = [p for p in range(len(times)) if p != start] if others is None else [*others]
        self.table = PathTable(*self._view(times), pause)

    def grow(self, times: Times, pause: Pause = no_pause) -> None:
        """Take in the last part of `times`."""
        self.others.append(len(times) - 1)
        self.table.grow(*self._view(times), pause)

    def cost(self, end: int, parts: Sequence[int] | None = None) -> float:
        """P^k[start, end] for these k parts, which hold both ends; by default for all."""
        return float(self.table.least[self.others.index(end), self._subset(parts)])

    def orders(self, end: int, parts: Sequence[int] | None = None) -> Iterator[Order]:
        """Every order that costs `cost(end, parts)`."""
        for order in self.table.orders(self._subset(parts), self.others.index(end)):
            yield (self.start, *(self.others[node] for node in order))

    def _subset(self, parts: Sequence[int] | None) -> int:
        return sum(1 << n for n, part in enumerate(self.others) if parts is None or part in parts)

    def _view(self, times: Times) -> tuple[Times, Times]:
        others = np.array(self.others, dtype=np.intp)
        return times[others[:, None], others], times[self.start, others]


def best_series(
    times: Times, first: Times, last: Times, pause: Pause = no_pause
) -> tuple[float, Order | None]:
    """The shortest series, given the costs of starting and of ending with each part."""
    table = PathTable(times, first, pause)
    totals = table.least[:, -1] + last
    end = int(totals.argmin())
    if np.isinf(totals[end]):
        return np.inf, None
    return float(totals[end]), next(table.orders((1 << len(times)) - 1, end))


def best_tour(times: Times, pause: Pause = no_pause) -> tuple[float, Order | None]:
    """N_m, for two parts or more: the least Z[0, j] + P[j, 0]."""
    cost, order = best_series(times[1:, 1:], times[0, 1:], times[1:, 0], pause)
    return cost, order and (0, *(part + 1 for part in order))


def all_of_z(times: Times, pause: Pause = no_pause) -> tuple[Times, dict[tuple[int, int], Order]]:
    """Z, with one order for each pair that has any."""
    z, orders = np.full(times.shape, np.inf), {}
    for start in range(len(times)):
        paths = PathsFrom(times, start, pause)
        for end in paths.others:
            z[start, end] = paths.cost(end)
            if order := next(paths.orders(end), None):
                orders[start, end] = order
        del paths  # before the next table is allocated
    return z, orders
