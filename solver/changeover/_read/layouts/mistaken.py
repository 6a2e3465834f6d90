"""What a file is, when no matrix could be read from it.

The faults of a layout that does not fit send the user the wrong way, such as to drop a "part" that
is really a heading. So once reading has failed, the file is held against a few other kinds, and
the error names the option or the kind of file that would work. Nothing here changes what is read.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, product
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import is_text, is_time
from changeover._read.cells.moments import is_dated, is_moment
from changeover._read.cells.words import ARTICLE, key, says
from changeover._read.files.content import TooManyPartsFault
from changeover._read.files.grid import HEAD, Cell, CellRange, Grid, Position, listed, quoted
from changeover._read.layouts.choose import differing_labels, find_table
from changeover._read.layouts.columns import by_headings, by_shape
from changeover._read.layouts.header import find_header
from changeover._read.layouts.log import find_log
from changeover._read.layouts.rows import rows_under
from changeover._read.layouts.table import NO_TABLE, NONE_FOUND, LoneLabelFault
from changeover._read.options import Options

_ROWS, _COLUMNS = 1000, 200  # of a grid, within which a block of it is sought
_FEWEST_PARTS = 3  # two rows of two numbers may be anything
_FEW_FAULTS = 3  # that a person reads through
_NAME_COLUMNS = 3  # a table of parts has its names in one of the first few


def explained(faults: Sequence[Fault], grids: Sequence[Grid], options: Options) -> Sequence[Fault]:
    """The faults to tell in place of these. `grids` are a workbook's sheets or a text's splits."""
    if not grids or any(fault.option for fault in faults):
        return faults
    if grids[0].sheet is None:
        # The likeliest delimiter is that of a list, but one block of many may have any.
        in_blocks = (_as_blocks(grid, faults, options) for grid in grids[1:])
        return _other_kind(grids[0], faults, options) or next(filter(None, in_blocks), faults)
    found = [_other_kind(grid, faults, options) for grid in grids]
    told = [
        replace(fault, place=fault.place or grid.place())
        for grid, own in zip(grids, found, strict=True)
        for fault in own
    ]
    return list(dict.fromkeys(told if all(found) else [*told, *faults]))


def _other_kind(grid: Grid, faults: Sequence[Fault], options: Options) -> list[Fault]:
    if log := _as_log(grid, options):
        return [log]
    if blocks := _as_blocks(grid, faults, options):
        return blocks
    other = (None if options.layout else _as_parts(grid)) or _as_other_list(grid, faults)
    return [other] if other else []


def _as_log(grid: Grid, options: Options) -> Fault | None:
    """A list with starts and ends, and without two columns of parts."""
    try:
        log = None if options.layout == "log" else find_log(grid)
    except InputError:
        return None
    if log is None:
        return None
    roles = by_headings(grid) or by_shape(grid)
    if roles and log.span.columns.isdisjoint((roles.origin, roles.target)):
        return None
    return Fault(
        f"{NONE_FOUND} This looks like a production log, with a row for each batch.",
        suggestion="To take the gaps between the batches as changeovers, add "
        f"{flag('layout', 'log')}. Those gaps also hold breaks, so add "
        f"{flag('repeats', 'median')} or {flag('repeats', 'min')} too.",
    )


def _as_parts(grid: Grid) -> Fault | None:
    """A list with a row for each name, under headings that are not those names."""
    header = _list_header(grid)
    if header is None or by_headings(grid) or differing_labels(grid):
        return None
    rows = rows_under(grid, header)[:_ROWS]
    columns = {c: grid.column(c, rows) for c in grid.used_columns([header, *rows])}
    names = [c for c in list(columns)[:_NAME_COLUMNS] if _are_names(columns[c])]
    if not names or _is_like_a_square(grid.held(header), list(columns.values())):
        return None
    if by_shape(grid) and not any(says(grid.cell(header, c), ARTICLE) for c in names):
        return None
    return Fault(
        f"{NONE_FOUND} This looks like a list with a row for each part, under the headings "
        f"{listed(map(quoted, grid.held(header)), 5)}.",
        suggestion="To make the times from such attributes, name it as the parts of a line file: "
        "see docs/line-files.md. A matrix has the parts across the top and down the side, or rows "
        "of from, to and time.",
    )


def _is_like_a_square(headings: list[Cell], columns: list[list[Cell]]) -> bool:
    """Whether a heading comes again in a column, or there is a column of times for each row."""
    keys = set(map(key, headings))
    if not keys.isdisjoint(map(key, chain(*columns))):
        return True
    n_timed = sum(not any(map(is_text, cells)) for cells in columns)
    diagonal = {cells[i] for i, cells in enumerate(columns[1:]) if i < len(cells)}
    return abs(n_timed - len(columns[0])) <= 1 and len(diagonal) <= 1


def _list_header(grid: Grid) -> int | None:
    """The first row that is as wide as the table, if it is all text and has rows below it."""
    head = grid.filled[:HEAD]
    widest = max(map(grid.width, head))
    header = next(r for r in head if grid.width(r) >= min(max(2, widest - 1), widest))
    is_heading = all(is_text(cell) and not is_moment(cell) for cell in grid.held(header))
    has_rows = len(grid.filled) - head.index(header) > 2
    return header if is_heading and has_rows and widest > 1 and not grid.spaced else None


def _are_names(cells: list[Cell]) -> bool:
    return len({*map(key, cells)} - {""}) == len(cells) and not any(map(is_dated, cells[:1]))


def _as_other_list(grid: Grid, faults: Sequence[Fault]) -> Fault | None:
    """A long and narrow list, such as a sensor's log, whose rows were counted as parts."""
    width = max(map(grid.width, grid.filled[:HEAD]))
    if width > _COLUMNS or not any(isinstance(fault, TooManyPartsFault) for fault in faults):
        return None
    roles = by_headings(grid) or by_shape(grid)
    if roles and (roles.named or is_text(grid.cell(grid.filled[1], roles.origin))):
        return None
    size = f"{count(len(grid.filled), 'row')} of {count(width, 'cell')}"
    return Fault(f"{NO_TABLE} This is a list of {size}, and no two columns are from and to.")


