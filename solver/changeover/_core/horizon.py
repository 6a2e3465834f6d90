"""What a schedule's search is asked: periods in order, each with its own list of parts.

A `Horizon` is to `schedule` what a `Task` is to `solve`. Within a period, everything is as in one
series of a sub-programme, so each list of parts has a `Task` of its own. The horizon adds what
happens between two periods. Idle periods leave the machine as it is, and so are not in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from changeover._core.joints import JointTime, joint_time_of, joint_times
from changeover._core.options import Options
from changeover._core.problem import Matrix, Problem, restricted
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._core.task import Order, Task, set_up_times
from changeover._core.ticks import Ticks


@dataclass(frozen=True, eq=False)
class PartList:
    """The parts that a period makes. Periods with the same parts share one such object.

    Its `task` numbers them from 0, and `members` has the number of each in the horizon.
    """

    task: Task
    members: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Horizon:
    """The periods that make anything. A schedule is one `Order` of each period's list."""

    parts: tuple[str, ...]  # all that some period makes
    names: tuple[str, ...]  # of the periods
    periods: tuple[PartList, ...]
    # From one period's last part to the next one's first. The diagonal holds the time of a joint.
    between: Matrix
    first: Matrix  # the set-up for each part as the very first, unless the schedule repeats
    repeat: bool
    stated: Rules
    joint_time: JointTime
    gap: float  # the search may stop once its bound is within this share of its schedule's cost

    @classmethod
    def of(
        cls,
        problem: Problem,
        periods: Sequence[tuple[str, Sequence[str]]],
        options: Options,
        *,
        repeat: bool,
    ) -> "Horizon":
        """From each period's name and parts."""
        place = {part: at for at, part in enumerate(problem.parts)}
        made = sorted({place[part] for _, parts in periods for part in parts})
        rules = problem._rules + rules_given(problem.parts, **options.rules)
        programme = restricted(replace(problem, _rules=rules, _joint_time=None), made)
        number = {part: at for at, part in enumerate(programme.parts)}
        members = [tuple(sorted(number[part] for part in parts)) for _, parts in periods]
        lists = {each: _part_list(programme, each) for each in dict.fromkeys(members)}

        joint_time = joint_time_of(problem, options.joint_time)
        joint = joint_times(problem, programme.parts, joint_time)
        joint[[number[part] for part in programme._rules.no_joint]] = np.inf
        return cls(
            parts=programme.parts,
            names=tuple(name for name, _ in periods),
            periods=tuple(lists[each] for each in members),
            between=programme.times + np.diag(joint),
            first=set_up_times(problem, programme.parts, options.set_for),
            repeat=repeat,
            stated=programme._rules,
            joint_time=joint_time,
            gap=(options.gap or 0) / 100,
        )

    @cached_property
    def lists(self) -> tuple[PartList, ...]:
        """The different lists. Each needs its own Z."""
        return tuple(dict.fromkeys(self.periods))

    @property
    def n_batches(self) -> int:
        """How many times a schedule adds up."""
        return sum(len(period.members) for period in self.periods)

    @property
    def all_times(self) -> Matrix:
        """Every time that a schedule could spend, in one flat array."""
        return np.concatenate([self.between.ravel(), self.first])

    def link(self, k: int) -> Matrix:
        """What it takes to go from each part of the period before k to each part of period k."""
        return self.between[np.ix_(self.periods[k - 1].members, self.periods[k].members)]

    def times_before(self, runs: Sequence[Sequence[int]]) -> list[Matrix]:
        """The one definition of what a schedule costs: the time before each batch, by period.

        `runs` has each period's parts in order, by their numbers in the horizon.
        """
        times = []
        for k, run in enumerate(runs):
            parts = np.asarray(run)
            if k > 0 or self.repeat:
                opening = self.between[runs[k - 1][-1], parts[0]]
            else:
                opening = self.first[parts[0]]
            times.append(np.append(opening, self.between[parts[:-1], parts[1:]]))
        return times

    def runs(self, orders: Sequence[Order]) -> list[list[int]]:
        """A schedule with its parts numbered as in the horizon, and not as in each list."""
        pairs = zip(self.periods, orders, strict=True)
        return [period.members[list(order)].tolist() for period, order in pairs]

    def steps(self, orders: Sequence[Order]) -> Matrix:
        """Every time that a schedule spends, in one flat array."""
        return np.concatenate(self.times_before(self.runs(orders)))

    def counted(self, ticks: Ticks) -> "Horizon":
        """The horizon in whole ticks, as a search takes it."""
        lists = {each: replace(each, task=ticks.counted(each.task)) for each in self.lists}
        return replace(
            self,
            periods=tuple(lists[period] for period in self.periods),
            between=ticks.count(self.between),
            first=ticks.count(self.first),
        )

    def stretch(self, numbers: Sequence[int], *, set_up: bool = False) -> "Horizon":
        """These periods alone, made once. Without `set_up` they may begin with any part."""
        return replace(
            self,
            names=tuple(self.names[k] for k in numbers),
            periods=tuple(self.periods[k] for k in numbers),
            first=self.first if set_up else np.zeros_like(self.first),
            repeat=False,
        )


def _part_list(programme: Problem, members: Sequence[int]) -> PartList:
    made = restricted(programme, members)
    return PartList(Task.of(made, made, Options(mode="path")), np.array(members, dtype=np.intp))
