"""The labelled square: parts across the top and down the side."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from changeover._errors import did_you_mean
from changeover._read.cells import is_blank, is_text, is_time
from changeover._read.grid import Cell, Grid, label, quoted
from changeover._read.header import Header, consecutive
from changeover._read.limits import check_parts
from changeover._read.options import Options
from changeover._read.table import Remarks, Table, block
from changeover._read.words import FROM, INDEX, TO, TOTAL, is_aside, key, says, words
from changeover._text import count

_SUGGESTED = 30  # the search for a nearest label is quadratic


def square_table(grid: Grid, header: Header, options: Options) -> Table:
    """Match rows to columns by label. What matches nothing is an aside or a fault."""
    if grid.spaced and not header.shift:
        grid = _join_corner(grid, header)
    remarks = Remarks()
    remarks.leave_rows(grid, (r for r in grid.filled if r < header.row))
    headings = header.headings(grid)
    corner = headings[header.column] if header.column < len(headings) else ""
    top = {c: label(cell) for c, cell in enumerate(headings) if cell != "" and c != header.column}
    check_parts(len(set(top.values())) - 10)  # asides are not told from parts yet
    side = _part_rows(grid, header, top, remarks)
    if grid.spaced:
        grid = _restore_diagonal(grid, top, side, remarks)

    column_of = _match(side, top)
    matched = set(column_of.values())
    lone_rows = {r: name for r, name in side.items() if r not in column_of}
    used = grid.used_columns([*side, *([] if header.shift else [header.row])])
    for c in sorted({*used, *top} - matched - {header.column}):
        cells = grid.column(c, side)
        if _is_side_column(top.get(c, ""), cells, left=c < header.column):
            remarks.leave_column(grid, c, top.pop(c, ""))
        elif c not in top:
            r = next(r for r in side if is_time(grid.cell(r, c)))
            hint = " A decimal comma needs quotes here." * (grid.delimiter == ",")
            remarks.faults.append(
                f"{grid.place(r, c)}: {quoted(grid.cell(r, c))} is under no part's label.{hint}"
            )
    _report_unmatched(grid, header, top, side, matched, lone_rows, remarks)

    columns = {c: i for i, c in enumerate(sorted(matched))}
    check_parts(len(columns))
    rows = {r: columns[c] for r, c in column_of.items()}
    remarks.leave_empty(grid, max(side, default=header.row), sorted({*used, *top, header.column}))
    if not options.transpose and _says_to_first(corner, remarks.captions):
        remarks.notices.append(
            "Rows were read as from and columns as to, though the headings suggest the reverse. "
            "If rows are the part after the changeover, add --transpose."
        )
    parts = [top[c] for c in columns]
    return block(grid, "square", parts, dict(sorted(rows.items())), columns, remarks, label(corner))


def _join_corner(grid: Grid, header: Header) -> Grid:
    """Spaces cut a corner such as "from / to" into cells, which would pass for parts."""
    row, c = list(grid.rows[header.row]), header.column
    side = set(map(key, grid.column(c, range(header.row + 1, len(grid.rows)))))
    while c + 1 < len(row) and key(row[c + 1]) not in side and {*words(row[c + 1])} <= FROM | TO:
        row[c : c + 2] = [f"{row[c]} {row[c + 1]}"]
    return replace(grid, rows=[*grid.rows[: header.row], row, *grid.rows[header.row + 1 :]])


def _part_rows(grid: Grid, header: Header, top: dict[int, str], remarks: Remarks) -> dict[int, str]:
    """The rows that are meant as parts, with their labels."""
    keys = set(map(key, top.values()))
    waiting = {key(name) for name in top.values() if not is_aside(name)}
    side: dict[int, str] = {}
    previous = header.row
    for r in (r for r in grid.filled if r > header.row):
        row, name = grid.rows[r], label(grid.cell(r, header.column))
        if key(name) in waiting and row != grid.rows[header.row]:
            is_part = True
        else:
            body = [cell for c, cell in enumerate(row) if c != header.column and cell != ""]
            n_times = sum(map(is_time, body))
            apart = not waiting and (r > previous + 1 or grid.spaced)
            is_part = n_times > 0 and 2 * n_times >= len(body) and row != grid.rows[header.row]
            # With both a row and a column of times, only a total is no part.
            aside = is_aside(name) and (key(name) not in keys or says(name, TOTAL))
            is_part &= not aside and not name.startswith(("*", "# ", "//"))
            is_part &= key(name) in keys or not (apart and 2 * n_times < len(top))
        if is_part:
            side[r], previous = name, r
            waiting.discard(key(name))
            check_parts(len(side))
        else:
            remarks.leave_rows(grid, [r])
    return side


def _match(side: dict[int, str], top: dict[int, str]) -> dict[int, int]:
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


def _is_side_column(heading: str, cells: Sequence[Cell], left: bool) -> bool:
    if is_aside(heading):
        return True
    if heading == "":
        return not any(map(is_time, cells)) or (left and consecutive(cells))
    numbering = heading == "#" or says(heading, INDEX) or consecutive(cells)
    return left and (numbering or all(is_text(cell) or is_blank(cell) for cell in cells))


def _report_unmatched(
    grid: Grid,
    header: Header,
    top: dict[int, str],
    side: dict[int, str],
    matched: set[int],
    lone_rows: dict[int, str],
    remarks: Remarks,
) -> None:
    lone_columns = {c: name for c, name in top.items() if c not in matched}
    first_column = {name: c for c, name in reversed(top.items())}
    first_row = {name: r for r, name in reversed(side.items())}
    for c, name in lone_columns.items():
        where = f"{grid.place(header.row, c - header.shift)}: {quoted(name)}"
        if first_column[name] != c:
            remarks.faults.append(
                f"{where} is used twice; it also heads column "
                f"{grid.column_name(first_column[name] - header.shift)}."
            )
        elif name not in first_row:
            remarks.faults.append(
                f"{where} has a column but no row. Add its row, or head the column as a note."
            )
    for r, name in lone_rows.items():
        where = grid.place(r, header.column)
        if name == "":
            remarks.faults.append(f"{where}: the row has times but no label.")
        elif first_row[name] != r:
            remarks.faults.append(
                f"{where}: {quoted(name)} is used twice; it also labels row {first_row[name] + 1}."
            )
        elif name not in first_column:
            near = did_you_mean(name, lone_columns.values()) if len(lone_rows) < _SUGGESTED else ""
            remarks.faults.append(f"{where}: {quoted(name)} has a row but no column.{near}")


def _restore_diagonal(
    grid: Grid, top: dict[int, str], side: dict[int, str], remarks: Remarks
) -> Grid:
    """Between spaces an empty cell vanishes and shifts the rest; only the diagonal can be told."""
    width = max(top, default=0) + 1
    short = [r for r in side if len(grid.rows[r]) < width]
    column_of = _match(side, top)
    if short and len(short) == len(column_of) and {len(grid.rows[r]) for r in side} == {width - 1}:
        in_place = {grid.cell(r, c) for r, c in column_of.items()} - {""}
        if not (len(side) > 2 and in_place <= {"0", "-", "x", "X"}):
            rows = list(grid.rows)
            for r, c in column_of.items():
                rows[r] = [*rows[r][:c], "", *rows[r][c:]]
            remarks.notices.append("Every row is one cell short: the diagonal was taken as empty.")
            return replace(grid, rows=rows)
    remarks.faults += [
        f"{grid.place(r)} has {count(len(grid.rows[r]), 'cell')}, not {width}. "
        "Between spaces an empty cell cannot be placed: write - for it."
        for r in short
    ]
    return grid


def _says_to_first(corner: Cell, captions: Sequence[str]) -> bool:
    sides = [word in TO for word in words(corner) if word in FROM or word in TO]
    above = words(captions[0]) if len(captions) == 1 else []
    return sides == [True, False] or (len(above) == 1 and above[0] in FROM - {"source"})
