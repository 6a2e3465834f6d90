"""Cuts for the rule `before`: those of the precedence-constrained travelling-salesman problem.

Three kinds strengthen the subtour cut of a set S (Balas, Fischetti and Pulleyblank). Each says that
some flow gets from one node to another while it avoids certain nodes, so a maximum flow finds them.

"last":     The last part of S in the series precedes no part of S, nor does the next node. So the
            series leaves S by an arc that touches no predecessor of a part of S.
"first":    Likewise it enters S by an arc that touches no successor of a part of S.
"between":  From a to a later b it meets no predecessor of a, no successor of b, and no dummy. So it
            leaves any set that holds a and not b by an arc that touches none of those.

A fourth kind is found by a greedy search:

"runs":     If each of two disjoint sets holds a part that precedes a part of the other, one of them
            is made in two runs or more. So of k sets, any two of which clash like that, at most one
            is left only once:  Σ exits ≥ 2k − 1.  With one class of parts before another, all
            disjoint sets that hold parts of both clash.
"""

import heapq
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._solvers.compiled import IntegerRows, Integers, Loop, Reals
from changeover._solvers.graph import Indices, Mask
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.cut_rows import Cuts, Origin, TableCut, as_masks
from changeover._stage_one.parameters import CUTS
from changeover._stage_one.subtour_cuts import TINY, Flow, Support, as_arrays

_PER_PART = 1e-3  # taken off the flow between two sets for each part, so that small sets form first


class _Found(NamedTuple):
    """A cut that asks for an arc from `tails` to `heads`, between which only `flow` passes."""

    flow: float
    tails: Mask
    heads: Mask
    origin: Origin


