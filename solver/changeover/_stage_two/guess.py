"""Good cycles of a given length, without proof. They are what an exact search has to beat."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._solvers.graph import closed_cost
from changeover._stage_one.moves import penalised


def pairs_of(joints: Sequence[int]) -> list[Pair]:
    """The ends of each series of a cycle, from its earliest joint."""
    at = joints.index(min(joints))
    ring = [*joints[at:], *joints[: at + 1]]
    return list(pairwise(ring))


def offer_cycle(found: Incumbent, z: Matrix, joints: Sequence[int]) -> None:
    found.offer([*pairs_of(joints)], closed_cost(z, joints))


def guess_cycle(z: Matrix, lengths: range, found: Incumbent, clock: Clock) -> None:
    """Offer cycles grown from the best two series, and from the joints that `found` has."""
    costs = penalised(z)
    seeds = [list(divmod(int((z + z.T).argmin()), len(z)))]
    if seeds[0][0] == seeds[0][1]:
        seeds = [[0, 1]]
    if found.series:
        seeds.append([series[0] for series in found.series])
    for joints in seeds:
        for length in sorted({*lengths[:3], max(len(joints), lengths[0])} & set(lengths)):
            offer_cycle(found, z, _improved(costs, _resized(costs, joints, length, clock), clock))


def _resized(costs: Matrix, joints: list[int], length: int, clock: Clock) -> list[int]:
    while len(joints) < length:
        clock.check()
        joints = _with_one_more(costs, joints)
    return joints[:length]


def _improved(costs: Matrix, joints: list[int], clock: Clock) -> list[int]:
    """Take a joint out and put the best one in, for as long as that gains."""
    at = failures = 0
    while failures < len(joints) > 2:
        clock.check()
        at = (at + 1) % len(joints)
        other = _with_one_more(costs, joints[:at] + joints[at + 1 :])
        gains = closed_cost(costs, other) < closed_cost(costs, joints)
        joints, failures = (other, 0) if gains else (joints, failures + 1)
    return joints


def _with_one_more(costs: Matrix, joints: list[int]) -> list[int]:
    after = [*joints[1:], joints[0]]
    extra = costs[joints] + costs[:, after].T - costs[joints, after][:, None]
    extra[:, joints] = np.inf
    at, part = divmod(int(extra.argmin()), len(costs))
    return [*joints[: at + 1], part, *joints[at + 1 :]]
