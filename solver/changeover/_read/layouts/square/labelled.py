"""The labelled square: parts across the top and down the side."""

from collections import defaultdict
from dataclasses import replace

from changeover._core.errors import did_you_mean
from changeover._read.cells.cell import is_time
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.square.asides import Labels, is_side_column, part_rows, stated_units
from changeover._read.layouts.square.direction import check_direction
from changeover._read.layouts.square.header import Header
from changeover._read.layouts.square.ragged import join_corner, restore_diagonal, slipped_rows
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


def square_table(grid: Grid, header: Header, options: Options) -> Table:
    """Match rows to columns by label. What matches nothing is an aside or a fault."""
    if grid.spaced and not header.shift:
        grid = join_corner(grid, header)
    headings = header.headings(grid)
    top = {c: label(cell) for c, cell in enumerate(headings) if cell != "" and c != header.column}
    check_parts(len(set(top.values())), spare=10)
    side = part_rows(grid, header, top)
    remarks = Remarks()
    remarks.leave_others(grid, [header.row, *side])
    column_of = _match(side, top)
    columns = sorted(column_of.values())
    check_parts(len(columns))
    if grid.spaced:
        grid = restore_diagonal(grid, max(top, default=0) + 1, list(side), column_of, remarks)
    remarks.faults = remarks.faults or slipped_rows(grid, column_of, len(headings))

    used = {*grid.used_columns(side), *top, header.column}
    others = sorted(used - {*columns, header.column})
    gap = next(c for c in range(max([header.column, *columns]), max(used) + 2) if c not in used)
    for c in others:
        cells = grid.column(c, side)
        if is_side_column(top.get(c, ""), cells, left=c < header.column, apart=c > gap):
            remarks.leave_column(grid, c, top.pop(c, ""))
        elif c not in top:
            r = next(r for r in side if is_time(grid.cell(r, c)))
            remarks.faults.append(
                f"{grid.place(r, c)}: {quoted(grid.cell(r, c))} is under no part's label."
                + grid.comma_hint
            )
    lone_rows, lone_columns = _unmatched(grid, header, top, side, column_of, options, remarks)
    shared = {*map(key, top.values())} & {*map(key, side.values())}
    if 2 * len(shared) < min(len({*top.values()}), len({*side.values()})) and remarks.faults[1:]:
        remarks.faults = [_no_square(grid, header, top, side)]
    remarks.leave_empty(grid, max(side, default=header.row), sorted(used))
    if not options.transpose:
        check_direction(grid, header, remarks)
    unit_source = ""
    if units := stated_units(grid, header, side, columns, others):
        grid = replace(grid, units={**units, **grid.units})
        unit_source = "the row or column of units for"

    parts = [top[c] for c in columns]
    part_of = in_order(columns)
    rows = {r: part_of[column_of[r]] for r in sorted(column_of)}
    for part in remarks.unmade:
        rows |= {r: len(parts) for r in lone_rows if side[r] == part}
        part_of |= {c: len(parts) for c in lone_columns if top[c] == part}
        parts.append(part)
    corner = label(header.corner(grid))
    return block(grid, "square", parts, rows, part_of, remarks, corner, unit_source)


def _no_square(grid: Grid, header: Header, top: Labels, side: Labels) -> str:
    """One fault for a table of something else, such as a list of orders."""
    across, down = (listed(map(quoted, each.values()), 3) for each in (top, side))
    return (
        f"{NO_TABLE} The labels in row {header.row + 1} ({across}) are not those in column "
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


def _unmatched(
    grid: Grid,
    header: Header,
    top: Labels,
    side: Labels,
    column_of: dict[int, int],
    options: Options,
    remarks: Remarks,
) -> tuple[list[int], list[int]]:
    """Note each label that is on one side only. Those of a starting state give their lines."""
    faults = remarks.faults
    state_rows: list[int] = []
    state_columns: list[int] = []

    def is_state(name: str, fault: str, is_origin: bool, cells: list[Cell]) -> bool:
        named, unknown = is_origin and options.starts_in(name), options.any_state
        if named or unknown or options.drops(name):
            remarks.unmade[name] = fault if named else f"{fault} {way_out(name, is_origin)}"
            return named or (unknown and is_origin and all(map(is_time, cells)))
        faults.append(LoneLabelFault(fault, suggestion=way_out(name, is_origin)))
        return False

    lone_columns = {c: top[c] for c in sorted(top.keys() - column_of.values())}
    lone_rows = {r: name for r, name in side.items() if r not in column_of}
    first_column = {name: c for c, name in reversed(top.items())}
    first_row = {name: r for r, name in reversed(side.items())}
    for c, name in lone_columns.items():
        where = f"{grid.place(header.row, c - header.shift)}: {quoted(name)}"
        if first_column[name] != c:
            faults.append(
                f"{where} is used twice; it also heads column "
                f"{grid.column_name(first_column[name] - header.shift)}."
            )
        elif name not in first_row:
            fault = f"{where} has a column but no row. Add its row, or head the column as a note."
            if is_state(name, fault, options.transpose, grid.column(c, column_of)):
                state_columns.append(c)
    for r, name in lone_rows.items():
        where = grid.place(r, header.column)
        if name == "":
            faults.append(f"{where}: the row has times but no label.")
        elif first_row[name] != r:
            faults.append(
                f"{where}: {quoted(name)} is used twice; it also labels row {first_row[name] + 1}."
            )
        elif name not in first_column:
            near = did_you_mean(name, lone_columns.values()) if len(lone_rows) < _SUGGESTED else ""
            fault = f"{where}: {quoted(name)} has a row but no column.{near}"
            cells = [grid.cell(r, c) for c in column_of.values()]
            if is_state(name, fault, not options.transpose, cells):
                state_rows.append(r)
    return state_rows, state_columns
