"""Branch on the next node of a growing path, bounded by the root LP's duals alone.

A circuit costs the LP's value, plus the excess of its arcs, plus a subtour cut's dual for each
time that it leaves the cut's set too early. To look ahead, a path is charged the cheapest way
into each node that is left or, if that comes to more, the cheapest way out of each.

On a small core, a few thousand such steps cost less than the LPs of a tree would. That pays when
all of Z is wanted, and not for a single search.
"""

import heapq
import math
from typing import Any

import numpy as np

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.relaxation import Relaxation

MAX_NODES = 62  # a set of nodes is the bits of one number
_ARCS = 8  # in the core, for each node


def extend_paths(costs: Matrix, root: Relaxation, best: IncumbentCircuit, steps: int) -> None:
    """Improve `best` and its bound, taking the most promising path first, for so many steps."""
    n, value = len(costs), root.value
    left_out = np.sort(root.excess, axis=None)[min(_ARCS, n - 1) * n]
    limit = min(best.cost, float(np.ceil(value + left_out)))
    core = root.core(limit)
    before_home = np.flatnonzero(core[:, -1]).tolist()
    last = before_home[0] if len(before_home) == 1 else n - 1
    arcs, closing = _arcs(root, core, last), 1 << last | 1 << n - 1

    # A path: its bound, how many nodes are left, its two charges, those nodes, and its own, linked.
    waiting: list[Any] = [(math.ceil(value), n, value, value, (1 << n) - 1, (n - 1, ()))]
    cheapest: dict[int, float] = {}
    for _ in range(steps):
        if not waiting or not waiting[0][1]:
            break
        _, count, by_ins, by_outs, left, path = heapq.heappop(waiting)
        if by_ins > cheapest.get(left << 6 | path[0], by_ins):
            continue
        ins_lost, way_out, choices = _choices(arcs[path[0]], left)
        for way_in, (head, bit, excess, ways_in, cuts) in choices:
            if bit & closing and left & ~closing:
                continue
            rest, step = left ^ bit, excess
            for nodes, dual in cuts:
                if rest & nodes:
                    step += dual
            ins = by_ins + ins_lost + step - way_in
            if ins + 1 <= limit and ins < cheapest.get(key := rest << 6 | head, math.inf):
                cheapest[key] = ins
                outs = by_outs + _outs_lost(ways_in, rest) + step - way_out
                if outs + 1 <= limit and outs < math.inf:
                    bound = math.ceil(max(ins, outs))
                    heapq.heappush(waiting, (bound, count - 1, ins, outs, rest, (head, path)))
    if waiting and not waiting[0][1]:
        best.offer(costs, _nodes(waiting[0][-1])[1:])
    best.raise_bound(waiting[0][0] if waiting else limit)


def _choices(arcs: list[Any], left: int) -> tuple[float, float, list[Any]]:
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


def _outs_lost(ways_in: list[Any], left: int) -> float:
    """What taking a node adds to the ways out of those left; `inf` if one of them has no other."""
    lost = 0.0
    for tail, excess, ways_out in ways_in:
        if left & tail:
            for arc in ways_out:
                if left & arc[1]:
                    if arc[2] > excess:
                        lost += arc[2] - excess
                    break
            else:
                return math.inf
    return lost


def _arcs(root: Relaxation, core: Mask, last: int) -> list[list[Any]]:
    """For each tail, by price: head, its bit, excess, the ways into the head, and the cuts left."""
    n = len(core)
    binding = root.duals().cuts
    sets = np.array([origin.nodes for origin, _, _ in binding], dtype=bool).reshape(-1, n)
    sets ^= sets[:, last, None]  # the side in which no circuit ends
    bits = sets[:, :-1] @ (1 << np.arange(n - 1, dtype=np.int64))
    cuts = list(zip(bits.tolist(), (dual for _, dual, _ in binding), strict=True))
    ends = np.argwhere(core)[np.argsort(root.excess[core], kind="stable")]
    tails, heads = ends.T
    left_by: list[list[Any]] = [[] for _ in ends]
    for cut, arc in np.argwhere(sets[:, tails] > sets[:, heads]).tolist():
        left_by[arc].append(cuts[cut])
    arcs: list[list[Any]] = [[] for _ in range(n)]
    ways_in: list[list[Any]] = [[] for _ in range(n)]
    excesses = root.excess[tails, heads].tolist()
    for (tail, head), excess, left in zip(ends.tolist(), excesses, left_by, strict=True):
        arcs[tail].append((head, 1 << head, excess, ways_in[head], left))
        if tail != n - 1:
            ways_in[head].append((1 << tail, excess, arcs[tail]))
    return arcs


def _nodes(path: Any) -> list[int]:
    nodes = []
    while path:
        node, path = path
        nodes.append(node)
    return nodes[::-1]
