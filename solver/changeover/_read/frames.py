"""DataFrames, arrays and nested lists as tables."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from changeover._errors import InputError
from changeover._read.cells import is_text
from changeover._read.grid import Cell, Grid, as_cell
from changeover._read.header import Header
from changeover._read.layout import find_table
from changeover._read.limits import check_cells, check_parts
from changeover._read.options import Options
from changeover._read.roles import by_headings
from changeover._read.square import square_table
from changeover._read.table import Remarks, Table, block, numbered
from changeover._text import count


def python_table(source: Any, options: Options) -> Table:
    """The table in an object that is already in memory."""
    pandas = sys.modules.get("pandas")  # there is no DataFrame without it
    if pandas and isinstance(source, pandas.DataFrame | pandas.Series):
        return _frame_table(pandas.DataFrame(source), options)
    rows = _rows(source)
    m = len(rows)
    if m == 0:
        raise InputError("The matrix is empty.")
    labelled = any(is_text(cell) for i, row in enumerate(rows[:2]) for cell in row[i + 1 :][:3])
    labelled &= any(is_text(row[0]) for row in rows[1:3] if row)
    if labelled or options.layout in ("square", "long"):
        return find_table(Grid(rows), options)
    check_parts(m)
    if uneven := [r for r, row in enumerate(rows) if len(row) != m]:
        raise InputError(
            f"A matrix of {count(m, 'row')} must be square, but row {uneven[0] + 1} has "
            f"{count(len(rows[uneven[0]]), 'value')}. For rows of from, to and time, "
            'pass layout="long".'
        )
    same = {i: i for i in range(m)}
    return block(Grid(rows), "bare", numbered(m), same, same, Remarks())


def _rows(source: Any) -> list[list[Cell]]:
    if hasattr(source, "__array__"):
        array = np.asanyarray(source)
        if array.ndim != 2:
            raise InputError(
                f"A matrix has two dimensions, but this array's shape is {array.shape}."
            )
        check_parts(min(array.shape))
        check_cells(len(array), array.size)
        source = _plain(array).tolist()
    if isinstance(source, list | tuple) and all(map(_is_row, source)):
        check_cells(len(source), sum(map(len, source)))
        return [
            [as_cell(_plain(v).item() if isinstance(v, np.generic) else v) for v in row]
            for row in source
        ]
    hint = " pandas.DataFrame.from_dict(..., orient='index') makes one of a dict of rows."
    raise InputError(
        f"A matrix is a path, a DataFrame, an array or a list of rows, not this "
        f"{type(source).__name__}.{hint * isinstance(source, Mapping)}"
    )


def _is_row(row: object) -> bool:
    return isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)


def _plain(array: Any) -> Any:
    """NumPy would hand over nanoseconds as bare integers."""
    kind = array.dtype.kind
    return array.astype(f"{kind}8[us]") if kind in "mM" else array


def _frame_table(frame: Any, options: Options) -> Table:
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    check_parts(min(frame.shape) - 1)
    check_cells(len(frame), frame.size)
    if frame.index.nlevels > 1:
        frame = frame.reset_index(allow_duplicates=True)
    headings = list(map(as_cell, frame.columns.tolist()))
    side = list(map(as_cell, frame.index.tolist()))
    body = _rows(frame.astype(object).where(frame.notna(), None).to_numpy())
    # An index that only counts rows is no label: the labels are in a column, or the table is long.
    only_counts = frame.index.dtype.kind in "iu" and frame.index.name is None
    if only_counts and {*map(str, frame.index)}.isdisjoint(map(str, frame.columns)):
        return find_table(Grid([headings, *body]), options)
    if only_counts and headings == list(range(len(headings))) and any(map(is_text, body[-1][:1])):
        return find_table(Grid(body), options)
    corner = as_cell(frame.index.name)
    grid = Grid(
        [[corner, *headings], *([name, *row] for name, row in zip(side, body, strict=True))]
    )
    if options.layout == "long" or by_headings(grid):
        return find_table(grid, options)
    return square_table(grid, Header(0, 0), options)
