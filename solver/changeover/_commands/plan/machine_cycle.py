"""A plant's arithmetic: from batches and orders to machine cycles, output and bottlenecks.

A `Job` is one product on one machine. Its plan of l series, laid out in time, is a `MachineCycle`,
which takes V = O + P: the processing and the changeovers. The machine with the largest V / l is the
product's `Bottleneck`. All times are fractions, so a series that ends on the horizon is counted.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from changeover._core.exact import meant
from changeover._core.modes import MODES
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result, Status
from changeover._present.steps import steps


@dataclass(frozen=True)
class Batch:
    """n = N·d pieces of one part, and the time to make them."""

    pieces: int
    time: Fraction


@dataclass(frozen=True)
class Job:
    """One product on one machine. Parts are spelt and ordered as in the machine's matrix."""

    product: str
    machine: str
    problem: Problem
    batches: Mapping[str, Batch]

    @property
    def place(self) -> str:
        return f"{self.product} on {self.machine}"

    @property
    def processing(self) -> Fraction:
        """The processing time of one series."""
        return sum((batch.time for batch in self.batches.values()), Fraction())


@dataclass(frozen=True)
class Plant:
    """All the jobs of a plant file, with every time in one `unit`."""

    unit: str | None
    horizon: Fraction | None
    series_sizes: Mapping[str, int]  # N of each product
    jobs: tuple[Job, ...]
    paths: tuple[Path, ...]  # every file read
    gap: float | None = None  # in percent, unless the option gives another


class Wait(NamedTuple):
    """The time from the end of a batch of this part to the start of its next."""

    time: Fraction
    part: str


@dataclass(frozen=True)
class Step:
    """A batch of `part`, or with `origin` the changeover to it. Series count from 0."""

    series: int
    part: str
    origin: str | None
    start: Fraction
    end: Fraction


@dataclass(frozen=True)
class MachineCycle:
    """A job in one mode, from a machine set up for the first part. Without a plan, no steps."""

    job: Job
    result: Result
    plan: Plan

    @property
    def repeats(self) -> bool:
        return MODES[self.plan.mode].repeats

    @cached_property
    def steps(self) -> list[Step]:
        """Each batch, and after it the changeover or the joint that leads to the next batch.

        So the way back to the start belongs to the last series. A joint that is free is no step.
        """
        batches = [
            (at, step) for at, series in enumerate(steps(self.result, self.plan)) for step in series
        ]
        laid_out, now = [], Fraction()
        for (series, made), (_, following) in pairwise(batches + batches[:1]):
            end = now + self.job.batches[made.part].time
            laid_out.append(Step(series, made.part, None, now, end))
            now = end + meant(following.time)
            if following.previous is not None and (following.time or not following.is_joint):
                laid_out.append(Step(series, following.part, made.part, end, now))
        return laid_out

    @property
    def time(self) -> Fraction:
        """V, the time of the whole machine cycle."""
        return self.steps[-1].end

    @property
    def processing(self) -> Fraction:
        """O, the part of V in which batches are made."""
        return self.job.processing * self.plan.n_series

    @property
    def changeover(self) -> Fraction:
        """P, the part of V that changeovers and joints take."""
        return self.time - self.processing

    @property
    def per_series(self) -> Fraction:
        """V / l, the time in which the machine finishes a series, on average."""
        return self.time / self.plan.n_series

    @property
    def bound(self) -> Fraction | None:
        """A proved lower bound on V / l."""
        if self.plan.bound is None:
            return None
        if self.plan.bound == self.plan.per_series:
            return self.per_series
        return self.job.processing + meant(self.plan.bound)

    @cached_property
    def series_times(self) -> list[Fraction]:
        """Each series' V_N."""
        ends = list({step.series: step.end for step in self.steps}.values())
        return [end - start for start, end in pairwise([Fraction(), *ends])]

    def series_within(self, horizon: Fraction) -> int:
        """How many series end their last batch in time. The changeover after it need not fit."""
        ends = list({s.series: s.end for s in self.steps if s.origin is None}.values())
        whole, rest = divmod(horizon, self.time)
        return whole * len(ends) + bisect_right(ends, rest)

    @cached_property
    def longest_wait(self) -> Wait:
        """The longest wait of any part, as the machine cycle repeats."""
        batches = [step for step in self.steps if step.origin is None]
        ended = {step.part: step.end - self.time for step in batches}
        waits = []
        for step in batches:
            waits.append(Wait(step.start - ended[step.part], step.part))
            ended[step.part] = step.end
        return max(waits, key=lambda wait: wait.time)


@dataclass(frozen=True)
class Bottleneck:
    """`machines` all have the largest V / l, the rhythm; without one, they are those with no plan.

    `moved_from` is the tour's bottleneck, where the cycle has relieved it.
    """

    product: str
    mode: str
    machines: tuple[str, ...]
    status: Status
    rhythm: Fraction | None = None
    series_in_horizon: int | None = None
    moved_from: str | None = None


def bottlenecks(cycles: Sequence[MachineCycle], horizon: Fraction | None) -> list[Bottleneck]:
    """The bottleneck of each product in each mode."""
    groups: dict[tuple[str, str], list[MachineCycle]] = {}
    for cycle in cycles:
        groups.setdefault((cycle.job.product, cycle.plan.mode), []).append(cycle)
    found: list[Bottleneck] = []
    tours: dict[str, Bottleneck] = {}
    for (product, mode), group in groups.items():
        found.append(_slowest(group, horizon, tours.get(product) if MODES[mode].wraps else None))
        if MODES[mode].closes:
            tours[product] = found[-1]
    return found


def _slowest(
    group: Sequence[MachineCycle], horizon: Fraction | None, tour: Bottleneck | None
) -> Bottleneck:
    """The bottleneck among one product's machines in one mode, which may have moved from `tour`."""
    product, mode = group[0].job.product, group[0].plan.mode
    for status in ("infeasible", "unknown"):
        if stuck := tuple(cycle.job.machine for cycle in group if cycle.plan.status == status):
            return Bottleneck(product, mode, stuck, status)
    rhythm = max(cycle.per_series for cycle in group)
    slowest = tuple(cycle.job.machine for cycle in group if cycle.per_series == rhythm)
    proved = all(cycle.plan.status == "optimal" for cycle in group)
    output = None
    if horizon and MODES[mode].repeats:
        output = min(cycle.series_within(horizon) for cycle in group)
    moved_from = _relieved(tour, rhythm, slowest)
    return Bottleneck(
        product, mode, slowest, "optimal" if proved else "feasible", rhythm, output, moved_from
    )


def _relieved(tour: Bottleneck | None, rhythm: Fraction, slowest: Sequence[str]) -> str | None:
    """The tour's bottleneck, if a faster rhythm is now set by other machines."""
    if tour and tour.rhythm and tour.rhythm > rhythm and set(tour.machines).isdisjoint(slowest):
        return tour.machines[0]
    return None
