"""DataFrames, arrays and nested lists as tables."""

import re
import sys
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import is_text, is_time
from changeover._read.cells.words import is_aside
from changeover._read.files.content import check_cells, check_parts
from changeover._read.files.grid import Cell, Grid, as_cell, label
from changeover._read.layouts.bare import triangle_table
from changeover._read.layouts.choose import find_table, or_triangle
from changeover._read.layouts.columns import by_headings
from changeover._read.layouts.header import Header
from changeover._read.layouts.square import square_table
from changeover._read.layouts.table import (
    IN_COLUMNS_ORDER,
    Remarks,
    Table,
    block,
    in_order,
    numbered,
)
from changeover._read.options import Options

Rows = list[list[Cell]]


def python_table(source: Any, options: Options) -> Table:
    """The table in an object that is already in memory."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.DataFrame | pandas.Series):
        return _frame_table(pandas.DataFrame(source), options)
    if hasattr(type(source), "to_pandas"):  # as an array it would lose its labels
        raise InputError(f"Pass this {type(source).__name__} as its .to_pandas().")
    rows = rows_of(source)
    m = len(rows)
    if m == 0:
        raise InputError("The matrix is empty.")
    if options.layout in ("square", "long", "log") or (
        options.layout is None and _has_labels(rows)
    ):
        return find_table(Grid(rows), options)
    check_parts(m)
    if uneven := [r for r, row in enumerate(rows) if len(row) != m]:
        if triangle := triangle_table(Grid(rows), options):
            return triangle
        raise InputError(
            f"A matrix of {count(m, 'row')} must be square, but row {uneven[0] + 1} has "
            f"{count(len(rows[uneven[0]]), 'value')}. For rows of from, to and time, "
            f'pass layout="long" ({flag("layout", "long")}).'
        )
    same = in_order(range(m))
    return block(Grid(rows), "bare", numbered(m), same, same, Remarks())


def _has_labels(rows: Rows) -> bool:
    """Whether there is text across and down, or the same numbers beside an odd corner."""
    if len(rows) < 2 or not all(rows):
        return False
    top, side = rows[0][1:], [row[0] for row in rows[1:]]
    if any(map(is_text, side[:2])) and any(map(is_text, [*top[:3], *rows[1][2:5]])):
        return True
    diagonal = {row[i] for i, row in enumerate(rows) if 0 < i < len(row)}
    odd_corner = not is_time(rows[0][0]) and rows[0][0] not in diagonal
    return odd_corner and set(top) == set(side) and len(set(top)) == len(top) > 1


def rows_of(source: Any) -> Rows:
    """An array or a list of lists as rows of cells."""
    if hasattr(source, "__array__"):
        array = np.asanyarray(source)
        if array.ndim != 2:
            raise InputError(
                f"A matrix has two dimensions, but this array's shape is {array.shape}."
            )
        check_parts(min(array.shape))
        check_cells(len(array), array.size)
        source = _plain(array).tolist()
    if isinstance(source, list | tuple) and all(map(is_row, source)):
        check_cells(len(source), sum(map(len, source)))
        return [
            [as_cell(_plain(v).item() if isinstance(v, np.generic) else v) for v in row]
            for row in source
        ]
    raise InputError(
        "A matrix is a path, a DataFrame, an array, a list of rows or a dictionary, not this "
        f"{type(source).__name__}."
    )


def is_row(row: object) -> bool:
    return isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)


def _plain(array: Any) -> Any:
    """NumPy would hand over nanoseconds as bare integers, and a float32 0.1 as 0.10000000149."""
    kind = array.dtype.kind
    if kind == "f" and array.dtype.itemsize < 8:
        return array.astype(str).astype(float)
    return array.astype(f"{kind}8[us]") if kind in "mM" else array


def is_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")  # there is no DataFrame without it
    return pandas is not None and isinstance(value, pandas.DataFrame)


def frame_grid(frame: Any) -> Grid:
    """A DataFrame with its headings, and with its index unless that only counts the rows."""
    check_cells(len(frame), frame.size)
    if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)

    def cell(value: object) -> Cell:
        is_list = isinstance(value, list | tuple | set | frozenset)
        return "; ".join(sorted(map(str, value))) if is_list else as_cell(value)  # type: ignore[call-overload]

    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return Grid([list(map(cell, row)) for row in (frame.columns.tolist(), *body)])


def _frame_table(frame: Any, options: Options) -> Table:
    """A square whose index labels the rows, unless the index only counts them."""
    if options.layout == "log":
        return find_table(frame_grid(frame), options)
    frame = _with_one_level(frame)
    headings = [_heading(name) for name in frame.columns.tolist()]
    side = _index_labels(frame.index.tolist(), headings)
    body = _body_of(frame)
    if frame.index.dtype.kind in "iu" and frame.index.name is None:
        n_rows, n_columns = frame.shape
        if frame.columns.tolist() == list(range(n_columns)):  # so the headings only count too
            if n_rows != n_columns or options.layout == "long" or _has_labels(body):
                return find_table(Grid(body), options)
        elif table := _without_index(headings, side, body, options):
            return table
    names = frame.index.name, frame.columns.name
    corner = as_cell(names[0]) if None in names else "{} ↓ {} →".format(*names)
    grid = Grid([[corner, *headings], *([p, *row] for p, row in zip(side, body, strict=True))])
    if options.layout == "long" or by_headings(grid):
        return find_table(grid, options)
    return or_triangle(square_table(grid, Header(0, 0), options), grid, options)


def _with_one_level(frame: Any) -> Any:
    """The frame with one row of headings, and with an index of several levels as columns."""
    if frame.empty:
        raise InputError("The DataFrame is empty.")
    check_parts(min(frame.shape) - 1)
    check_cells(len(frame), frame.size)
    while frame.columns.nlevels > 1:  # pivot() puts the name of the values above the parts
        if frame.columns.get_level_values(0).nunique() > 1:
            raise InputError("The DataFrame's columns have several levels. Keep that of the parts.")
        frame = frame.droplevel(0, axis="columns")
    return frame.reset_index(allow_duplicates=True) if frame.index.nlevels > 1 else frame


def _body_of(frame: Any) -> Rows:
    cells = frame.astype(object)
    for c in np.flatnonzero(frame.dtypes == np.float32):
        cells.isetitem(c, _plain(frame.iloc[:, c].to_numpy()))
    return rows_of(cells.where(frame.notna(), None).to_numpy())


def _heading(name: object) -> Cell:
    """read_csv makes up a name for an empty heading."""
    return "" if re.fullmatch(r"Unnamed: \d+", str(name)) else as_cell(name)


def _index_labels(index: list[object], headings: list[Cell]) -> list[Cell]:
    """read_csv keeps a heading's 007 but makes 7 of it in the index."""
    names = [label(h) for h in headings if label(h).isdecimal() and len(label(h)) < 20]
    typed = {int(name): name for name in names}
    if len(typed) < len(names):
        typed = {}
    return [typed.get(p, as_cell(p)) if isinstance(p, int) else as_cell(p) for p in index]


def _without_index(
    headings: list[Cell], side: list[Cell], body: Rows, options: Options
) -> Table | None:
    """The table, if an index of whole numbers only counts the rows and does not label them."""
    grid, m = Grid([headings, *body]), len(body)
    rows, columns = list(map(label, side)), {label(h) for h in headings if not is_aside(h)}
    counting = [str(i) for i in range(m)]
    if options.layout != "long" and not by_headings(grid):
        if set(rows) == columns:
            return None
        if len(headings) == m and not any(is_text(row[0]) for row in body[1:]):
            if rows != counting:
                return None
            same, told = in_order(range(m)), Remarks(notices=[IN_COLUMNS_ORDER])
            return block(Grid(body), "square", list(map(label, headings)), same, same, told)
        if set(rows) != set(counting) and 2 * len(columns.intersection(rows)) > len(columns):
            return None
    table = find_table(grid, options)
    renamed = {h for h in map(label, headings) if h.endswith(".1") and h[:-2] in headings}
    if table.layout != "square" and renamed & {*table.parts, *table.cells}:
        raise InputError(
            f"The DataFrame's headings are a row of the table, which pandas changed to "
            f"{min(renamed)!r}. Read the file with header=None, or pass its path."
        )
    return table
