"""One order laid out in time: V = O + P, and what follows from it. All arithmetic is exact."""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import zip_longest

from changeover._commands.plan.plant_file.exact import exact
from changeover._commands.plan.plant_file.plant import Job
from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._present.summary import steps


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
        laid, now = [], Fraction()
        for at, (parts, changes) in enumerate(
            zip(self.plan.series, steps(self.result, self.plan), strict=True)
        ):
            for part, change in zip_longest(parts, changes):
                laid.append(Step(at, part, None, now, now := now + self.job.batches[part].time))
                if change:
                    laid.append(Step(at, change[1], part, now, now := now + exact(change[2])))
        return laid

    @property
    def time(self) -> Fraction:
        """V."""
        return self.steps[-1].end

    @property
    def processing(self) -> Fraction:
        """O."""
        return self.job.processing * self.plan.n_series

    @property
    def changeover(self) -> Fraction:
        """P."""
        return self.time - self.processing

    @property
    def per_series(self) -> Fraction:
        """V / l."""
        return self.time / self.plan.n_series

    @property
    def bound(self) -> Fraction | None:
        """A proved lower bound on V / l."""
        if self.plan.bound is None:
            return None
        if self.plan.bound == self.plan.per_series:
            return self.per_series
        return self.job.processing + exact(self.plan.bound)

    @cached_property
    def series_times(self) -> list[Fraction]:
        """Each series' V_N."""
        ends = list({step.series: step.end for step in self.steps}.values())
        return [end - start for start, end in zip([Fraction(), *ends], ends, strict=False)]

    def series_within(self, horizon: Fraction) -> int:
        """A series is finished with its last batch: a tour's change back need not fit."""
        ends = list({s.series: s.end for s in self.steps if s.origin is None}.values())
        whole, rest = divmod(horizon, self.time)
        return whole * len(ends) + bisect_right(ends, rest)

    @cached_property
    def longest_wait(self) -> tuple[Fraction, str]:
        """From the end of a batch to the start of the same part's next, and that part."""
        batches = [step for step in self.steps if step.origin is None]
        ended = {step.part: step.end - self.time for step in batches}
        waits = []
        for step in batches:
            waits.append((step.start - ended[step.part], step.part))
            ended[step.part] = step.end
        return max(waits, key=lambda wait: wait[0])
