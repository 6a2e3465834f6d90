"""The choices that a user can make about how a table is read, checked and put into one form."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypedDict

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import check_values, flag
from changeover._core.options.reading import READING, Assignments, ReadingOptions
from changeover._core.problem import MAX_TIME
from changeover._read.cells.cell import amount
from changeover._read.cells.words import key
from changeover._read.files.content import MAX_ROWS
from changeover._read.files.grid import Cell, CellRange, as_cell, column_number, label, quoted

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

_CORNER = r"\$?([a-z]{1,3})?\$?([1-9][0-9]{0,8})?"  # E13, or only its column or its row
_RANGE = rf"(?ai)\s*{_CORNER}\s*[-:]\s*{_CORNER}\s*"


class Reading(TypedDict, total=False):
    """For type checkers: the `**reading` that every function that takes a matrix passes on."""

    blank: str | float | None
    sheet: str | None
    range: str | None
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
            raise _refused("unit", f"is text such as min, not {self.unit!r}.")
        # Each of these refuses a bad value.
        _ = self.blank_time(), self.chosen_values, self.code_times, self.cell_range

    @cached_property
    def cell_range(self) -> CellRange | None:
        """The cells that --range keeps."""
        return None if self.range is None else _cell_range(self.range)

    @cached_property
    def chosen_values(self) -> dict[str, list[str]]:
        """From --where: each column with the values of which a row must have one."""
        return _chosen_values(self.where)

    @cached_property
    def code_times(self) -> dict[str, Cell]:
        """From --codes: the cell that each word stands for, by the word's key."""
        return _code_times(self.codes)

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
        raise _refused("blank", f"is forbidden or a number from 0 up, not {self.blank!r}.")


def _refused(option: str, predicate: str) -> InputError:
    """The error whose sentence begins with the option's name."""
    return InputError(Fault(f"{flag(option)} {predicate}", option=option))


def _cell_range(given: object) -> CellRange:
    """From two corners as in E13:J18, two rows as in 5:9, or two columns as in E:J."""
    found = re.fullmatch(_RANGE, str(given))
    left, top, right, bottom = found.groups("") if found else ("", "", "", "")
    if not (left or top) or bool(left) != bool(right) or bool(top) != bool(bottom):
        raise _refused("range", f"takes cells such as E13:J18, or rows such as 5:9, not {given!r}.")
    first_row, last_row = sorted((int(top), int(bottom))) if top else (1, MAX_ROWS)
    rows = range(first_row - 1, last_row)
    if not left:
        return CellRange(rows)
    first_column, last_column = sorted((column_number(left), column_number(right)))
    return CellRange(rows, range(first_column, last_column + 1))


def _chosen_values(where: Assignments) -> dict[str, list[str]]:
    chosen: dict[str, list[str]] = {}
    first_spelling: dict[str, str] = {}
    for column, given in _assigned(where, "where", "COLUMN=VALUE, such as machine=saw"):
        values = given if isinstance(given, list | tuple) else [given]
        if not values or any(isinstance(v, Mapping | list | None) for v in values):
            cause = f"{quoted(column)} needs a value, not {given!r}."
            raise InputError(Fault(cause, flag("where"), option="where"))
        column = first_spelling.setdefault(key(column), column)
        chosen.setdefault(column, []).extend(label(as_cell(value)) for value in values)
    return chosen


def _code_times(codes: Assignments) -> dict[str, Cell]:
    if isinstance(codes, str | list | tuple):
        text = codes if isinstance(codes, str) else ",".join(map(str, codes))
        # Only a comma before the next word parts two codes; any other is a decimal mark.
        codes = re.split(r"[,;](?=[^,;=]*=)", text.strip(",; ")) if text else None
    times: dict[str, Cell] = {}
    causes = []
    for word, given in _assigned(codes, "codes", "WORD=TIME, such as CIP=90,Rinse=15"):
        cell = as_cell(given)
        found = amount(label(cell))
        if not found or found.value < 0 or MAX_TIME < found.value < math.inf:
            causes.append(f"{quoted(word)} needs a time or forbidden, not {quoted(cell)}.")
        elif found.doubt and found.mark == ",":
            causes.append(f"{quoted(cell)} is ambiguous. Write it without a comma.")
        elif times.setdefault(key(word), time := cell if found.unit else found.value) != time:
            causes.append(f"{quoted(word)} is given two times.")
    if causes:
        raise InputError(*(Fault(cause, flag("codes"), option="codes") for cause in causes))
    return times


def _assigned(given: object, option: str, form: str) -> Iterator[tuple[str, object]]:
    """Each name and value, from NAME=VALUE as text, a list of such texts, or a dictionary."""
    if isinstance(given, Mapping):
        items: Sequence[Any] = [(label(as_cell(name)), "=", v) for name, v in given.items()]
    else:
        texts = given if isinstance(given, list | tuple) else [given]
        items = [str(text).partition("=") for text in texts] if given is not None else []
    for name, sign, value in items:
        if not (name.strip() and sign):
            raise _refused(option, f"takes {form}, not {quoted(f'{name}{sign}{value}')}.")
        yield name.strip(), value
