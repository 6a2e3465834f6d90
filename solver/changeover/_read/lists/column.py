"""A list of parts: one a line, or a column of a table that has steps, quantities or notes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from typing import NamedTuple

from changeover._core.errors import InputError, notice
from changeover._core.problem import position
from changeover._read.cells.cell import is_text
from changeover._read.cells.words import INDEX, LABELS, QUANTITY, STEP, is_total, key, says
from changeover._read.container import Container, File, naming
from changeover._read.files import delimited
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.square.header import consecutive
from changeover._read.layouts.table import Remarks
from changeover._read.options import Options

_BULLET = r"(?:\d+[.):]?|[-*•])\s+"
_SUGGESTED = 30  # the search for a nearest name is slow


class _Column(NamedTuple):
    grid: Grid
    at: int
    known: list[int]  # the rows in which it names a part


def read_names(
    source: File,
    parts: Sequence[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    sheet_flag: str = "--sheet",
) -> list[str]:
    """The listed parts as `parts` spells them, in the file's order or that of its step numbers.

    A part that is listed twice is given twice. `sheet_flag` is the caller's option for `sheet`.
    """
    container, remarks = Container(), Remarks()
    keys = set(map(key, parts))
    with naming(source):
        try:
            content = container.open(source, Options(sheet=sheet, encoding=encoding))
        except InputError as error:
            raise InputError(*(f.replace("--sheet", sheet_flag) for f in error.faults)) from None
        if isinstance(content, str):
            found = [column for grid in _splits(content) if (column := _column(grid, keys))]
            found = sorted(found, key=lambda column: -len(column.known))[:1]
        else:
            found = _in_sheets(content[0], keys) or _in_sheets(content[1], keys)
        if len(found) > 1:
            sheets = listed((repr(column.grid.sheet) for column in found), 20)
            raise InputError(f"Several sheets list parts: {sheets}. Choose one with {sheet_flag}.")
        if not found:
            some = listed(map(quoted, parts), 3)
            raise InputError(f"No list of the matrix's parts was found. They are {some}.")
        names = _names(found[0], parts, remarks)
    for message in container.notices + remarks.told():
        notice(f"{source}: {message.replace('--sheet', sheet_flag)}")
    return names


def _splits(text: str) -> Iterator[Grid]:
    """Whole lines come first, since a name may hold any delimiter."""
    lines = [line.strip() for line in text.split("\n")]
    yield Grid([[line] for line in lines])
    yield Grid([[re.sub(f"^{_BULLET}", "", line)] for line in lines])
    text, marks = delimited.delimiters(text)
    for mark in dict.fromkeys([*marks, ",", *">" * (">" in text)]):
        with suppress(InputError):
            yield delimited.split(text, mark)


def _in_sheets(grids: list[Grid], keys: set[str]) -> list[_Column]:
    return [column for grid in grids if (column := _column(grid, keys))]


def _column(grid: Grid, keys: set[str]) -> _Column | None:
    """The column of parts. A matrix has none, and a list in one row is turned into one."""
    cells = [(r, c) for r in grid.filled for c, cell in enumerate(grid.rows[r]) if cell != ""]
    hits = [(r, c) for r, c in cells if key(grid.cell(r, c)) in keys]
    if not hits:
        return None
    in_row, in_column = (Counter(hit[side] for hit in hits) for side in (0, 1))
    row, n_across = in_row.most_common(1)[0]
    if len(in_row) == 1 < n_across:
        return _column(Grid([[cell] for cell in grid.rows[row]], grid.sheet), keys)
    if n_across == len(keys) > 2 and any(is_text(grid.cell(r, c)) for r, c in hits if r == row):
        return None
    most = max(in_column.values())
    columns = [
        _Column(grid, c, [r for r, at in hits if at == c])
        for c, n in sorted(in_column.items())
        if 2 * n >= most
    ]
    best = max(columns, key=_likeness)
    for other in columns:
        names = (grid.column(each.at, each.known) for each in (best, other))
        if _likeness(other) == _likeness(best) and next(names) != next(names):
            raise InputError(
                f"{grid.place(best.known[0])}: columns {grid.column_name(best.at)} and "
                f"{grid.column_name(other.at)} both name parts. Head the right one 'part'."
            )
    return best


def _likeness(column: _Column) -> tuple[bool, bool, bool, int]:
    """Where parts are numbers, so are steps and quantities."""
    grid, c, known = column
    heading = next((cell for cell in grid.column(c, range(known[0]))[::-1] if is_text(cell)), "")
    counted = says(heading, STEP | INDEX | QUANTITY) and not says(heading, LABELS - INDEX)
    return not counted, says(heading, LABELS), not consecutive(grid.column(c, known)), len(known)


def _names(column: _Column, parts: Sequence[str], remarks: Remarks) -> list[str]:
    grid, c, known = column
    above = [r for r in grid.filled if r < known[0]]
    header = next((r for r in above[::-1] if _is_heading(grid.cell(r, c), parts)), -1)
    spelt = {key(part): part for part in parts}
    names: dict[int, str] = {}
    for r in (r for r in grid.filled if r != header):
        name = label(grid.cell(r, c))
        is_aside = name == "" or name.startswith("#") or is_total(name)
        if r < known[0] and (r < header or header < 0):
            is_aside |= not _is_near(name, parts) and (header >= 0 or r == above[0])
        if key(name) not in spelt and is_aside:
            remarks.leave_rows(grid, [r])
        elif key(name) in spelt or len(remarks.faults) < _SUGGESTED:
            if len(spelt) == len(parts):
                name = spelt.get(key(name), name)
            try:
                names[r] = parts[position(parts, name, grid.place(r))]
            except InputError as error:
                remarks.faults += error.faults
        else:
            remarks.faults.append(f"{grid.place(r)}: there is no part {quoted(name)}.")
    if remarks.faults:
        raise InputError(*remarks.faults)
    return [names[r] for r in _in_steps(column, header, list(names), remarks)]


def _is_heading(cell: Cell, parts: Sequence[str]) -> bool:
    return says(cell, LABELS | STEP) and not _is_near(label(cell), parts)


def _is_near(name: str, parts: Sequence[str]) -> bool:
    """Whether a first line is a misspelt part, and not a title."""
    return bool(get_close_matches(key(name), map(key, parts), n=1, cutoff=0.75))


def _in_steps(column: _Column, header: int, rows: list[int], remarks: Remarks) -> list[int]:
    """A table that was sorted by name still has its order in the step numbers."""
    grid = column.grid
    for c, heading in enumerate(grid.rows[header] if header >= 0 else ()):
        steps = [label(cell).rstrip(".") for cell in grid.column(c, rows)]
        numbered = all(step.isdecimal() and len(step) < 10 for step in steps)
        if c != column.at and says(heading, STEP) and numbered and len({*steps}) == len(steps):
            ordered = [r for _, r in sorted(zip(map(int, steps), rows, strict=True))]
            if ordered != rows:
                remarks.notices.append(f"The rows were taken in the order of {quoted(heading)}.")
            return ordered
    return rows
