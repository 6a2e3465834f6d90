"""The choices that a user can make about how a matrix is read."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from changeover._core.errors import InputError
from changeover._core.options.declaration import check_values
from changeover._core.options.reading import READING, Assignments, ReadingOptions
from changeover._core.problem import MAX_TIME
from changeover._read.assignments import chosen_values, code_times
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class Reading(TypedDict, total=False):
    """For type checkers: the `**reading` that every function that takes a matrix passes on."""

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


@dataclass(frozen=True, kw_only=True)
class Options(ReadingOptions):
    """The keywords of `read`, checked before any file is opened."""

    # What the job says of labels that have a row or a column, but not both.
    drop: tuple[str, ...] = ()
    states: tuple[str, ...] = ()  # that the machine may be set for
    any_state: bool = False  # the job is not known yet, and checks what it makes
    uses_diagonal: bool = False  # the job needs the diagonal's times, so they must be readable

    def __post_init__(self) -> None:
        check_values(
            READING, vars(self) | ({"decimal": None} if self.decimal in (".", ",") else {})
        )
        if not isinstance(self.unit, str | None):
            raise InputError(f"--unit is text such as min, not {self.unit!r}.")
        _ = self.blank_time(), self.chosen_values, self.code_times  # each refuses a bad value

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
