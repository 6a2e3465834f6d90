"""The times of a line: as a matrix, and one changeover at a time with its causes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from changeover._core.causes import Cause
from changeover._core.errors import InputError, did_you_mean
from changeover._core.problem import Matrix
from changeover._core.text import time_text
from changeover._read.line.times.attributes import Attribute, Indices
from changeover._read.line.times.exact import denominator, multiplied, snapped


@dataclass(frozen=True, eq=False)
class Exceptions:
    """`first[i, j]` is the exception that sets that changeover's time, or -1."""

    first: NDArray[np.int32]
    times: Matrix
    names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LineTimes:
    """The `Causes` of a problem that was read from a line file."""

    index: dict[str, int]  # of each part
    base: float
    measured: Matrix | None
    jobs: tuple[Attribute, ...]
    side_by_side: bool
    exceptions: Exceptions | None

    @property
    def attributes(self) -> tuple[str, ...]:
        return tuple(job.name for job in self.jobs)

    @property
    def n_excepted(self) -> int:
        """The changeovers whose time an exception sets."""
        return 0 if self.exceptions is None else int((self.exceptions.first >= 0).sum())

    def values_of(self, part: str) -> dict[str, str]:
        at = self.index[part]
        return {job.name: job.values[job.of_part[at]] for job in self.jobs}

    def matrix(self, parts: Indices) -> Matrix:
        total = np.zeros((len(parts), len(parts)))
        join = np.maximum if self.side_by_side else np.add
        for job in self.jobs:
            values, at = np.unique(job.of_part[parts], return_inverse=True)
            join(total, job.between(values, values).take(at, axis=1)[at], out=total)
        total += self.base
        parts_of_one = math.lcm(denominator(self.base), *(job.parts_of_one for job in self.jobs))
        if self.measured is not None:
            measured = self.measured[parts].take(parts, axis=1)
            total += measured
            parts_of_one = math.lcm(parts_of_one, denominator(measured))
        total = snapped(total, parts_of_one)
        if self.exceptions is not None:
            first = self.exceptions.first[parts].take(parts, axis=1)
            np.copyto(total, self.exceptions.times[first], where=first >= 0)
        np.fill_diagonal(total, 0)
        return total

    def of(self, before: str, after: str) -> list[Cause]:
        i, j = self.index[before], self.index[after]
        if i == j:
            return []
        jobs = [cause for job in self.jobs if (cause := job.cause(i, j))]
        if self.exceptions is not None and (k := self.exceptions.first[i, j]) >= 0:
            time, name = float(self.exceptions.times[k]), self.exceptions.names[k]
            overruled = [_uncounted(job, "overruled") for job in jobs]
            return [*overruled, Cause("exceptions", "", time, name)]
        if self.side_by_side and jobs:
            longest = max(jobs, key=lambda job: job.time)
            beside = f"beside {longest.name}"
            jobs = [job if job is longest else _uncounted(job, beside) for job in jobs]
        fixed = [Cause("base time", "", self.base)] if self.base else []
        if self.measured is not None:
            fixed.append(Cause("measured time", "", float(self.measured[i, j])))
        return fixed + jobs

    def scaled(self, attribute: str, factor: float, parts: Sequence[str]) -> Matrix:
        if attribute not in self.attributes:
            hint = did_you_mean(attribute, self.attributes)
            raise InputError(f"The line has no attribute {attribute!r}.{hint}")
        jobs = tuple(job.scaled(factor) if job.name == attribute else job for job in self.jobs)
        return replace(self, jobs=jobs).matrix(np.array([self.index[part] for part in parts]))

    def converted(self, factor: Fraction) -> "LineTimes":
        exceptions = self.exceptions
        return replace(
            self,
            base=multiplied(np.array(self.base), factor).item(),
            measured=None if self.measured is None else multiplied(self.measured, factor),
            jobs=tuple(job.scaled(factor) for job in self.jobs),
            exceptions=exceptions
            and replace(exceptions, times=multiplied(exceptions.times, factor)),
        )


def _uncounted(job: Cause, why: str) -> Cause:
    if not job.time:
        return job
    total = f" = {time_text(job.time)}" if any(sign in job.working for sign in "+×") else ""
    return job._replace(time=0.0, working=f"{job.working}{total}, {why}")
