"""The best cycle of at most so many series, without a solver.

A closed walk splits into simple cycles, one of which has no greater mean. So the shortest of the
closed walks of least mean is a simple cycle. A closed walk of two or three arcs always is one.
"""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order
from changeover._solvers.graph import Mask, on_cycles
from changeover._stage_two.guess import offer_cycle
from changeover._stage_two.lp import Least

_AT_ONCE = 2**20  # sums held in memory


def walks_suffice(lengths: range) -> bool:
    """Whether the best closed walk of these lengths is a cycle."""
    return lengths[0] == 2 or lengths[-1] == 3


def offer_best_walk(
    z: Matrix, least: Least, lengths: range, found: Incumbent, clock: Clock
) -> None:
    """Make `found` the cycle of least mean within the lengths, then of fewest series."""
    arcs = useful_arcs(least, lengths[-1], found, clock)
    while len(starts := np.flatnonzero(arcs.any(axis=0) & arcs.any(axis=1))):
        if found.mean <= least.floor:  # only fewer series can still win
            lengths = range(lengths.start, min(lengths.stop, len(found.series)))
        if not lengths:
            return
        starts = starts[: max(1, _AT_ONCE // arcs.sum())]
        closed = _closed_walks(z, arcs, starts.tolist(), lengths[-1], clock)
        best = Incumbent()
        for length in lengths:
            best.offer([(int(starts[closed[length].argmin()]),)] * length, closed[length].min())
        if best.series and found.improved_by(best.cost, len(best.series)):
            walk = _walk(np.where(arcs, z, np.inf), best.series[0][0], len(best.series))
            # One that repeats a joint holds a better cycle, which a later start will give.
            if len(set(walk)) == len(walk):
                offer_cycle(found, z, walk)
        arcs[starts] = arcs[:, starts] = False


def useful_arcs(least: Least, longest: int, found: Incumbent, clock: Clock) -> Mask:
    """The arcs that can lie on a cycle up to this length whose mean is no worse than that found."""
    room = float((found.mean - least.floor) * least.denominator * longest) * (1 + 1e-9)
    arcs = on_cycles((least.excess <= room) & np.isfinite(least.excess))
    for weights, most in ((least.excess, room), (np.ones(arcs.shape), longest)):
        graph: Any = csr_array((weights[arcs], np.nonzero(arcs)), shape=arcs.shape)
        for head in np.array_split(np.flatnonzero(arcs.any(axis=0)), len(arcs) // 32 + 1):
            clock.check()
            back = dijkstra(graph, indices=head, limit=most)
            arcs[:, head] &= weights[:, head] + back.T <= most
    return arcs


def _closed_walks(z: Matrix, arcs: Mask, starts: list[int], most: int, clock: Clock) -> Matrix:
    """For each number of arcs and each start, the least cost of a walk back to the start."""
    heads, tails = np.nonzero(arcs.T)
    entered, first = np.unique(heads, return_index=True)
    costs, each = z[tails, heads], np.arange(len(starts))
    reach = np.full((len(starts), len(z)), np.inf)
    reach[each, starts] = 0
    closed = np.zeros((most + 1, len(starts)))
    for length in range(1, most + 1):
        clock.check()
        reach[:, entered] = np.minimum.reduceat(reach[:, tails] + costs, first, axis=1)
        closed[length] = reach[each, starts]
    return closed


def _walk(z: Matrix, start: int, length: int) -> Order:
    home = [z[:, start]]
    for _ in range(length - 2):
        home.append((z + home[-1]).min(axis=1))
    walk = [start]
    for rest in reversed(home):
        walk.append(int((z[walk[-1]] + rest).argmin()))
    return tuple(walk)
