"""A table of part and number: the quantities to make, or the time of one piece.

A column of times may also be one of rates, such as "bottles/h", whose inverses are the times.
"""

import math
import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from changeover._core.errors import Fault, InputError, faults_of, notice
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.times import Times, parse
from changeover._read.cells.units import (
    pieces_per_figure,
    rate_unit,
    stated_unit,
    unconvertible,
    unit_factor,
)
from changeover._read.cells.words import (
    INDEX,
    PART,
    PRODUCT,
    STEP,
    is_duration,
    is_surely_total,
    key,
    says,
    vocabulary,
)
from changeover._read.container import Container
from changeover._read.files.content import called, naming
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.columns import named_column, times_down
from changeover._read.layouts.rows import total_rows
from changeover._read.layouts.table import NoTableError, Remarks
from changeover._read.options import Options

_NO_TABLE = "No table was found with one column of parts and one of numbers."
_RATE = vocabulary("rate speed throughput output wydajnosc predkosc leistung geschwindigkeit")


class _PartList(NamedTuple):
    """The rows of the parts, and the columns of their names and of their numbers."""

    grid: Grid
    rows: list[int]
    part: int
    value: int
    headings: dict[int, Cell]
    remarks: Remarks


def read_part_values(
    path: str | os.PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    unit: str | None = None,
    column: str | None = None,
    parts: Iterable[str] = (),
) -> dict[str, float]:
    """Each part's number, in the file's order.

    With a `unit` the numbers are the times of one piece, and are converted to it. Without one they
    are quantities, and a part with 0, a dash or an empty cell is left out, since it is not made.

    `column` is the heading, number or letter of the numbers, where several columns hold some.
    Of several columns of names, such as a code and a description, the one with most of the known
    `parts` is taken.
    """
    options, container = Options(sheet=sheet, encoding=encoding, unit=unit), Container()
    with naming(path):
        find = partial(_find, column=column, known={*map(key, parts)})
        table = container.search(container.open(path, options), find)
        cells, read = _numbers(table, options, tell_of_others=column is None)
        values = _by_part(table, cells, read, are_quantities=unit is None)
    for message in container.notices + table.remarks.told():
        notice(called(path) + message)
    return values


def _numbers(table: _PartList, options: Options, tell_of_others: bool) -> tuple[list[Cell], Times]:
    """The cells of the numbers, and what they were read as."""
    grid, rows, part_at, at, headings, remarks = table
    heading, cells, units_at = headings[at], grid.column(at, rows), None
    others = {c: other for c, other in headings.items() if c not in (part_at, at)}
    per = rate_unit(heading) if options.unit else None
    if options.unit and not per:
        cells, units_at = times_down(grid, rows, at, heading, others, remarks)
    if tell_of_others:
        for c in sorted(others.keys() - {units_at}):
            remarks.leave_column(grid, c, others[c])
    if options.unit:
        remarks.notices += _doubts_on_heading(heading, is_rate=per is not None)
    context = remarks.context(grid, heading)._replace(may_be_rate=True)
    if per and options.unit:
        rates = parse(cells, context, replace(options, unit=None), remarks.notices)
        read = _inverted(table, cells, rates, per, options.unit)
    else:
        read = parse(cells, context, options, remarks.notices)
    pieces = pieces_per_figure(heading, remarks.notices) if options.unit else 1
    return cells, Times(read.values / pieces, read.unit, read.faults)


def _doubts_on_heading(heading: Cell, is_rate: bool) -> list[str]:
    if says(heading, _RATE) and not is_rate and not stated_unit(label(heading)):
        return [
            f"The numbers under {quoted(heading)} were read as the times of one piece. "
            "If they are rates, head them with their unit, as in 'pieces/h'."
        ]
    return []


