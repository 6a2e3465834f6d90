"""Cells to numbers, with separators and units settled over the whole table."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import InputError
from changeover._core.problem import MAX_TIME
from changeover._read.cells.cell import CLOCK, Amount, amount, amount_in, is_blank
from changeover._read.cells.units import (
    convert,
    doubtful_plural,
    stated_unit,
    symbol,
    unconvertible,
)
from changeover._read.files.grid import Cell, quoted
from changeover._read.files.workbook.number_formats import UNCLEAR
from changeover._read.options import DECIMAL_MARKS, Options

NOT_A_NUMBER = "is not a number"

# Most cells of a large table are these, and need no second look.
_BEYOND_DOUBT = re.compile(r"\d{1,18}(\.(\d{1,2}|\d{4,20}))?", re.ASCII)


class Context(NamedTuple):
    """What surrounds the cells, and may settle their meaning."""

    heading: str = ""
    captions: Sequence[str] = ()
    delimiter: str | None = None
    diagonal: Sequence[Cell] = ()
    decimal: str = ""  # the mark, where the format fixes it
    unit_source: str = "the text of"  # a cell that has a unit of its own
    place: Callable[[int], str] | None = None  # of the cell at an index


class Times(NamedTuple):
    """A value for each cell: `inf` if it is forbidden, NaN if it is blank or at fault."""

    values: NDArray[np.float64]
    unit: str | None
    causes: dict[Cell, str]  # why a cell is at fault


def parse(cells: Sequence[Cell], context: Context, options: Options, notices: list[str]) -> Times:
    """Read every cell. Each distinct spelling is looked at once."""
    plain: dict[Cell, float] = {}
    amounts: dict[Cell, Amount] = {}
    causes: dict[Cell, str] = {}
    marks = set(context.decimal)
    for cell in dict.fromkeys(cells):
        if isinstance(cell, float):
            plain[cell] = cell
        elif simple := _BEYOND_DOUBT.fullmatch(cell):
            plain[cell] = float(cell)
            if simple[1]:
                marks.add(".")
        elif found := amount(_without_unit(cell, options.unit)):
            amounts[cell] = found
        elif not is_blank(cell):
            causes[cell] = _not_a_time(cell)

    diagonal = list(map(amount_in, context.diagonal))
    marks |= {a.mark for a in (*amounts.values(), *diagonal) if a and a.mark and not a.doubt}
    _settle_separators(amounts, marks, any(plain.values()), context, options, causes, notices)

    with_unit = {cell: found for cell, found in amounts.items() if found.unit}
    plain.update((cell, found.value) for cell, found in amounts.items() if not found.unit)
    if diagonal and all(found and found.value == -1 for found in diagonal):
        minus_ones = [cell for cell, value in plain.items() if value == -1]
        minus_ones += [cell for cell in amounts if amounts[cell].value == -1]
        plain.update(dict.fromkeys(minus_ones, math.inf))
        with_unit = {cell: found for cell, found in with_unit.items() if found.value != -1}
    unit = _settle_units(cells, plain, with_unit, context, options, notices)

    for cell, value in plain.items():
        if value < 0:
            hint = " (-1 is forbidden only where it fills the diagonal; write x)" * (value == -1)
            causes[cell] = f"is negative{hint}"
        elif MAX_TIME < value < math.inf:
            causes[cell] = "is too large; write x for a forbidden changeover"
    plain.update(dict.fromkeys(causes, math.nan))
    values = np.fromiter((plain.get(cell, math.nan) for cell in cells), np.float64, len(cells))
    return Times(values, unit, causes)


def _without_unit(cell: str, unit: str | None) -> str:
    """Any unit that the user names may follow a number, such as g or PLN."""
    return cell.removesuffix(unit).strip() or cell if unit and not symbol(unit) else cell


def _not_a_time(cell: str) -> str:
    if cell == "#FORMULA!" or cell.startswith("="):
        return "is a formula with no stored value; open the file in a spreadsheet and save it"
    if cell.endswith(UNCLEAR):
        return "is shown scaled or in two units; give the cell a plain number format"
    if re.fullmatch(r"#[^\W\d][\w/ ]*[!?]|#N/[AD]|#NV|#+", cell):
        return "is a spreadsheet's error value"
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?[-.][^\W\d]{3}$", cell):
        return "is a date, which a spreadsheet may have made of a number; check the cell's format"
    return NOT_A_NUMBER


def _settle_separators(
    amounts: dict[Cell, Amount],
    marks: set[str],
    has_whole_numbers: bool,
    context: Context,
    options: Options,
    causes: dict[Cell, str],
    notices: list[str],
) -> None:
    """Decide whether 1,200 is 1.2 or 1200."""
    doubtful = {cell: found for cell, found in amounts.items() if found.doubt}
    if not doubtful:
        return
    example, reason = next(iter(doubtful)), ""
    only_points = {found.mark for found in doubtful.values()} == {"."}
    # Those who group digits with points do not part cells with commas.
    points_are_usual = context.delimiter == "," or not (
        has_whole_numbers or context.delimiter == ";"
    )
    if options.decimal:
        marks = {DECIMAL_MARKS[options.decimal]}
    elif not marks and only_points and points_are_usual:
        marks, reason = {"."}, "--decimal comma reads the point as grouping thousands"
    for cell, found in doubtful.items():
        thousands = float(round(found.value * 1000))
        if len(marks) != 1:
            causes[cell] = (
                f"is ambiguous: {found.value:g} or {thousands:.0f}. "
                "Name the decimal mark with --decimal point or --decimal comma"
            )
        elif found.mark not in marks:
            amounts[cell] = found._replace(value=thousands)
            if not options.decimal:
                example, reason = cell, "other cells have the other decimal mark"
    if reason:
        notices.append(f"{quoted(example)} was read as {amounts[example].value:g}: {reason}.")


def _settle_units(
    cells: Sequence[Cell],
    values: dict[Cell, float],
    with_unit: dict[Cell, Amount],
    context: Context,
    options: Options,
    notices: list[str],
) -> str | None:
    """Bring `values` to one unit, add the cells that name their own, and give that unit."""
    stated, source = stated_unit(context.heading, context.captions) or (None, "")
    if not stated and (plural := doubtful_plural([context.heading, *context.captions])):
        notices.append(f"{quoted(plural)} was read as a plural. For seconds, write (sec).")
    clocks = [cell for cell, found in with_unit.items() if found.unit == CLOCK]
    own = {"min" if found.unit == CLOCK else str(found.unit) for found in with_unit.values()}
    asked = symbol(options.unit)
    if options.unit and not asked and (stated or own):
        raise InputError(unconvertible(stated or min(own), options.unit))
    if not (stated or own):
        return options.unit or None

    bare = next((cell for cell, value in values.items() if 0 < value < math.inf), None)
    of_bare = stated or asked
    if bare is not None and not stated:
        if not asked and own != {"min"}:
            raise InputError(
                f"Some times have a unit, such as {quoted(next(iter(with_unit)))}, and some have "
                f"none, such as {quoted(bare)}. Give the unit of those with --unit."
            )
        of_bare = asked or "min"
        notices.append(f"Times with no unit, such as {quoted(bare)}, were taken as {of_bare}.")
    if bare is not None and of_bare:
        target, met = asked or of_bare, own | {of_bare}
    else:
        target, met = asked or (min(own) if len(own) == 1 else stated or "min"), own
    if of_bare and of_bare != target:
        values.update([(cell, _converted(v, of_bare, target)) for cell, v in values.items()])

    around = " ".join((context.heading, *context.captions))
    short_clock = re.search(r"(?<![:\w])(mm?|min):(ss?|se[ck])\b", around, re.IGNORECASE)
    for cell, found in with_unit.items():
        unit = str(found.unit)
        if unit == CLOCK:
            unit = "s" if short_clock and str(cell).count(":") == 1 else "min"
        values[cell] = _converted(found.value, unit, target)
    if clocks:
        form = "h:mm:ss" if str(clocks[0]).count(":") == 2 else "m:ss" if short_clock else "h:mm"
        name = "minutes" if target == "min" else target
        notices.append(
            f"Clock times were read as {form} and became {name}: "
            f"{quoted(clocks[0])} is {values[clocks[0]]:g} {target}."
        )
    sources = []
    for unit in (converted := sorted(met - {target})):
        if unit == stated:
            sources.append(f"{unit} in {source}")
        elif own_cell := next((c for c, found in with_unit.items() if found.unit == unit), None):
            at = f" ({context.place(cells.index(own_cell))})" if context.place else ""
            sources.append(f"{unit} in {context.unit_source} {quoted(own_cell)}{at}")
    if converted:
        found_in = f" Found {'; '.join(sources)}." * bool(sources)
        notices.append(f"Times in {' and '.join(converted)} were converted to {target}.{found_in}")
    return options.unit or target


def _converted(value: float, old: str, new: str) -> float:
    return value if abs(value) > MAX_TIME else min(convert(value, old, new), 1e308)
