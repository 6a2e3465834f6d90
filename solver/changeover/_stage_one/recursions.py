"""Two dynamic programmes that can finish a search in place of a tree.

Both build a series from its first part on. A state is the set of parts that are made, with the last
of them, and only the cheapest way to each state matters (the recursion of Held and Karp):

    cost[S, j] = min over i in S − {j} of  cost[S − {j}, i] + P[i, j].

There are far too many states to visit them all. But the root relaxation says that a circuit costs
at least its value plus the excess of its arcs, so a state is dropped once its excess is too high.

- `extend_paths` takes the most promising state first (A* search), and suits small matrices. A few
  thousand of its steps cost less than the LPs of a tree, which pays when all of Z is wanted.
- `search_subsets` goes layer by layer over the sets that `before` allows. It suits orders so dense
  that those are few, where the LP is at its weakest.
"""

import heapq
import math
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices, Mask, reduce
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.parameters import RECURSIONS
from changeover._stage_one.relaxation import Relaxation

MAX_NODES = 62  # for `extend_paths`, in which a set of nodes is the bits of one number
_CHUNK = 2000  # sets that `search_subsets` extends at once, which bounds its memory

# `extend_paths` is a hot loop, in which named tuples would double the time. Its plain ones are:
Arc = tuple[int, int, float, list[Any], list[tuple[int, float]]]
"""The head, its bit, the excess, the ways into the head, and each set that the arc leaves, with the
dual of its cut."""
WayIn = tuple[int, float, list[Arc]]
"""The bit of an arc's tail, the arc's excess, and all arcs out of that tail."""
Trail = tuple[int, Any]
"""The last node of a path, and the trail before it; the first has None there."""
Path = tuple[int, int, float, float, int, Trail]
"""Its bound, how many nodes are left, its bounds by ways in and by ways out, those nodes, and its
trail. Paths compare in that order."""


def extend_paths(costs: Matrix, root: Relaxation, best: IncumbentCircuit, steps: int) -> None:
    """Improve `best` and its bound, taking the most promising path first, for so many steps.

    Beside the excess of its arcs, a path pays a subtour cut's dual each time that it leaves the
    cut's set too early. To look ahead, it is charged the cheapest way into each node that is left
    or, if that comes to more, the cheapest way out of each.
    """
    n, value = len(costs), root.value
    first_left_out = np.sort(root.excess, axis=None)[min(RECURSIONS.arcs, n - 1) * n]
    limit = min(best.cost, float(np.ceil(value + first_left_out)))
    paths = _Paths(root, limit)
    waiting = paths.waiting
    for _ in range(steps):
        if not waiting or not waiting[0][1]:
            break
        paths.extend(heapq.heappop(waiting))
    if waiting and not waiting[0][1]:
        best.offer(costs, _nodes(waiting[0][-1])[1:])
    best.raise_bound(waiting[0][0] if waiting else limit)


class _Paths:
    """The paths from the dummy that may still lead to a circuit below the limit."""

    def __init__(self, root: Relaxation, limit: float) -> None:
        n, value, core = len(root.excess), root.value, root.core(limit)
        ends = np.flatnonzero(core[:, -1]).tolist()
        last = ends[0] if len(ends) == 1 else n - 1
        self._limit, self._arcs = limit, _arcs(root, core, last)
        self._closing = 1 << last | 1 << n - 1  # the nodes that must come after all others
        self._cheapest: dict[int, float] = {}  # by the nodes left, with the last in the low 6 bits
        self.waiting: list[Path] = [
            (math.ceil(value), n, value, value, (1 << n) - 1, (n - 1, None))
        ]

    def extend(self, path: Path) -> None:
        """Let each path wait that is one node longer, and the cheapest way to its state so far."""
        _, count, by_ins, by_outs, left, trail = path
        cheapest, closing, limit = self._cheapest, self._closing, self._limit
        if by_ins > cheapest.get(left << 6 | trail[0], by_ins):
            return
        ins_lost, way_out, choices = _choices(self._arcs[trail[0]], left)
        for way_in, (head, bit, excess, ways_in, cuts) in choices:
            if bit & closing and left & ~closing:
                continue
            rest, step = left ^ bit, excess
            for nodes, dual in cuts:
                if rest & nodes:
                    step += dual
            ins = by_ins + ins_lost + step - way_in
            if ins + 1 <= limit and ins < cheapest.get(state := rest << 6 | head, math.inf):
                cheapest[state] = ins
                outs = by_outs + _outs_lost(ways_in, rest) + step - way_out
                if outs + 1 <= limit and outs < math.inf:
                    bound = math.ceil(max(ins, outs))
                    heapq.heappush(self.waiting, (bound, count - 1, ins, outs, rest, (head, trail)))


