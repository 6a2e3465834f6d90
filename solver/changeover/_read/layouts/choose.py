"""Decide which layout a grid has.

Headings that say from and to make a long table, and labels that stand both across and down make a
square. Failing both, a grid is a long table by its shape, a bare square, or a triangle. --layout
overrides all this, and is the only way to a log.
"""

import re
from dataclasses import replace
from itertools import chain, takewhile

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import Code, is_text, is_time
from changeover._read.cells.words import key
from changeover._read.files.content import LimitError
from changeover._read.files.grid import HEAD, Grid, Position, quoted
from changeover._read.layouts.bare import bare_table, triangle_table
from changeover._read.layouts.columns import by_headings, by_shape
from changeover._read.layouts.header import Header, find_header
from changeover._read.layouts.log import log_table
from changeover._read.layouts.long import long_table
from changeover._read.layouts.square import literal_table, square_table
from changeover._read.layouts.table import NO_TABLE, NoTableError, Table
from changeover._read.options import Options

# How far to look for a square whose labels nearly match: for its corner, and along its sides.
_ROWS, _COLUMNS, _LABELS = 20, 4, 50


def find_table(grid: Grid, options: Options) -> Table:
    """Try the layouts from the most evident to the least."""
    if not grid.filled:
        raise NoTableError("The table is empty.")
    if len(grid.filled) > 2 and _is_unsplit(grid):
        raise NoTableError(
            "Each row is one cell that holds the whole line. "
            "Split it with the spreadsheet's Text to Columns, or remove the quotes around it."
        )
    if options.layout == "log":
        return log_table(grid, options)
    if options.layout in (None, "square") and (table := literal_table(grid)):
        check_long_options(table, options)
        return table
    if options.code_times and (table := _coded_table(grid, options)):
        return table
    try:
        table = _checked_table(grid, options)
    except LimitError:
        raise
    except InputError as error:
        return _instead_of(error, grid, options)
    if table.remarks.faults and (fault := differing_labels(grid)):
        raise InputError(fault)
    return or_triangle(table, grid, options)


def _instead_of(error: InputError, grid: Grid, options: Options) -> Table:
    """The triangle that a refused grid may still be. Otherwise the likeliest fault is raised."""
    if fault := differing_labels(grid):
        raise type(error)(fault) from None
    if options.layout != "long" and (triangle := triangle_table(grid, options)):
        return triangle
    raise error


def or_triangle(table: Table, grid: Grid, options: Options) -> Table:
    """The table, unless it is a square whose lone labels are the two ends of a triangle."""
    has_lone_labels = table.remarks.unmade and options.symmetric
    if (table.remarks.faults or has_lone_labels) and not table.is_long:
        return triangle_table(grid, options) or table
    return table


def _coded_table(grid: Grid, options: Options) -> Table | None:
    """The table if codes count as times. That fails where they are also the parts' labels."""
    codes = {
        c: Code(c)
        for c in set(chain(*grid.rows))
        if isinstance(c, str) and key(c) in options.code_times
    }
    rows = [
        [codes.get(cell, cell) if isinstance(cell, str) else cell for cell in row]
        for row in grid.rows
    ]
    try:
        table = _checked_table(replace(grid, rows=rows), options)
    except InputError:
        return None
    if table.layout == "bare" and options.layout is None and _is_plainly_square(grid):
        return None
    return None if table.remarks.faults else table


def _checked_table(grid: Grid, options: Options) -> Table:
    """The table in its layout, unless it has no part that could be made."""
    table = _asked_table(grid, options) if options.layout else _evident_table(grid, options)
    check_long_options(table, options)
    if not table.parts or (len(table.parts) == 1 and _is_coincidence(grid, table)):
        raise NoTableError(*table.remarks.faults or [Fault(NO_TABLE)])
    if len(table.parts) == len(table.remarks.unmade):
        raise NoTableError(NO_TABLE)
    return table


def check_long_options(table: Table, options: Options) -> None:
    """Refuse an option that a square would ignore."""
    if table.is_long:
        return
    if options.column is not None:
        cause = f"{flag('column')} chooses the times of a long table, but this is a square."
        raise InputError(Fault(cause, option="column"))
    if options.chosen_values:
        cause = f"{flag('where')} chooses the rows of a long table, but this is a square."
        raise InputError(Fault(cause, option="where"))


def _is_unsplit(grid: Grid) -> bool:
    """Whether a CSV file was opened with the wrong delimiter, and saved again."""
    rows = grid.filled[:HEAD]
    lines = [grid.text(r) for r in rows if grid.width(r) == 1]
    return len(lines) == len(rows) and any(all(mark in line for line in lines) for mark in ",;")


def _is_coincidence(grid: Grid, table: Table) -> bool:
    """Two equal cells make a table of one part, so nothing but a title may stand beside it."""
    n_captions = sum(not any(map(str.isdigit, text)) for text in table.remarks.captions)
    n_others = len(grid.filled) - 2
    return n_others > min(n_captions, 3) or (n_others > 0 and any(map(is_text, table.cells)))


