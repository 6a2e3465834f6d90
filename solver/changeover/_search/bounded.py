"""The bounded search: solve Stage II on L, and tighten only the pairs of the cycle it picks."""

import math
from collections.abc import Sequence
from fractions import Fraction

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Found, Pair, Task
from changeover._search.pairs import Pairs
from changeover._search.priced import PricedCycle
from changeover._search.route import Route
from changeover._stage_two.guess import guess_cycle, pairs_of
from changeover._stage_two.lp import Least, MeanCycleLP
from changeover._stage_two.select import select_cycle


class CycleSearch:
    """The best cycle with its number of series in `lengths`. It may be stopped and run again."""

    def __init__(self, task: Task, route: Route, found: Found, pairs: Pairs) -> None:
        self._pairs, self._ledger = pairs, pairs.ledger
        self._lengths, self._route, self._found = task.lengths, route, found
        self._on_lower, self._on_upper = MeanCycleLP(), MeanCycleLP()
        self._seen = 0  # improvements of U
        self._free = Found()  # the cycle of any length
        self._priced = PricedCycle(pairs, self._free)

    def sketch(self, clock: Clock) -> None:
        lower, trial = self._lower, Found()
        self._found.raise_bound(float(lower.min()))
        guess_cycle(lower, self._lengths, trial, clock)
        self._pairs.sketch_all(_pairs(trial), clock)
        self._offer(_pairs(trial))
        if not self._found.series:
            self._pairs.sketch_any(clock)

    def start(self, clock: Clock) -> None:
        if self._priced.fits():
            self._priced.root(clock)
            self._least(clock)
            self._guess(clock)

    def run(self, clock: Clock) -> None:
        found = self._found
        if self._lengths.start == 2:
            self._least_mean(clock)
        if len(self._lengths) < len(self._ledger.lower) - 1 and not found.proved:
            self._limited(self._lengths, clock)
        elif (
            found.series
        ):  # a tie may have fewer series; the plain route's solver confirms the mean
            fewer = range(self._lengths.start, len(found.series) + self._route.plain)
            if self._route.plain or len(found.series) > Fraction(found.mean).denominator:
                self._limited(fewer, clock)

    def give(self) -> None:
        """All that it knows is in the ledger."""

    def take(self, clock: Clock) -> None:
        self._use_upper(clock)
        self._least(clock)

    @property
    def _lower(self) -> Matrix:
        return self._ledger.between_joints(self._ledger.lower)

    def _least_mean(self, clock: Clock) -> None:
        """By prices where they can be had, and otherwise pair by pair."""
        while least := self._least(clock):
            self._use_upper(clock)
            if self._free.proved:
                self._found.potentials = self._free.potentials
                return
            if self._priced.fits():
                self._priced.prove(clock)
                self._use_upper(clock)
                self._guess(clock)
            else:
                cycle = pairs_of(least.joints)
                self._tighten(cycle, self._free, clock)

    def _guess(self, clock: Clock) -> None:
        while not self._free.proved and self._priced.fits() and self._priced.guess(clock):
            self._use_upper(clock)

    def _limited(self, lengths: range, clock: Clock) -> None:
        """The least mean, then the fewest series, by the MILP; guesses spare it most rounds."""
        found = self._found
        while lengths and (least := self._least(clock)):
            trial = Found([*_pairs(found)], found.cost)
            before = trial.series
            guess_cycle(self._lower, lengths, trial, clock)
            if trial.series is before:
                solver = self._route.milp_solver
                select_cycle(self._lower, least, lengths, trial, solver, clock)
                found.raise_bound(trial.bound)
                if trial.series is before:
                    return
            cycle = _pairs(trial)
            while self._is_open(cycle):
                self._tighten(cycle, found, clock)
            self._offer(cycle)

    def _least(self, clock: Clock) -> Least | None:
        least = self._on_lower.solve(self._lower, clock)
        for each in (self._found, self._free):
            each.raise_bound(least.mean if least else math.inf)
        return least

    def _is_open(self, cycle: Sequence[Pair]) -> bool:
        """Whether the cycle may still win, and its cost is not known yet."""
        lower = sum(self._ledger.lower[pair] for pair in cycle)
        upper = sum(self._ledger.upper[pair] for pair in cycle)
        return lower < upper and self._found.improved_by(lower, len(cycle))

    def _tighten(self, cycle: Sequence[Pair], found: Found, clock: Clock) -> None:
        target = math.inf
        if found.series:
            fewer = len(cycle) < len(found.series) and found is self._found
            tie = Fraction(found.mean) * len(cycle)
            target = math.floor(tie) + 1 if fewer else math.ceil(tie)
        self._pairs.tighten(cycle, target, clock)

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


def _pairs(cycle: Found) -> list[Pair]:
    return [(series[0], series[-1]) for series in cycle.series]