def _as_blocks(grid: Grid, faults: Sequence[Fault], options: Options) -> list[Fault]:
    """Name --range for the squares that stand among other blocks, if there are any.

    A few faults may be those of one table, so they stay. Many only come of reading all as one.
    """
    is_few = len(faults) <= _FEW_FAULTS
    if len(faults) == 1 and isinstance(faults[0], LoneLabelFault):
        return []  # one more row or column is no other block
    ranges = _square_ranges(grid.cut_to(CellRange(range(_ROWS), range(_COLUMNS))), options)
    if not ranges:
        return []
    if len(ranges) == 1:
        cause = "A square of times stands among other cells."
        advice = f"To read it alone, add {flag('range', ranges[0])}."
    else:
        cause = f"Several blocks are squares of times: {listed(ranges)}."
        advice = f"Choose one, as with {flag('range', ranges[0])}."
    if not is_few:
        return [Fault(cause, suggestion=advice)]
    *others, last = faults
    own = "" if isinstance(last, LoneLabelFault) else last.suggestion
    return [*others, Fault(last.cause, last.place, suggestion=f"{own} {cause} {advice}")]


def _square_ranges(grid: Grid, options: Options) -> list[str]:
    """Each block that is a square of times, as --range takes it."""
    squares: list[_Area] = []
    for area in chain(_labelled_areas(grid), _even_runs(grid), _islands(grid)):
        is_new = not any(map(area.overlaps, squares))
        if is_new and _has_neighbours(grid, area) and _is_square(grid.cut_to(area.cells), options):
            squares.append(area)
    return [str(_as_typed(grid, area)) for area in sorted(squares, key=_Area.corner)]


class _Area(NamedTuple):
    """A rectangle of the grid."""

    rows: range
    columns: range

    @property
    def cells(self) -> CellRange:
        return CellRange(self.rows, self.columns)

    def corner(self) -> Position:
        return self.rows.start, self.columns.start

    def overlaps(self, other: "_Area") -> bool:
        return all(a.start < b.stop and b.start < a.stop for a, b in zip(self, other, strict=True))


