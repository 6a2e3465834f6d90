"""The choices that a user can make about how a matrix is read."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from changeover._core.errors import InputError
from changeover._core.problem import MAX_TIME
from changeover._read.assignments import Assignments, chosen_values, code_times
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell

LAYOUTS = ("square", "bare", "long")
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class Reading(TypedDict, total=False):
    """The keywords of `read`, which every function that takes a matrix passes on."""

    blank: str | float | None
    sheet: str | None
    encoding: str | None
    transpose: bool
    unit: str | None
    column: str | None
    layout: str | None
    decimal: str | None
    where: Assignments
    repeats: str | None
    symmetric: bool
    codes: Assignments


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, checked before any file is opened."""

    blank: str | float | None = None
    sheet: str | None = None
    encoding: str | None = None
    transpose: bool = False
    unit: str | None = None
    column: str | None = None
    layout: str | None = None
    decimal: str | None = None
    where: Assignments = None
    repeats: str | None = None
    symmetric: bool = False
    codes: Assignments = None
    # What the job says of labels that have a row or a column, but not both.
    drop: tuple[str, ...] = ()
    states: tuple[str, ...] = ()  # that the machine may be set for
    any_state: bool = False  # the job is not known yet, and checks what it makes

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise InputError(f"--layout is square, bare or long, not {self.layout!r}.")
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"--decimal is point or comma, not {self.decimal!r}.")
        if not isinstance(self.unit, str | None):
            raise InputError(f"--unit is text such as min, not {self.unit!r}.")
        if self.repeats not in (None, "median", "mean", "min", "max"):
            raise InputError(f"--repeats is median, mean, min or max, not {self.repeats!r}.")
        self.blank_time(), self.chosen_values, self.code_times

    @cached_property
    def chosen_values(self) -> dict[str, list[str]]:
        return chosen_values(self.where)

    @cached_property
    def code_times(self) -> dict[str, Cell]:
        return code_times(self.codes)

    def drops(self, name: str) -> bool:
        return key(name) in map(key, self.drop)

    def starts_in(self, name: str) -> bool:
        return key(name) in map(key, self.states)

    def blank_time(self) -> float | None:
        """The time of a blank, in the unit of the result; `inf` if blanks are forbidden."""
        if self.blank is None:
            return None
        text = str(self.blank).strip().lower()
        if text in ("forbidden", "x", "inf"):
            return math.inf
        whole, comma, fraction = text.partition(",")
        if comma and len(fraction) != 3:  # 1,200 could be either
            text = f"{whole}.{fraction}"
        try:
            if "_" not in text and 0 <= float(text) <= MAX_TIME:
                return float(text)
        except ValueError:
            pass
        raise InputError(f"--blank is forbidden or a number from 0 up, not {self.blank!r}.")