def _inverted(table: _PartList, cells: list[Cell], rates: Times, per: str, unit: str) -> Times:
    """The time of one piece in `unit`, from the pieces that are made in one `per`."""
    heading = quoted(table.headings[table.value])
    if (factor := unit_factor(per, unit)) is None:
        raise InputError(unconvertible(per, unit))
    if rates.unit:
        raise InputError(f"The heading {heading} is that of a rate, but its cells hold times.")
    faults = dict(rates.faults)
    for cell, rate in zip(cells, rates.values.tolist(), strict=True):
        if rate in (0, math.inf):
            faults[cell] = Fault(f"{quoted(cell)} is no rate, since no piece would ever be made.")
    usable = (rates.values > 0) & (rates.values < math.inf)
    times = factor / np.where(usable, rates.values, math.nan)
    example = ""
    for k in np.flatnonzero(usable)[:1].tolist():
        example = f": {quoted(cells[k])} is {times[k]:.6g} {unit}"
    table.remarks.notices.append(
        f"{heading} is a rate, so it was inverted to give the time of one piece{example}."
    )
    return Times(times, unit, faults)


def _by_part(
    table: _PartList, cells: list[Cell], read: Times, are_quantities: bool
) -> dict[str, float]:
    """Each part's number. All the table's faults are raised together."""
    grid, remarks = table.grid, table.remarks
    values: dict[str, float] = {}
    unmade = []
    for r, cell, value in zip(table.rows, cells, read.values.tolist(), strict=True):
        part = label(grid.cell(r, table.part))
        place = f"{grid.place(r, table.value)} (part {quoted(part)})"
        if are_quantities and (value == 0 or not label(cell).strip("-–—")):
            unmade.append(part)
        elif not part:
            remarks.fault(grid.place(r), f"{quoted(cell)} belongs to no part.")
        elif part in values:
            remarks.fault(place, "the part is listed twice.")
        else:
            values[part] = value
            if not math.isfinite(value):
                remarks.faults.append(replace(_no_number(cell, read), place=place))
    if remarks.faults:
        raise InputError(*remarks.faults)
    if unmade := [quoted(part) for part in unmade if part and part not in values]:
        remarks.notices.append(f"With no quantity, these are not made: {listed(unmade)}.")
    return values


def _no_number(cell: Cell, read: Times) -> Fault:
    fault = read.faults.get(cell, Fault(f"{quoted(cell)} is not a number."))
    # No option says how to read this table, so only the cell itself can be mended.
    advice = "Write thousands without a mark, and a fraction with two or four decimals."
    return replace(fault, suggestion=advice) if fault.option == "decimal" else fault


def _find(grid: Grid, column: str | None, known: set[str]) -> _PartList:
    """The list in a grid, whose columns are told by the rows that hold a number."""
    numbered = _numbered_rows(grid)
    header = _header(grid, numbered[0], column)
    used = grid.used_columns(numbered)
    if column is not None and header is not None:  # a column of quantities may be wholly empty
        used = grid.used_columns([header, *numbered])
    headings = {c: "" if header is None else grid.cell(header, c) for c in used}
    part, value = _columns(grid, numbered, headings, column)
    matches = {c: len(known.intersection(map(key, grid.column(c, numbered)))) for c in headings}
    part = max([part, *(c for c in headings if c != value)], key=matches.__getitem__)

    table = _PartList(grid, [], part, value, headings, Remarks())
    plainly = column is not None or says(headings[part], PART) or is_duration(headings[value])
    if header is not None and not plainly:
        table.remarks.notices.append(f"{grid.place(header)} was taken as headings, not as a part.")
    rows = _part_rows(table, header, numbered)
    totals = total_rows(grid, rows, [part], lambda name: key(name) in known)
    table.rows.extend(sorted({*rows} - totals))
    table.remarks.leave_others(grid, [header, *table.rows])
    if grid.spaced:
        too_wide = filter(lambda r: grid.width(r) > 2, table.rows)
        table.remarks.faults += [Fault(f"{grid.place(r)} is not two cells.") for r in too_wide]
    return table


