"""Bare numbers, and squares that are labelled on one side only."""

from changeover._core.errors import InputError
from changeover._core.text import count
from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.words import CHANGEOVER, TIME, says
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.files.limits import check_parts
from changeover._read.layouts.square.header import Header
from changeover._read.layouts.square.labelled import square_table
from changeover._read.layouts.square.ragged import slipped_rows
from changeover._read.layouts.table import (
    IN_COLUMNS_ORDER,
    NO_TABLE,
    NoTableError,
    Remarks,
    Table,
    block,
    in_order,
    numbered,
)
from changeover._read.options import Options

_SAMPLE = 50  # cells that tell what a row holds


def bare_table(grid: Grid, options: Options) -> Table:
    """The one block of times in the grid."""
    rows = _block_rows(grid)
    columns = grid.used_columns(rows)
    check_parts(min(len(rows), len(columns)))
    side = top = None
    if options.layout != "bare":
        above = max((r for r in grid.filled if r < rows[0]), default=None)
        first = grid.column(columns[0], rows)
        if 2 * sum(map(is_text, first)) > len(rows) or _counts(first, len(columns) - 1):
            side = columns.pop(0)
        if above is not None and _heads(grid, above, columns):
            top = above
        elif _counts([grid.cell(rows[0], c) for c in columns], len(rows) - 1):
            top = rows.pop(0)
        elif side is None and len(rows) > 1 and _has_corner(grid, rows, columns):
            top, side = rows[0], columns[0]
        if top is not None and side is not None:
            # Labels on both sides that have too little in common: name them.
            table = square_table(grid, Header(top, side), options)
            if table.remarks.faults or not table.parts:
                raise NoTableError(*table.remarks.faults or [NO_TABLE])
            return table
    _check_shape(grid, rows, columns, side is not None, top is not None)

    width = len(grid.rows[rows[0] if top is None else top])
    remarks = Remarks(slipped_rows(grid, dict(zip(rows, columns, strict=True)), width))
    remarks.leave_others(grid, [*rows, top])
    remarks.leave_empty(grid, rows[-1], columns if side is None else [side, *columns])
    parts = numbered(len(rows))
    if top is not None:
        parts = [label(grid.cell(top, c)) for c in columns]
        remarks.notices.append(IN_COLUMNS_ORDER)
    elif side is not None:
        parts = list(map(label, grid.column(side, rows)))
        remarks.notices.append("The columns have no labels; they were taken in the rows' order.")
        remarks.faults += [
            f"{grid.place(r, side)}: the row has times but no label."
            for r in rows
            if grid.cell(r, side) == ""
        ]
    layout = "bare" if top is None and side is None else "square"
    return block(grid, layout, parts, in_order(rows), in_order(columns), remarks)


def _block_rows(grid: Grid) -> list[int]:
    """From the first row of times to the last, less titles and footnotes that hold a number."""
    n_times = {}
    for r in grid.filled:
        cells = [cell for cell in grid.rows[r][:_SAMPLE] if cell != ""] or grid.rows[r]
        found = sum(not is_text(cell) for cell in cells if cell != "")
        if found and 2 * found >= len(cells) - cells.count(""):
            n_times[r] = found
    if not n_times or (max(n_times.values()) == 1 and len(grid.filled) > len(n_times) + 1):
        raise NoTableError(NO_TABLE)
    first, last = min(n_times), max(n_times)
    rows = [r for r in grid.filled if first <= r <= last]
    middle = grid.rows[rows[len(rows) // 2]]
    width = len(grid.used_columns(rows[1:-1] or rows)) - any(map(is_text, middle[:1]))
    for end in (0, -1):
        while len(rows) > max(width, 1) and n_times.get(rows[end], 0) <= (width > 2):
            rows.pop(end)
    return rows


def _counts(cells: list[Cell], m: int) -> bool:
    """Whether the cells number m parts, from 0 or from 1."""
    return len(cells) == m > 2 and consecutive(cells, "0", "1")


def _heads(grid: Grid, r: int, columns: list[int]) -> bool:
    cells = [grid.cell(r, c) for c in columns]
    if grid.spaced and len(grid.rows[r]) == len(columns):
        cells = list(grid.rows[r])
    fits = bool(cells) and grid.width(r) <= len(columns) + (columns[0] > 0)
    title = grid.text(r).startswith(("# ", "//"))
    title |= grid.spaced and says(grid.text(r), TIME | CHANGEOVER)
    return fits and "" not in cells and not title


def _has_corner(grid: Grid, rows: list[int], columns: list[int]) -> bool:
    """Whether the first cell is a corner over labels that are numbers, not part of a diagonal."""
    corner, *diagonal = (grid.cell(r, c) for r, c in zip(rows, columns, strict=False))
    top = [grid.cell(rows[0], c) for c in columns[1:]]
    if corner == "" and len(top) > 2 and consecutive(top):
        return True
    return (corner == "" or is_text(corner)) and corner not in diagonal


def _check_shape(
    grid: Grid, rows: list[int], columns: list[int], labelled: bool, headed: bool
) -> None:
    m = len(columns)
    if grid.delimiter:
        lengths = [len(grid.rows[r]) for r in rows]
        usual = max(set(lengths), key=lengths.count)
        uneven = [
            f"{grid.place(r)} has {count(n, 'cell')}, where most rows have {usual}."
            for r, n in zip(rows, lengths, strict=True)
            if n != usual and (grid.spaced or len(rows) != m)
        ]
        if uneven:
            raise NoTableError(*uneven)
    if len(rows) != m:
        other = "No table of changeover times was found. " * (labelled or headed)
        raise NoTableError(
            f"{other}{grid.place(rows[0])}: the times that begin here fill "
            f"{count(len(rows), 'row')} and {count(m, 'column')}, but a matrix is square. "
            "If these are rows of from, to and time, head the columns with those words."
        )
    if m == 1 and (len(grid.filled) > 1 or labelled or grid.sheet):
        raise NoTableError(NO_TABLE)
    diagonal = [grid.cell(r, c) for r, c in zip(rows, columns, strict=True)]
    if m > 1 and len(set(diagonal)) > 1 and any(map(is_time, diagonal)):
        # With a whole row and a whole column empty, the block begins beside its true diagonal.
        for down, across in ((rows[1:], columns), (rows, columns[1:])):
            if all(is_blank(grid.cell(r, c)) for r, c in zip(down, across, strict=False)):
                raise InputError(
                    f"{grid.place(rows[0])}: the times form a triangle or have an empty edge, so "
                    f"{listed(map(quoted, diagonal), 3)} may or may not be the diagonal. "
                    "Label the rows and the columns."
                )
