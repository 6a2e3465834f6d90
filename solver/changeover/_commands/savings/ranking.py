"""The best few changes: work on the one whose bound is lowest, until no other can get in."""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum

import numpy as np

from changeover._commands.savings.changes import Changes
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError
from changeover._core.result import Plan, Status
from changeover._core.rules.sequencing import Mask
from changeover._core.task import Task
from changeover._core.text import count, number, order
from changeover._core.ticks import Ticks
from changeover._driver.known import Series, no_dearer, priced, starting_orders
from changeover._driver.modes import solve_task
from changeover._driver.progress import reporting

_NOISE, _ROUNDING = 1e-13, 1e-9  # relative: of floats, and of times that have no common step
_FIRST_TRY = 0.25  # of the time left, at most


class _Stage(IntEnum):
    NEW = 0
    SCREENED = 1
    STOPPED = 2  # its solve ran out of time, and gets another turn after all the others
    SOLVED = 3


class Ranking:
    """`plans` has the best known after each change. An unproved `base` may improve meanwhile."""

    def __init__(self, changes: Changes, base: Plan, top: int, show: Callable[[str], None]) -> None:
        self._changes, self.base, self._top, self._show = changes, base, top, show
        self.plans: dict[int, Plan] = {}
        self._lower, self._alike = np.zeros(len(changes)), changes.alike()
        self._stage = np.full(len(changes), _Stage.NEW)
        self._proved = np.zeros(len(changes), dtype=bool)
        task, cost = changes.base, base.per_series or 0
        exact = Ticks.fitting(np.append(task.times, task.first), len(task.parts)).exact
        self._slack = cost * (_NOISE if exact else _ROUNDING)
        if base.status == "optimal":
            self._slack += cost - (base.bound or 0)

    def run(self, clock: Clock) -> None:
        if not self.base.per_series:
            return
        changes, watched = self._changes, reporting(clock, self._show, self._words)
        for change in changes.serving(self.base):
            self._offer(change, changes.task(change), self.base.series)
        self._lower = changes.bounds(self.base, watched.share(0.5))
        while clock.remaining() and (waiting := self._waiting()).any():
            first = waiting & (self._stage < _Stage.STOPPED)
            among = np.flatnonzero(first if first.any() else waiting)
            change = int(among[self._lower[among].argmin()])
            if self._stage[change] == _Stage.NEW:
                self._screen(change, watched)
            else:
                share = max(_FIRST_TRY * first.any(), 1 / len(among))
                self._solve(change, watched.share(share), last=not first.any())

    @property
    def rows(self) -> list[int]:
        """The changes that save most. Of those that tie, the solved and then the earlier ones."""
        most = (self.base.per_series or 0) - self._slack
        keys = sorted(
            (plan.per_series, not self._proved[change], change)
            for change, plan in self.plans.items()
            if plan.per_series is not None and plan.per_series < most
        )
        return [change for *_, change in keys[: self._top]]

    @property
    def status(self) -> Status:
        if self.base.status != "optimal":
            return self.base.status
        return "feasible" if (self._wanted() & ~self._proved).any() else "optimal"

    @property
    def left_out(self) -> float:
        """The most that a change outside the rows can save."""
        least = np.delete(self._lower, self.rows).min(initial=math.inf)
        saving = (self.base.per_series or 0) - float(least)
        return saving if saving > self._slack else 0.0

    def plan(self, change: int) -> Plan:
        """The plan with all that is known of its bound."""
        plan = self.plans[change]
        return replace(plan, bound=min(float(self._lower[change]), plan.per_series or 0))

    def _limit(self, rows: list[int]) -> float:
        """What a change must beat to get into the rows."""
        last = self.plans[rows[-1]] if len(rows) == self._top else self.base
        return last.per_series or 0

    def _wanted(self) -> Mask:
        rows = self.rows
        wanted: Mask = self._lower < self._limit(rows) - self._slack
        wanted[rows] = True
        return wanted

    def _waiting(self) -> Mask:
        wanted = self._wanted() | (self._changes.options.check == "full")
        return wanted & (self._stage < _Stage.SOLVED)

    def _screen(self, change: int, clock: Clock) -> None:
        known = self.plans.get(change, self.base).per_series or 0
        bound, series = self._changes.screen(change, min(self._limit(self.rows), known), clock)
        self._raise(change, bound)
        if series:
            self._offer(change, self._changes.task(change), series)

    def _solve(self, change: int, clock: Clock, *, last: bool) -> None:
        task, mode, known = self._changes.task(change), self.base.mode, self.plans.get(change)
        orders = starting_orders(task, {mode: (*self.base.series, *(known or self.base).series)})
        options, show = self._changes.options, lambda _: self._show(self._words())
        plan = solve_task(task, options, clock, show, known=orders)[mode]
        self.plans[change] = plan = no_dearer(plan, known)
        self._raise(change, math.inf if plan.bound is None else plan.bound)
        self._proved[change] = plan.status in ("optimal", "infeasible")
        done = last or self._proved[change] or clock.deadline == math.inf
        self._stage[change] = _Stage.SOLVED if done else _Stage.STOPPED
        self._note(change)

    def _raise(self, change: int, bound: float) -> None:
        alike = self._alike == self._alike[change]
        np.maximum(self._lower, bound, out=self._lower, where=alike)
        self._stage[alike & (self._stage == _Stage.NEW)] = _Stage.SCREENED

    def _offer(self, change: int, task: Task, series: Series) -> None:
        if plan := priced(task, self.base.mode, series):
            self.plans[change] = no_dearer(self.plans.get(change, plan), plan)
            self._note(change)

    def _note(self, change: int) -> None:
        """A plan is a witness against its change's bound, and against the base plan's."""
        plan, bound = self.plans[change], self._lower[change]
        if plan.per_series is not None and plan.per_series * (1 + _ROUNDING) + self._slack < bound:
            raise CrossCheckError(
                f"The change {order(self._changes.names(change))} was said to leave at least "
                f"{number(bound)} per series, but a plan takes {number(plan.per_series)}."
            )
        if plan.series != self.base.series:
            self.base = no_dearer(self.base, priced(self._changes.base, plan.mode, plan.series))

    def _words(self) -> str:
        return (
            f"{count(len(self._lower), 'change')}: {self._proved.sum():,} solved, "
            f"{self._waiting().sum():,} still open"
        )
