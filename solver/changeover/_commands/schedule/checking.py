"""Hold a schedule against the input and the reference DP.

| Check | What it shows | When |
|---|---|---|
| validity | Each period makes its parts by the rules, and the times add up | always |
| `windows` | No short stretch of a period can be improved | a period is too long for the DP |
| `dp` | The DP's optimum lies between the bound and the schedule | otherwise |

Under `windows`, the reference also repeats Stage II on the search's lower bounds.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import CrossCheckError, notice
from changeover._core.horizon import Horizon, PartList
from changeover._core.problem import Matrix
from changeover._core.result import Check
from changeover._core.task import Incumbent
from changeover._core.ticks import Ticks, total
from changeover._driver.by_dp import AUTO_PARTS
from changeover._driver.crosscheck import CrossCheck, KnownZ
from changeover._reference.schedules import least_schedule

# What a method knows of the Z of each of a horizon's lists; None for one that needed no Stage I.
Bounds = Sequence[KnownZ | None]

_ROUNDING_PER_BATCH = 2.0**-51  # relative; the DP adds up inexact times in floating point


class ScheduleCheck:
    """Checks an incumbent in ticks against the horizon as the user gave it."""

    def __init__(self, horizon: Horizon, ticks: Ticks, clock: Clock) -> None:
        self._horizon, self._ticks, self._clock = horizon, ticks, clock

    def run(self, incumbent: Incumbent, bounds: Bounds, wanted: str) -> Check:
        """Make the checks that `--check` wants, and tell the strongest one that was passed."""
        self._valid(incumbent)
        if wanted == "off":
            return "none"
        longest = max(len(each.members) for each in self._horizon.lists)
        whole_dp = longest <= AUTO_PARTS or wanted == "full"
        passed: Check = "none"
        try:
            if incumbent.series and not (whole_dp and incumbent.proved):
                passed = "windows" if self._windows(incumbent) else "none"
            if whole_dp:
                self._optimum(incumbent, bounds)
                return "dp" if incumbent.proved else passed
            self._bound_follows(incumbent, bounds)
        except Stopped:
            if incumbent.proved:
                notice("The cross-check was stopped before its end; see the schedule's check.")
        return passed

    def _valid(self, incumbent: Incumbent) -> None:
        """The schedule is one, costs what is claimed, and is not below its own bound."""
        horizon, orders = self._horizon, incumbent.series
        if not orders:
            return
        for name, period, order in zip(horizon.names, horizon.periods, orders, strict=True):
            if self._of(period).series((order[0], order[-1]), order) == math.inf:
                raise CrossCheckError(f"The order found for the period {name!r} is not valid.")
        cost = total(self._ticks.count(horizon.steps(orders)))
        if cost != incumbent.cost or incumbent.bound > incumbent.mean:
            raise CrossCheckError(
                f"The schedule is said to cost {self._time(incumbent.cost)}, with a bound of "
                f"{self._bound(incumbent)}, but its changeovers add up to {self._time(cost)}."
            )

    def _windows(self, incumbent: Incumbent) -> bool:
        horizon = self._horizon
        return all(
            self._of(period).windows_of(f"The period {name!r}", [order], proved=incumbent.proved)
            for name, period, order in zip(
                horizon.names, horizon.periods, incumbent.series, strict=True
            )
        )

    def _optimum(self, incumbent: Incumbent, bounds: Bounds) -> None:
        """The DP finds every Z and the optimum over them, from times that are not rounded."""
        horizon, ticks = self._horizon, self._ticks
        z = {}
        for each, known in zip(horizon.lists, bounds, strict=True):
            check = self._of(each)
            z[each] = check.reference.stage_one[0] if len(each.members) > 1 else _z_of_one(check)
            if known:
                check.bounds_on_z(known)
        optimum = self._least(z, ticks.measure(horizon.between), ticks.measure(horizon.first))
        slack = 1 if ticks.exact else 1 + _ROUNDING_PER_BATCH * horizon.n_batches
        cost = math.inf
        if incumbent.series:
            cost = total(ticks.measure(horizon.steps(incumbent.series)))
        if optimum > cost * slack or self._exceeds(incumbent, optimum * slack):
            raise CrossCheckError(
                f"The search's schedule costs {self._time(cost)}, with a bound of "
                f"{self._bound(incumbent)}, but the DP's costs {self._time(optimum)}."
            )

    def _bound_follows(self, incumbent: Incumbent, bounds: Bounds) -> None:
        """The bound is no higher than Stage II over the lower bounds on Z gives."""
        horizon, ticks = self._horizon, self._ticks
        if any(each.task.excluded for each in horizon.lists):
            return
        lists = zip(horizon.lists, bounds, strict=True)
        lower = {each: known.lower if known else np.zeros((1, 1)) for each, known in lists}
        least = self._least(lower, ticks.count(horizon.between), ticks.count(horizon.first))
        if self._exceeds(incumbent, least):
            raise CrossCheckError(
                f"Stage II gives a bound of {self._bound(incumbent)}, "
                f"but the DP gives {self._time(least)} from the same bounds on Z."
            )

    def _least(self, z: dict[PartList, Matrix], between: Matrix, first: Matrix) -> float:
        periods = self._horizon.periods
        return least_schedule(
            [z[period] for period in periods],
            [period.members.tolist() for period in periods],
            between,
            None if self._horizon.repeat else first,
            self._clock.check,
        )

    def _of(self, period: PartList) -> CrossCheck:
        return CrossCheck(period.task, self._ticks, self._clock)

    def _exceeds(self, incumbent: Incumbent, cost: float) -> bool:
        """Whether the incumbent's bound, which is on a period's mean, is above this total."""
        return cost < math.inf and incumbent.bound > Fraction(cost) / len(self._horizon.periods)

    def _bound(self, incumbent: Incumbent) -> str:
        return self._time(float(incumbent.bound * len(self._horizon.periods)))

    def _time(self, ticks: float) -> str:
        return f"{self._ticks.time(ticks):.15g}"


def _z_of_one(check: CrossCheck) -> Matrix:
    """A single part's series costs nothing, unless the rules put that part before itself."""
    rules = check.reference.rules
    return np.full((1, 1), np.inf if rules and rules.earlier.any() else 0.0)
