"""Branch on the next node of a growing path, bounded by the root LP's duals alone.

A circuit costs the LP's value, plus the excess of its arcs, plus a subtour cut's dual for each
time that it leaves the cut's set too early. On a small core, a few thousand such steps cost less
than the LPs of a tree would. That pays when all of Z is wanted, and not for a single search.
"""

import heapq
import math
from typing import Any

import numpy as np

from changeover._problem import Matrix
from changeover._stages.circuit.best import Best
from changeover._stages.circuit.relax import Relaxed
from changeover._stages.graph import Mask

MAX_NODES = 62  # a set of nodes is the bits of one number
_ARCS = 8  # in the core, for each node


def extend_paths(costs: Matrix, root: Relaxed, best: Best, steps: int) -> None:
    """Improve `best` and its bound, taking the most promising path first, for so many steps."""
    n, value = len(costs), root.value
    left_out = np.sort(root.excess, axis=None)[min(_ARCS, n - 1) * n]
    limit = min(best.cost, float(np.ceil(value + left_out)))
    core = root.core(limit)
    before_home = np.flatnonzero(core[:, -1]).tolist()
    last = before_home[0] if len(before_home) == 1 else n - 1
    arcs, closing = _arcs(root, core, last), 1 << last | 1 << n - 1

    # A path is its bound, the number of nodes left, its cost, those nodes, and its own, linked.
    waiting: list[Any] = [(math.ceil(value), n, value, (1 << n) - 1, (n - 1, ()))]
    cheapest: dict[int, float] = {}
    for _ in range(steps):
        if not waiting or not waiting[0][1]:
            break
        _, count, so_far, left, path = heapq.heappop(waiting)
        if so_far > cheapest.get(left << 6 | path[0], so_far):
            continue
        charged, choices = _choices(arcs[path[0]], left)
        for head, bit, cost, cuts in choices:
            if bit & closing and left & ~closing:
                continue
            rest, cost = left ^ bit, so_far + charged + cost
            for nodes, dual in cuts:
                if rest & nodes:
                    cost += dual
            if cost + 1 <= limit and cost < cheapest.get(key := rest << 6 | head, math.inf):
                cheapest[key] = cost
                heapq.heappush(waiting, (math.ceil(cost), count - 1, cost, rest, (head, path)))
    if waiting and not waiting[0][1]:
        best.offer(costs, _nodes(waiting[0][-1])[1:])
    best.raise_bound(waiting[0][0] if waiting else limit)


def _choices(arcs: list[Any], left: int) -> tuple[float, list[Any]]:
    """The next steps, each with its cost on top of one that they all share.

    A path is already charged the cheapest way into each node left. Where that way was from its
    end, moving on costs the difference to the next cheapest; with none left, the step is forced.
    """
    charged, choices, forced = 0.0, [], []
    for head, bit, excess, ways_in, cuts in arcs:
        if left & bit:
            for tail, other in ways_in:
                if left & tail:
                    if other > excess:
                        charged += other - excess
                    choices.append((head, bit, excess - other, cuts))
                    break
            else:
                forced.append((head, bit, 0.0, cuts))
    return charged, [] if len(forced) > 1 else forced or choices


def _arcs(root: Relaxed, core: Mask, last: int) -> list[list[Any]]:
    """For each tail: head, its bit, excess, the ways into the head by price, and the cuts left."""
    n = len(core)
    sets = root.sets ^ root.sets[:, last, None]  # the side in which no circuit ends
    bits = sets[:, :-1] @ (1 << np.arange(n - 1, dtype=np.int64))
    cuts = list(zip(bits.tolist(), root.duals.tolist(), strict=True))
    tails, heads = np.nonzero(core)
    by_price = np.argsort(root.excess[tails, heads], kind="stable")
    tails, heads = tails[by_price], heads[by_price]
    left_by: list[list[Any]] = [[] for _ in tails]
    for cut, arc in np.argwhere(sets[:, tails] > sets[:, heads]).tolist():
        left_by[arc].append(cuts[cut])
    arcs: list[list[Any]] = [[] for _ in range(n)]
    ways_in: list[list[Any]] = [[] for _ in range(n)]
    excesses = root.excess[tails, heads].tolist()
    for tail, head, excess, left in zip(
        tails.tolist(), heads.tolist(), excesses, left_by, strict=True
    ):
        arcs[tail].append((head, 1 << head, excess, ways_in[head], left))
        if tail != n - 1:
            ways_in[head].append((1 << tail, excess))
    return arcs


def _nodes(path: Any) -> list[int]:
    nodes = []
    while path:
        node, path = path
        nodes.append(node)
    return nodes[::-1]
