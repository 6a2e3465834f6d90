"""The labelled square: parts across the top and down the side.

Rows are matched to columns by their labels, so they may stand in any order. The square that
`show --out` writes is read literally: its corner says that every label is a part, even "Total".
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from changeover._core.errors import Fault, did_you_mean
from changeover._read.cells.cell import is_time
from changeover._read.cells.words import key
from changeover._read.files.content import check_parts
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.asides import (
    Labels,
    is_side_column,
    join_corner,
    part_rows,
    restore_diagonal,
    slipped_rows,
    stated_units,
)
from changeover._read.layouts.header import Header, check_direction
from changeover._read.layouts.table import (
    NO_TABLE,
    LoneLabelFault,
    Remarks,
    Table,
    block,
    in_order,
    way_out,
)
from changeover._read.options import Options

_SUGGESTED = 30  # the search for a nearest label is quadratic

_CORNER = "from (row) / to (column)"
_FORMULA = r"'* *[=+\-@\t\r]"  # a spreadsheet would run text that begins so


@dataclass
class _Square:
    """A square's labels, by column and by row, and the column that each row's label also heads."""

    grid: Grid
    header: Header
    top: Labels
    side: Labels
    column_of: dict[int, int]
    remarks: Remarks

    @property
    def columns(self) -> list[int]:
        """Those of the parts."""
        return sorted(self.column_of.values())


def square_table(grid: Grid, header: Header, options: Options) -> Table:
    """Match rows to columns by label. What matches nothing is an aside or a fault."""
    square = _matched(grid, header)
    grid, side, columns, remarks = square.grid, square.side, square.columns, square.remarks
    used = sorted({*grid.used_columns(side), *square.top, header.column})
    others = sorted({*used} - {*columns, header.column})
    _leave_side_columns(square, others)
    lone = _LoneLabels(square, options)
    state_columns, state_rows = lone.columns(), lone.rows()
    if _is_no_square(square):
        remarks.faults = [_no_square(square)]
    remarks.leave_empty(grid, max(side, default=header.row), used)
    if not options.transpose:
        check_direction(grid, header, remarks)
    unit_source = ""
    if units := stated_units(grid, header, side, columns, others):
        grid = replace(grid, units={**units, **grid.units})
        unit_source = "the row or column of units for"

    parts = [square.top[c] for c in columns]
    part_of = in_order(columns)
    rows = {r: part_of[c] for r, c in sorted(square.column_of.items())}
    for part in remarks.unmade:
        rows |= {r: len(parts) for r in state_rows if side[r] == part}
        part_of |= {c: len(parts) for c in state_columns if square.top[c] == part}
        parts.append(part)
    heading = label(header.corner(grid))
    return block(grid, "square", parts, rows, part_of, remarks, heading, unit_source)


def _matched(grid: Grid, header: Header) -> _Square:
    """The labels of both sides, with the rows of a text mended or refused if cells are missing."""
    if grid.spaced and not header.shift:
        grid = join_corner(grid, header)
    headings = header.headings(grid)
    top = {c: label(cell) for c, cell in enumerate(headings) if cell != "" and c != header.column}
    check_parts(len(set(top.values())), spare=10)
    side = part_rows(grid, header, top)
    remarks = Remarks()
    remarks.leave_others(grid, [header.row, *side])
    column_of = _match(side, top)
    check_parts(len(column_of))
    if grid.spaced:
        grid = restore_diagonal(grid, max(top, default=0) + 1, list(side), column_of, remarks)
    remarks.faults = remarks.faults or slipped_rows(grid, column_of, len(headings))
    return _Square(grid, header, top, side, column_of, remarks)


def _leave_side_columns(square: _Square, others: list[int]) -> None:
    """Take the columns of totals and notes out of `top`. Times under no label are a fault."""
    grid, top, labels_at = square.grid, square.top, square.header.column
    first_empty = max([labels_at, *square.columns]) + 1
    while first_empty in others:
        first_empty += 1
    for c in others:
        cells = grid.column(c, square.side)
        if is_side_column(top.get(c, ""), cells, left=c < labels_at, apart=c > first_empty):
            square.remarks.leave_column(grid, c, top.pop(c, ""))
        elif c not in top:
            r = next(r for r in square.side if is_time(grid.cell(r, c)))
            cause = f"{quoted(grid.cell(r, c))} is under no part's label."
            square.remarks.fault(grid.place(r, c), cause, grid.comma_hint)


def _is_no_square(square: _Square) -> bool:
    """Whether there are several faults because most labels are on one side only."""
    top, side = set(square.top.values()), set(square.side.values())
    shared = {*map(key, top)} & {*map(key, side)}
    return 2 * len(shared) < min(len(top), len(side)) and len(square.remarks.faults) > 1


def _no_square(square: _Square) -> Fault:
    """One fault for a table of something else, such as a list of orders."""
    grid, header = square.grid, square.header
    across, down = (listed(map(quoted, each.values()), 3) for each in (square.top, square.side))
    return Fault(
        f"{NO_TABLE} The labels in {grid.row_name(header.row)} ({across}) are not those in column "
        f"{grid.column_name(header.column)} ({down})."
    )


def _match(side: Labels, top: Labels) -> dict[int, int]:
    """Each row's column: by the label as typed, and then by its key where only one is left."""
    column_of: dict[int, int] = {}
    for spelling in (str, key):
        taken = set(column_of.values())
        groups: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
        for r, name in side.items():
            if r not in column_of:
                groups[spelling(name)][0].append(r)
        for c, name in top.items():
            if c not in taken:
                groups[spelling(name)][1].append(c)
        for rows, columns in groups.values():
            if len(rows) == len(columns) == 1:
                column_of[rows[0]] = columns[0]
    return column_of