def _labelled_areas(grid: Grid) -> Iterator[_Area]:
    """Where the same labels run across and down from a corner, and the times end with them."""
    corners = ((r, c) for r in grid.filled for c in range(len(grid.rows[r]) - 1))
    for r, c in corners:
        n = 0
        while r + n + 1 < len(grid.rows) and is_text(name := grid.cell(r, c + n + 1)):
            if key(name) != key(grid.cell(r + n + 1, c)):
                break
            n += 1
        if n < _FEWEST_PARTS:
            continue
        below = grid.rows[r + n + 1][c + 1 : c + n + 1] if r + n + 1 < len(grid.rows) else []
        beside = grid.column(c + n + 1, range(r + 1, r + n + 1))
        # With more times on both sides, this is the corner of a square with a misspelt label.
        if not (any(map(is_time, below)) and any(map(is_time, beside))):
            yield _Area(range(r, r + n + 1), range(c, c + n + 1))


def _even_runs(grid: Grid) -> Iterator[_Area]:
    """Runs of n rows that each hold n cells, between rows that are far shorter or longer."""
    top = 0
    for width, run in groupby(map(grid.width, range(len(grid.rows)))):
        rows = range(top, top := top + len(list(run)))
        around = [grid.width(r) for r in (rows.start - 1, rows.stop) if 0 <= r < len(grid.rows)]
        if len(rows) == width >= _FEWEST_PARTS and all(abs(n - width) > 1 for n in around):
            used = grid.used_columns(rows)
            yield _Area(rows, range(used[0], used[-1] + 1))


def _islands(grid: Grid) -> Iterator[_Area]:
    """The blocks that empty rows and columns set apart, by cutting down and across in turn."""
    waiting = [_Area(range(len(grid.rows)), range(_COLUMNS))]
    while waiting:
        area = waiting.pop()
        inner = Grid([grid.rows[r][area.columns.start : area.columns.stop] for r in area.rows])
        down = _stretches(inner.filled, area.rows.start)
        across = _stretches(inner.used_columns(inner.filled), area.columns.start)
        pieces = [_Area(rows, columns) for rows, columns in product(down, across)]
        if pieces == [area]:
            yield area
        else:
            waiting += [each for each in pieces if min(map(len, each)) >= _FEWEST_PARTS]


def _stretches(numbers: list[int], offset: int) -> list[range]:
    """Sorted numbers as ranges of neighbours, each moved by the offset."""
    found: list[range] = []
    for number in (n + offset for n in numbers):
        start = found.pop().start if found and found[-1].stop == number else number
        found.append(range(start, number + 1))
    return found


def _has_neighbours(grid: Grid, area: _Area) -> bool:
    """Whether there is more around the area than a title and a note or two."""
    inside = sum(grid.cell(r, c) != "" for r, c in product(*area))
    return sum(map(grid.width, grid.filled)) - inside > _FEWEST_PARTS


def _is_square(grid: Grid, options: Options) -> bool:
    try:
        table = find_table(grid, options)
    except InputError:
        return False
    if table.is_long or table.remarks.faults or len(table.parts) < _FEWEST_PARTS:
        return False
    own = {
        cell for cell, i, j in zip(table.cells, table.origins, table.targets, strict=True) if i == j
    }
    # Without labels, only a diagonal of one filler tells a matrix from any other numbers.
    is_labelled = table.layout == "square" and find_header(grid, certain=True) is not None
    return (is_labelled or len(own) == 1) and 3 * sum(map(is_time, table.cells)) >= len(table.cells)


def _as_typed(grid: Grid, area: _Area) -> CellRange:
    """The area in the whole file's terms. In a text, whole rows need no columns."""
    rows = range(area.rows.start + grid.top, area.rows.stop + grid.top)
    if grid.sheet is None and not grid.left and {*grid.used_columns(area.rows)} <= {*area.columns}:
        return CellRange(rows)
    return CellRange(rows, range(area.columns.start + grid.left, area.columns.stop + grid.left))
