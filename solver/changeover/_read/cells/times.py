"""A table's cells as numbers, with the decimal mark and the unit settled over the whole table.

`cell.amount` tells what one cell says by itself. That leaves two questions which only the other
cells, the headings or an option can answer: whether 1,200 is 1.2 or 1200, and which unit a number
without one has. `parse` answers both, in that order.
"""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.problem import MAX_TIME
from changeover._core.units import symbol
from changeover._read.cells.cell import (
    CLOCK,
    LARGEST,
    UNCLEAR,
    Amount,
    amount,
    amount_in,
    is_blank,
)
from changeover._read.cells.units import (
    NoUnitFault,
    Stated,
    convert,
    doubtful_plural,
    rate_unit,
    stated_unit,
    unconvertible,
)
from changeover._read.files.grid import Cell, quoted
from changeover._read.options import DECIMAL_MARKS, Options

# Most cells of a large table are these, and need no second look.
_BEYOND_DOUBT = re.compile(r"\d{1,18}(\.(\d{1,2}|\d{4,20}))?", re.ASCII)
_ERROR_VALUE = r"#[^\W\d][\w/ ]*[!?]|#N/[AD]|#NV|#+"
_DATE = r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?[-.][^\W\d]{3}$"
_MINUTES_AND_SECONDS = r"(?i)(?<![:\w])(mm?|min):(ss?|se[ck])\b"


class NotANumberFault(Fault):
    """A cell holds text in which no number, date or error value can be recognised."""


class Context(NamedTuple):
    """What surrounds the cells, and may settle their meaning."""

    heading: str = ""
    captions: Sequence[str] = ()  # titles and footnotes
    delimiter: str | None = None
    diagonal: Sequence[Cell] = ()
    decimal: str = ""  # the mark, where the format fixes it
    unit_source: str = "the text of"  # how a notice refers to a cell that has a unit of its own
    place: Callable[[int], str] | None = None  # of the cell at an index
    may_be_rate: bool = False  # the caller inverts the numbers under a heading such as "pcs/h"
    tells_of_conversion: bool = True  # not where the user has only just typed the unit


class Times(NamedTuple):
    """A value for each cell: `inf` if it is forbidden, NaN if it is blank or at fault."""

    values: NDArray[np.float64]
    unit: str | None
    faults: dict[Cell, Fault]  # by cell; the caller knows their places


@dataclass
class _Spellings:
    """The distinct cells of a table, by how much is known of each."""

    values: dict[Cell, float] = field(default_factory=dict)  # settled, but for their unit
    amounts: dict[Cell, Amount] = field(default_factory=dict)  # with a unit, or a doubtful mark
    faults: dict[Cell, Fault] = field(default_factory=dict)
    marks: set[str] = field(default_factory=set)  # decimal marks that some cell shows beyond doubt


class _Units(NamedTuple):
    """The symbols that were settled on; None where a table names no unit of time."""

    of_bare: str | None = None  # of a number that has none of its own
    target: str | None = None  # to which all are converted


