"""A table of part and number, such as a part list or the times of one piece."""

import math
import os
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from changeover._core.errors import InputError, notice
from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.times import parse
from changeover._read.cells.words import (
    INDEX,
    PART,
    PRODUCT,
    STEP,
    is_duration,
    is_surely_total,
    key,
    says,
)
from changeover._read.container import Container
from changeover._read.files.content import called, naming
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.long.roles import named_column
from changeover._read.layouts.long.times import times_down
from changeover._read.layouts.table import NoTableError, Remarks
from changeover._read.options import Options

_NO_TABLE = "No table was found with one column of parts and one of numbers."


class _PartTable(NamedTuple):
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
    """Each part's number, in the file's order. Times in a stated unit are converted to `unit`.

    `column` is the heading, number or letter of the numbers, where several columns hold some.
    Of several columns of names, such as a code and a description, the one with most of the known
    `parts` is taken.
    """
    options, container = Options(sheet=sheet, encoding=encoding, unit=unit), Container()
    with naming(path):
        find = partial(_find, column=column, known={*map(key, parts)})
        grid, rows, part_at, at, headings, remarks = container.search(
            container.open(path, options), find
        )
        others = {c: heading for c, heading in headings.items() if c not in (part_at, at)}
        cells = grid.column(at, rows)
        if unit is not None:  # they are times, and not quantities
            cells, units_at = times_down(grid, rows, at, headings[at], others)
            others = {c: heading for c, heading in others.items() if c != units_at}
        for c in others if column is None else ():
            remarks.leave_column(grid, c, others[c])
        times = parse(cells, remarks.context(grid, headings[at]), options, container.notices)
        values: dict[str, float] = {}
        for r, cell, value in zip(rows, cells, times.values.tolist(), strict=True):
            part = label(grid.cell(r, part_at))
            where = f"{grid.place(r, at)} (part {quoted(part)})"
            if not part:
                remarks.faults.append(f"{grid.place(r)}: {quoted(cell)} belongs to no part.")
            elif part in values:
                remarks.faults.append(f"{where}: the part is listed twice.")
            elif not math.isfinite(value):
                cause = times.causes.get(cell, "is not a number").partition(". Name the")[0]
                remarks.faults.append(f"{where}: {quoted(cell)} {cause}.")
            values[part] = value
        if remarks.faults:
            raise InputError(*remarks.faults)
    for message in container.notices + remarks.told():
        notice(called(path) + message)
    return values


def _find(grid: Grid, column: str | None, known: set[str]) -> _PartTable:
    numbered = [r for r in grid.filled if grid.width(r) > 1 and any(map(is_time, grid.held(r)))]
    numbered = [r for r in numbered if not is_surely_total(grid.held(r)[0])]
    if grid.spaced:
        numbered = [r for r in numbered if grid.width(r) == 2] if _mostly_pairs(grid) else []
    # A comma found inside cells that semicolons or tabs separate is a decimal mark.
    if all({";", "\t"} & set(grid.text(r)) for r in numbered):
        raise NoTableError(_NO_TABLE)
    above = [r for r in grid.filled if r < numbered[0] and grid.width(r) > 1]
    worded = [r for r in above if not any(map(_is_failed_number, grid.held(r)[1:]))]
    # Of adjacent rows of words the first is the header; the others are parts without a number.
    header = next((r for r in worded[::-1] if r - 1 not in worded), None)
    header = next((r for r in worded if column and key(column) in map(key, grid.rows[r])), header)
    headings = {
        c: "" if header is None else grid.cell(header, c) for c in grid.used_columns(numbered)
    }
    part, value = _columns(grid, numbered, headings, column)
    matches = {c: len(known.intersection(map(key, grid.column(c, numbered)))) for c in headings}
    part = max([part, *(c for c in headings if c != value)], key=matches.__getitem__)

    remarks = Remarks()
    plainly = column is not None or says(headings[part], PART) or is_duration(headings[value])
    if header is not None and not plainly:
        remarks.notices.append(f"{grid.place(header)} was taken as headings, not as a part.")
    rows: list[int] = []
    for r in (r for r in grid.filled if r != header):
        name, cell = grid.cell(r, part), grid.cell(r, value)
        # A part with no number is a fault, so a title or footnote must stand apart.
        inside = (r > header) if header is not None else (r >= numbered[0] - 1 or cell != "")
        apart = r > numbered[-1] and r - 1 not in rows[-1:] and not _is_failed_number(cell)
        inside &= name != "" or not is_blank(cell)  # else it is a row of units, or a remark
        if inside and not apart and not is_surely_total(name or grid.held(r)[0]):
            rows.append(r)
        else:
            remarks.leave_rows(grid, [r])
    if grid.spaced:
        remarks.faults += [f"{grid.place(r)} is not two cells." for r in rows if grid.width(r) > 2]
    return _PartTable(grid, rows, part, value, headings, remarks)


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
    columns = list(headings)
    texts = [c for c in columns if not any(map(is_time, grid.column(c, rows)))]
    if len(columns) > 2 and len(texts) > 0 and _counts_rows(grid, rows, columns[0], headings):
        columns.pop(0)
    if asked is not None:
        try:
            value = named_column(grid, headings, asked, "--column")
        except InputError as error:  # another sheet or delimiter may have it
            raise NoTableError(*error.faults) from None
        if not (others := [c for c in columns if c != value]):
            raise NoTableError(_NO_TABLE)
        named = [c for c in others if says(headings[c], PART | PRODUCT)]
        return (named or others)[0], value
    part = columns[0]
    if len(columns) == 2 and columns[1] in texts and not is_text(grid.cell(rows[0], part)):
        part = columns[1]
    numbers = [c for c in columns if c != part and c not in texts]
    if not numbers:
        raise NoTableError(_NO_TABLE)
    if len(numbers) > 1:
        names = (quoted(headings[c] or grid.column_name(c)) for c in numbers)
        raise NoTableError(
            f"{grid.place(rows[0])}: several columns hold numbers: {listed(names)}. "
            f"Keep one beside the parts, or choose it with --column.{grid.comma_hint}"
        )
    return part, numbers[0]


def _counts_rows(grid: Grid, rows: list[int], c: int, headings: dict[int, Cell]) -> bool:
    named = headings[c] == "#" or says(headings[c], INDEX | STEP)
    return named and consecutive(grid.column(c, rows), "1")
