"""The best chain of K series: the bounded search again, with a shortest walk for Stage II."""

import math
from fractions import Fraction
from itertools import pairwise

import numpy as np

from changeover._clock import Clock
from changeover._problem import Matrix
from changeover._stages.ledger import Pair
from changeover._stages.pairs import Pairs
from changeover._task import Found, Task


class CampaignSearch:
    """It may be stopped and run again."""

    def __init__(self, pairs: Pairs, task: Task, found: Found) -> None:
        self._pairs, self._ledger, self._task, self._found = pairs, pairs.ledger, task, found

    def sketch(self, clock: Clock) -> None:
        """Get a first plan and a first bound, without solving any pair."""
        chain = self._on_lower(clock)
        self._pairs.sketch_all(list(dict.fromkeys(chain)), clock)
        self._offer(chain)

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
        parts = np.arange(len(z))
        costs, came_from = self._task.first, []
        for _ in range(self._task.campaign):
            clock.check()
            extended = costs + z.T
            came_from.append(extended.argmin(axis=1))
            costs = extended[parts, came_from[-1]]
        costs = costs + self._task.last
        joints = [int(costs.argmin())]
        for before in reversed(came_from):
            joints.append(int(before[joints[-1]]))
        return list(pairwise(reversed(joints))) if costs.min() < np.inf else []

    def _cost(self, z: Matrix, chain: list[Pair]) -> float:
        if not chain:
            return math.inf
        return float(self._task.first[chain[0][0]] + sum(z[pair] for pair in chain))

    def _offer(self, chain: list[Pair]) -> None:
        cost = self._cost(self._ledger.upper, chain)
        if cost < self._found.cost:
            orders = {pair: self._ledger.order(*pair) for pair in set(chain)}
            self._found.offer([orders[pair] for pair in chain], cost)