class Parser:
    """Reads the cells of one table. Each distinct spelling is looked at once."""

    def __init__(self, context: Context, options: Options) -> None:
        self._context, self._options = context, options
        self._mark: str | None = None  # the decimal mark, once it is settled
        self._units = _Units()
        texts = (context.heading, *context.captions)
        self._short_clocks = any(re.search(_MINUTES_AND_SECONDS, text) for text in texts)

    def parse(self, cells: Sequence[Cell], notices: list[str]) -> Times:
        """Settle the decimal mark and the unit by these cells, and read them."""
        context = self._context
        if not context.may_be_rate and rate_unit(context.heading):
            cause = f"The heading {quoted(context.heading)} is that of a rate, not of a time."
            raise InputError(Fault(cause, suggestion="Give times, under a heading such as min."))
        found = _sort(cells, self._options.unit)
        self._settle_mark(found, notices)
        self._resolve_doubts(found)
        self._forbid_minus_one(found)
        stated = stated_unit(context.heading, context.captions)
        self._units = self._settle_units(found, stated, notices)
        in_other_units = self._other_units(found)
        self._convert(found)
        self._tell_of_clocks(found, notices)
        if in_other_units and context.tells_of_conversion:
            sources = self._unit_sources(in_other_units, stated, found, cells)
            found_in = f" Found {'; '.join(sources)}." if sources else ""
            others = " and ".join(in_other_units)
            notices.append(f"Times in {others} were converted to {self._units.target}.{found_in}")
        return self._times(cells, found)

    def parse_alike(self, cells: Sequence[Cell]) -> Times:
        """Read more cells by the mark and unit that `parse` settled, such as the diagonal's."""
        found = _sort(cells, self._options.unit)
        self._resolve_doubts(found)
        self._forbid_minus_one(found)
        if self._units.target is None:
            # As among the other cells, minutes are the one unit that needs no confirmation.
            for cell in [cell for cell, each in found.amounts.items() if self._is_foreign(each)]:
                found.faults[cell] = NoUnitFault(
                    f"{quoted(cell)} has a unit, but the other times have none.",
                    suggestion=f"Give theirs with {flag('unit')}.",
                )
        self._convert(found)
        return self._times(cells, found)

    def _is_foreign(self, found: Amount) -> bool:
        """Whether an amount's unit is not the one asked for, nor minutes if none is."""
        asked = symbol(self._options.unit)
        return not asked and (bool(self._options.unit) or _unit_of(found) != "min")

    def _settle_mark(self, found: _Spellings, notices: list[str]) -> None:
        """Decide whether 1,200 is 1.2 or 1200. The mark stays None if nothing tells."""
        if self._options.decimal:
            self._mark = DECIMAL_MARKS[self._options.decimal]
            return
        diagonal = filter(None, map(amount_in, self._context.diagonal))
        marks = found.marks | set(self._context.decimal)
        marks |= {each.mark for each in diagonal if each.mark and not each.doubt}
        doubtful = {cell: each for cell, each in found.amounts.items() if each.doubt}
        if len(marks) == 1:
            (self._mark,) = marks
            if grouped := [cell for cell, each in doubtful.items() if each.mark != self._mark]:
                notices.append(
                    f"{quoted(grouped[-1])} was read as {_as_thousands(doubtful[grouped[-1]]):g}: "
                    "other cells have the other decimal mark."
                )
        elif not marks and self._points_are_decimal(doubtful.values(), found):
            self._mark, example = ".", next(iter(doubtful))
            notices.append(
                f"{quoted(example)} was read as {doubtful[example].value:g}: "
                f"{flag('decimal', 'comma')} reads the point as grouping thousands."
            )

    def _points_are_decimal(self, doubtful: Iterable[Amount], found: _Spellings) -> bool:
        """Whether 1.200 may be taken for 1.2, though no other cell shows a decimal mark."""
        if {each.mark for each in doubtful} != {"."}:
            return False
        # Those who group digits with points do not part cells with commas.
        if self._context.delimiter == ",":
            return True
        has_whole_numbers = any(found.values.values())
        return not has_whole_numbers and self._context.delimiter != ";"

    def _resolve_doubts(self, found: _Spellings) -> None:
        """Apply the decimal mark, after which only cells with a unit are left in `amounts`."""
        for cell, each in list(found.amounts.items()):
            if each.doubt and self._mark is None:
                found.faults[cell] = Fault(
                    f"{quoted(cell)} is ambiguous: {each.value:g} or {_as_thousands(each):.0f}.",
                    suggestion=f"Name the decimal mark with {flag('decimal', 'point')} or "
                    f"{flag('decimal', 'comma')}.",
                    option="decimal",
                )
            elif each.doubt and each.mark != self._mark:
                found.amounts[cell] = each._replace(value=_as_thousands(each))
            if not each.unit:
                found.values[cell] = found.amounts.pop(cell).value

    def _forbid_minus_one(self, found: _Spellings) -> None:
        """Where -1 fills the diagonal, it is the table's sign for a forbidden changeover."""
        diagonal = list(map(amount_in, self._context.diagonal))
        if not diagonal or not all(each and each.value == -1 for each in diagonal):
            return
        cells = [cell for cell, value in found.values.items() if value == -1]
        cells += [cell for cell, each in found.amounts.items() if each.value == -1]
        for cell in cells:
            found.values[cell] = math.inf
            found.amounts.pop(cell, None)

    def _settle_units(self, found: _Spellings, stated: Stated | None, notices: list[str]) -> _Units:
        """Decide which unit the bare numbers have, and to which unit all are converted."""
        if not stated:
            if plural := doubtful_plural([self._context.heading, *self._context.captions]):
                notices.append(f"{quoted(plural)} was read as a plural. For seconds, write (sec).")
            if not found.amounts:
                return _Units()
        return self._units_among(found, stated, notices)

    def _units_among(self, found: _Spellings, stated: Stated | None, notices: list[str]) -> _Units:
        """The same for a table that has some unit, in a heading or in its cells."""
        own = set(map(_unit_of, found.amounts.values()))
        asked = symbol(self._options.unit)
        if self._options.unit and not asked:
            raise InputError(unconvertible(stated.unit if stated else min(own), self._options.unit))
        of_bare = stated.unit if stated else asked
        bare = _first_bare(found)
        if bare is None:
            shared = own.pop() if len(own) == 1 else None
            target = asked or shared or of_bare or "min"
            return _Units(of_bare or target, target)
        if of_bare is None and own != {"min"}:
            cause = (
                f"Some times have a unit, such as {quoted(next(iter(found.amounts)))}, and some "
                f"have none, such as {quoted(bare)}."
            )
            advice = f"Give the unit of those with {flag('unit')}."
            raise InputError(NoUnitFault(cause, suggestion=advice))
        of_bare = of_bare or "min"
        if not stated:
            notices.append(f"Times with no unit, such as {quoted(bare)}, were taken as {of_bare}.")
        return _Units(of_bare, asked or of_bare)

    def _other_units(self, found: _Spellings) -> list[str]:
        """The units from which some time will be converted."""
        met = set(map(_unit_of, found.amounts.values()))
        if self._units.of_bare and _first_bare(found) is not None:
            met.add(self._units.of_bare)
        return sorted(met - {self._units.target})

    def _convert(self, found: _Spellings) -> None:
        """Give every cell its value in the target unit."""
        of_bare, target = self._units
        target = target or symbol(self._options.unit) or "min"
        if of_bare and of_bare != target:
            found.values = {c: _converted(v, of_bare, target) for c, v in found.values.items()}
        for cell, each in found.amounts.items():
            is_short = each.unit == CLOCK and self._clock_form(cell) == "m:ss"
            found.values[cell] = _converted(each.value, "s" if is_short else _unit_of(each), target)

    def _clock_form(self, cell: Cell) -> str:
        """1:30 is an hour and a half, unless a heading or a title says "mm:ss"."""
        if str(cell).count(":") == 2:
            return "h:mm:ss"
        return "m:ss" if self._short_clocks else "h:mm"

    def _tell_of_clocks(self, found: _Spellings, notices: list[str]) -> None:
        clock = next((cell for cell, each in found.amounts.items() if each.unit == CLOCK), None)
        if clock is not None:
            target = self._units.target
            name = "minutes" if target == "min" else target
            notices.append(
                f"Clock times were read as {self._clock_form(clock)} and became {name}: "
                f"{quoted(clock)} is {found.values[clock]:g} {target}."
            )

    def _unit_sources(
        self, units: list[str], stated: Stated | None, found: _Spellings, cells: Sequence[Cell]
    ) -> list[str]:
        """Where each of these units was found, so that a wrong one can be traced."""
        context, sources = self._context, []
        for unit in units:
            if stated and unit == stated.unit:
                sources.append(f"{unit} in {stated.source}")
            elif cell := next((c for c, each in found.amounts.items() if each.unit == unit), None):
                at = f" ({context.place(cells.index(cell))})" if context.place else ""
                sources.append(f"{unit} in {context.unit_source} {quoted(cell)}{at}")
        return sources

    def _times(self, cells: Sequence[Cell], found: _Spellings) -> Times:
        """The value of each cell in its order, after a last check of the range."""
        for cell, value in found.values.items():
            if value < 0 or MAX_TIME < value < math.inf:
                found.faults[cell] = _out_of_range(cell, value)
        known = found.values
        known.update(dict.fromkeys(found.faults, math.nan))
        values = np.fromiter((known.get(cell, math.nan) for cell in cells), np.float64, len(cells))
        return Times(values, self._options.unit or self._units.target, found.faults)


