"""From a horizon to a schedule that has been checked and recosted, by either method.

This is for a schedule what `_driver/attempts.py` is for the modes of `solve`, whose loop over ticks
it uses. Orders number the parts within each period's list.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from changeover._commands.schedule.checking import Bounds, ScheduleCheck
from changeover._commands.schedule.no_schedule import cause_of_no_schedule
from changeover._commands.schedule.two_stage import schedule_in_two_stages
from changeover._core.clock import Clock
from changeover._core.exact import exact_sum
from changeover._core.horizon import Horizon
from changeover._core.options import TWO_STAGE, Options
from changeover._core.result import Check, Status
from changeover._core.task import Incumbent, Mean, Order
from changeover._core.ticks import Ticks, total
from changeover._driver.attempts import (
    CLOSE,
    GRACE,
    Answer,
    finer_ceiling,
    solve_in_ticks,
    solving_clock,
)
from changeover._driver.plans import verdict
from changeover._driver.progress import Progress, Standing, Standings, following
from changeover._search.pairs import BackEnd
from changeover._search.schedule import ScheduleSearch, searches_for

_SCHEDULE = "schedule"  # its name in the log, where a solve has the name of a mode


@dataclass(frozen=True, kw_only=True)
class Solved:
    """The order of each period, if any was found. Its figures are totals, in the user's unit."""

    status: Status
    orders: Sequence[Order] = ()
    changeover: float | None = None
    bound: float | None = None
    check: Check = "none"
    reason: str | None = None


def solve_horizon(
    horizon: Horizon,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    known: Sequence[Order] = (),
) -> Solved:
    """The best schedule. It is no dearer than the `known` one, which must be valid."""
    attempts = _Attempts(horizon, options, known)
    with clock.catching_ctrl_c(), following(clock, progress, attempts.standings) as watched:
        solved = solve_in_ticks(
            [_SCHEDULE],
            lambda ticks, _: {_SCHEDULE: attempts.attempt(ticks, watched)},
            horizon.all_times,
            horizon.n_batches,
        )
    return solved[_SCHEDULE]


class _Attempts:
    """The attempts of one call of `solve_horizon`. Each starts from the schedule of the last."""

    def __init__(self, horizon: Horizon, options: Options, known: Sequence[Order]) -> None:
        self._horizon, self._options, self._known = horizon, options, known
        self._incumbent, self._standing = Incumbent(), Standing()
        self._ticks: Ticks | None = None
        self._costed: Sequence[Order] = ()  # the schedule whose cost `_standing` has seen

    def attempt(self, ticks: Ticks, clock: Clock) -> Answer[Solved]:
        """Solve in these ticks, check what was found, and recost it."""
        horizon, options, counted = self._horizon, self._options, self._horizon.counted(ticks)
        self.standings()  # takes in the last attempt's figures, while its ticks still hold
        incumbent = Incumbent()
        self._ticks, self._incumbent = ticks, incumbent
        bounds = self._solve(counted, ticks, solving_clock(clock, options.check))
        check = ScheduleCheck(horizon, ticks, clock.extended(GRACE))
        passed = check.run(incumbent, bounds, options.check)
        self._known = incumbent.series or self._known

        if not incumbent.series and incumbent.proved:
            reason = cause_of_no_schedule(counted, options.set_for, clock)
            return Answer(Solved(status="infeasible", check=passed, reason=reason), math.inf)
        if not incumbent.series:
            return Answer(Solved(status="unknown", bound=ticks.time(self._bound)), math.inf)
        cost = float(exact_sum(horizon.steps(incumbent.series)))
        status, bound = verdict(cost, self._bound, ticks, proved=incumbent.proved)
        solved = Solved(
            status=status, orders=incumbent.series, changeover=cost, bound=bound, check=passed
        )
        gap = 1 - bound / cost if cost else 0.0
        if ticks.exact or gap <= horizon.gap + CLOSE or not incumbent.within(horizon.gap):
            return Answer(solved, gap)
        return Answer(solved, gap, finer_ceiling(cost, ticks), finest=status != "optimal")

    def _solve(self, counted: Horizon, ticks: Ticks, clock: Clock) -> Bounds:
        """Fill in the incumbent by the chosen method, and return what is known of each Z."""
        options, incumbent = self._options, self._incumbent
        if options.method == TWO_STAGE:
            if self._known:
                incumbent.offer(list(self._known), total(counted.steps(self._known)))
            return schedule_in_two_stages(self._horizon, ticks, options, incumbent, clock)
        searches = searches_for(counted, BackEnd(options.formulation, options.solver), clock)
        search = ScheduleSearch(counted, searches, incumbent)
        search.start_from(self._known)
        search.run(clock)
        return [searches[each].z_bounds if each in searches else None for each in counted.lists]

    @property
    def _bound(self) -> Mean:
        """The incumbent's bound is on the mean of a period; this is on the total."""
        bound = self._incumbent.bound
        return Fraction(bound) * len(self._horizon.periods) if bound < math.inf else math.inf

    def standings(self) -> Standings:
        """The best schedule's cost and the best bound over all the attempts so far."""
        cost, bound = self._standing
        if self._incumbent.series and self._incumbent.series is not self._costed:
            self._costed = self._incumbent.series
            cost = min(cost, float(exact_sum(self._horizon.steps(self._costed))))
        if self._ticks:
            bound = min(cost, max(bound, self._ticks.time(self._bound)))
        self._standing = Standing(cost, bound)
        return {_SCHEDULE: self._standing}
