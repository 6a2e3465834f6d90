"""What every layout gives: a `Table` of which cell is which changeover, and its `Remarks`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.rules.stated import Rules
from changeover._core.text import count
from changeover._read.cells.cell import is_time, with_unit
from changeover._read.cells.times import Context
from changeover._read.files.grid import Cell, Grid, Position, label, listed, quoted

Indices = NDArray[np.int32]

IN_COLUMNS_ORDER = "The rows have no labels; they were taken in the columns' order."
NONE_FOUND = "No table of changeover times was found."
NO_TABLE = (
    f"{NONE_FOUND} Expected a square with the parts across the top and "
    "down the side, a square of bare numbers, or rows of from, to and time."
)


class NoTableError(InputError):
    """Nothing in this grid looks like the table, so another sheet or delimiter may be tried."""


class LoneLabelFault(Fault):
    """A label has a row but no column, or the reverse. Its suggestion is to drop it."""


@dataclass
class Remarks:
    """What a layout has to tell the user."""

    faults: list[Fault] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)  # may state the unit
    # Parts that nothing changes over to, each with the fault of trying to make it.
    unmade: dict[str, Fault] = field(default_factory=dict)
    machines: str = ""  # the sentence on a column of machines that was not chosen from

    def told(self) -> list[str]:
        """The notices, and one on what was left out."""
        if not self.left_out:
            return list(self.notices)
        return [*self.notices, f"Left out: {listed(self.left_out)}."]

    def fault(self, place: str, cause: str, suggestion: str = "") -> None:
        self.faults.append(Fault(cause, place, suggestion=suggestion))

    def context(self, grid: Grid, heading: Cell, unit_source: str = "") -> Context:
        """What surrounds the times under this heading."""
        own = "the number format or text of" if grid.units else "the text of"
        source = unit_source or own
        return Context(label(heading), self.captions, grid.delimiter, unit_source=source)

    def leave_rows(self, grid: Grid, rows: Iterable[int]) -> None:
        """Note rows that are not read. Their text may still state the unit."""
        for r in rows:
            text = grid.text(r)
            if sum(map(is_time, grid.rows[r])) < 2:  # a row of durations has a unit of its own
                self.captions.append(text)
            self.left_out.append(f"{grid.row_name(r)} ({quoted(text, 60)})")

    def leave_others(self, grid: Grid, kept: Iterable[int | None]) -> None:
        """Note every filled row but the `kept` ones as not read."""
        self.leave_rows(grid, sorted({*grid.filled}.difference(kept)))

    def leave_column(self, grid: Grid, c: int, heading: Cell) -> None:
        named = "" if heading == "" else f" ({quoted(heading)})"
        self.left_out.append(f"column {grid.column_name(c)}{named}")

    def leave_empty(self, grid: Grid, last_row: int, used_columns: Sequence[int]) -> None:
        """Count the empty rows and columns before the table's end."""
        if n_rows := last_row + 1 - sum(r <= last_row for r in grid.filled):
            self.left_out.append(count(n_rows, "empty row"))
        if n_columns := max(used_columns) + 1 - len(used_columns):
            self.left_out.append(count(n_columns, "empty column"))


class Table(NamedTuple):
    """`cells[k]` is the changeover from part `origins[k]` to part `targets[k]`."""

    layout: str
    parts: Sequence[str]
    origins: Indices
    targets: Indices
    cells: Sequence[Cell]
    place: Callable[[int], str]  # of cell k
    context: Context
    remarks: Remarks
    direction: tuple[str, str] = ("row", "column")  # where the file has from, and to
    rules: Rules = Rules()
    unit: str | None = None  # where the format has a place for it, so that it may be any text
    other_columns: Callable[[], Iterable[tuple[Cell, list[Cell]]]] = list  # heading, and cell k
    is_guessed: bool = False  # a long table that is known by its shape alone

    @property
    def is_long(self) -> bool:
        """Whether each row is one changeover, so that a pair may be missing or repeated."""
        return self.layout in ("long", "log")


def block(
    grid: Grid,
    layout: str,
    parts: Sequence[str],
    rows: dict[int, int],
    columns: dict[int, int],
    remarks: Remarks,
    heading: str = "",
    unit_source: str = "",
) -> Table:
    """The table at the crossings of some rows and columns, each mapped to its part."""
    at_rows, at_columns = list(rows), list(columns)
    width = max(columns, default=0) + 1
    if grid.beyond and _is_cut_short(grid, at_rows, width):
        remarks.notices.append(
            f"More times stand to the right of {flag('range')}. If they belong to the matrix, "
            "widen it."
        )
    cells: list[Cell] = []
    for r in rows:
        row = [*grid.rows[r], *[""] * (width - len(grid.rows[r]))]
        cells += map(row.__getitem__, at_columns)
    return Table(
        layout,
        parts,
        np.repeat(np.array(list(rows.values()), np.int32), len(columns)),
        np.tile(np.array(list(columns.values()), np.int32), len(rows)),
        with_formats(grid, cells, product(rows, columns), remarks),
        lambda k: grid.place(at_rows[k // len(columns)], at_columns[k % len(columns)]),
        remarks.context(grid, heading, unit_source),
        remarks,
    )


def _is_cut_short(grid: Grid, rows: list[int], width: int) -> bool:
    """Whether a square reaches the edge of --range, and most of its rows go on with a time."""
    at_edge = all(len(grid.rows[r]) == width for r in rows)
    return at_edge and 2 * sum(is_time(grid.beyond[r]) for r in rows) > len(rows)


def in_order(lines: Iterable[int]) -> dict[int, int]:
    """Rows or columns for `block`, where the first is the first part's, and so on."""
    return {at: i for i, at in enumerate(lines)}


def with_formats(
    grid: Grid, cells: list[Cell], places: Iterable[Position], remarks: Remarks
) -> list[Cell]:
    """The cells at these places, each with the unit that stands outside it."""
    if not (grid.units or grid.percents):
        return cells
    places = list(places)
    if shown := next((at for at in places if at in grid.percents and grid.cell(*at)), None):
        remarks.notices.append(f"{grid.place(*shown)}: {percent_as_read(grid.cell(*shown))}.")
    return list(map(with_unit, cells, (grid.units.get(at, "") for at in places)))


def percent_as_read(cell: Cell) -> str:
    """For a notice on a number that a spreadsheet shows a hundred times as large."""
    return f"the cell is shown as {100 * float(cell):g}%, and was read as {cell:g}"


def way_out(name: str, is_origin: bool) -> str:
    """The advice for a label that is on one side of the changeovers only."""
    typed = quoted(name, 150)
    advice = f"If it is no part to make, solve with {flag('drop', typed)}"
    if is_origin:
        advice += f", or with {flag('set_for', typed)} if the machine starts in that state"
    return f"{advice}."


def numbered(n_parts: int) -> list[str]:
    """The parts of a matrix that has no labels."""
    return [str(i + 1) for i in range(n_parts)]
