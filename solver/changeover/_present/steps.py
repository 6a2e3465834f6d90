"""A plan step by step: what comes before each batch, and where the changeover time goes.

The times are those of the one costing, in `_core.task`. This module only puts names to them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from changeover._core.modes import MODES
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result, Setting, placed, times_before
from changeover._core.text import rounded, timed
from changeover._present.outline import Block, Cell, Share, Table, Time

_CAUSES_NAMED = 2  # in the sentence on where a saving comes from; more would not be remembered
# A changeover is long if it takes this many times the average. On plants' matrices that marks about
# one step in seven: the washes and tool changes that somebody has to prepare.
_LONG = 2


class Step(NamedTuple):
    """The changeover from `previous` to `part`, which a batch of that part follows.

    At a joint the two are the same part. Where a plan begins, `previous` is None and `time` is 0.
    """

    previous: str | None
    part: str
    time: float

    @property
    def is_joint(self) -> bool:
        return self.previous == self.part


def steps(result: Result, plan: Plan, most: int | None = None) -> list[list[Step]]:
    """A step for each batch of each series, or of the first `most` series.

    A plan that repeats comes to its first part from its last.
    """
    if not plan.series:
        return []
    mode = MODES[plan.mode]
    if mode.has_ends:  # a campaign may be very long, and its start does not depend on its end
        plan = replace(plan, series=plan.series[:most])
    previous = plan.series[-1][-1] if mode.repeats else result.constraints.get("set_for")
    if not mode.wraps and previous == plan.series[0][0]:
        previous = None  # being set up for the first part is no joint

    laid_out = []
    setting = Setting(result.problem, result.parts, result.constraints)
    for series, times in zip(plan.series[:most], times_before(placed(plan, setting)), strict=False):
        laid_out.append(list(map(Step, (previous, *series[:-1]), series, times.tolist())))
        previous = series[-1]
    return laid_out


def changeovers(result: Result, plan: Plan, most: int | None = None) -> list[list[Step]]:
    """The steps at which something happens, as the shop meets them: a tour's way back comes last.

    That leaves out a plan's start, and joints that take no time.
    """
    laid_out = steps(result, plan, most)
    if MODES[plan.mode].closes:
        laid_out = [[*rest, first] for first, *rest in laid_out]
    return [[step for step in series if _happens(step)] for series in laid_out]


def _happens(step: Step) -> bool:
    return step.previous is not None and (step.time > 0 or not step.is_joint)


def total_time(taken: Iterable[Step]) -> float:
    """The changeover time of these steps."""
    return math.fsum(step.time for step in taken)


def todays_steps(result: Result) -> list[list[Step]]:
    """The steps of today's order; none if there is no such order, or it cannot be run."""
    today = result.current
    if today is None or today.per_series is None:
        return []
    laid_out = steps(result, Plan(mode=today.mode, status="feasible", series=today.series))
    runnable = all(math.isfinite(step.time) for series in laid_out for step in series)
    return laid_out if runnable else []


def long_from(taken: Iterable[Step]) -> float:
    """The shortest of these changeovers that counts as long; `inf` if none does."""
    times = [step.time for step in taken if _happens(step)]
    threshold = _LONG * math.fsum(times) / max(len(times), 1)
    return min((time for time in times if time >= threshold > 0), default=math.inf)


@dataclass
class _Spent:
    """How many changeovers one cause adds time to, and how much time."""

    number: float = 0.0
    time: float = 0.0


