"""The reference DP set on a task: as a method of its own, and as the check on the others.

`_reference` knows only arrays. This module hands it the task's times, ends and rules, and turns
what comes back into an incumbent for each mode. It reads the rules as the user stated them, not
their closure, so that a mistake in the closure shows as a disagreement.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from changeover._core.clock import Clock
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order, Pair, Task
from changeover._core.ticks import total
from changeover._reference import cycles, paths
from changeover._reference.paths import StepRules

AUTO_PARTS = 16  # up to here the DP takes under a second, so it checks every answer
_EXACT_SUMS = 2**52  # ticks; a float holds every sum below this, with a factor of 2 to spare


def step_rules(task: Task) -> StepRules | None:
    """The task's rules `before` and `together`, as the DP takes them."""
    return StepRules.of(task.parts, task.stated.before, task.stated.together)


def no_joints(task: Task) -> list[int]:
    """The numbers of the parts that may not be a joint."""
    return [task.parts.index(part) for part in task.stated.no_joint]


def stage_two_costs(task: Task, z: Matrix) -> Matrix:
    """What each arc of a cycle costs, given Z or bounds on it: the series and its joint."""
    return cycles.between_joints(z, no_joints(task), task.joint)


class Reference:
    """The optima of a task of two parts or more. Z is computed once, if a mode needs it."""

    def __init__(self, task: Task, clock: Clock) -> None:
        self._task, self._pause = task, clock.check
        self._best: dict[str, Incumbent] = {}
        self.rules = step_rules(task)

    @cached_property
    def stage_one(self) -> tuple[Matrix, dict[Pair, Order]]:
        """Z, and a best order for each pair that has one."""
        return paths.all_of_z(self._task.times, self._pause, self.rules)

    def best(self, mode: str) -> Incumbent:
        """The optimum of a mode, proved. Among cycles of equal mean it has the fewest series."""
        if mode not in self._best:
            best = Incumbent()
            for series, cost in self._candidates(mode):
                best.offer(series, cost)
            best.bound = best.mean
            self._best[mode] = best
        return self._best[mode]

    def _candidates(self, mode: str) -> Iterator[tuple[list[Order], float]]:
        """Plans with their total cost, among which is the best one."""
        traits = MODES[mode]
        if traits.wraps:
            return self._cycles()
        if traits.has_joints:
            return self._campaign(mode)
        return self._tours() if traits.closes else self._path()

    def _path(self) -> Iterator[tuple[list[Order], float]]:
        task = self._task
        cost, order = paths.best_series(task.times, task.first, task.last, self._pause, self.rules)
        if order:
            yield [order], cost

    def _tours(self) -> Iterator[tuple[list[Order], float]]:
        """Without rules a tour can begin anywhere, so one start will do. With them, try each."""
        times = self._task.times
        if self.rules:
            z, orders = self.stage_one
            for (start, end), order in orders.items():
                yield [order], z[start, end] + times[end, start]
        else:
            cost, tour = paths.best_tour(times, self._pause)
            if tour:
                yield [tour], cost

    def _cycles(self) -> Iterator[tuple[list[Order], float]]:
        z, orders = self.stage_one
        by_length = cycles.best_cycles(stage_two_costs(self._task, z), self._pause)
        for n_series, (cost, tied) in by_length.items():
            if n_series in self._task.lengths and cost < math.inf:
                joints = tied[0]
                yield [orders[pair] for pair in pairwise((*joints, joints[0]))], cost

    def _campaign(self, mode: str) -> Iterator[tuple[list[Order], float]]:
        task, (z, orders) = self._task, self.stage_one
        joint, first, last = task.joint.copy(), task.first, task.last
        joint[no_joints(task)] = math.inf
        longest_series = z[np.isfinite(z)].max(initial=0) + task.joint.max()
        if longest_series * (task.campaign + 1) >= _EXACT_SUMS:
            z, first, joint, last = map(_as_integers, (z, first, joint, last))
        if chain := cycles.best_campaign(z, first, joint, last, task.campaign, self._pause):
            series = [orders[pair] for pair in pairwise(chain)]
            yield series, total(task.spent(mode, series))


def _as_integers(ticks: Matrix) -> Matrix:
    """Whole ticks as Python's integers, which add up exactly however many there are."""
    exact = [int(tick) if tick.is_integer() else tick for tick in ticks.ravel().tolist()]
    return np.array(exact, dtype=object).reshape(ticks.shape)