def _asked_table(grid: Grid, options: Options) -> Table:
    """The table in the layout that --layout names."""
    if options.layout == "bare":
        return bare_table(grid, options)
    if options.layout == "long":
        if roles := by_headings(grid) or by_shape(grid, certain=True):
            return long_table(grid, roles, options)
        raise NoTableError(f"{flag('layout', 'long')}: no rows of from, to and time were found.")
    if header := find_header(grid, certain=True):
        return square_table(grid, header, options)
    raise NoTableError(f"{flag('layout', 'square')}: no row of labels matches a column of labels.")


def _evident_table(grid: Grid, options: Options) -> Table:
    """A square goes before a long table only if it is plainly one, or the grid is small."""
    # Parts may be called Z and NA, and a title may say "from" and "to".
    if (roles := by_headings(grid)) and not _is_plainly_square(grid):
        return long_table(grid, roles, options)
    roles = by_shape(grid)
    if roles and len(grid.filled) > 20 and not _is_plainly_square(grid):
        return long_table(grid, roles, options)
    header = find_header(grid)
    if header and (not roles or _convincing(grid, header)):
        return square_table(grid, header, options)
    return long_table(grid, roles, options) if roles else bare_table(grid, options)


def _is_plainly_square(grid: Grid) -> bool:
    """Whether a row of text comes again as a column, each label once."""
    header = find_header(grid, certain=True)
    if header is None or not _convincing(grid, header):
        return False
    headings = grid.held(header.row)
    n_times = sum(map(is_time, headings))
    return n_times == 0 or 2 < header.n_matched <= len(headings) - n_times + 1


def _convincing(grid: Grid, header: Header) -> bool:
    """A row of a long table can pass for a header, but then the labels below it repeat."""
    rows = [r for r in grid.filled[:10_000] if r >= header.row]
    side = [cell for cell in grid.column(header.column, rows) if cell != ""]
    return header.n_matched > 1 and len(set(side)) == len(side)


def differing_labels(grid: Grid) -> Fault | None:
    """The fault of a square whose column labels are its row labels with something added."""
    for at, r in enumerate(grid.filled[:_ROWS]):
        for c in range(min(_COLUMNS, len(grid.rows[r]))):
            columns = [b for b in grid.used_columns([r]) if b > c][:_LABELS]
            rows = grid.filled[at + 1 : at + 1 + len(columns)]
            if fault := _differing_at(grid, (r, c), rows, columns):
                return fault
    return None


def _differing_at(
    grid: Grid, corner: Position, rows: list[int], columns: list[int]
) -> Fault | None:
    r, c = corner
    top, side = [key(grid.cell(r, b)) for b in columns], [*map(key, grid.column(c, rows))]
    body = [grid.cell(s, b) for s in rows for b in columns]
    if len(rows) < 2 or 4 * sum(map(is_text, body)) > len(body):
        return None
    if len({*side}) < len(side) or 2 * len({*top} & {*side}) > len(top):
        return None
    pairs = _alike(top, side)
    if len(pairs) < 2 or 2 * len(pairs) <= len(top):
        return None
    b, s = columns[pairs[0][0]], rows[pairs[0][1]]
    return Fault(
        f"the columns' labels differ from the rows': {quoted(grid.cell(r, b))} heads this column, "
        f"but {grid.row_name(s)} is {quoted(grid.cell(s, c))}.",
        grid.place(r, b),
        suggestion="Give each part one label on both sides.",
    )


def _alike(top: list[str], side: list[str]) -> list[tuple[int, int]]:
    """Each column with a row whose label it extends or shortens, or shares a core with."""
    top_cores, side_cores = _cores(top), _cores(side)
    pairs: dict[int, int] = {}
    for i, a in enumerate(top):
        for j in sorted(range(len(side)), key=lambda j: j != i):
            short, long = sorted((a, side[j]), key=len)
            extends = short and (long.startswith(short) or long.endswith(short))
            same_core = top_cores[i] and top_cores[i] == side_cores[j]
            if short != long and is_text(long) and j not in pairs and (extends or same_core):
                pairs[j] = i
                break
    return [(i, j) for j, i in pairs.items()]


def _n_shared(lists: list[list[str]]) -> int:
    """With how many items all the lists begin alike."""
    return len([*takewhile(lambda column: len({*column}) == 1, zip(*lists, strict=False))])


def _cores(labels: list[str]) -> list[list[str]]:
    """The words of each label, less those with which all begin or end."""
    words: list[list[str]] = [re.findall(r"[^\W_]+", each) for each in labels]
    first, last = _n_shared(words), _n_shared([each[::-1] for each in words])
    return [each[first : len(each) - last] for each in words]
