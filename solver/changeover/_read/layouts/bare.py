"""Squares whose labels cannot be matched: bare numbers, labels on one side only, and triangles.

Here a part is known by its position, so the shape must be exact.
"""

from typing import NamedTuple

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import consecutive, is_blank, is_text, is_time
from changeover._read.cells.words import CHANGEOVER, TIME, is_aside, key, says
from changeover._read.files.content import check_parts
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.asides import slipped_rows
from changeover._read.layouts.header import Header
from changeover._read.layouts.square import square_table
from changeover._read.layouts.table import (
    IN_COLUMNS_ORDER,
    NO_TABLE,
    NONE_FOUND,
    NoTableError,
    Remarks,
    Table,
    block,
    in_order,
    numbered,
    with_formats,
)
from changeover._read.options import Options

_FILLERS = {"0", "0.0", "0,0", "x", "X"}  # of a diagonal
_SAMPLE = 50  # cells that tell what a row holds


class _Block(NamedTuple):
    """The rows and columns of the times, and the row or column of labels if there is one."""

    rows: list[int]
    columns: list[int]
    top: int | None = None
    side: int | None = None


def bare_table(grid: Grid, options: Options) -> Table:
    """The one block of times in the grid."""
    rows = _block_rows(grid)
    found = _Block(rows, grid.used_columns(rows))
    check_parts(min(len(found.rows), len(found.columns)))
    if options.layout != "bare":
        found = _without_labels(grid, found)
    rows, columns, top, side = found
    if top is not None and side is not None:
        # Labels on both sides that have too little in common: name them.
        table = square_table(grid, Header(top, side), options)
        if table.remarks.faults or not table.parts:
            raise NoTableError(*table.remarks.faults or [Fault(NO_TABLE)])
        return table
    _check_lengths(grid, found)
    _check_square(grid, found)
    _check_diagonal(grid, found)

    width = len(grid.rows[rows[0] if top is None else top])
    remarks = Remarks(slipped_rows(grid, dict(zip(rows, columns, strict=True)), width))
    remarks.leave_others(grid, [*rows, top])
    remarks.leave_empty(grid, rows[-1], columns if side is None else [side, *columns])
    layout = "bare" if top is None and side is None else "square"
    parts = _parts_of(grid, found, remarks)
    return block(grid, layout, parts, in_order(rows), in_order(columns), remarks)


def _without_labels(grid: Grid, found: _Block) -> _Block:
    """The block, with a column of labels at its left and a row of them at its top set apart."""
    rows, columns, side = found.rows, found.columns, None
    first = grid.column(columns[0], rows)
    if 2 * sum(map(is_text, first)) > len(rows) or _counts(first, len(columns) - 1):
        side, *columns = columns
    above = max((r for r in grid.filled if r < rows[0]), default=None)
    if above is not None and _heads(grid, above, columns):
        return _Block(rows, columns, above, side)
    if _counts([grid.cell(rows[0], c) for c in columns], len(rows) - 1):
        return _Block(rows[1:], columns, rows[0], side)
    if side is None and len(rows) > 1 and _has_corner(grid, rows, columns):
        return _Block(rows[1:], columns[1:], rows[0], columns[0])
    return _Block(rows, columns, None, side)


def _parts_of(grid: Grid, found: _Block, remarks: Remarks) -> list[str]:
    """The labels of the one side that has some, or else numbers."""
    if found.top is not None:
        remarks.notices.append(IN_COLUMNS_ORDER)
        return [label(grid.cell(found.top, c)) for c in found.columns]
    if found.side is None:
        return numbered(len(found.rows))
    remarks.notices.append("The columns have no labels; they were taken in the rows' order.")
    for r in found.rows:
        if grid.cell(r, found.side) == "":
            remarks.fault(grid.place(r, found.side), "the row has times but no label.")
    return list(map(label, grid.column(found.side, found.rows)))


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
    most_in_a_title = 1 if width > 2 else 0
    for end in (0, -1):
        while len(rows) > max(width, 1) and n_times.get(rows[end], 0) <= most_in_a_title:
            rows.pop(end)
    return rows


def _counts(cells: list[Cell], m: int) -> bool:
    """Whether the cells number m parts, from 0 or from 1."""
    return len(cells) == m > 2 and consecutive(cells, "0", "1")