class Breakdown:
    """Where a plan's changeover time goes, beside today's order if that is known.

    A line file gives each changeover its causes, such as its attributes. A plain matrix has none,
    so there the long changeovers are set against the others. `plan` and `today` are the steps of
    each series, and all figures are averages over those series.
    """

    def __init__(
        self, problem: Problem, plan: Sequence[Sequence[Step]], today: Sequence[Sequence[Step]]
    ) -> None:
        self._problem = problem
        self._long_from = long_from(step for series in (*today, *plan) for step in series)
        self._plan, self._today = self._spending(plan), self._spending(today)
        self._compared = bool(today)

    @property
    def title(self) -> str:
        """A heading for the sentence and the table."""
        return "Where the saving comes from" if self._savers() else "Where the time goes"

    def sentence(self) -> str:
        """The figure to remember: "The plan has 9 changeovers for Allergens instead of 31."."""
        fewer = [
            (name, rounded(self._plan[name].number), rounded(self._today[name].number))
            for name in self._savers()
            if self._plan[name].number < self._today[name].number
        ]
        if not self._problem._causes:
            fewer = [each for each in fewer if each[0] == self._long_name]
        phrases: list[str] = []
        for name, after, before in fewer[:_CAUSES_NAMED]:
            noun = "" if phrases else " changeover" if after == "1" else " changeovers"
            kind = f"for {name}" if self._problem._causes else f"of {name}"
            phrases.append(f"{after}{noun} {kind} instead of {before}")
        # The comma keeps "instead of 24" apart from the number that follows it.
        return f"The plan has {', and '.join(phrases)}." if phrases else ""

    def blocks(self, title: str) -> list[Block]:
        """The sentence and the table; nothing for a plain matrix with nothing to compare."""
        telling = self._problem._causes or (self._compared and self._long_from < math.inf)
        if not telling or not (self._plan or self._today):
            return []
        table = self._comparison(title) if self._compared else self._shares(title)
        return [sentence, table] if (sentence := self.sentence()) else [table]

    def _comparison(self, title: str) -> Table:
        """Today beside the plan, with the greatest saving first."""
        unit = self._problem.unit
        rows: list[Sequence[Cell]] = []
        for name in sorted(self._today | self._plan, key=self._saved, reverse=True):
            before, after = self._today[name], self._plan[name]
            times = (Time(time, unit) for time in (before.time, after.time, self._saved(name)))
            rows.append((name, before.number, after.number, *times))
        times_headings = ("Time today", "Time planned")
        first = "Cause" if self._problem._causes else "Changeovers of"
        header = (first, "Number today", "Number planned", *times_headings, "Saved")
        return Table(title, header, rows, bars=times_headings)

    def _shares(self, title: str) -> Table:
        """The plan alone, with the dearest cause first."""
        whole = sum(spent.time for spent in self._plan.values())
        rows = [
            (name, spent.number, Time(spent.time, self._problem.unit), Share(spent.time / whole))
            for name, spent in sorted(self._plan.items(), key=lambda each: -each[1].time)
            if spent.time
        ]
        return Table(title, ("Cause", "Number", "Time", "Share"), rows, bars=("Time",))

    def _saved(self, name: str) -> float:
        # Rounding drops the noise of two float sums, which would show as a saving of 1e-13.
        return round(self._today[name].time - self._plan[name].time, 9)

    def _savers(self) -> list[str]:
        """The causes that take less time than today, the greatest saving first; none on a loss."""
        if sum(map(self._saved, self._today | self._plan)) <= 0:
            return []
        savers = [name for name in self._today if self._saved(name) > 0]
        return sorted(savers, key=self._saved, reverse=True)

    def _spending(self, laid_out: Sequence[Sequence[Step]]) -> defaultdict[str, _Spent]:
        totals: defaultdict[str, _Spent] = defaultdict(_Spent)
        for step, repeats in Counter(step for series in laid_out for step in series).items():
            for name, time in self._causes_of(step):
                totals[name].number += repeats
                totals[name].time += repeats * time
        for spent in totals.values():
            spent.number /= len(laid_out)
            spent.time /= len(laid_out)
        return totals

    def _causes_of(self, step: Step) -> list[tuple[str, float]]:
        """The name and the time of each cause that adds to this step."""
        if step.previous is None or not step.time:
            return []
        if not self._problem._causes:
            return [(self._long_name if step.time >= self._long_from else "less", step.time)]
        if step.is_joint:
            return [("joints", step.time)]
        causes = self._problem._causes.of(step.previous, step.part)
        return [(cause.name, cause.time) for cause in causes if cause.time]

    @property
    def _long_name(self) -> str:
        return f"{timed(self._long_from, self._problem.unit)} or more"
