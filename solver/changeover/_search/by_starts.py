"""The best tour where rules give it a first part: a series, plus the changeover back."""

from collections import Counter

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._search.pairs import Pairs, Prices
from changeover._solvers.graph import components
from changeover._stage_one.best import IncumbentCircuit

_ROUNDS = (0, 4)  # of Gomory cuts, in each look at a start's LP before its exact solve


class TourByStarts:
    """Works on the start whose bound is least, with the way back as the price of each end."""

    def __init__(self, pairs: Pairs) -> None:
        self._pairs, self._ledger = pairs, pairs.z_bounds
        self._looks: Counter[int] = Counter()
        self._bests: dict[int, IncumbentCircuit] = {}
        self._back: Matrix = pairs.z_bounds.times.T.copy()
        rules = pairs.engine.rules
        if rules.ordered:
            # Parts at the front that precede nothing can go to the end, a whole group at a time.
            linked = components(rules.groups.T @ rules.groups)[:-1]
            self._back[~np.isin(linked, linked[rules.before[:-1].any(axis=1)])] = np.inf

    def bound(self) -> float:
        return float((self._ledger.lower + self._back).min())

    def step(self, cutoff: float, clock: Clock) -> None:
        """Raise the bound or find a tour below the cutoff, or get nearer to either."""
        pairs, totals = self._pairs, self._ledger.lower + self._back
        starts = np.flatnonzero(totals.min(axis=1) < cutoff).tolist()
        looks = {start: min(self._looks[start], len(_ROUNDS)) for start in starts}
        start = min(starts, key=lambda each: (looks[each], totals[each].min()))
        ends = totals[start] < cutoff
        allowed = pairs.allowed((np.arange(len(ends)) == start, ends))
        prices = Prices(1, np.zeros(len(ends)), np.where(ends, self._back[start], 0))
        best = self._bests.setdefault(start, IncumbentCircuit())
        best.cost, best.circuit = cutoff, ()
        with pairs.priced(prices, best, allowed):
            if looks[start] < len(_ROUNDS):
                pairs.engine.look(allowed, best, cutoff, clock, _ROUNDS[looks[start]])
            else:
                pairs.engine.minimise(allowed, best, cutoff, clock)
        self._looks[start] += 1
