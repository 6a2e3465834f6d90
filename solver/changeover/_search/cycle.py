"""The cycle: the bounded search, with the minimum mean cycle as its Stage II.

The least mean on L is a lower bound, and the cycle of least mean on U is a plan. There are two ways
to bring them together. Tightening the pairs of the cycle on L, one by one, is quick where few pairs
are nearly as good as the best. Where that drags on, `lagrangian` searches all pairs at once.

That gives the free cycle, which may have any number of series. If it has more than are allowed,
`limited` goes on from the same L and U. Last, among cycles of the same mean, the one with the
fewest series is sought, again by `limited`.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Mean, Pair
from changeover._search.lagrangian import LagrangianSearch
from changeover._search.limited import (
    LimitedSearch,
    joint_time,
    limited_search,
    offer_rotations,
    offer_series,
)
from changeover._search.parameters import CYCLE
from changeover._search.turns import ModeSearch, Shared, Tolerance, within_effort
from changeover._stage_two.heuristic import construct_cycle, ends_of, pairs_of
from changeover._stage_two.mean_cycle import MeanCycleLP


class CycleSearch(ModeSearch):
    """The search for the best cycle with its number of series in the task's `lengths`."""

    time_weight = 2

    def __init__(self, shared: Shared, incumbent: Incumbent) -> None:
        super().__init__(shared, incumbent)
        self._lengths = shared.task.lengths
        self._free = Incumbent()  # the cycle of any number of series
        self._on_lower, self._on_upper = MeanCycleLP(), MeanCycleLP()
        self._picked: list[Pair] = []  # the cycle of least mean on L
        self._improvements_seen = 0
        self._lagrangian = LagrangianSearch(self._pairs, self._free, self._tolerance)
        self._effort = self._pairs.engine.effort  # of all modes; the next two are this one's
        self._effort_of_bounds = self._effort_of_local_search = 0.0
        self._spell = CYCLE.effort_by_pairs * max(len(shared.task.times), CYCLE.least_parts)
        self._spell_left = self._spell
        self._bound_before_spell: Mean = 0
        self._limited: LimitedSearch | None = None
        self._tie_break: LimitedSearch | None = None

    @property
    def finished(self) -> bool:
        if not self.incumbent.proved:
            return super().finished
        return not self._shorter_ties() or bool(self._tie_break and self._tie_break.exhausted)

    def construct(self, clock: Clock) -> None:
        lower, fewest = self._lower(), self._lengths.start
        self.incumbent.raise_bound(float(lower.min()))
        if fewest > 3:  # one series for each pair would take long
            self._pairs.construct_any(clock)
            offer_rotations(self._pairs, fewest, self.incumbent)
            if self.incumbent.series:
                return
        trial = Incumbent()
        construct_cycle(lower, self._lengths, trial, clock)
        self._pairs.construct_all(ends_of(trial), clock)
        self._offer(ends_of(trial))
        if not self.incumbent.series:
            self._pairs.construct_any(clock)

    def solve_root(self, clock: Clock) -> None:
        if self._lagrangian.applies:
            before = self._effort.spent
            self._lagrangian.solve_root(clock)
            self._effort_of_bounds += self._effort.spent - before
            self._solve_on_lower(clock)
            self._bound_before_spell = self._free.bound
            self._search_locally(clock, CYCLE.local_search_at_root)

    def advance(self, clock: Clock) -> None:
        pairs, back_end, incumbent = self._pairs, self._shared.back_end, self.incumbent
        if incumbent.proved:
            self._tie_break = self._tie_break or limited_search(
                pairs, self._shorter_ties(), back_end, incumbent, Tolerance()
            )
            self._tie_break.advance(clock)
        elif self._lengths.start == 2 and not self._tolerance.met_by(self._free):
            self._advance_free(clock)
        else:
            self._limited = self._limited or limited_search(
                pairs, self._lengths, back_end, incumbent, self._tolerance
            )
            self._limited.advance(clock)

    def adopt(self, clock: Clock) -> None:
        self.incumbent.raise_bound(float(self._lower().min()))
        if self._lengths.start > 2:
            offer_rotations(self._pairs, self._lengths.start, self.incumbent)
        self._solve_on_upper(clock)
        self._solve_on_lower(clock)

    def _shorter_ties(self) -> range:
        """The numbers of series with which another cycle could tie with the incumbent, and win."""
        n_series = len(self.incumbent.series)
        # Costs are whole, so the number of series is a multiple of the mean's denominator.
        if not n_series or n_series == Fraction(self.incumbent.mean).denominator:
            return range(0)
        return range(self._lengths.start, n_series)

    def _advance_free(self, clock: Clock) -> None:
        """One step for the cycle of any number of series, by pairs or by multipliers."""
        share = CYCLE.local_search_by_pairs if self._is_by_pairs() else math.inf
        self._search_locally(clock, share)
        if self._tolerance.met_by(self._free):
            self.adopt(clock)
            return
        before = self._effort.spent
        if self._is_by_pairs():
            self._tighten_a_pair(clock)
        else:
            self._lagrangian.search_tree(clock)
        self._effort_of_bounds += self._effort.spent - before
        self.adopt(clock)
        self.incumbent.potentials = self._free.potentials

    def _is_by_pairs(self) -> bool:
        """Whether the bound is still to be raised pair by pair."""
        return self._spell_left > 0 or not self._lagrangian.applies

    def _tighten_a_pair(self, clock: Clock) -> None:
        """One step by pairs. A spell of those is followed by another if it has done well."""
        cycle, before = self._picked, self._effort.spent
        target = self._tolerance.cutoff(self._free, len(cycle)) - joint_time(self._z_bounds, cycle)
        most = self._spell_left + self._spell if self._lagrangian.applies else math.inf
        with within_effort(most, self._effort, clock) as limited:
            self._pairs.tighten(cycle, target, limited)
        self._spell_left -= self._effort.spent - before
        if self._spell_left <= 0:
            self.adopt(clock)
            bound, enough = self._free.bound, self._tolerance.sufficient_bound(self._free)
            if bound - self._bound_before_spell >= CYCLE.least_rise * (enough - bound):
                self._spell_left, self._bound_before_spell = self._spell, bound

    def _search_locally(self, clock: Clock, share: float) -> None:
        """Look for a better cycle while that succeeds, within a share of the effort on bounds."""
        lagrangian, m = self._lagrangian, len(self._z_bounds.times)
        compiled = self._effort.repays_compiling(m + 1)
        if not compiled and self._is_by_pairs():  # which would most likely end before it pays
            return
        if self._tolerance.share:
            share = CYCLE.local_search_with_gap
        while lagrangian.applies and not self._tolerance.met_by(self._free):
            patience = CYCLE.patience * self._effort_of_bounds
            if compiled:
                patience = max(patience, CYCLE.least_patience * m)
            over_share = self._effort_of_local_search > share * self._effort_of_bounds
            if over_share or (lagrangian.effort_in_vain >= patience and not lagrangian.has_finds):
                return
            before = self._effort.spent
            lagrangian.search_locally(clock)
            self._effort_of_local_search += self._effort.spent - before
            self._solve_on_upper(clock)

    def _lower(self) -> Matrix:
        return self._z_bounds.between_joints(self._z_bounds.lower)

    def _solve_on_lower(self, clock: Clock) -> None:
        least = self._on_lower.solve(self._lower(), clock)
        self._picked = pairs_of(least.joints) if least else []
        self._free.raise_bound(least.mean if least else math.inf)
        self.incumbent.raise_bound(self._free.bound)

    def _solve_on_upper(self, clock: Clock) -> None:
        z_bounds = self._z_bounds
        if self._improvements_seen < z_bounds.improvements:
            least = self._on_upper.solve(z_bounds.between_joints(z_bounds.upper), clock)
            self._improvements_seen = z_bounds.improvements
            if least:
                self._offer(pairs_of(least.joints))

    def _offer(self, cycle: Sequence[Pair]) -> None:
        offer_series(self._z_bounds, cycle, self._free)
        if len(cycle) in self._lengths:
            offer_series(self._z_bounds, cycle, self.incumbent)
