"""The arithmetic of a line: what each attribute's change takes, and the total of a changeover.

A changeover takes the time of the first exception that matches it. Otherwise it takes

    base + measured time + the sum, or the largest, of the attributes' times.

Sums are freed of the noise of floats: 0.1 + 0.2 must be 0.3, or the proof loses the common step of
the times. These classes stay with the problem, so they are also part of its pickle.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from changeover._core.causes import Cause
from changeover._core.errors import InputError, did_you_mean
from changeover._core.exact import denominator, multiplied, snapped
from changeover._core.problem import Matrix
from changeover._core.text import number, time_text

Indices = NDArray[np.intp]

TIMED = ("change", "up", "down", "per_step", "add", "remove", "per_add", "per_remove")
_COUNTED = {"per_step": "step", "per_add": "item put on", "per_remove": "item taken off"}
EMPTY = "(empty)"  # how an empty cell is told as a value


@dataclass(frozen=True, eq=False)
class Attribute:
    """Part i has the value `of_part[i]`. All else is by value, of which there are often few."""

    name: str
    values: tuple[str, ...]
    of_part: Indices
    times: dict[str, float] = field(default_factory=dict)  # by key
    ranks: Matrix | None = None  # the numbers, or the places in the order
    max_step: float | None = None
    table: Matrix | None = None
    items: tuple[dict[str, str], ...] | None = None  # of a list

    def between(self, before: Indices, after: Indices) -> Matrix:
        """The times from each of some values to each of some others."""
        total = np.zeros((len(before), len(after)))
        for _, times in self._terms(before, after):
            total += times
        return snapped(total, self.parts_of_one)

    def cause(self, before: int, after: int, uncounted: str = "") -> Cause | None:
        """The item for two parts; None if they share a value, and that costs nothing.

        If there is a reason why its time is `uncounted`, the time stands only in its working.
        """
        a, b = self.of_part[[before]], self.of_part[[after]]
        terms = {key: time for key, times in self._terms(a, b) if (time := times.item())}
        if a == b and not terms:
            return None
        working = " + ".join(self._working(key, time, a, b) for key, time in terms.items())
        words = f"{self.name} {self._change(a.item(), b.item())}"
        total = self.between(a, b).item()
        if not (uncounted and total):
            return Cause(self.name, words, total, working)
        if len(terms) > 1 or not _COUNTED.keys().isdisjoint(terms):
            working += f" = {time_text(total)}"
        return Cause(self.name, words, 0.0, f"{working}, {uncounted}")

    def _working(self, key: str, time: float, a: Indices, b: Indices) -> str:
        """How one key's time comes about, such as "down 20" or "3 × 4 per step"."""
        if key == "max_step":
            size = number(abs(self._steps(a, b).item()))
            return f"a step of {size} is above max_step {number(self.max_step)}"
        if key in _COUNTED:
            n_times = number(self._counts(a, b)[key].item())
            return f"{n_times} × {time_text(self.times[key])} per {_COUNTED[key]}"
        return f"{key} {time_text(time)}"

    def scaled(self, factor: Fraction | float) -> "Attribute":
        """The attribute with all its times multiplied."""
        times = {key: multiplied(np.array(t), factor).item() for key, t in self.times.items()}
        table = None if self.table is None else multiplied(self.table, factor)
        return replace(self, times=times, table=table)

    @cached_property
    def parts_of_one(self) -> int:
        """What makes every time of this attribute whole."""
        return math.lcm(
            denominator([time for key, time in self.times.items() if key != "per_step"]),
            denominator(self.times["per_step"]) * self._rank_parts
            if "per_step" in self.times
            else 1,
            1 if self.table is None else denominator(self.table),
        )

    @cached_property
    def _rank_parts(self) -> int:
        return 1 if self.ranks is None else denominator(self.ranks)

    def _steps(self, before: Indices, after: Indices) -> Matrix:
        assert self.ranks is not None
        return snapped(self.ranks[after] - self.ranks[before, None], self._rank_parts)

    def _counts(self, before: Indices, after: Indices) -> dict[str, NDArray[Any]]:
        """How often each key applies, from each of some values to each of some others."""
        counts: dict[str, NDArray[Any]] = {"change": before[:, None] != after}
        if self.ranks is not None:
            steps = self._steps(before, after)
            counts |= {"up": steps > 0, "down": steps < 0, "per_step": np.abs(steps)}
        if self.items is not None:
            had, has = self._holds[before], self._holds[after]
            shared = had @ has.T
            added, removed = has.sum(axis=1) - shared, had.sum(axis=1)[:, None] - shared
            counts |= {"add": added > 0, "remove": removed > 0}
            counts |= {"per_add": added, "per_remove": removed}
        return counts

    def _terms(self, before: Indices, after: Indices) -> Iterator[tuple[str, Matrix]]:
        """Each key's times."""
        counts = self._counts(before, after)
        for key, time in self.times.items():
            if time == math.inf:
                yield key, np.where(counts[key], time, 0)
            else:
                yield key, np.multiply(counts[key], time, dtype=np.float64)
        if self.max_step is not None:
            yield "max_step", np.where(counts["per_step"] > self.max_step, math.inf, 0)
        if self.table is not None:
            yield "table", self.table[before][:, after]

    @cached_property
    def _holds(self) -> NDArray[np.float32]:
        """Which list holds which item."""
        lists = self.items or ()
        index = {item: k for k, item in enumerate({item for each in lists for item in each})}
        holds = np.zeros((len(lists), len(index)), np.float32)
        for row, each in zip(holds, lists, strict=True):
            row[[index[item] for item in each]] = 1
        return holds

    def _change(self, a: int, b: int) -> str:
        """Such as "white to black", or for a list "-milk +nuts"."""
        if self.items is None:
            old, new = self.values[a] or EMPTY, self.values[b] or EMPTY
            return f"{old} to {new}" if a != b else f"stays {old}"
        had, has = self.items[a], self.items[b]
        gone = [f"-{name}" for item, name in had.items() if item not in has]
        return " ".join(gone + [f"+{name}" for item, name in has.items() if item not in had])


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
        """The times among these parts, with row = from."""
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
        """The items of one changeover. Their times add up to the changeover's."""
        i, j = self.index[before], self.index[after]
        if i == j:
            return []
        if self.exceptions is not None and (k := self.exceptions.first[i, j]) >= 0:
            time, name = float(self.exceptions.times[k]), self.exceptions.names[k]
            return [*self._changes(i, j, "overruled"), Cause("exceptions", "", time, name)]
        changes = self._changes(i, j)
        if self.side_by_side and changes:
            longest = max(changes, key=lambda cause: cause.time)
            beside = self._changes(i, j, f"beside {longest.name}")
            changes = [longest if cause.name == longest.name else cause for cause in beside]
        fixed = [Cause("base time", "", self.base)] if self.base else []
        if self.measured is not None:
            fixed.append(Cause("measured time", "", float(self.measured[i, j])))
        return fixed + changes

    def _changes(self, i: int, j: int, uncounted: str = "") -> list[Cause]:
        return [cause for job in self.jobs if (cause := job.cause(i, j, uncounted))]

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
