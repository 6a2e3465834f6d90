"""What a change in one attribute takes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from changeover._core.causes import Cause
from changeover._core.problem import Matrix
from changeover._core.text import number, time_text
from changeover._read.line.times.exact import denominator, multiplied, snapped

Indices = NDArray[np.intp]

TIMED = ("change", "up", "down", "per_step", "add", "remove")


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

    def cause(self, before: int, after: int) -> Cause | None:
        """The item for two parts; None if they share a value, and that costs nothing."""
        a, b = self.of_part[[before]], self.of_part[[after]]
        terms = {key: time for key, times in self._terms(a, b) if (time := times.item())}
        if a == b and not terms:
            return None
        working = []
        for key, time in terms.items():
            if key in ("per_step", "max_step"):
                size = number(abs(self._steps(a, b).item()))
                above = f"a step of {size} is above max_step {number(self.max_step)}"
                each = f"{size} × {time_text(self.times.get(key, 0))} per step"
                working.append(above if key == "max_step" else each)
            else:
                working.append(f"{key} {time_text(time)}")
        words = f"{self.name} {self._change(a.item(), b.item())}"
        return Cause(self.name, words, self.between(a, b).item(), " + ".join(working))

    def scaled(self, factor: Fraction | float) -> "Attribute":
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

    def _terms(self, before: Indices, after: Indices) -> Iterator[tuple[str, Matrix]]:
        """Each key's times."""
        applies = {"change": before[:, None] != after}
        if self.ranks is not None:
            steps = self._steps(before, after)
            applies |= {"up": steps > 0, "down": steps < 0}
        if self.items is not None:
            had, has = self._holds[before], self._holds[after]
            shared = had @ has.T
            applies |= {
                "add": shared < has.sum(axis=1),
                "remove": shared < had.sum(axis=1)[:, None],
            }
        for key, time in self.times.items():
            yield (
                key,
                np.abs(steps) * time if key == "per_step" else np.where(applies[key], time, 0),
            )
        if self.max_step is not None:
            yield "max_step", np.where(np.abs(steps) > self.max_step, math.inf, 0)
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
        if self.items is None:
            return f"{self.values[a]} to {self.values[b]}" if a != b else f"stays {self.values[a]}"
        had, has = self.items[a], self.items[b]
        gone = [f"-{name}" for item, name in had.items() if item not in has]
        return " ".join(gone + [f"+{name}" for item, name in has.items() if item not in had])
