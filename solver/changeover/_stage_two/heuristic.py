"""Good cycles of a given number of series, without a proof.

A cycle is grown from the best two series by cheapest insertion: the next joint is the part, and
the place, that add least. A local search then takes one joint out and puts the best one in, for as
long as that gains. The result is the incumbent that an exact Stage II has to beat.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._solvers.graph import closed_cost
from changeover._stage_one.heuristics import penalised

_LENGTHS_TRIED = 3  # the shortest so many; where there is a choice, the best cycle is rarely long


def pairs_of(joints: Sequence[int]) -> list[Pair]:
    """The ends of each series of the cycle through these joints, from its earliest joint."""
    at = joints.index(min(joints))
    return list(pairwise([*joints[at:], *joints[: at + 1]]))


def ends_of(cycle: Incumbent) -> list[Pair]:
    """The first and the last part of each of a plan's series."""
    return [(series[0], series[-1]) for series in cycle.series]


def offer_cycle(incumbent: Incumbent, z: Matrix, joints: Sequence[int]) -> None:
    """Offer the cycle through these joints, with each series as its pair of ends."""
    incumbent.offer([*pairs_of(joints)], closed_cost(z, joints))


def construct_cycle(z: Matrix, lengths: range, incumbent: Incumbent, clock: Clock) -> None:
    """Offer cycles grown from the best two series, and from the incumbent's own joints."""
    costs = penalised(z)
    one, other = divmod(int((z + z.T).argmin()), len(z))
    seeds = [[one, other] if one != other else [0, 1]]
    if incumbent.series:
        seeds.append([series[0] for series in incumbent.series])
    for seed in seeds:
        tried = {*lengths[:_LENGTHS_TRIED], max(len(seed), lengths[0])}
        for length in sorted(tried & set(lengths)):
            joints = _resized(costs, seed, length, clock)
            offer_cycle(incumbent, z, _improved(costs, joints, clock))


def _resized(costs: Matrix, joints: list[int], length: int, clock: Clock) -> list[int]:
    while len(joints) < length:
        clock.check()
        joints = _with_cheapest_insertion(costs, joints)
    return joints[:length]


def _improved(costs: Matrix, joints: list[int], clock: Clock) -> list[int]:
    """Replace each joint in turn by the best one, until a whole round gains nothing."""
    if len(joints) <= 2:
        return joints
    at = failures = 0
    while failures < len(joints):
        clock.check()
        at = (at + 1) % len(joints)
        other = _with_cheapest_insertion(costs, joints[:at] + joints[at + 1 :])
        if closed_cost(costs, other) < closed_cost(costs, joints):
            joints, failures = other, 0
        else:
            failures += 1
    return joints


def _with_cheapest_insertion(costs: Matrix, joints: list[int]) -> list[int]:
    after = [*joints[1:], joints[0]]
    added = costs[joints] + costs[:, after].T - costs[joints, after][:, None]
    added[:, joints] = np.inf
    at, part = divmod(int(added.argmin()), len(costs))
    return [*joints[: at + 1], part, *joints[at + 1 :]]
