"""The best chain of K series: the bounded search again, with a shortest walk for Stage II."""

import math
from fractions import Fraction
from itertools import cycle, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair, Task
from changeover._core.ticks import total
from changeover._search.back_end import BackEnd
from changeover._search.pairs import Pairs

_NEVER = 2**61  # above any campaign: a series has at most 2**46 ticks


def _whole(ticks: Matrix) -> NDArray[np.int64]:
    """Integers, since the sums of a long campaign would be rounded in a float."""
    return np.minimum(ticks, _NEVER).astype(np.int64)


class CampaignSearch:
    def __init__(self, task: Task, route: BackEnd, found: Incumbent, pairs: Pairs) -> None:
        self._pairs, self._ledger, self._task, self._found = pairs, pairs.z_bounds, task, found

    def sketch(self, clock: Clock) -> None:
        chain = self._on_lower(clock)
        self._pairs.sketch_all(list(dict.fromkeys(chain)), clock)
        self._offer(chain)

    def start(self, clock: Clock) -> None:
        """Every step of `run` serves the plan as much as the bound."""

    def give(self) -> None:
        """All that it knows is in the z_bounds."""

    def take(self, clock: Clock) -> None:
        self._offer(self._shortest(self._ledger.upper, clock))
        self._on_lower(clock)

    def run(self, clock: Clock) -> None:
        seen = 0
        while chain := self._on_lower(clock):
            self._offer(chain)
            if seen < self._ledger.improvements:
                seen = self._ledger.improvements
                self._offer(self._shortest(self._ledger.upper, clock))
            if self._found.proved:
                return
            self._pairs.tighten(chain, self._found.cost - self._task.first[chain[0][0]], clock)

    def _on_lower(self, clock: Clock) -> list[Pair]:
        chain = self._shortest(self._ledger.lower, clock)
        cost = self._cost(self._ledger.lower, chain)
        self._found.raise_bound(Fraction(cost) / len(chain) if chain else math.inf)
        return chain

    def _shortest(self, z: Matrix, clock: Clock) -> list[Pair]:
        """Once the costs of reaching the parts repeat, but for a constant, so do all steps."""
        parts, into, n_series = np.arange(len(z)), _whole(z.T), self._task.campaign
        costs, came_from = _whole(self._task.first), []
        reached: list[NDArray[np.int64]] = []
        seen: dict[bytes, int] = {}
        while len(reached) < n_series and costs.tobytes() not in seen:
            clock.check()
            if reached:  # the first start need not be a joint
                seen[costs.tobytes()] = len(reached)
            extended = (np.where(self._ledger.joints, costs, _NEVER) if reached else costs) + into
            came_from.append(extended.argmin(axis=1))
            costs = extended[parts, came_from[-1]]
            costs = np.where(costs < _NEVER, costs - costs.min(), _NEVER)
            reached.append(costs)
        period = cycle(range(seen.get(costs.tobytes(), 0), len(reached)))
        steps = [*range(len(reached)), *islice(period, n_series - len(reached))]
        costs = reached[steps[-1]] + _whole(self._task.last)
        joints = [int(costs.argmin())]
        for step in reversed(steps):
            joints.append(int(came_from[step][joints[-1]]))
        return list(pairwise(reversed(joints))) if costs.min() < _NEVER else []

    def _cost(self, z: Matrix, chain: list[Pair]) -> float:
        if not chain:
            return math.inf
        starts, ends = np.array(chain).T
        return total(np.append(z[starts, ends], self._task.first[starts[0]]))

    def _offer(self, chain: list[Pair]) -> None:
        cost = self._cost(self._ledger.upper, chain)
        if cost < self._found.cost:
            orders = {pair: self._ledger.order(*pair) for pair in set(chain)}
            self._found.offer([orders[pair] for pair in chain], cost)