class PrecedenceCuts:
    """Finds cuts of the first three kinds. A circuit that breaks `before` always yields one."""

    def __init__(self, rules: CircuitRules) -> None:
        self._before = before = rules.before
        dummy = len(before) - 1
        self._with_dummy = [(a, dummy) for a in np.flatnonzero(before.any(axis=0)).tolist()]
        self._with_dummy += [(dummy, b) for b in np.flatnonzero(before.any(axis=1)).tolist()]
        self._covers = np.argwhere(rules.covers)
        self._random = np.random.default_rng(0)

    def violated(self, flow: Flow, clock: Clock, *, compiled: bool) -> Cuts:
        """The most violated cuts. For "between", each call tries a sample of the pairs."""
        before, n = self._before, len(self._before)
        sample = self._random.permutation(self._covers)[: n // 2]
        pairs = np.concatenate([self._with_dummy, sample])
        avoided = before.T[pairs[:, 0]] | before[pairs[:, 1]]
        avoided[:, -1] = (pairs < n - 1).all(axis=1)
        sides = _narrow_sets(flow, pairs, avoided, Loop(minimum_cuts, clock, compiled=compiled))

        tails, heads, values = as_arrays(flow)
        found = {}  # by the arcs that cross, since many pairs give the same cut
        for at in np.flatnonzero(sides.any(axis=1)).tolist():
            origin, barred = self._strongest(pairs[at], avoided[at], sides[at])
            inside, outside = sides[at] & ~barred, ~sides[at] & ~barred
            crossing = inside[tails] & outside[heads]
            found[crossing.tobytes()] = _Found(crossing @ values, inside, outside, origin)
        deepest = sorted(found.values(), key=lambda cut: cut.flow)[: CUTS.most_precedence]
        return Cuts.between(
            np.array([cut.tails for cut in deepest], bool).reshape(-1, n),
            np.array([cut.heads for cut in deepest], bool).reshape(-1, n),
            [cut.origin for cut in deepest],
        )

    def _strongest(self, pair: Indices, avoided: Mask, side: Mask) -> tuple[Origin, Mask]:
        """The kind of cut that a narrow set gives, and all the nodes that its arc must avoid."""
        (a, b), dummy = pair.tolist(), len(side) - 1
        if b == dummy:
            return Origin("last", side), self._before @ side
        if a == dummy:
            return Origin("first", ~side), ~side @ self._before
        return Origin("between", side, (a, b)), avoided


class Network(NamedTuple):
    """The residual graph of a flow with A arcs. Edge e < A is an arc, and e + A is its reverse."""

    first: Integers  # a node's edges are `edges[first[node] : first[node + 1]]`
    edges: Integers
    far: Integers  # the node that each edge leads to
    values: Reals  # of the arcs
    room: Reals  # the capacity that each edge has left
    reached_by: Integers  # the edge by which the last search reached each node, or −1
    queue: Integers


def _narrow_sets(flow: Flow, pairs: Indices, avoided: Mask, loop: Loop) -> Mask:
    """For each pair, a set that too little flow leaves on its way; empty if there is none."""
    tails, heads, values = as_arrays(flow)
    n, ends = avoided.shape[1], np.concatenate([tails, heads])
    edges = np.argsort(ends, kind="stable")
    first, far = np.searchsorted(ends[edges], np.arange(n + 1)), np.roll(ends, len(tails))
    scratch = np.zeros(len(ends)), np.zeros(n, dtype=int), np.zeros(n, dtype=int)
    network = Network(*map(loop.argument, (first, edges, far, values, *scratch)))
    sides = loop.argument(np.zeros(avoided.shape, dtype=int))
    enough = 1 - CUTS.least_precedence_violation
    loop.run(network, loop.argument(pairs), loop.argument(avoided), sides, enough)
    return np.array(sides, dtype=bool)


def minimum_cuts(
    network: Network, pairs: IntegerRows, avoided: IntegerRows, sides: IntegerRows, enough: float
) -> None:
    """Where less than `enough` gets from a source to its sink, mark the source's side in `sides`.

    This is Edmonds and Karp's maximum flow, as a `Loop`. No flow passes the nodes that its pair has
    in `avoided`. If the source is the dummy, the flow is sought backwards from the sink, and the
    side is all that it does not reach.
    """
    n, arcs = len(network.queue), len(network.values)
    for pair in range(len(pairs)):
        source, sink = pairs[pair][0], pairs[pair][1]
        backwards = source == n - 1
        if backwards:
            source, sink = sink, source
        for arc in range(arcs):
            network.room[arc] = 0.0 if backwards else network.values[arc]
            network.room[arc + arcs] = network.values[arc] if backwards else 0.0
        flow = 0.0
        while flow < enough and _finds_path(network, source, sink, avoided[pair]):
            flow += _augment(network, source, sink)
        if flow < enough:
            for node in range(n):
                sides[pair][node] = (network.reached_by[node] >= 0) != backwards


def _finds_path(network: Network, source: int, sink: int, avoided: Integers) -> bool:
    """Search breadth first along the edges with room, and tell whether that reaches the sink."""
    first, edges, far, _, room, reached_by, queue = network
    for node in range(len(queue)):
        reached_by[node] = -1
    reached_by[source], queue[0] = 0, source
    done, queued = 0, 1
    while done < queued and reached_by[sink] < 0:
        node, done = queue[done], done + 1
        for at in range(first[node], first[node + 1]):
            head = far[edges[at]]
            if reached_by[head] < 0 and room[edges[at]] > TINY and not avoided[head]:
                reached_by[head], queue[queued] = edges[at], head
                queued += 1
    return reached_by[sink] >= 0


def _augment(network: Network, source: int, sink: int) -> float:
    """Send as much as fits along the path that was found, and return that amount."""
    _, _, far, values, room, reached_by, _ = network
    arcs, amount, node = len(values), 1.0, sink
    while node != source:
        amount = min(amount, room[reached_by[node]])
        node = far[(reached_by[node] + arcs) % (2 * arcs)]
    node = sink
    while node != source:
        reverse = (reached_by[node] + arcs) % (2 * arcs)
        room[reached_by[node]] -= amount
        room[reverse] += amount
        node = far[reverse]
    return amount


def run_cuts(before: Mask, flow: Flow, known: Mask) -> Cuts:
    """A few violated cuts on runs, among the `known` sets and those that the flow holds together.

    Each try grows a family of clashing sets greedily, by how far each is short of two exits. Later
    tries lean more to small sets.
    """
    n = len(before)
    tails, heads, values = as_arrays(flow)
    sets = np.concatenate([known ^ known[:, -1:], _grown_sets(n, flow)])
    short = 2 - (sets[:, tails] > sets[:, heads]) @ values
    useful = short > CUTS.least_run_violation
    inside, short = sets[useful].astype(np.float32), short[useful]
    precedes = inside @ before @ inside.T > 0
    clash = precedes & precedes.T & (inside @ inside.T == 0)
    random, depth = np.random.default_rng(len(flow)), {}
    for power in np.linspace(0, 1.5, 2 * CUTS.most_runs):
        merit = short / inside.sum(axis=1) ** power * random.uniform(0.7, 1, len(short))
        family, fits = [], clash.any(axis=1)
        while fits.any():
            family.append(int((merit * fits).argmax()))
            fits &= clash[family[-1]]
        if (violation := short[family].sum() - 1) > CUTS.least_run_violation:
            depth[tuple(sorted(family))] = violation / np.sqrt(len(family))
    cuts = []
    for chosen in sorted(depth, key=lambda each: -depth[each])[: CUTS.most_runs]:
        members = inside[list(chosen)]
        exits = (members.T @ (1 - members)).astype(np.int16)
        cuts.append(TableCut(exits, 2.0 * len(chosen) - 1, Origin("runs", sets=members > 0)))
    return Cuts.of_tables(n, cuts)


def _grown_sets(size: int, flow: Flow) -> Mask:
    """The sets of parts that arise as the two most closely joined are merged, again and again."""
    support = Support(size, [arc for arc in flow if size - 1 not in arc[:2]])
    members, edges, sets = support.members, support.edges, []

    def joins(a: int) -> list[tuple[float, int, int]]:
        return [
            (_PER_PART * (len(members[a]) + len(members[b])) - weight, a, b)
            for b, weight in edges[a].items()
        ]

    waiting = sorted((key, a, b) for node in edges for key, a, b in joins(node) if a < b)
    while waiting:
        _, kept, gone = heapq.heappop(waiting)
        if kept in edges and gone in edges:
            support.merge(kept, gone)
            sets.append(members[kept][:])
            for join in joins(kept):
                heapq.heappush(waiting, join)
    masks = as_masks(sets, size)
    return masks ^ masks[:, -1:]
