"""The bounded search: solve Stage II on L, and tighten only the pairs of the cycle it picks."""

import math
from collections.abc import Sequence
from fractions import Fraction

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair, Task
from changeover._search.back_end import BackEnd
from changeover._search.limited import offer_rotations, search_limited
from changeover._search.pairs import Pairs
from changeover._search.priced import PricedCycle
from changeover._stage_two.guess import guess_cycle, pairs_of
from changeover._stage_two.lp import Least, MeanCycleLP

# Local search may take so much for each step of other work: at the start, and among the pairs.
_GUESSING_FIRST, _GUESSING = 1.0, 0.3


class CycleSearch:
    """The best cycle with its number of series in `lengths`. It may be stopped and run again."""

    def __init__(self, task: Task, route: BackEnd, found: Incumbent, pairs: Pairs) -> None:
        self._pairs, self._ledger = pairs, pairs.z_bounds
        self._lengths, self._route, self._found = task.lengths, route, found
        self._on_lower, self._on_upper = MeanCycleLP(), MeanCycleLP()
        self._seen = 0  # improvements of U
        self._free = Incumbent()  # the cycle of any length
        self._priced = PricedCycle(pairs, self._free)

    def sketch(self, clock: Clock) -> None:
        lower, trial = self._lower, Incumbent()
        self._found.raise_bound(float(lower.min()))
        if self._lengths.start > 3:
            self._pairs.sketch_any(clock)
            offer_rotations(self._pairs, self._lengths.start, self._found)
            if self._found.series:
                return
        guess_cycle(lower, self._lengths, trial, clock)
        self._pairs.sketch_all(_pairs(trial), clock)
        self._offer(_pairs(trial))
        if not self._found.series:
            self._pairs.sketch_any(clock)

    def start(self, clock: Clock) -> None:
        if self._priced.fits():
            self._priced.root(clock)
            self._least(clock)
            self._guess(clock, _GUESSING_FIRST)

    def run(self, clock: Clock) -> None:
        found = self._found
        if self._lengths.start == 2:
            self._least_mean(clock)
        if len(self._lengths) < len(self._ledger.lower) - 1 and not found.proved:
            self._limited(self._lengths, clock)
        elif found.series:
            # A tie may have fewer series. The plain route's solver also confirms the mean.
            fewer = range(self._lengths.start, len(found.series) + self._route.plain)
            if self._route.plain or len(found.series) > Fraction(found.mean).denominator:
                self._limited(fewer, clock)

    def give(self) -> None:
        """All that it knows is in the z_bounds."""

    def take(self, clock: Clock) -> None:
        self._found.raise_bound(float(self._lower.min()))
        if self._lengths.start > 2:
            offer_rotations(self._pairs, self._lengths.start, self._found)
        self._use_upper(clock)
        self._least(clock)

    @property
    def _lower(self) -> Matrix:
        return self._ledger.between_joints(self._ledger.lower)

    def _least_mean(self, clock: Clock) -> None:
        """Pair by pair, which is quick where few pairs are close; if that drags on, by prices."""
        while least := self._least(clock):
            self._use_upper(clock)
            if self._free.proved:
                self._found.potentials = self._free.potentials
                return
            if self._priced.fits() and self._priced.is_due():
                self._guess(clock, math.inf)
                if not self._free.proved and self._priced.fits():
                    self._priced.prove(clock)
            else:
                cycle = pairs_of(least.joints)
                tie = self._free.mean * len(cycle)
                self._pairs.tighten(cycle, math.ceil(tie) if self._free.series else math.inf, clock)
                self._use_upper(clock)
                self._guess(clock, _GUESSING)

    def _guess(self, clock: Clock, share: float) -> None:
        priced = self._priced
        while not self._free.proved and priced.fits() and priced.guess(clock, share):
            self._use_upper(clock)

    def _limited(self, lengths: range, clock: Clock) -> None:
        search_limited(self._pairs, lengths, self._route, self._found, clock)

    def _least(self, clock: Clock) -> Least | None:
        least = self._on_lower.solve(self._lower, clock)
        for each in (self._found, self._free):
            each.raise_bound(least.mean if least else math.inf)
        return least

    def _use_upper(self, clock: Clock) -> None:
        if self._seen < self._ledger.improvements:
            least = self._on_upper.solve(self._ledger.between_joints(self._ledger.upper), clock)
            self._seen = self._ledger.improvements
            if least:
                self._offer(pairs_of(least.joints))

    def _offer(self, cycle: Sequence[Pair]) -> None:
        cost = float(sum(self._ledger.upper[pair] for pair in cycle))
        for found in (self._free, self._found)[: 1 + (len(cycle) in self._lengths)]:
            if cycle and found.improved_by(cost, len(cycle)):
                found.offer([self._ledger.order(*pair) for pair in cycle], cost)


def _pairs(cycle: Incumbent) -> list[Pair]:
    return [(series[0], series[-1]) for series in cycle.series]
