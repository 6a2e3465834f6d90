"""Decide which layout a grid has."""

from dataclasses import replace
from itertools import chain

from changeover._core.errors import InputError
from changeover._read.cells.cell import Code, is_text, is_time
from changeover._read.cells.words import key
from changeover._read.files.grid import HEAD, Grid
from changeover._read.files.limits import LimitError
from changeover._read.layouts.long.pairs import long_table
from changeover._read.layouts.long.roles import by_headings, by_shape
from changeover._read.layouts.square.bare import bare_table
from changeover._read.layouts.square.header import Header, find_header
from changeover._read.layouts.square.labelled import square_table
from changeover._read.layouts.square.literal import literal_table
from changeover._read.layouts.square.near_square import differing_labels
from changeover._read.layouts.square.triangle import triangle_table
from changeover._read.layouts.table import NO_TABLE, NoTableError, Table
from changeover._read.options import Options


def find_table(grid: Grid, options: Options) -> Table:
    """Try the layouts from the most evident to the least."""
    if not grid.filled:
        raise NoTableError("The table is empty.")
    if len(grid.filled) > 2 and _is_unsplit(grid):
        raise NoTableError(
            "Each row is one cell that holds the whole line. "
            "Split it with the spreadsheet's Text to Columns, or remove the quotes around it."
        )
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
        if fault := differing_labels(grid):
            raise type(error)(fault) from None
        if options.layout != "long" and (triangle := triangle_table(grid, options)):
            return triangle
        raise
    if table.remarks.faults and (fault := differing_labels(grid)):
        raise InputError(fault)
    lone_labels = table.remarks.unmade and options.symmetric
    if (table.remarks.faults or lone_labels) and table.layout != "long":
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
    table = _any_table(grid, options)
    check_long_options(table, options)
    if not table.parts or (len(table.parts) == 1 and _is_coincidence(grid, table)):
        raise NoTableError(*table.remarks.faults or [NO_TABLE])
    if len(table.parts) == len(table.remarks.unmade):
        raise NoTableError(NO_TABLE)
    return table


def check_long_options(table: Table, options: Options) -> None:
    if options.column is not None and table.layout != "long":
        raise InputError("--column chooses the times of a long table, but this is a square.")
    if options.chosen_values and table.layout != "long":
        raise InputError("--where chooses the rows of a long table, but this is a square.")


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


def _any_table(grid: Grid, options: Options) -> Table:
    if options.layout == "bare":
        return bare_table(grid, options)
    if options.layout == "long":
        if roles := by_headings(grid) or by_shape(grid, certain=True):
            return long_table(grid, roles, options)
        raise NoTableError("--layout long: no rows of from, to and time were found.")
    if options.layout == "square":
        if header := find_header(grid, certain=True):
            return square_table(grid, header, options)
        raise NoTableError("--layout square: no row of labels matches a column of labels.")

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
