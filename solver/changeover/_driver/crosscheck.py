"""Hold what the models found against the reference DP. A disagreement is raised, never mended."""

import math
from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError, clipped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Mean, Order, Task
from changeover._core.text import order as as_text
from changeover._core.ticks import Ticks, total
from changeover._driver.by_dp import Reference
from changeover._driver.validity import broken_rules, plan_faults
from changeover._reference.cycles import between_joints, least_mean
from changeover._reference.windows import better_stretch
from changeover._search.z_bounds import ZBounds

_ROUNDING = 1e-13  # relative; the DP adds up inexact times in floating point
_SHOWN = 3  # series or faults in a message


class Checker:
    """Checks answers in ticks against the task as the user gave it."""

    def __init__(self, task: Task, ticks: Ticks, clock: Clock) -> None:
        self._ticks, self._parts, self._clock = ticks, task.parts, clock
        self._given, self._counted, self._task = task, ticks.counted(task), ticks.measured(task)
        self._slack = 1 if ticks.exact else 1 + _ROUNDING + task.campaign * 2**-52
        self.reference = Reference(self._task, clock)

    def plan(self, mode: str, found: Incumbent, *, measured: bool = False) -> None:
        """The plan is valid, costs what is claimed, and is not below its own bound.

        The models' costs are in whole ticks; the DP's are `measured`.
        """
        if not found.series:
            return
        if faults := plan_faults(self._given, mode, found.series):
            raise CrossCheckError(f"The {mode} found is not valid. {' '.join(faults[:_SHOWN])}")
        cost = math.fsum(self._given.steps(mode, found.series))
        claimed = self._ticks.time(found.cost)
        adds_up = measured or total(self._counted.steps(mode, found.series)) == found.cost
        unrounded = measured or self._ticks.exact
        if not adds_up or (unrounded and not math.isclose(cost, claimed, rel_tol=1e-12)):
            raise CrossCheckError(
                f"The {mode} {self._show(found.series)} is said to cost {claimed:.15g}, "
                f"but its changeovers add up to {cost:.15g}."
            )
        if found.bound > found.mean:
            self._differ(f"The {mode}", f"bound is {self._time(found.bound)}", "plan", found)

    def optimum(self, mode: str, found: Incumbent) -> None:
        """The DP's optimum lies between the bound and the plan, and a proved cycle is shortest."""
        best = self.reference.best(mode)
        spent = total(self._task.steps(mode, found.series)) if found.series else math.inf
        mean = Incumbent(found.series, spent).mean
        if found.bound > best.mean * self._slack or best.mean > mean * self._slack:
            ours = f"answer is {self._describe(found)} with a bound of {self._time(found.bound)}"
            self._differ(f"The {mode}", ours, "DP's", best)
        settled = self._ticks.exact and found.proved and not found.stopped
        if settled and len(found.series) != len(best.series):
            self._differ(f"The {mode}", f"answer is {self._describe(found)}", "DP's", best)

    def entries(self, z_bounds: ZBounds) -> None:
        """L ≤ Z ≤ U in every entry, and each U is the cost of a valid series of its pair."""
        z, orders = self.reference.stage_one
        times, m = self._counted.times, len(z)
        wrong = z_bounds.lower > z * self._slack
        for start, end in np.argwhere(np.isfinite(z_bounds.upper)).tolist():
            order = z_bounds.order(start, end)
            valid = sorted(order) == list(range(m)) and (order[0], order[-1]) == (start, end)
            valid = valid and not broken_rules(self._task, [order])
            cost = times[order[:-1], order[1:]].sum() if valid else math.inf
            wrong[start, end] |= cost != z_bounds.upper[start, end]
        for start, end in np.argwhere(wrong).tolist():
            ours = f"lower bound is {self._time(z_bounds.lower[start, end])}"
            if (upper := z_bounds.upper[start, end]) < math.inf:
                ours += (
                    f" and series {self._describe(Incumbent([z_bounds.order(start, end)], upper))}"
                )
            best = (
                Incumbent([orders[start, end]], z[start, end])
                if (start, end) in orders
                else Incumbent()
            )
            self._differ(f"Z[{self._parts[start]}, {self._parts[end]}]", ours, "DP's", best)

    def windows(self, mode: str, found: Incumbent) -> bool:
        """Whether no stretch of the plan can be improved. In a proved plan none may be."""
        rules = self.reference.rules
        turns = MODES[mode].closes and not rules  # so a stretch may span the closing changeover
        orders = [found.series[0] * 2] if turns else dict.fromkeys(found.series)
        better = better_stretch(self._counted.times, orders, self._clock.check, rules)
        if better and found.proved:
            raise CrossCheckError(
                f"The {mode} was proved optimal, but the DP improves its stretch "
                f"{self._show(better[:1])} to {self._show(better[1:])}."
            )
        return better is None

    def stage_two(self, found: Incumbent, lower: Matrix) -> None:
        """With l free, the bound on the cycle is the least mean of L, by Karp's algorithm."""
        if len(self._task.lengths) == len(lower) - 1 and "cycle" not in self._task.excluded:
            karp = least_mean(between_joints(lower, self.reference.no_joint), self._clock.check)
            too_low = found.proved and found.bound * (1 + _ROUNDING) < karp
            if too_low or found.bound > karp * (1 + _ROUNDING):
                raise CrossCheckError(
                    f"Stage II gives a least mean of {self._time(found.bound)}, "
                    f"but Karp's algorithm gives {self._time(karp)}."
                )

    def _differ(self, what: str, ours: str, whose: str, theirs: Incumbent) -> NoReturn:
        raise CrossCheckError(
            f"{what}: the MILP's {ours}, but the {whose} is {self._describe(theirs)}."
        )

    def _describe(self, found: Incumbent) -> str:
        if not found.series:
            return "that there is none"
        return f"{self._time(found.mean)} per series ({self._show(found.series)})"

    def _show(self, series: Sequence[Order]) -> str:
        shown = (as_text([self._parts[part] for part in order]) for order in series[:_SHOWN])
        more = f" | and {len(series) - _SHOWN:,} more" if len(series) > _SHOWN else ""
        return clipped(" | ".join(shown), 400) + more

    def _time(self, ticks: Mean) -> str:
        return f"{self._ticks.time(ticks):.15g}"
