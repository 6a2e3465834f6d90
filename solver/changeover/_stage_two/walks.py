"""Stage II by a recursion over walks, with no solver: capped cycles, and campaigns.

A walk may visit a part more than once. The cheapest walk of k arcs to each part follows from

    cost[k, j] = min over i of  cost[k − 1, i] + z[i, j]      (Bellman's recursion).

A campaign of K series is any walk of K arcs, so that is its whole Stage II.

A cycle must be simple. But a closed walk splits into simple cycles, one of which has no greater
mean. So among the closed walks of at most l arcs, the shortest one of least mean is a simple cycle.
A closed walk of exactly two or three arcs always is one.
"""

from itertools import cycle, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order, Pair
from changeover._solvers.graph import Indices, Mask, on_cycles
from changeover._stage_two.heuristic import offer_cycle
from changeover._stage_two.mean_cycle import LeastMean

_SUMS_AT_ONCE = 2**20  # held in memory while walks from several starts are extended together
_NEVER = 2**61  # stands for `inf` among integers; a series has at most 2**46 ticks


def walks_suffice(lengths: range) -> bool:
    """Whether the best closed walk with its number of arcs in `lengths` is a simple cycle."""
    return lengths[0] == 2 or lengths[-1] == 3


def offer_best_walk(
    z: Matrix, least: LeastMean, lengths: range, incumbent: Incumbent, clock: Clock
) -> None:
    """Make the incumbent the cycle of least mean within `lengths`, then of fewest series.

    Walks are tried from a batch of starts at a time. Those starts are then left out, since every
    cycle through them has been seen.
    """
    arcs = useful_arcs(least, lengths[-1], incumbent, clock)
    while len(starts := np.flatnonzero(arcs.any(axis=0) & arcs.any(axis=1))):
        if incumbent.mean <= least.floor:  # only fewer series can still win
            lengths = range(lengths.start, min(lengths.stop, len(incumbent.series)))
        if not lengths:
            return
        starts = starts[: max(1, _SUMS_AT_ONCE // arcs.sum())]
        closed = _closed_walk_costs(z, arcs, starts, lengths[-1], clock)
        best = Incumbent()  # its series only note the start, and how many there are
        for length in lengths:
            start = int(starts[closed[length].argmin()])
            best.offer([(start,)] * length, closed[length].min())
        if best.series and incumbent.improved_by(best.cost, len(best.series)):
            usable = np.where(arcs, z, np.inf)
            walk = _closed_walk(usable, best.series[0][0], len(best.series), clock)
            # One that repeats a joint holds a better cycle, which a later start will give.
            if len(set(walk)) == len(walk):
                offer_cycle(incumbent, z, walk)
        arcs[starts] = arcs[:, starts] = False


def useful_arcs(least: LeastMean, longest: int, incumbent: Incumbent, clock: Clock) -> Mask:
    """The arcs that can lie on a cycle of up to `longest` series that ties with the incumbent.

    The excess of all its arcs must fit into the room above the least mean. So must that of one arc
    and the cheapest way back from its head, and there must be a way back in few enough arcs.
    """
    room = float((incumbent.mean - least.floor) * least.denominator * longest) * (1 + 1e-9)
    arcs = on_cycles((least.excess <= room) & np.isfinite(least.excess))
    for weights, most in ((least.excess, room), (np.ones(arcs.shape), longest)):
        parts = np.flatnonzero(arcs.any(axis=0))
        among = np.ix_(parts, parts)
        forward = np.where(arcs, weights, np.inf)[among]
        back = forward if longest == 2 else _shortest_paths(forward, most, clock)
        arcs[among] &= forward + back.T <= most
    return arcs


def _shortest_paths(weights: Matrix, most: float, clock: Clock) -> Matrix:
    """Floyd and Warshall's method, exact for the distances up to `most`."""
    distance = weights.copy()
    for via in range(len(distance)):
        clock.check()
        near = np.flatnonzero(distance[:, via] <= most)
        distance[near] = np.minimum(distance[near], distance[near, via, None] + distance[via])
    return distance


def _closed_walk_costs(z: Matrix, arcs: Mask, starts: Indices, most: int, clock: Clock) -> Matrix:
    """For each number of arcs up to `most`, and each start, the least cost of a walk back to it."""
    heads, tails = np.nonzero(arcs.T)
    entered, first_arcs = np.unique(heads, return_index=True)
    costs, each = z[tails, heads], np.arange(len(starts))
    reach = np.full((len(starts), len(z)), np.inf)
    reach[each, starts] = 0
    closed = np.zeros((most + 1, len(starts)))
    for length in range(1, most + 1):
        clock.check()
        reach[:, entered] = np.minimum.reduceat(reach[:, tails] + costs, first_arcs, axis=1)
        closed[length] = reach[each, starts]
    return closed


def _closed_walk(z: Matrix, start: int, length: int, clock: Clock) -> Order:
    """The parts on the cheapest walk of so many arcs from `start` back to it."""
    ways_home = [z[:, start]]  # the cost from each part in one arc, in two, and so on
    for _ in range(length - 2):
        clock.check()
        ways_home.append((z + ways_home[-1]).min(axis=1))
    walk = [start]
    for rest in reversed(ways_home):
        walk.append(int((z[walk[-1]] + rest).argmin()))
    return tuple(walk)


def shortest_chain(
    z: Matrix, first: Matrix, joint: Matrix, last: Matrix, n_series: int, clock: Clock
) -> list[Pair]:
    """The ends of each series in the cheapest chain of so many; empty if there is no chain.

    A chain pays `first` for its first part, `joint` for each part between two series, and `last`
    for its last part. Once the costs of reaching the parts repeat, but for a constant, so do all
    further steps. A long campaign therefore takes no more steps than a short one.
    """
    parts, into, joints = np.arange(len(z)), _integers(z.T), _integers(joint)
    leaving = _integers(first)  # the cost of being ready to start a series at each part
    reached: list[NDArray[np.int64]] = []
    came_from: list[Indices] = []
    step_from: dict[bytes, int] = {}
    while len(reached) < n_series and leaving.tobytes() not in step_from:
        clock.check()
        step_from[leaving.tobytes()] = len(reached)
        extended = leaving + into
        came_from.append(extended.argmin(axis=1))
        costs = extended[parts, came_from[-1]]
        reached.append(np.where(costs < _NEVER, costs - costs.min(), _NEVER))
        leaving = np.minimum(reached[-1] + joints, _NEVER)
    period = cycle(range(step_from.get(leaving.tobytes(), 0), len(reached)))
    steps = [*range(len(reached)), *islice(period, n_series - len(reached))]
    totals = reached[steps[-1]] + _integers(last)
    if totals.min() >= _NEVER:
        return []
    ends = [int(totals.argmin())]
    for step in reversed(steps):
        ends.append(int(came_from[step][ends[-1]]))
    return list(pairwise(reversed(ends)))


def _integers(ticks: Matrix) -> NDArray[np.int64]:
    """The sums of a long campaign would be rounded in a float."""
    return np.minimum(ticks, _NEVER).astype(np.int64)
