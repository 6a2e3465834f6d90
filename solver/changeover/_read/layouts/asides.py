"""Tell a square's parts from the totals, notes and units around them, and find slipped cells."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from changeover._core.errors import Fault
from changeover._core.text import count
from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.units import are_units
from changeover._read.cells.words import (
    FROM,
    INDEX,
    MAYBE_TOTAL,
    TO,
    is_aside,
    is_duration,
    is_total,
    key,
    says,
    words,
)
from changeover._read.files.content import check_parts
from changeover._read.files.grid import Cell, Grid, label, quoted
from changeover._read.layouts.header import Header
from changeover._read.layouts.table import Remarks

Labels = dict[int, str]  # by row or by column


def part_rows(grid: Grid, header: Header, top: Labels) -> Labels:
    """The rows that are meant as parts, whether or not they have a column."""
    keys = set(map(key, top.values()))
    waiting = {key(name) for name in top.values() if not is_aside(name)}
    side: Labels = {}
    previous = header.row
    for r in grid.filled:
        row, name = grid.rows[r], label(grid.cell(r, header.column))
        if r <= header.row or row == grid.rows[header.row]:
            continue
        if key(name) not in waiting:
            body = [cell for c, cell in enumerate(row) if c != header.column and cell != ""]
            apart = not waiting and (r > previous + 1 or grid.spaced)
            if not _holds_times(name, body, len(top), key(name) in keys, apart):
                continue
        side[r], previous = name, r
        waiting.discard(key(name))
        check_parts(len(side), spare=10)
    for r in _totals(grid, side, top):
        del side[r]
    return side


def _holds_times(name: str, body: list[Cell], width: int, has_column: bool, apart: bool) -> bool:
    """Whether a row that no column waits for is a part's, and not a footnote."""
    n_times = sum(map(is_time, body))
    if not n_times:
        return is_text(name) and len(body) >= width and all(map(is_blank, body))
    if 2 * n_times < len(body):
        return False
    if has_column:
        return True
    if is_aside(name) or name.startswith(("# ", "//")):
        return False
    like_a_footnote = apart or name.startswith("*") or name.endswith(":")
    return 2 * n_times >= width or not like_a_footnote


def _totals(grid: Grid, side: Labels, top: Labels) -> list[int]:
    """Rows of totals that have a column too. A part called Max shows in its diagonal cell."""
    column_of = {key(name): c for c, name in top.items()}
    own = {r: grid.cell(r, column_of[key(n)]) for r, n in side.items() if key(n) in column_of}
    suspects = [r for r in own if is_total(side[r])]
    diagonal = {own[r] for r in own.keys() - suspects}

    def is_part(r: int) -> bool:
        if says(side[r], MAYBE_TOTAL) and len(diagonal) != 1:
            return True
        return own[r] in diagonal and (own[r] != "" or says(side[r], MAYBE_TOTAL))

    return [r for r in suspects if not is_part(r)]


def is_side_column(heading: str, cells: list[Cell], left: bool, apart: bool) -> bool:
    """Whether a column with no row is no part's. `apart`: an empty column sets it off."""
    n_times = sum(map(is_time, cells))
    if is_aside(heading) or are_units(cells):
        return True
    if heading == "":
        return not n_times or (left and consecutive(cells)) or (apart and n_times < len(cells))
    if left:
        return not n_times or heading == "#" or says(heading, INDEX) or consecutive(cells)
    return apart and 2 * n_times < len(cells) and any(map(is_text, cells))


def stated_units(
    grid: Grid, header: Header, side: Labels, columns: list[int], others: list[int]
) -> dict[tuple[int, int], Cell]:
    """Each time's unit, from a row of units under the header or a column of them."""
    headings = dict(enumerate(header.headings(grid)))
    for c in others:
        # After a column of durations, the unit is theirs.
        before = headings.get(c - 1, "") if c - 1 in others else ""
        taken = is_duration(before) and not is_total(before)
        if not taken and are_units(grid.column(c, side), headings.get(c, "")):
            return {(r, part): grid.cell(r, c) for r in side for part in columns}
    for r in range(header.row + 1, min(side, default=0)):
        if are_units([grid.cell(r, c) for c in columns]):
            return {(part, c): grid.cell(r, c) for part in side for c in columns}
    return {}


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
    for r in short:
        cause = f"{grid.place(r)} has {count(len(grid.rows[r]), 'cell')}, not {width}."
        advice = "Between spaces an empty cell cannot be placed: write - for it."
        remarks.faults.append(Fault(cause, suggestion=advice))
    return grid


def slipped_rows(grid: Grid, column_of: dict[int, int], width: int) -> list[Fault]:
    """Faults for rows of an odd length, where the diagonal or a note would hide the slip."""
    if grid.delimiter is None or not column_of:
        return []
    usual = Counter([width, *(len(grid.rows[r]) for r in column_of)]).most_common(1)[0][0]
    whole_rows = [r for r in column_of if len(grid.rows[r]) == usual]
    diagonal = {grid.cell(r, column_of[r]) for r in whole_rows}
    after = max(column_of.values()) + 1  # the first column beyond the matrix
    notes_follow = after < usual and not any(map(is_time, grid.column(after, whole_rows)))

    def has_slipped(r: int) -> bool:
        row = grid.rows[r]
        if len(row) > usual and notes_follow and is_time(row[after]):
            return True
        is_uneven = len(row) > usual or len(row) < min(usual, after)
        return is_uneven and _misses_diagonal(row, column_of[r], diagonal, len(row) < usual)

    return [
        Fault(
            f"{grid.place(r)} has {count(len(grid.rows[r]), 'cell')}, not {usual}, so its times "
            f"may be under the wrong parts: {quoted(grid.text(r))}.",
            suggestion=grid.comma_hint if len(grid.rows[r]) > usual else "",
        )
        for r in filter(has_slipped, column_of)
    ]


def _misses_diagonal(row: Sequence[Cell], own: int, diagonal: set[Cell], is_short: bool) -> bool:
    """Whether the other rows share one filler, which this row does not have in its own column."""
    cell = row[own] if own < len(row) else ""
    if len(diagonal) != 1 or cell in diagonal:
        return False
    return cell != "" or (is_short and row[-1] in diagonal)