class _LoneLabels:
    """Notes each label that has a row but no column, or the reverse.

    That is a fault, unless the job drops the label, or starts in it as in a state such as "Clean".
    The times from a state are kept.
    """

    def __init__(self, square: _Square, options: Options) -> None:
        self.square, self.options = square, options
        matched = set(square.column_of.values())
        self.lone_columns = {c: name for c, name in square.top.items() if c not in matched}
        self.first_column = {name: c for c, name in reversed(square.top.items())}
        self.first_row = {name: r for r, name in reversed(square.side.items())}

    def columns(self) -> list[int]:
        """Go through the lone columns, and return those of states."""
        grid, header, states = self.square.grid, self.square.header, []
        for c, name in self.lone_columns.items():
            place = grid.place(header.row, c - header.shift)
            if (first := self.first_column[name]) != c:
                other = grid.column_name(first - header.shift)
                cause = f"{quoted(name)} is used twice; it also heads column {other}."
                self.square.remarks.fault(place, cause)
            elif name not in self.first_row:
                cause = (
                    f"{quoted(name)} has a column but no row. "
                    "Add its row, or head the column as a note."
                )
                cells = grid.column(c, self.square.column_of)
                if self._is_state(name, Fault(cause, place), self.options.transpose, cells):
                    states.append(c)
        return states

    def rows(self) -> list[int]:
        """Go through the lone rows, and return those of states."""
        square, grid, states = self.square, self.square.grid, []
        lone_rows = {r: name for r, name in square.side.items() if r not in square.column_of}
        candidates = list(self.lone_columns.values()) if len(lone_rows) < _SUGGESTED else []
        for r, name in lone_rows.items():
            place = grid.place(r, square.header.column)
            if name == "":
                square.remarks.fault(place, "the row has times but no label.")
            elif (first := self.first_row[name]) != r:
                cause = f"{quoted(name)} is used twice; it also labels {grid.row_name(first)}."
                square.remarks.fault(place, cause)
            elif name not in self.first_column:
                cause = f"{quoted(name)} has a row but no column.{did_you_mean(name, candidates)}"
                cells = [grid.cell(r, c) for c in square.column_of.values()]
                if self._is_state(name, Fault(cause, place), not self.options.transpose, cells):
                    states.append(r)
        return states

    def _is_state(self, name: str, fault: Fault, is_origin: bool, cells: list[Cell]) -> bool:
        """Note the fault, or keep it for whoever tries to make this part."""
        options, remarks = self.options, self.square.remarks
        if is_origin and options.starts_in(name):
            remarks.unmade[name] = fault
            return True
        fault = LoneLabelFault(fault.cause, fault.place, suggestion=way_out(name, is_origin))
        if options.any_state or options.drops(name):
            remarks.unmade[name] = fault
            return options.any_state and is_origin and all(map(is_time, cells))
        remarks.faults.append(fault)
        return False


def corner(unit: str | None) -> str:
    """The first cell of a square that is to be read literally."""
    return _CORNER if unit is None else f"{_CORNER} [{unit}]"


def guarded(part: str) -> str:
    """The label for a CSV file."""
    return f"'{part}" if re.match(_FORMULA, part) else part


def literal_table(grid: Grid) -> Table | None:
    """The table, unless the file is another, or has been edited into another shape."""
    top = grid.rows[grid.filled[0]]
    found = re.fullmatch(rf"{re.escape(_CORNER)}(?: \[(.+)\])?", label(top[0]), re.DOTALL)
    if not found:
        return None
    rows, parts = grid.filled[1:], list(map(label, top[1:]))
    if not parts or "" in parts or parts != list(map(label, grid.column(0, rows))):
        return None
    if any(len(grid.rows[r]) != len(top) for r in rows):
        return None
    if grid.sheet is None:
        parts = [part.removeprefix("'") if re.match(_FORMULA, part) else part for part in parts]
    columns = in_order(range(1, len(top)))
    return block(grid, "square", parts, in_order(rows), columns, Remarks())._replace(unit=found[1])