def _choices(arcs: list[Arc], left: int) -> tuple[float, float, list[tuple[float, Arc]]]:
    """What moving on adds to the ways in; the cheapest way out; each step, with its head's way in.

    A node whose cheapest way in was from here gets its next cheapest. With none, it must come now.
    """
    lost, way_out, choices, forced = 0.0, math.inf, [], []
    for arc in arcs:
        _, bit, excess, ways_in, _ = arc
        if left & bit:
            if excess < way_out:
                way_out = excess
            for tail, other, _ in ways_in:
                if left & tail:
                    if other > excess:
                        lost += other - excess
                    choices.append((other, arc))
                    break
            else:
                forced.append((excess, arc))
    return lost, way_out, [] if len(forced) > 1 else forced or choices


def _outs_lost(ways_in: list[WayIn], left: int) -> float:
    """What taking a node adds to the ways out of those left; `inf` if one of them has no other."""
    lost = 0.0
    for tail, excess, ways_out in ways_in:
        if left & tail:
            for _, bit, other, _, _ in ways_out:
                if left & bit:
                    if other > excess:
                        lost += other - excess
                    break
            else:
                return math.inf
    return lost


def _arcs(root: Relaxation, core: Mask, last: int) -> list[list[Arc]]:
    """The arcs of the core out of each node, the one of least excess first."""
    n = len(core)
    binding = root.duals().cuts
    sets = np.array([cut.origin.nodes for cut in binding], dtype=bool).reshape(-1, n)
    sets ^= sets[:, last, None]  # the side in which no circuit ends
    bits = sets[:, :-1] @ (1 << np.arange(n - 1, dtype=np.int64))
    cuts = list(zip(bits.tolist(), (cut.weight for cut in binding), strict=True))
    ends = np.argwhere(core)[np.argsort(root.excess[core], kind="stable")]
    tails, heads = ends.T
    left_by: list[list[tuple[int, float]]] = [[] for _ in ends]
    for cut, arc in np.argwhere(sets[:, tails] > sets[:, heads]).tolist():
        left_by[arc].append(cuts[cut])
    arcs: list[list[Arc]] = [[] for _ in range(n)]
    ways_in: list[list[WayIn]] = [[] for _ in range(n)]
    excesses = root.excess[tails, heads].tolist()
    for (tail, head), excess, left in zip(ends.tolist(), excesses, left_by, strict=True):
        arcs[tail].append((head, 1 << head, excess, ways_in[head], left))
        if tail != n - 1:
            ways_in[head].append((1 << tail, excess, arcs[tail]))
    return arcs


def _nodes(trail: Trail | None) -> list[int]:
    nodes = []
    while trail:
        node, trail = trail
        nodes.append(node)
    return nodes[::-1]


class _Sweep(Enum):
    """How one pass over the layers ended."""

    COMPLETE = auto()  # it saw every state below the limit
    TRIMMED = auto()  # it kept only the best of some layer
    TOO_WIDE = auto()  # it gave up


class _Layer(NamedTuple):
    """The states with one number of parts made, sorted by their sets."""

    sets: Mask  # a row for each distinct set; the dummy is in all
    row: Indices  # of each state's set
    last: Indices
    cost: Matrix  # of the cheapest way to it
    bound: Matrix  # on every circuit that begins that way


def search_subsets(
    costs: Matrix,
    rules: CircuitRules,
    root: Relaxation,
    best: IncumbentCircuit,
    limit: float,
    clock: Clock,
) -> bool:
    """Find the best circuit below the limit, or that there is none. False if states are too many.

    A beam search comes first, so that the full sweep has a good circuit to prune with.
    """
    outcome = _sweep(costs, rules, root, best, limit, clock, RECURSIONS.beam)
    if outcome is _Sweep.TRIMMED:
        limit = min(limit, best.cost)
        outcome = _sweep(costs, rules, root, best, limit, clock, math.inf)
    if outcome is _Sweep.COMPLETE:
        best.raise_bound(limit)
    return outcome is _Sweep.COMPLETE


def states_are_few(rules: CircuitRules, most: int, widest: int) -> bool:
    """Whether the rules allow so many states at most, and so many sets in a layer."""
    sets = (np.arange(len(rules.before)) == len(rules.before) - 1)[None]
    while (ready := _ready(sets, rules)).any():
        most -= int(ready.sum())
        if most < 0 or len(sets := _grown(sets, *np.nonzero(ready))[0]) > widest:
            return False
    return True


