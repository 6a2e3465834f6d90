"""The changes of one kind, numbered from 0: the task after each, and what bounds its optimum."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.gaps import meant
from changeover._core.options import Options
from changeover._core.problem import Matrix, Problem, position, sub_programme
from changeover._core.result import Plan
from changeover._core.task import Task
from changeover._core.ticks import Ticks
from changeover._driver.known import Series
from changeover._search.shortening import Shortening
from changeover._search.twins import classes_of
from changeover._solvers.graph import Indices


@dataclass
class Changes(ABC):
    """`base` is the task as it is, and `kept` the share of a time that a cut leaves."""

    problem: Problem
    programme: Problem
    options: Options
    base: Task
    kept: Fraction

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def names(self, change: int) -> tuple[str, ...]: ...

    @abstractmethod
    def task(self, change: int) -> Task: ...

    def alike(self) -> Indices:
        """A number for each change. Those with the same number have the same optimum."""
        return np.arange(len(self))

    def serving(self, plan: Plan) -> Sequence[int]:
        """The changes that may make this plan cheaper."""
        return range(len(self))

    def bounds(self, plan: Plan, clock: Clock) -> Matrix:
        """A first bound on the optimum after each change, given the base task's plan."""
        return np.zeros(len(self))

    def screen(self, change: int, target: float, clock: Clock) -> tuple[float, Series]:
        """A better bound, pursued as far as the target, and series that may be a plan below it."""
        return 0, ()

    @cached_property
    def _twins(self) -> Indices:
        """For each part, the first that can take its place."""
        base, first = self.base, np.arange(len(self.base.parts))
        ruled = [base.rules.marks(), base.rules.no_joint] if base.rules else []
        for twins in classes_of(base.times, np.column_stack([base.first, base.last, *ruled])):
            first[twins] = twins[0]
        return first


class _Retimings(Changes):
    """Changes to the times among `_parts`: those made, and then one that is only set up for."""

    @cached_property
    def _set_for(self) -> str | None:
        parts, given = self.problem.parts, self.options.set_for
        return None if given is None else parts[position(parts, given, "--set-for")]

    @cached_property
    def _parts(self) -> tuple[str, ...]:
        extra = () if self._set_for is None else (self._set_for,)
        return tuple(dict.fromkeys((*self.base.parts, *extra)))

    def _retimed(self, times: Matrix) -> Task:
        base, m = self.base, len(self.base.parts)
        first = base.first
        if self._set_for is not None:
            first = np.where(np.isinf(first), np.inf, times[self._parts.index(self._set_for), :m])
        return replace(base, times=times[:m, :m] + np.diag(np.full(m, np.inf)), first=first)


