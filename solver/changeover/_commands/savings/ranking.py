"""Find the few changes that save most, while solving as few of the candidates as possible.

This is a best-first branch and bound over the candidates. Each has a lower bound on its optimum,
and some have a plan. The `top` cheapest plans are the rows of the ranking, and the last row's cost
is the threshold that any other change must beat. The ranking always works on the open change with
the lowest bound: first a short search tightens that bound, and only a change that still could get
in is solved. It ends when every row is proved and every other bound has reached the threshold.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum

import numpy as np

from changeover._commands.savings.changes import Changes
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError
from changeover._core.log import LOGGER
from changeover._core.result import Plan, Status
from changeover._core.rules.sequencing import Mask
from changeover._core.task import Task
from changeover._core.text import count, number, order
from changeover._core.ticks import Ticks
from changeover._driver.known import no_dearer, starting_orders
from changeover._driver.modes import solve_task
from changeover._driver.plans import Series, valid_plan
from changeover._driver.progress import reporting

# Two costs closer than this share are the same cost: sums of floats differ by that much.
_FLOAT_NOISE = 1e-13
# The same for times without a common step, whose bounds are rounded down to a grid.
_GRID_NOISE = 1e-9
# The share of the time left that bounding all changes at once may take. Solving gets the rest.
_BOUNDING_SHARE = 0.5
# The share of the time left that a change's first solve gets, so that one hard change cannot use
# it all. Where fewer than four changes are open, they divide the time equally.
_FIRST_TRY_SHARE = 0.25
# Seconds for recosting the base plan even when time is up, so that a stopped ranking has rows.
_RECOSTING_GRACE = 0.5


class _Stage(IntEnum):
    """How much work a change has had."""

    NEW = 0  # it has only its first bound
    SCREENED = 1  # a short search has tightened the bound
    STOPPED = 2  # its solve ran out of time, and gets another turn after all the others
    SOLVED = 3  # no more work is planned on it


class Ranking:
    """The state of the search for the `top` best changes. `show` hears of its progress.

    `base` is the best plan known as things are. Unless it is proved, it may improve on the way,
    since a plan found for a change is often valid without the change too.
    """

    def __init__(self, changes: Changes, base: Plan, top: int, show: Callable[[str], None]) -> None:
        self.base = base
        self._changes, self._top, self._show = changes, top, show
        self._classes = changes.classes()
        self._plans: dict[int, Plan] = {}  # the best known after each change
        self._bounds = np.zeros(len(changes))  # on the cost per series after each change
        self._stages = np.full(len(changes), _Stage.NEW)
        self._proved = np.zeros(len(changes), dtype=bool)
        self._tolerance = _tolerance(changes.base, base)

    def run(self, clock: Clock) -> None:
        """Work until the ranking is settled or the clock runs out. What was found stays true."""
        if not self.base.per_series:  # there is no plan, or nothing to save
            return
        clock = reporting(clock, self._show, self._progress_words)
        self._recost_base(clock.at_least(_RECOSTING_GRACE))
        self._bounds = self._changes.bounds(self.base, clock.share(_BOUNDING_SHARE))
        while clock.remaining() and (is_open := self._open()).any():
            untried = is_open & (self._stages < _Stage.STOPPED)
            candidates = np.flatnonzero(untried if untried.any() else is_open)
            change = int(candidates[self._bounds[candidates].argmin()])
            equal_share = 1 / len(candidates)
            if self._stages[change] == _Stage.NEW:
                self._screen(change, clock)
            elif self._stages[change] == _Stage.SCREENED:
                self._solve(change, clock.share(max(equal_share, _FIRST_TRY_SHARE)))
            else:
                self._solve(change, clock.share(equal_share))

    @property
    def rows(self) -> list[int]:
        """The changes that save most. Of those that tie, the solved and then the earlier ones."""
        to_beat = (self.base.per_series or 0) - self._tolerance
        ranked = sorted(
            (plan.per_series, not self._proved[change], change)
            for change, plan in self._plans.items()
            if plan.per_series is not None and plan.per_series < to_beat
        )
        return [change for *_, change in ranked[: self._top]]

    @property
    def status(self) -> Status:
        """Optimal only if the base and every row are proved, and no other change can get in."""
        if self.base.status != "optimal":
            return self.base.status
        return "feasible" if (self._contenders() & ~self._proved).any() else "optimal"

    @property
    def left_out(self) -> float:
        """The most that a change outside the rows can save."""
        least = np.delete(self._bounds, self.rows).min(initial=math.inf)
        saving = (self.base.per_series or 0) - float(least)
        return saving if saving > self._tolerance else 0.0

    def plan(self, change: int) -> Plan:
        """The best plan after a change, with the best bound known from any source."""
        plan = self._plans[change]
        return replace(plan, bound=min(float(self._bounds[change]), plan.per_series or 0))

    def _threshold(self, rows: list[int]) -> float:
        """The cost per series that a change must beat to get into the rows."""
        last = self._plans[rows[-1]] if len(rows) == self._top else self.base
        return last.per_series or 0

    def _contenders(self, gap: float = 0.0) -> Mask:
        """The rows, and the changes whose bounds let them beat the last by more than this share."""
        rows = self.rows
        contenders: Mask = self._bounds < self._threshold(rows) * (1 - gap) - self._tolerance
        contenders[rows] = True
        return contenders

    def _open(self) -> Mask:
        """The changes that still need work. A full check solves even those that are ruled out."""
        unsolved: Mask = self._stages < _Stage.SOLVED
        if self._changes.options.check == "full":
            return unsolved
        return unsolved & self._contenders(self._changes.base.gap)

    def _recost_base(self, clock: Clock) -> None:
        """Fill the rows with the base plan at its cost after each of the changes that help it."""
        for change in self._changes.helping(self.base, self._top):
            if not clock.remaining():
                return
            self._offer(change, self.base.series)

    def _screen(self, change: int, clock: Clock) -> None:
        """Tighten the bound until it rules the change out, or meets the change's own plan."""
        known = self._plans.get(change, self.base).per_series or 0
        screening = self._changes.screen(change, min(self._threshold(self.rows), known), clock)
        self._raise_bound(change, screening.bound)
        if screening.series:
            self._offer(change, screening.series)

    def _solve(self, change: int, clock: Clock) -> None:
        """Solve and cross-check the task after the change, starting from the plans known."""
        task, mode, known = self._changes.task(change), self.base.mode, self._plans.get(change)
        LOGGER.info("Solving after the change %s", order(self._changes.names(change)))
        orders = starting_orders(task, {mode: (*self.base.series, *(known or self.base).series)})
        plans = solve_task(
            task,
            self._changes.options,
            clock,
            lambda _: self._show(self._progress_words()),
            known=orders,
        )
        self._plans[change] = plan = no_dearer(plans[mode], known)
        self._raise_bound(change, math.inf if plan.bound is None else plan.bound)
        self._proved[change] = plan.status in ("optimal", "infeasible")
        near_enough = plan.gap is not None and plan.gap <= task.gap
        timed_out = not (self._proved[change] or near_enough) and clock.deadline < math.inf
        first_try = self._stages[change] != _Stage.STOPPED
        self._stages[change] = _Stage.STOPPED if timed_out and first_try else _Stage.SOLVED
        self._use_as_witness(change)

    def _raise_bound(self, change: int, bound: float) -> None:
        """A bound holds for every change of the same class, so none of them needs screening."""
        alike = self._classes == self._classes[change]
        np.maximum(self._bounds, bound, out=self._bounds, where=alike)
        self._stages[alike & (self._stages == _Stage.NEW)] = _Stage.SCREENED

    def _offer(self, change: int, series: Series) -> None:
        """Keep these series if they are a valid plan after the change, and the cheapest so far."""
        if plan := valid_plan(self._changes.task(change), self.base.mode, series):
            self._plans[change] = no_dearer(self._plans.get(change, plan), plan)
            self._use_as_witness(change)

    def _use_as_witness(self, change: int) -> None:
        """Hold the change's plan against its bound, and against the base plan and its bound."""
        plan, bound = self._plans[change], self._bounds[change]
        cost = math.inf if plan.per_series is None else plan.per_series
        if cost * (1 + _GRID_NOISE) + self._tolerance < bound:
            raise CrossCheckError(
                f"The change {order(self._changes.names(change))} was said to leave at least "
                f"{number(bound)} per series, but a plan takes {number(cost)}."
            )
        if plan.series != self.base.series:
            self.base = no_dearer(self.base, valid_plan(self._changes.base, plan.mode, plan.series))

    def _progress_words(self) -> str:
        return (
            f"{count(len(self._bounds), 'change')}: {self._proved.sum():,} solved, "
            f"{self._open().sum():,} still open"
        )


def _tolerance(task: Task, base: Plan) -> float:
    """The largest difference between two costs per series that is only rounding, and no saving."""
    cost = base.per_series or 0
    exact = Ticks.fitting(task.all_times, len(task.parts)).exact
    tolerance = cost * (_FLOAT_NOISE if exact else _GRID_NOISE)
    if base.status == "optimal":  # on a grid, even a proved plan lies a little above its bound
        tolerance += cost - (base.bound or 0)
    return tolerance