def _sweep(
    costs: Matrix,
    rules: CircuitRules,
    root: Relaxation,
    best: IncumbentCircuit,
    limit: float,
    clock: Clock,
    width: float,
) -> _Sweep:
    """Offer the best circuit that is found by keeping so many states of each layer."""
    n, outcome = len(costs), _Sweep.COMPLETE
    # Reducing the costs changes no choice, and lets states with different sets be compared.
    reduced = reduce(np.where(root.core(limit), costs, np.inf))[1]
    dummy = np.array([n - 1])
    layer = _Layer(
        np.arange(n)[None] == dummy, 0 * dummy, dummy, np.zeros(1), np.array([root.value])
    )
    trail = []  # for each layer: the state before each state, and its last part
    for _ in range(n - 1):
        ready = _ready(layer.sets, rules)
        too_many = ready.sum() * n > RECURSIONS.most_cells
        if too_many or ready.sum(axis=1).max() > RECURSIONS.most_choices:
            return _Sweep.TOO_WIDE
        steps = zip(*_cheapest_steps(layer, ready, reduced, clock), strict=True)
        source, node, cost = map(np.concatenate, steps)
        bound = layer.bound[source] + root.excess[layer.last[source], node]
        kept = np.flatnonzero(bound <= limit - 1)
        if not len(kept):
            return outcome
        if len(kept) > width:
            kept = kept[np.argsort(cost[kept], kind="stable")[: int(width)]]
            outcome = _Sweep.TRIMMED
        sets, row, order = _grown(layer.sets, layer.row[source[kept]], node[kept])
        kept = kept[order]
        layer = _Layer(sets, row, node[kept], cost[kept], bound[kept])
        trail.append((source[kept].astype(np.int32), layer.last.astype(np.int16)))
    totals = layer.cost + reduced[layer.last, -1]
    at, circuit = int(totals.argmin()), [n - 1]
    for sources, lasts in reversed(trail):
        circuit.insert(0, int(lasts[at]))
        at = sources[at]
    if totals.min() < np.inf:
        best.offer(costs, circuit)
    return outcome


def _cheapest_steps(
    layer: _Layer, ready: Mask, costs: Matrix, clock: Clock
) -> Iterator[tuple[Indices, Indices, Matrix]]:
    """For each set and each next node, the state that it is best reached from, and at what cost."""
    chunks = np.searchsorted(layer.row, np.arange(0, len(layer.sets) + _CHUNK, _CHUNK))
    for begin, end in pairwise(chunks):
        clock.check()
        source, node = np.nonzero(ready[layer.row[begin:end]])
        source += begin
        total = layer.cost[source] + costs[layer.last[source], node]
        kept = _least(layer.row[source] * len(costs) + node, total)
        yield source[kept], node[kept], total[kept]


def _ready(sets: Mask, rules: CircuitRules) -> Mask:
    """The nodes that may follow each set: all before them are in it, and no group is left open."""
    left = (~sets).astype(np.float32)
    undone = left @ rules.groups.T
    begun = ((undone > 0) & (undone < rules.groups.sum(axis=1))).astype(np.float32)
    ready: Mask = ~sets & (left @ rules.before + begun @ ~rules.groups == 0)
    return ready


def _least(keys: Indices, values: Matrix) -> Indices:
    """For each key, a place of its least value, if that is finite."""
    if not len(keys):
        return keys
    keys = keys - keys.min()
    least, place = np.full(keys.max() + 1, np.inf), np.full(keys.max() + 1, -1)
    np.minimum.at(least, keys, values)
    hits = np.flatnonzero((values == least[keys]) & (values < np.inf))
    place[keys[hits]] = hits
    return place[place >= 0]


def _grown(sets: Mask, rows: Indices, nodes: Indices) -> tuple[Mask, Indices, Indices]:
    """Add a node to each of these rows' sets, and sort the results.

    Returns the distinct sets, the row of each result among them, and the sorting order.
    """
    n = sets.shape[1]
    octets = np.packbits(np.pad(sets, ((0, 0), (0, -n % 64))), axis=1)[rows]
    octets[np.arange(len(rows)), nodes // 8] |= (128 >> nodes % 8).astype(np.uint8)
    order = np.lexsort(octets.view(np.uint64).T)
    words = octets.view(np.uint64)[order]
    new = np.append(True, (words[1:] != words[:-1]).any(axis=1))
    return np.unpackbits(octets[order[new]], axis=1, count=n).view(bool), new.cumsum() - 1, order
