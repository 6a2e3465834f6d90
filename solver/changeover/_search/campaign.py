"""The campaign: the best chain of K series, each starting with the part that ended the last.

This is the bounded search in its simplest form. The shortest chain on L is a lower bound, and the
shortest on U a plan. While they differ, Stage I tightens a pair of the chain on L. That ends, since
a chain whose pairs are all solved costs the same on both.

A chain pays the set-up for its first part, Z for each series, and K − 1 joints.
"""

import math
from fractions import Fraction
from itertools import cycle, islice, pairwise

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._core.ticks import total
from changeover._search.turns import ModeSearch, Shared
from changeover._stage_two.walks import shortest_chain


class CampaignSearch(ModeSearch):
    """The search for the task's campaign."""

    time_weight = 2

    def __init__(self, shared: Shared, incumbent: Incumbent) -> None:
        super().__init__(shared, incumbent)
        self._task = shared.task
        self._joint = np.where(self._z_bounds.joints, self._task.joint, np.inf)
        self._picked: list[Pair] = []  # the shortest chain on L
        self._improvements_seen = 0

    def construct(self, clock: Clock) -> None:
        self._solve_on_lower(clock)
        self._pairs.construct_all(list(dict.fromkeys(self._picked)), clock)
        self._offer(self._picked)

    def advance(self, clock: Clock) -> None:
        cutoff = self._tolerance.cutoff(self.incumbent, self._task.campaign)
        self._pairs.tighten(self._picked, cutoff - self._around_series(self._picked), clock)
        self.adopt(clock)

    def adopt(self, clock: Clock) -> None:
        z_bounds = self._z_bounds
        if self._improvements_seen < z_bounds.improvements:
            try:
                self._offer(self._shortest(z_bounds.upper, clock))
            except Stopped:
                if not self.incumbent.series:
                    self._offer(self._back_and_forth())
                raise
            self._improvements_seen = z_bounds.improvements
        self._solve_on_lower(clock)

    def _back_and_forth(self) -> list[Pair]:
        """A chain that needs no search: two series between neighbours in the best tour.

        One is a rotation of the tour, and the other has one part moved to its end. The chain is
        empty if there is no tour, or if its ends or its joints are not allowed.
        """
        task, z_bounds = self._task, self._z_bounds
        if not (ring := z_bounds.cheapest_order(z_bounds.times.T)):
            return []
        starts, others = np.array(ring), np.roll(ring, -1)
        at_ends = task.first[starts] + task.last[others if task.campaign % 2 else starts]
        at = int(at_ends.argmin())
        start, other, *rest = ring[at:] + ring[:at]
        z_bounds.record((start, *rest, other))
        parts = list(islice(cycle((start, other)), task.campaign + 1))
        return (
            list(pairwise(parts)) if at_ends[at] + self._joint[parts[1:-1]].sum() < np.inf else []
        )

    def _solve_on_lower(self, clock: Clock) -> None:
        self._picked = chain = self._shortest(self._z_bounds.lower, clock)
        cost = self._cost(self._z_bounds.lower, chain)
        self.incumbent.raise_bound(Fraction(cost) / len(chain) if chain else math.inf)

    def _shortest(self, z: Matrix, clock: Clock) -> list[Pair]:
        task = self._task
        return shortest_chain(z, task.first, self._joint, task.last, task.campaign, clock)

    def _around_series(self, chain: list[Pair]) -> float:
        """What a chain pays beside its series: the set-up and the joints."""
        first, *joints = (start for start, _ in chain)
        return total(np.append(self._task.joint[joints], self._task.first[first]))

    def _cost(self, z: Matrix, chain: list[Pair]) -> float:
        if not chain:
            return math.inf
        starts, ends = np.array(chain).T
        return total(z[starts, ends]) + self._around_series(chain)

    def _offer(self, chain: list[Pair]) -> None:
        cost = self._cost(self._z_bounds.upper, chain)
        if cost < self.incumbent.cost:
            orders = {pair: self._z_bounds.order(*pair) for pair in set(chain)}
            self.incumbent.offer([orders[pair] for pair in chain], cost)