def _heads(grid: Grid, r: int, columns: list[int]) -> bool:
    """Whether this row has a label for each column, and is no title."""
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


def _check_lengths(grid: Grid, found: _Block) -> None:
    """In a text, rows of differing lengths explain a block that is not square."""
    if not grid.delimiter or (len(found.rows) == len(found.columns) and not grid.spaced):
        return
    lengths = [len(grid.rows[r]) for r in found.rows]
    usual = max(set(lengths), key=lengths.count)
    uneven = [
        f"{grid.place(r)} has {count(n, 'cell')}, where most rows have {usual}."
        for r, n in zip(found.rows, lengths, strict=True)
        if n != usual
    ]
    if uneven:
        raise NoTableError(*uneven)


def _check_square(grid: Grid, found: _Block) -> None:
    rows, columns, top, side = found
    if len(rows) != len(columns):
        shape = (
            f"the times that begin here fill {count(len(rows), 'row')} and "
            f"{count(len(columns), 'column')}, but a matrix is square."
        )
        advice = "If these are rows of from, to and time, head the columns with those words."
        fault = Fault(shape, grid.place(rows[0]), suggestion=advice)
        like_a_matrix = top is None and side is None and len(rows) < 10 * len(columns)
        raise NoTableError(fault if like_a_matrix else f"{NONE_FOUND} {fault}")
    if len(rows) == 1 and (len(grid.filled) > 1 or side is not None or grid.sheet):
        raise NoTableError(NO_TABLE)


def _check_diagonal(grid: Grid, found: _Block) -> None:
    """With a whole row and a whole column empty, the block begins beside its true diagonal."""
    rows, columns = found.rows, found.columns
    diagonal = list(map(grid.cell, rows, columns))
    if len(set(diagonal)) == 1 or not any(map(is_time, diagonal)):
        return
    for down, across in ((rows[1:], columns), (rows, columns[1:])):
        if all(map(is_blank, map(grid.cell, down, across))):
            cause = (
                "the times form a triangle or have an empty edge, so "
                f"{listed(map(quoted, diagonal), 3)} may or may not be the diagonal."
            )
            advice = "Label the rows and the columns."
            raise InputError(Fault(cause, grid.place(rows[0]), suggestion=advice))


class _Triangle(NamedTuple):
    """Rows of which each has one time more than the last, or one fewer."""

    timed: dict[int, list[int]]  # by row, the columns of its times
    is_lower: bool
    has_diagonal: bool

    @property
    def n_parts(self) -> int:
        return len(self.timed) if self.has_diagonal else len(self.timed) + 1

    def pairs(self) -> list[tuple[int, int]]:
        """The two parts of each time, row after row."""
        step = 0 if self.has_diagonal else 1
        return [
            (i + step, j) if self.is_lower else (i, i + step + j)
            for i, columns in enumerate(self.timed.values())
            for j in range(len(columns))
        ]


def triangle_table(grid: Grid, options: Options) -> Table | None:
    """Half a square, without the empty row, column or cells that would show its other half."""
    with_numbers = _triangle_under_numbers(grid)
    triangle = with_numbers or _find_triangle(grid)
    if triangle is None:
        return None
    rows, m = list(triangle.timed), triangle.n_parts
    check_parts(m)
    header, top = _labels_above(grid, rows[0], m)
    parts = _triangle_parts(grid, triangle, top, has_side=with_numbers is not None)
    if not len({*map(key, parts)}) == len(parts) == m:
        return None
    if len(rows) == 2 and not top and not options.symmetric:  # too small to be told from a slip
        return None
    _require_symmetric(grid.place(rows[0]), options)

    remarks = Remarks()
    if not triangle.has_diagonal and not top:
        remarks.notices.append(f"The triangle was read as that of {m} parts, without its diagonal.")
    remarks.leave_others(grid, [*rows, header])
    places = [(r, c) for r, columns in triangle.timed.items() for c in columns]
    origins, targets = np.array(triangle.pairs(), np.int32).T
    return Table(
        "square" if top or parts != numbered(m) else "bare",
        parts,
        origins,
        targets,
        with_formats(grid, [grid.cell(*at) for at in places], places, remarks),
        lambda k: grid.place(*places[k]),
        remarks.context(grid, top[0] if top and top[0] not in parts else ""),
        remarks,
    )