def _numbered_rows(grid: Grid) -> list[int]:
    """The rows that hold a number beside something else, and are no totals."""
    rows = [r for r in grid.filled if grid.width(r) > 1 and any(map(is_time, grid.held(r)))]
    rows = [r for r in rows if not is_surely_total(grid.held(r)[0])]
    if grid.spaced:
        rows = [r for r in rows if grid.width(r) == 2] if _mostly_pairs(grid) else []
    # A comma found inside cells that semicolons or tabs separate is a decimal mark.
    if all({";", "\t"} & set(grid.text(r)) for r in rows):
        raise NoTableError(_NO_TABLE)
    return rows


def _header(grid: Grid, first_number: int, column: str | None) -> int | None:
    """The row of words above the numbers that holds the heading asked for, or else the last."""
    above = [r for r in grid.filled if r < first_number and grid.width(r) > 1]
    worded = [r for r in above if not any(map(_is_failed_number, grid.held(r)[1:]))]
    named = [r for r in above if column and key(column) in map(key, grid.rows[r])]
    # Of adjacent rows of words the first is the header; the others are parts without a number.
    firsts = [r for r in reversed(worded) if r - 1 not in worded]
    return next(iter(named + firsts), None)


def _part_rows(table: _PartList, header: int | None, numbered: list[int]) -> list[int]:
    """A part may lack its number, so a title or a footnote must stand apart to be left out."""
    grid = table.grid
    rows: list[int] = []
    for r in grid.filled:
        name, cell = grid.cell(r, table.part), grid.cell(r, table.value)
        is_below = r > header if header is not None else r >= numbered[0] - 1 or cell != ""
        is_remark = name == "" and is_blank(cell)  # or a row of units
        is_apart = r > numbered[-1] and r - 1 not in rows[-1:] and not _is_failed_number(cell)
        if is_below and not (is_remark or is_apart or is_surely_total(name or grid.held(r)[0])):
            rows.append(r)
    return rows


def _mostly_pairs(grid: Grid) -> bool:
    return 2 * sum(len(grid.rows[r]) == 2 for r in grid.filled) >= len(grid.filled)


def _is_failed_number(cell: Cell) -> bool:
    """Whether a number was meant: one mistyped, a mark for a missing one, or a formula's error."""
    text = label(cell)
    missing = is_blank(cell) or text == "?" or (text.startswith("#") and text[1:].isupper())
    return bool(text) and (missing or text.lstrip("-")[:1].isdigit())


def _columns(
    grid: Grid, rows: list[int], headings: dict[int, Cell], asked: str | None
) -> tuple[int, int]:
    """The column of the parts, and that of their numbers."""
    columns = list(headings)
    texts = [c for c in columns if not any(map(is_time, grid.column(c, rows)))]
    if len(columns) > 2 and texts and _counts_rows(grid, rows, columns[0], headings):
        columns.pop(0)
    if asked is not None:
        return _asked_columns(grid, columns, headings, asked)
    part = columns[0]
    if len(columns) == 2 and columns[1] in texts and not is_text(grid.cell(rows[0], part)):
        part = columns[1]
    numbers = [c for c in columns if c != part and c not in texts]
    if not numbers:
        raise NoTableError(_NO_TABLE)
    if len(numbers) > 1:
        names = listed(quoted(headings[c] or grid.column_name(c)) for c in numbers)
        advice = f"Keep one beside the parts, or choose it with {flag('column')}. {grid.comma_hint}"
        cause = f"several columns hold numbers: {names}."
        raise NoTableError(Fault(cause, grid.place(rows[0]), suggestion=advice))
    return part, numbers[0]


def _asked_columns(
    grid: Grid, columns: list[int], headings: dict[int, Cell], asked: str
) -> tuple[int, int]:
    try:
        value = named_column(grid, headings, asked, flag("column"))
    except InputError as error:  # another sheet or delimiter may have it
        raise NoTableError(*faults_of(error)) from None
    if not (others := [c for c in columns if c != value]):
        raise NoTableError(_NO_TABLE)
    named = [c for c in others if says(headings[c], PART | PRODUCT)]
    return (named or others)[0], value


def _counts_rows(grid: Grid, rows: list[int], c: int, headings: dict[int, Cell]) -> bool:
    named = headings[c] == "#" or says(headings[c], INDEX | STEP)
    return named and consecutive(grid.column(c, rows), "1")
