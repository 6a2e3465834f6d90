"""Rows of a square in a text file whose cells may have slipped under the wrong labels."""

from collections import Counter
from dataclasses import replace

from changeover._core.text import count
from changeover._read.cells.cell import is_time
from changeover._read.cells.words import FROM, TO, key, words
from changeover._read.files.grid import Grid, quoted
from changeover._read.layouts.square.header import Header
from changeover._read.layouts.table import Remarks


def join_corner(grid: Grid, header: Header) -> Grid:
    """Spaces cut a corner such as "from / to" into cells, which would pass for parts."""
    row, c = list(grid.rows[header.row]), header.column
    side = set(map(key, grid.column(c, range(header.row + 1, len(grid.rows)))))
    while c + 1 < len(row) and key(row[c + 1]) not in side and {*words(row[c + 1])} <= FROM | TO:
        row[c : c + 2] = [f"{row[c]} {row[c + 1]}"]
    return replace(grid, rows=[*grid.rows[: header.row], row, *grid.rows[header.row + 1 :]])


def restore_diagonal(
    grid: Grid, width: int, rows: list[int], column_of: dict[int, int], remarks: Remarks
) -> Grid:
    """Between spaces an empty cell vanishes and shifts the rest; only the diagonal can be told."""
    short = [r for r in rows if len(grid.rows[r]) < width]
    if short and len(short) == len(column_of) and {len(grid.rows[r]) for r in rows} == {width - 1}:
        in_place = {grid.cell(r, c) for r, c in column_of.items()} - {""}
        if not (len(rows) > 2 and in_place <= {"0", "-", "x", "X"}):
            mended = list(grid.rows)
            for r, c in column_of.items():
                mended[r] = [*mended[r][:c], "", *mended[r][c:]]
            remarks.notices.append("Every row is one cell short: the diagonal was taken as empty.")
            return replace(grid, rows=mended)
    remarks.faults += [
        f"{grid.place(r)} has {count(len(grid.rows[r]), 'cell')}, not {width}. "
        "Between spaces an empty cell cannot be placed: write - for it."
        for r in short
    ]
    return grid


def slipped_rows(grid: Grid, column_of: dict[int, int], width: int) -> list[str]:
    """Faults for rows of an odd length, where the diagonal or a note would hide the slip."""
    if grid.delimiter is None or not column_of:
        return []
    lengths = [width, *(len(grid.rows[r]) for r in column_of)]
    usual = Counter(lengths).most_common(1)[0][0]
    diagonal = {grid.cell(r, c) for r, c in column_of.items() if len(grid.rows[r]) == usual}
    after = max(column_of.values()) + 1
    timed_after = any(is_time(grid.cell(r, after)) for r in column_of if len(grid.rows[r]) == usual)
    faults = []
    for r, c in column_of.items():
        row, own = grid.rows[r], grid.cell(r, c)
        odd_diagonal = len(diagonal) == 1 and own not in diagonal
        if len(row) > usual:
            slipped = (odd_diagonal and own != "") or (
                after < usual and is_time(row[after]) and not timed_after
            )
        else:
            slipped = len(row) < min(usual, after) and odd_diagonal
            slipped &= own != "" or row[-1] in diagonal
        if slipped:
            hint = grid.comma_hint * (len(row) > usual)
            faults.append(
                f"{grid.place(r)} has {count(len(row), 'cell')}, not {usual}, so its times may be "
                f"under the wrong parts: {quoted(grid.text(r))}.{hint}"
            )
    return faults
