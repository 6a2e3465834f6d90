"""Tell a square's parts from the totals, notes and units around them."""

from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.units import are_units
from changeover._read.cells.words import (
    INDEX,
    MAYBE_TOTAL,
    is_aside,
    is_duration,
    is_total,
    key,
    says,
)
from changeover._read.files.grid import Cell, Grid, label
from changeover._read.files.limits import check_parts
from changeover._read.layouts.square.header import Header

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
