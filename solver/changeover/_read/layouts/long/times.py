"""A column of times, with the units that its formats or another column give."""

from collections.abc import Mapping

from changeover._core.errors import InputError
from changeover._read.cells.cell import with_unit
from changeover._read.cells.units import are_units, stated_unit
from changeover._read.cells.words import OTHER_WORK, is_duration, key, says
from changeover._read.files.grid import Cell, Grid, label, listed
from changeover._read.layouts.table import with_formats


def times_down(
    grid: Grid,
    rows: list[int],
    time: int,
    heading: Cell,
    others: Mapping[int, Cell],
    codes: Mapping[str, Cell] | None = None,
) -> tuple[list[Cell], int | None]:
    """The cells of column `time`, and which of the other columns gave them their unit."""
    cells = with_formats(grid, grid.column(time, rows), ((r, time) for r in rows))
    if codes:
        cells = [codes.get(key(cell), cell) for cell in cells]
    found = [
        c
        for c, other in others.items()
        if are_units(grid.column(c, rows), other)
        and (not says(other, OTHER_WORK) or (c == time + 1 and says(heading, OTHER_WORK)))
        # After another duration the unit is that one's, if the times have their own.
        and not (is_duration(others.get(c - 1, "")) and stated_unit(label(heading)))
    ]
    if not found:
        return cells, None
    if len(found) > 1 and time + 1 not in found:
        raise InputError(
            f"Columns {listed(map(grid.column_name, found))} could each hold the unit of the "
            "times. Put the right one just after them."
        )
    unit = time + 1 if time + 1 in found else found[0]
    return list(map(with_unit, cells, grid.column(unit, rows))), unit
