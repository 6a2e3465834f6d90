"""The bounded search: solve Stage II on L, and tighten only the pairs of the cycle it picks."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from changeover._core.clock import Clock, Stopped
from changeover._core.task import Found, Pair
from changeover._search.pairs import Pairs
from changeover._search.route import Route
from changeover._stage_two.guess import guess_cycle, pairs_of
from changeover._stage_two.lp import Least, MeanCycleLP
from changeover._stage_two.select import select_cycle


class CycleSearch:
    """The best cycle with its number of series in `lengths`. It may be stopped and run again."""

    def __init__(self, pairs: Pairs, lengths: range, route: Route, found: Found) -> None:
        self._pairs, self._ledger = pairs, pairs.ledger
        self._lengths, self._route, self._found = lengths, route, found
        self._on_lower, self._on_upper = MeanCycleLP(), MeanCycleLP()
        self._seen = 0  # improvements of U

    def sketch(self, clock: Clock) -> None:
        """Get a first plan and a first bound, without solving any pair."""
        lower, trial = self._ledger.lower, Found()
        self._found.raise_bound(float(lower.min()))
        guess_cycle(lower, self._lengths, trial, clock)
        self._pairs.sketch_all(_pairs(trial), clock)
        self._offer(_pairs(trial))

    def run(self, clock: Clock) -> None:
        try:
            if len(self._lengths) < len(self._ledger.lower) - 1:
                self._limited(self._lengths, clock)
                return
            self._free(clock)
            # The plain route has its own solver confirm the mean, too.
            self._limited(range(2, len(self._found.series) + self._route.plain), clock)
        except Stopped:
            with suppress(Stopped):
                self._use_upper(Clock.lasting(0.2))
            raise

    def _free(self, clock: Clock) -> None:
        """The least mean, by the LP."""
        while least := self._least(clock):
            cycle = pairs_of(least.joints)
            self._offer(cycle)
            self._use_upper(clock)
            if self._found.proved:
                return
            self._tighten(cycle, clock)

    def _limited(self, lengths: range, clock: Clock) -> None:
        """The least mean, then the fewest series, by the MILP; guesses spare it most rounds."""
        found = self._found
        while lengths and (least := self._least(clock)):
            trial = Found([*_pairs(found)], found.cost)
            before = trial.series
            guess_cycle(self._ledger.lower, lengths, trial, clock)
            if trial.series is before:
                solver = self._route.milp_solver
                select_cycle(self._ledger.lower, least, lengths, trial, solver, clock)
                found.raise_bound(trial.bound)
                if trial.series is before:
                    return
            cycle = _pairs(trial)
            while self._is_open(cycle):
                self._tighten(cycle, clock)
            self._offer(cycle)

    def _least(self, clock: Clock) -> Least | None:
        least = self._on_lower.solve(self._ledger.lower, clock)
        self._found.raise_bound(least.mean if least else math.inf)
        return least

    def _is_open(self, cycle: Sequence[Pair]) -> bool:
        """Whether the cycle may still win, and its cost is not known yet."""
        lower = sum(self._ledger.lower[pair] for pair in cycle)
        upper = sum(self._ledger.upper[pair] for pair in cycle)
        return lower < upper and self._found.improved_by(lower, len(cycle))

    def _tighten(self, cycle: Sequence[Pair], clock: Clock) -> None:
        found, target = self._found, math.inf
        if found.series:
            tie = Fraction(found.mean) * len(cycle)
            target = math.floor(tie) + 1 if len(cycle) < len(found.series) else math.ceil(tie)
        self._pairs.tighten(cycle, target, clock)

    def _use_upper(self, clock: Clock) -> None:
        if self._seen < self._ledger.improvements:
            least = self._on_upper.solve(self._ledger.upper, clock)
            self._seen = self._ledger.improvements
            if least and len(least.joints) in self._lengths:
                self._offer(pairs_of(least.joints))

    def _offer(self, cycle: Sequence[Pair]) -> None:
        cost = float(sum(self._ledger.upper[pair] for pair in cycle))
        if cycle and self._found.improved_by(cost, len(cycle)):
            self._found.offer([self._ledger.order(*pair) for pair in cycle], cost)


def _pairs(cycle: Found) -> list[Pair]:
    return [(series[0], series[-1]) for series in cycle.series]
