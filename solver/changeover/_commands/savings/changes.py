"""The candidate changes that `savings` ranks: shorter changeovers, shorter attributes, fewer parts.

Each kind is a subclass of `Changes`, and numbers its candidates from 0. For a candidate it gives
the task after that change. It may also give lower bounds on the optimum after the change, which
spare the ranking from solving the candidates that cannot be among the best.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.exact import meant
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Matrix, Problem, position, sub_programme
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._core.ticks import Ticks
from changeover._driver.plans import Series
from changeover._search.shortening import Shortening
from changeover._search.twins import classes_of
from changeover._solvers.graph import Indices


class Screening(NamedTuple):
    """What a short search has learnt about one change, without solving it."""

    bound: float = 0  # on the cost per series after the change
    series: Series = ()  # met on the way; they may be a good plan after the change


@dataclass
class Changes(ABC):
    """All the candidate changes of one kind, for one task."""

    problem: Problem
    programme: Problem  # the parts of the problem that are made
    options: Options
    base: Task  # the task as things are
    kept: Fraction  # the share of a time that is left after the cut

    @abstractmethod
    def __len__(self) -> int:
        """The number of candidates."""

    @abstractmethod
    def names(self, change: int) -> tuple[str, ...]:
        """What the user calls the change: two parts, one attribute, or one part."""

    @abstractmethod
    def task(self, change: int) -> Task:
        """The task after this change alone."""

    def classes(self) -> Indices:
        """A number for each change. Changes with the same number have the same optimum."""
        return np.arange(len(self))

    def helping(self, plan: Plan, top: int) -> Sequence[int]:
        """Changes that include the `top` from which this plan, as it stands, would gain most."""
        return range(len(self))

    def bounds(self, plan: Plan, clock: Clock) -> Matrix:
        """For each change, a first lower bound on its optimum. `plan` is that of the base task."""
        return np.zeros(len(self))

    def screen(self, change: int, target: float, clock: Clock) -> Screening:
        """Try to show, more cheaply than by a solve, that the change's optimum reaches `target`."""
        return Screening()

    @cached_property
    def _first_twin(self) -> Indices:
        """For each part, the first part that could swap places with it at no cost in any plan."""
        base = self.base
        marks: list[Any] = [base.first, base.last, base.joint]
        if base.rules:
            marks += [base.rules.marks(), base.rules.no_joint]
        first_twin = np.arange(len(base.parts))
        for twins in classes_of(base.times, np.column_stack(marks)):
            first_twin[twins] = twins[0]
        return first_twin


class _Retimings(Changes):
    """Changes that keep the parts and the rules, and shorten some of the times."""

    @cached_property
    def _set_for(self) -> str | None:
        """The part that the machine is set up for at the start, as the problem spells it."""
        parts, given = self.problem.parts, self.options.set_for
        return None if given is None else parts[position(parts, given, "--set-for")]

    @cached_property
    def _parts(self) -> tuple[str, ...]:
        """The parts whose times matter: those made, and then one that is only set up for."""
        if self._set_for is None or self._set_for in self.base.parts:
            return self.base.parts
        return (*self.base.parts, self._set_for)

    def _retimed(self, times: Matrix) -> Task:
        """The base task with these times among `_parts`. The first set-up follows them too."""
        base, m = self.base, len(self.base.parts)
        first = base.first
        if self._set_for is not None:
            set_ups = times[self._parts.index(self._set_for), :m]
            first = np.where(np.isinf(first), np.inf, set_ups)
        return replace(base, times=times[:m, :m] + np.diag(np.full(m, np.inf)), first=first)