def parse(cells: Sequence[Cell], context: Context, options: Options, notices: list[str]) -> Times:
    """Read the cells of a table or a column. What had to be assumed is added to `notices`."""
    return Parser(context, options).parse(cells, notices)


def _sort(cells: Iterable[Cell], asked_unit: str | None) -> _Spellings:
    """Look at each distinct cell by itself."""
    found = _Spellings()
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float):
            found.values[cell] = cell
        elif simple := _BEYOND_DOUBT.fullmatch(cell):
            found.values[cell] = float(cell)
            if simple[1]:
                found.marks.add(".")
        elif written := amount(_without_unit(cell, asked_unit)):
            found.amounts[cell] = written
            if written.mark and not written.doubt:
                found.marks.add(written.mark)
        elif not is_blank(cell):
            found.faults[cell] = _not_a_time(cell)
    return found


def _without_unit(cell: str, unit: str | None) -> str:
    """Any unit that the user names may follow a number, such as g or PLN."""
    if not unit or symbol(unit):
        return cell
    return cell.removesuffix(unit).strip() or cell


def _not_a_time(cell: str) -> Fault:
    """Why a cell is no time. Spreadsheets cause most of these, and each has its own remedy."""
    shown = quoted(cell)
    if cell == "#FORMULA!" or cell.startswith("="):
        advice = "Open the file in a spreadsheet and save it."
        return Fault(f"{shown} is a formula with no stored value.", suggestion=advice)
    if cell.endswith(UNCLEAR):
        advice = "Give the cell a plain number format."
        return Fault(f"{shown} is shown scaled or in two units.", suggestion=advice)
    if re.fullmatch(_ERROR_VALUE, cell):
        return Fault(f"{shown} is a spreadsheet's error value.")
    if re.match(_DATE, cell):
        cause = f"{shown} is a date, which a spreadsheet may have made of a number."
        return Fault(cause, suggestion="Check the cell's format.")
    return NotANumberFault(f"{shown} is not a number.")


def _out_of_range(cell: Cell, value: float) -> Fault:
    if value > 0:
        advice = "To forbid a changeover, write x."
        return Fault(f"{quoted(cell)} is too large.", suggestion=advice)
    advice = "-1 is forbidden only where it fills the diagonal; write x." if value == -1 else ""
    return Fault(f"{quoted(cell)} is negative.", suggestion=advice)


def _first_bare(found: _Spellings) -> Cell | None:
    """A cell without a unit for which the unit matters, as it does not for 0 and forbidden."""
    return next((cell for cell, value in found.values.items() if 0 < value < math.inf), None)


def _unit_of(found: Amount) -> str:
    return "min" if found.unit == CLOCK else str(found.unit)


def _as_thousands(found: Amount) -> float:
    return float(round(found.value * 1000))


def _converted(value: float, old: str, new: str) -> float:
    """A value that is forbidden or too large stays so."""
    return value if abs(value) > MAX_TIME else min(convert(value, old, new), LARGEST)