def _is_staggered(grid: Grid, triangle: _Triangle) -> bool:
    """Whether the last part is on one side only, so that the zeros on the slope are true times."""
    side = [grid.held(r)[0] for r in triangle.timed]
    _, top = _labels_above(grid, min(triangle.timed), triangle.n_parts)
    if not top or not all(map(is_text, side)):
        return False
    last, other_side = (side[-1], top) if triangle.is_lower else (top[-1], side)
    return key(last) not in map(key, other_side)


def _labels_above(grid: Grid, first_row: int, m: int) -> tuple[int | None, list[str]]:
    """The nearest row above that is wide enough to label m parts, and its cells but for asides."""
    for r in reversed(range(first_row)):
        if grid.width(r) >= m - 1:
            first, *others = map(label, grid.held(r))
            return r, [first, *(name for name in others if not is_aside(name))]
    return None, []


def _require_symmetric(place: str, options: Options) -> None:
    if not options.symmetric:
        advice = (
            f"If both directions take the same time, add {flag('symmetric')}. "
            "Otherwise give each part a whole row and column."
        )
        cause = "the times that begin here form a triangle."
        raise InputError(Fault(cause, place, suggestion=advice, option="symmetric"))


def _find_triangle(grid: Grid) -> _Triangle | None:
    """The rows that hold times, if they hold 1, 2, 3 and so on, or the reverse, and no text."""
    timed: dict[int, list[int]] = {}
    lengths: list[int] = []
    for r in grid.filled:
        if columns := [c for c, cell in enumerate(grid.rows[r]) if is_time(cell)]:
            is_next = not lengths or abs(len(columns) - lengths[-1]) == 1
            if not is_next or any(map(is_text, grid.rows[r][columns[0] :])):
                return None
            timed[r] = columns
            lengths.append(len(columns))
    rising = list(range(1, len(lengths) + 1))
    if len(lengths) < 2 or lengths not in (rising, rising[::-1]):
        return None
    is_lower = lengths == rising
    slope = {label(grid.cell(r, columns[-1 if is_lower else 0])) for r, columns in timed.items()}
    found = _Triangle(timed, is_lower, has_diagonal=len(slope) == 1 and slope <= _FILLERS)
    return found._replace(has_diagonal=False) if _is_staggered(grid, found) else found


def _triangle_under_numbers(grid: Grid) -> _Triangle | None:
    """A triangle whose labels are numbers, which pass for times anywhere else.

    They are known by their places: each side has the other's labels, shifted by one.
    """
    wide = [r for r in grid.filled if grid.width(r) > 1]
    if len(wide) < 3:
        return None
    header, *rows = wide
    left = grid.used_columns(rows)[0]
    top = {c: key(cell) for c, cell in enumerate(grid.rows[header]) if c > left and cell != ""}
    across, side = list(top.values()), list(map(key, grid.column(left, rows)))
    is_lower = across[1:] == side[:-1]
    is_shifted = len(across) == len(side) and (is_lower or across[:-1] == side[1:])
    if not is_shifted or is_time(grid.cell(header, left)) or not any(map(is_time, side)):
        return None
    columns = list(top)
    timed = {r: [c for c in columns if not is_blank(grid.cell(r, c))] for r in rows}
    expected = [columns[: i + 1] if is_lower else columns[i:] for i in range(len(rows))]
    return _Triangle(timed, is_lower, has_diagonal=False) if [*timed.values()] == expected else None


def _triangle_parts(grid: Grid, triangle: _Triangle, top: list[str], has_side: bool) -> list[str]:
    """The parts by the labels down the side or across the top; none if those disagree.

    Numbers down the side are labels only where it is known that the triangle `has_side`.
    """
    side = [label(grid.held(r)[0]) for r in triangle.timed]
    if not (has_side or all(map(is_text, side))):
        return top or numbered(triangle.n_parts)
    # Without the diagonal, one part has no row: the first of the columns, or the last.
    top_keys, parts = list(map(key, top)), side
    if not triangle.has_diagonal and not triangle.is_lower:
        parts = side + top[-1:]
    elif not triangle.has_diagonal and key(side[0]) in top_keys:
        parts = top[: top_keys.index(key(side[0]))][-1:] + side
    inner = dict.fromkeys(map(key, parts[1:-1]))
    return parts if not top or [name for name in top_keys if name in inner] == list(inner) else []