@dataclass
class Changeovers(_Retimings):
    """One changeover, in one direction, is shortened. Each allowed one above 0 is a candidate.

    A series uses a changeover once at most, so shortening it by δ saves at most δ per series.
    `Shortening` tightens that bound by what a series must lose in order to use the changeover.
    """

    def __post_init__(self) -> None:
        place = {part: at for at, part in enumerate(self.problem.parts)}
        chosen = [place[part] for part in self._parts]
        self._times = self.problem.times[np.ix_(chosen, chosen)]
        into_made = self._times[:, : len(self.base.parts)]
        # Change k shortens the arc from _tails[k] to _heads[k].
        self._tails, self._heads = np.nonzero(np.isfinite(into_made) & (into_made > 0))
        # An arc that may be the first set-up lies outside the series, so only δ bounds it.
        self._sets_up = np.array([part == self._set_for for part in self._parts])[self._tails]
        self._shortening: Shortening | None = None

    def __len__(self) -> int:
        return len(self._tails)

    def names(self, change: int) -> tuple[str, ...]:
        return self._parts[self._tails[change]], self._parts[self._heads[change]]

    def task(self, change: int) -> Task:
        times, arc = self._times.copy(), (self._tails[change], self._heads[change])
        times[arc] = float(meant(times[arc]) * self.kept)
        return self._retimed(times)

    def classes(self) -> Indices:
        """Arcs between the same two classes of twins are alike. Each set-up stands alone."""
        m = len(self.base.parts)
        of_tail = np.append(self._first_twin, m)[self._tails]
        between_twins = of_tail * m + self._first_twin[self._heads]
        return np.where(self._sets_up, -1 - self._heads, between_twins)

    def helping(self, plan: Plan, top: int) -> Sequence[int]:
        """The changeovers on which the plan spends most time, the dearest first."""
        orders, uses = self._orders(plan), np.zeros(self._times.shape)
        mode = MODES[plan.mode]
        for order, repeats in Counter(orders).items():
            chain = np.array((*order, order[0]) if mode.closes else order)
            uses[chain[:-1], chain[1:]] += repeats
        if mode.has_ends and self._set_for is not None:
            uses[self._parts.index(self._set_for), orders[0][0]] += 1
        spent = uses[self._tails, self._heads] * self._times[self._tails, self._heads]
        used = np.flatnonzero(spent)
        dearest: list[int] = used[np.argsort(-spent[used], kind="stable")[:top]].tolist()
        return dearest

    def bounds(self, plan: Plan, clock: Clock) -> Matrix:
        """The base's bound less each cut, tightened by the LP's reduced costs if time allows."""
        cuts = self._times[self._tails, self._heads] * float(1 - self.kept)
        bounds = np.maximum((plan.bound or 0) - cuts, 0)
        if len(self.base.parts) < 2 or not clock.remaining():
            return bounds
        in_series = ~self._sets_up
        of_arcs = self._start_shortening(plan).of_all(self._cuts_in_ticks, clock)
        tighter = of_arcs[self._tails[in_series], self._heads[in_series]] * float(self._ticks.step)
        bounds[in_series] = np.maximum(bounds[in_series], tighter)
        return bounds

    def screen(self, change: int, target: float, clock: Clock) -> Screening:
        """Search the series that are forced to use this changeover."""
        if self._shortening is None or self._sets_up[change]:
            return Screening()
        arc = int(self._tails[change]), int(self._heads[change])
        target_in_ticks = math.ceil(meant(target) / self._ticks.step)
        cut = float(self._cuts_in_ticks[arc])
        found = self._shortening.of_one(arc, cut, target_in_ticks, clock)
        series = [[self._parts[part] for part in order] for order in found.series]
        return Screening(self._ticks.time(found.bound), series)

    def _start_shortening(self, plan: Plan) -> Shortening:
        """Count the times before and after every cut in one size of tick, and set up the search."""
        base, forbidden = self.base, np.isinf(self.base.times)
        shortened = np.where(forbidden, 0, base.times) * float(self.kept)
        # No better plan has a time above the ceiling, so a stand-in for forbidden costs no digits.
        ceiling = 2 * (base.n_series(plan.mode)[-1] + 1) * (plan.per_series or 0)
        every_time = np.concatenate([base.all_times, shortened], axis=None)
        self._ticks = ticks = Ticks.fitting(every_time, len(base.parts), ceiling)
        counted = ticks.counted(base)
        self._cuts_in_ticks = np.where(forbidden, 0, counted.times - ticks.count(shortened))
        bound = meant(plan.bound or 0) / ticks.step
        self._shortening = Shortening(counted, self._orders(plan), bound)
        return self._shortening

    def _orders(self, plan: Plan) -> list[Order]:
        """The plan's series by number. A long campaign repeats a few, which are numbered once."""
        distinct = list(dict.fromkeys(plan.series))
        numbered = dict(zip(distinct, self.base.numbered(distinct), strict=True))
        return [numbered[series] for series in plan.series]


class Attributes(_Retimings):
    """All the times that one attribute of a line file causes are shortened."""

    def __len__(self) -> int:
        return len(attributes(self.problem))

    def names(self, change: int) -> tuple[str, ...]:
        return (attributes(self.problem)[change],)

    def task(self, change: int) -> Task:
        assert self.problem._causes
        (name,) = self.names(change)
        return self._retimed(self.problem._causes.scaled(name, float(self.kept), self._parts))


class Parts(Changes):
    """One part leaves the machine. Each part that the options can do without is a candidate."""

    @cached_property
    def _leaving(self) -> list[int]:
        """Not a fixed start or end, and none if too few parts would be left for the cycle."""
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

    def classes(self) -> Indices:
        """Twins are alike, except under rules: what these imply without a part may differ."""
        return super().classes() if self.base.stated else self._first_twin[self._leaving]

    def helping(self, plan: Plan, top: int) -> Sequence[int]:
        """None: the plan makes the part that leaves, so it is no plan after the change."""
        return ()


def attributes(problem: Problem) -> tuple[str, ...]:
    """The names of a line file's attributes. A plain matrix has none, and is refused."""
    if not problem._causes or not problem._causes.attributes:
        raise InputError(
            "--by attribute needs a line file with [attributes], which says why each changeover "
            "takes its time. For a matrix, use --by changeover or --by part."
        )
    return problem._causes.attributes


# The values of the option `by`.
KINDS: dict[str, type[Changes]] = {
    "changeover": Changeovers,
    "attribute": Attributes,
    "part": Parts,
}