@dataclass
class Changeovers(_Retimings):
    """Each allowed changeover that takes any time."""

    def __post_init__(self) -> None:
        place = {part: at for at, part in enumerate(self.problem.parts)}
        chosen = [place[part] for part in self._parts]
        self._times = self.problem.times[np.ix_(chosen, chosen)]
        made = self._times[:, : len(self.base.parts)]
        self._tails, self._heads = np.nonzero(np.isfinite(made) & (made > 0))
        # One that may be the first set-up is bounded by its cut alone.
        self._sets_up = np.array([part == self._set_for for part in self._parts])[self._tails]

    def __len__(self) -> int:
        return len(self._tails)

    def names(self, change: int) -> tuple[str, ...]:
        return self._parts[self._tails[change]], self._parts[self._heads[change]]

    def task(self, change: int) -> Task:
        times, arc = self._times.copy(), (self._tails[change], self._heads[change])
        times[arc] = float(meant(times[arc]) * self.kept)
        return self._retimed(times)

    def alike(self) -> Indices:
        m = len(self.base.parts)
        kinds = np.append(self._twins, m)[self._tails] * m + self._twins[self._heads]
        return np.where(self._sets_up, -1 - self._heads, kinds)

    def serving(self, plan: Plan) -> Sequence[int]:
        used = np.zeros(self._times.shape, dtype=bool)
        for order in map(np.array, self._orders(plan)):
            used[order, np.roll(order, -1)] = True
        return np.flatnonzero(used[self._tails, self._heads] | self._sets_up).tolist()

    def bounds(self, plan: Plan, clock: Clock) -> Matrix:
        base, bound, arcs = self.base, plan.bound or 0, (self._tails, self._heads)
        least = np.maximum(bound - self._times[arcs] * float(1 - self.kept), 0)
        self._search = None
        if len(base.parts) < 2 or not clock.remaining():
            return least
        shorter = np.where(np.isinf(base.times), 0, base.times) * float(self.kept)
        # No better plan has a time above the ceiling, so a stand-in for forbidden costs no digits.
        ceiling = 2 * (base.n_series(plan.mode)[-1] + 1) * (plan.per_series or 0)
        every = np.concatenate([base.times, shorter, base.first], axis=None)
        self._ticks = ticks = Ticks.fitting(every, len(base.parts), ceiling)
        counted = ticks.counted(base)
        self._cuts = np.where(np.isinf(base.times), 0, counted.times - ticks.count(shorter))
        self._search = Shortening(counted, self._orders(plan), meant(bound) / ticks.step)
        within = ~self._sets_up
        found = self._search.of_all(self._cuts, clock)[self._tails[within], self._heads[within]]
        least[within] = np.maximum(least[within], found * float(ticks.step))
        return least

    def screen(self, change: int, target: float, clock: Clock) -> tuple[float, Series]:
        if self._search is None or self._sets_up[change]:
            return 0, ()
        arc = int(self._tails[change]), int(self._heads[change])
        ticks = math.ceil(meant(target) / self._ticks.step)
        found = self._search.of_one(arc, float(self._cuts[arc]), ticks, clock)
        series = [[self._parts[part] for part in order] for order in found.series]
        return self._ticks.time(found.bound), series

    def _orders(self, plan: Plan) -> list[tuple[int, ...]]:
        place = {part: at for at, part in enumerate(self._parts)}
        return [tuple(place[part] for part in order) for order in plan.series]


class Attributes(_Retimings):
    """Each attribute of a line file."""

    def __len__(self) -> int:
        return len(attributes(self.problem))

    def names(self, change: int) -> tuple[str, ...]:
        return (attributes(self.problem)[change],)

    def task(self, change: int) -> Task:
        assert self.problem._causes
        (name,) = self.names(change)
        return self._retimed(self.problem._causes.scaled(name, float(self.kept), self._parts))


class Parts(Changes):
    """Each part that the options can do without."""

    @cached_property
    def _leaving(self) -> list[int]:
        parts, options = self.base.parts, self.options
        if len(parts) <= (options.series or 1):
            return []
        ends = [position(parts, end, "") for end in (options.start, options.end) if end is not None]
        return [part for part in range(len(parts)) if part not in ends]

    def __len__(self) -> int:
        return len(self._leaving)

    def names(self, change: int) -> tuple[str, ...]:
        return (self.base.parts[self._leaving[change]],)

    def task(self, change: int) -> Task:
        rest = sub_programme(self.programme, drop=self.names(change))
        return Task.of(self.problem, rest, self.options)

    def alike(self) -> Indices:
        """What rules imply without a part may differ between twins."""
        return super().alike() if self.base.stated else self._twins[self._leaving]

    def serving(self, plan: Plan) -> Sequence[int]:
        return ()


def attributes(problem: Problem) -> tuple[str, ...]:
    if not problem._causes or not problem._causes.attributes:
        raise InputError(
            "--by attribute needs a line file with [attributes], which says why each changeover "
            "takes its time. For a matrix, use --by changeover or --by part."
        )
    return problem._causes.attributes


KINDS: dict[str, type[Changes]] = {
    "changeover": Changeovers,
    "attribute": Attributes,
    "part": Parts,
}
