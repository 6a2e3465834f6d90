"""Every mode by the reference DP: as a method of its own, and as the check on the models."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order, Task
from changeover._core.ticks import total
from changeover._reference import cycles, paths
from changeover._reference.rules import StepRules

AUTO_PARTS = 16  # up to here the DP takes under a second, so it checks every answer


def require_fit(m: int, option: str) -> None:
    """Refuse before any memory is spent."""
    if m > paths.MAX_PARTS:
        raise InputError(
            f"{option}: the DP's tables double with each part, and fit in 2 GB up to "
            f"{paths.MAX_PARTS} parts, not {m}. Leave the option out, or choose fewer with --parts."
        )


def _unrounded(ticks: Matrix) -> Matrix:
    """Whole ticks as Python's integers, which add up exactly however many there are."""
    exact = [int(tick) if tick.is_integer() else tick for tick in ticks.ravel().tolist()]
    return np.array(exact, dtype=object).reshape(ticks.shape)


class Reference:
    """The optima of a task of two parts or more. Z is computed once, if a mode needs it."""

    def __init__(self, task: Task, clock: Clock) -> None:
        self._task, self._pause = task, clock.check
        self._best: dict[str, Incumbent] = {}
        self.rules = StepRules.of(task.parts, task.stated.before, task.stated.together)
        self.no_joint = [task.parts.index(part) for part in task.stated.no_joint]

    @cached_property
    def stage_one(self) -> tuple[Matrix, dict[tuple[int, int], Order]]:
        return paths.all_of_z(self._task.times, self._pause, self.rules)

    def best(self, mode: str) -> Incumbent:
        if mode not in self._best:
            found = Incumbent()
            for series, cost in self._candidates(mode):
                found.offer(series, cost)
            found.bound = found.mean
            self._best[mode] = found
        return self._best[mode]

    def _candidates(self, mode: str) -> list[tuple[list[Order], float]]:
        task, traits = self._task, MODES[mode]
        if traits.has_ends and not traits.has_joints:
            cost, order = paths.best_series(
                task.times, task.first, task.last, self._pause, self.rules
            )
            return [([order], cost)] if order else []
        if traits.closes and not self.rules:
            cost, order = paths.best_tour(task.times, self._pause)
            return [([order], cost)] if order else []
        z, orders = self.stage_one
        if traits.closes:
            return [([order], z[i, j] + task.times[j, i]) for (i, j), order in orders.items()]
        if traits.has_ends:
            costs = z, task.first, task.last
            if z[np.isfinite(z)].max(initial=0) * (task.campaign + 1) >= 2**52:
                costs = _unrounded(z), _unrounded(task.first), _unrounded(task.last)
            _, joints = cycles.best_campaign(*costs, task.campaign, self.no_joint)
            series = [orders[pair] for pair in pairwise(joints or ())]
            return [(series, total(task.steps(mode, series)))] if series else []
        z = cycles.between_joints(z, self.no_joint)
        return [
            ([orders[pair] for pair in pairwise((*tied[0], tied[0][0]))], cost)
            for length, (cost, tied) in cycles.best_cycles(z, self._pause).items()
            if length in task.lengths and cost < math.inf
        ]
