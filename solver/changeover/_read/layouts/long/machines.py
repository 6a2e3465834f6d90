"""A long table that several machines share, and the rows that --where chooses from it."""

import re
from collections.abc import Mapping

from changeover._core.errors import InputError, did_you_mean
from changeover._core.text import count
from changeover._read.cells.cell import consecutive
from changeover._read.cells.words import MACHINE, is_duration, key, says, words
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.long.roles import named_column
from changeover._read.layouts.table import Remarks


def chosen_rows(
    grid: Grid,
    headings: Mapping[int, Cell],
    rows: list[int],
    where: Mapping[str, list[str]],
    remarks: Remarks,
) -> tuple[list[int], set[int]]:
    """The rows that meet every condition, and the columns that the conditions name."""
    columns = {named_column(grid, headings, name, "--where"): name for name in where}
    faults = []
    kept = set(rows)
    for c, name in columns.items():
        cells = grid.column(c, rows)
        keys = {cell: key(cell) for cell in dict.fromkeys(cells)}
        values = [label(cell) for cell in keys if cell not in ("", headings[c])]
        held = listed(map(quoted, values)) or "nothing"
        faults += [
            f"--where: no row has {quoted(value)} in column {quoted(name)}."
            f"{did_you_mean(value, values[:1000])} It holds {held}."
            for value in where[name]
            if key(value) not in keys.values()
        ]
        wanted = set(map(key, where[name]))
        kept &= {r for r, cell in zip(rows, cells, strict=True) if keys[cell] in wanted}
        spellings = [{*words(value)} for value in where[name] if words(value)]
        others = (value for value in values if key(value) not in wanted)
        if alike := [v for v in others if any(each <= {*words(v)} for each in spellings)]:
            remarks.notices.append(
                f"--where left out the rows of {listed(map(quoted, alike))} in column "
                f"{quoted(name)}. If that is the same one, repeat --where for it."
            )
        if "" not in wanted and (empty := _without_value(grid, c, rows)):
            remarks.notices.append(
                f"--where left out {count(len(empty), 'row')} with nothing in column "
                f"{quoted(name)}, from row {empty[0] + 1} on. To use such a row, fill that cell in."
            )
    if faults or not kept:
        raise InputError(*faults or ["--where: no row meets all the conditions."])
    return sorted(kept), set(columns)


def _without_value(grid: Grid, c: int, rows: list[int]) -> list[int]:
    """Rows that may be meant for every machine, or for the one named above them."""
    return [r for r in rows if grid.cell(r, c) == "" and grid.width(r) > 2]


def unchosen_machines(grid: Grid, headings: Mapping[int, Cell], rows: list[int]) -> str:
    """A sentence on the first column that names several machines, or ""."""
    for c, heading in headings.items():
        if says(heading, MACHINE) and not is_duration(heading):
            cells = grid.column(c, rows)
            names = {key(cell): cell for cell in dict.fromkeys(cells) if cell != ""}
            # "Line" may also count the rows.
            if len(names) > 1 and not (len(cells) > 2 and consecutive(cells)):
                return (
                    f"Column {quoted(heading)} names several machines: "
                    f"{listed(map(quoted, names.values()))}. "
                    f"Choose one with {where_option(heading, next(iter(names.values())))}."
                )
    return ""


def where_option(heading: Cell, value: Cell) -> str:
    """The option as it is typed in a shell."""
    condition = f"{label(heading)}={label(value)}"
    is_one_word = re.fullmatch(r"[-=.\w]+", condition)
    return f"--where {condition if is_one_word else repr(condition)}"
