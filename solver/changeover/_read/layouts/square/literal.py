"""The square that `show --out` writes. Its corner says that every label is a part."""

import re

from changeover._read.files.grid import Grid, label
from changeover._read.layouts.table import Remarks, Table, block, in_order

_CORNER = "from (row) / to (column)"
_FORMULA = r"'* *[=+\-@\t\r]"  # a spreadsheet would run text that begins so


def corner(unit: str | None) -> str:
    return _CORNER if unit is None else f"{_CORNER} [{unit}]"


def guarded(part: str) -> str:
    """The label for a CSV file."""
    return "'" * bool(re.match(_FORMULA, part)) + part


def literal_table(grid: Grid) -> Table | None:
    """The table, unless the file is another, or has been edited into another shape."""
    top = grid.rows[grid.filled[0]]
    found = re.fullmatch(rf"{re.escape(_CORNER)}(?: \[(.+)\])?", label(top[0]), re.DOTALL)
    if not found:
        return None
    rows, parts = grid.filled[1:], list(map(label, top[1:]))
    if not parts or "" in parts or parts != list(map(label, grid.column(0, rows))):
        return None
    if any(len(grid.rows[r]) != len(top) for r in rows):
        return None
    if grid.sheet is None:
        parts = [part.removeprefix("'") if re.match(_FORMULA, part) else part for part in parts]
    columns = in_order(range(1, len(top)))
    return block(grid, "square", parts, in_order(rows), columns, Remarks())._replace(unit=found[1])
