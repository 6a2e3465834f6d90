"""Tell the pairs of a long table from its titles, subtotals and broken rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from changeover._core.text import count
from changeover._read.cells.cell import is_time
from changeover._read.cells.words import NOTE, TOTAL, is_surely_total, says
from changeover._read.files.grid import Cell, Grid, label, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.long.roles import Roles
from changeover._read.layouts.table import Remarks


def pair_rows(grid: Grid, roles: Roles, time: int, rows: list[int], remarks: Remarks) -> list[int]:
    """The rows that give a pair. The others are asides, or faults if they may be meant as one."""
    header = None if roles.header is None else grid.rows[roles.header]
    width = len(header or grid.rows[rows[len(rows) // 2]])
    origins, targets, times = (grid.column(c, rows) for c in (roles.origin, roles.target, time))
    timed = {cell: is_time(cell) for cell in set(times)}
    seen = Counter(chain(origins, targets))
    check_parts(len(seen), spare=20_000)  # subtotals and other spellings are among them
    one_sided = set(origins) ^ set(targets)
    totals = {name for name in one_sided if is_surely_total(name)}
    with_time = [r for r, cell in zip(rows, times, strict=True) if timed[cell]]
    first, last = min(with_time, default=0), max(with_time, default=0)

    def is_aside_row(r: int, ends: tuple[Cell, Cell], cell: Cell) -> bool:
        row, inside = grid.rows[r], first < r < last
        known = any(name != "" and seen[name] > 1 for name in ends)
        if row == header or not grid.text(r).strip("-=:_+ ") or not totals.isdisjoint(ends):
            return True
        if "" in ends and not known and says(grid.held(r)[0], TOTAL):
            return True  # a subtotal, such as "Side Total"
        if grid.spaced:
            if len(row) != width and not known:
                return not (inside and any(map(is_time, row)))
        elif "" in ends:
            return not timed[cell]
        elif inside or label(cell)[:1].isdigit():
            return False
        return not timed[cell] and not (known and len(row) <= width + 3)

    kept = []
    for r, origin, target, cell in zip(rows, origins, targets, times, strict=True):
        row, whole = grid.rows[r], origin != "" and target != ""
        if whole and timed[cell] and len(row) == width and totals.isdisjoint((origin, target)):
            kept.append(r)
        elif is_aside_row(r, (origin, target), cell):
            remarks.leave_rows(grid, [r])
        elif not whole:
            c = roles.origin if origin == "" else roles.target
            remarks.faults.append(f"{grid.place(r, c)}: the row names no part here.")
        elif len(row) != width and (grid.spaced or (grid.delimiter and _spills(row, width, time))):
            mark = "a space" if grid.spaced else repr(grid.delimiter)
            remarks.faults.append(
                f"{grid.place(r)} has {count(len(row), 'cell')}, not {width}: "
                f"{quoted(grid.text(r))}. A cell that holds {mark} needs quotes."
            )
        else:
            kept.append(r)
    return kept


def _spills(row: Sequence[Cell], width: int, time: int) -> bool:
    """Whether an unquoted delimiter may have cut a cell in two."""
    return len(row) > width and label(row[min(time + 1, width)])[:1].isdigit()


def cut_decimals(grid: Grid, rows: list[int], time: int, next_heading: Cell) -> list[str]:
    """Faults for times whose decimals fell into a next column that other rows leave off."""
    if next_heading != "" and not (
        says(next_heading, NOTE) and any(len(grid.rows[r]) == time + 1 for r in rows)
    ):
        return []
    pieces = zip(rows, grid.column(time, rows), grid.column(time + 1, rows), strict=True)
    return [
        f"{grid.place(r, time)}: '{whole},{rest}' could be one time or two cells. "
        "Put a decimal comma in quotes, or give the next column a heading of its own."
        for r, whole, rest in pieces
        if label(whole).isdecimal() and label(rest).isdecimal()
    ]
