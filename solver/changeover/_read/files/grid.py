"""Rows of cells: what every text, sheet or DataFrame becomes before its layout is known.

Rows and columns are counted from 0, as `r` and `c`. Only a grid's own methods name them for the
user, who counts from 1 and from the edge of the sheet.
"""

import datetime as dt
import numbers
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

# Text has no outer spaces, and "" is an empty cell. A float was stored as a number, so no
# separator in it is in doubt.
Cell = str | float
Position = tuple[int, int]  # of a cell: its row and its column

HEAD = 100  # filled rows among which a table must begin

EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)


class CellRange(NamedTuple):
    """A rectangle of a grid, as --range gives it. Without `columns` it takes whole rows."""

    rows: range
    columns: range | None = None

    def __str__(self) -> str:
        top, bottom = self.rows[0] + 1, self.rows[-1] + 1
        if self.columns is None:
            return f"{top}:{bottom}"
        return f"{column_letters(self.columns[0])}{top}:{column_letters(self.columns[-1])}{bottom}"


@dataclass(frozen=True)
class Grid:
    """One sheet or text file. Rows may differ in length."""

    rows: Sequence[Sequence[Cell]]
    sheet: str | None = None
    delimiter: str | None = None
    units: Mapping[Position, Cell] = field(default_factory=dict)  # stated outside the cell
    percents: Collection[Position] = ()  # cells that a spreadsheet shows as percentages
    merged: Collection[Position] = ()  # cells that only repeat the first cell of a merged area
    hidden_rows: Sequence[int] = ()  # that hold something, but that a spreadsheet does not show
    hidden_columns: Sequence[int] = ()
    top: int = 0  # rows of the sheet above this grid, which --range has cut off
    left: int = 0  # and columns to its left
    beyond: Sequence[Cell] = ()  # the column just to its right, which --range has cut off too

    @cached_property
    def filled(self) -> list[int]:
        """The rows that hold anything."""
        return [r for r, row in enumerate(self.rows) if row.count("") < len(row)]

    @property
    def spaced(self) -> bool:
        """Whether spaces part the cells, so that an empty cell leaves no trace."""
        return self.delimiter is not None and self.delimiter.startswith(" ")

    @property
    def comma_hint(self) -> str:
        """For a fault that a number cut in two would explain."""
        return "A decimal comma needs quotes here." if self.delimiter == "," else ""

    @property
    def hidden_notice(self) -> list[str]:
        """A notice if something is read that the user does not see."""
        hidden = [f"column {self.column_name(c)}" for c in self.hidden_columns]
        hidden += map(self.row_name, self.hidden_rows)
        return [f"Hidden in the sheet, but read like the rest: {listed(hidden)}."] if hidden else []

    def cut_to(self, cells: CellRange) -> "Grid":
        """Only these cells, which messages still name by their places in the whole sheet."""
        rows, columns = cells.rows, cells.columns or range(sys.maxsize)
        top, left = rows.start, columns.start
        return replace(
            self,
            rows=[row[left : columns.stop] for row in self.rows[top : rows.stop]],
            units={(r - top, c - left): unit for (r, c), unit in self.units.items()},
            percents={(r - top, c - left) for r, c in self.percents},
            merged={(r - top, c - left) for r, c in self.merged},
            hidden_rows=[r - top for r in self.hidden_rows if r in rows],
            hidden_columns=[c - left for c in self.hidden_columns if c in columns],
            top=self.top + top,
            left=self.left + left,
            beyond=self.column(columns.stop, range(len(self.rows))[top : rows.stop]),
        )

    def cell(self, r: int, c: int) -> Cell:
        row = self.rows[r]
        return row[c] if c < len(row) else ""

    def column(self, c: int, rows: Iterable[int]) -> list[Cell]:
        return [row[c] if c < len(row) else "" for row in map(self.rows.__getitem__, rows)]

    def held(self, r: int) -> list[Cell]:
        """The cells of a row that are not empty."""
        return [cell for cell in self.rows[r] if cell != ""]

    def width(self, r: int) -> int:
        """How many those are."""
        return len(self.rows[r]) - self.rows[r].count("")

    def used_columns(self, rows: Iterable[int]) -> list[int]:
        """The columns that hold anything in these rows."""
        return sorted({c for r in rows for c, cell in enumerate(self.rows[r]) if cell != ""})

    def text(self, r: int) -> str:
        """A whole row as one line."""
        return " ".join(map(label, self.held(r)))

    def row_name(self, r: int) -> str:
        """Such as "row 5"."""
        return f"row {self.top + r + 1}"

    def column_name(self, c: int) -> str:
        """Its letters in a sheet, and its number in a text."""
        return str(self.left + c + 1) if self.sheet is None else column_letters(self.left + c)

    def column_called(self, c: int, heading: Cell) -> str:
        """Such as "column 'from'", or "column 2" if it has no heading."""
        return f"column {self.column_name(c) if heading == '' else quoted(heading)}"

    def place(self, r: int | None = None, c: int | None = None) -> str:
        """Where to look, as the user's editor or spreadsheet counts."""
        words = [] if self.sheet is None else [f"sheet {self.sheet!r}"]
        words += [] if r is None else [self.row_name(r)]
        words += [] if c is None else [f"column {self.column_name(c)}"]
        text = ", ".join(words)
        return text[:1].upper() + text[1:]


def column_letters(c: int) -> str:
    """A for column 0, and AA for column 26."""
    return (column_letters(c // 26 - 1) if c >= 26 else "") + chr(ord("A") + c % 26)


def column_number(letters: str) -> int:
    """The inverse of `column_letters`, in either letter case."""
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def label(cell: Cell) -> str:
    """A cell as a name: a workbook's 10412 is "10412"."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else repr(cell)
    # Exports write ="007" to keep a spreadsheet from dropping the zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def quoted(cell: Cell, most: int = 80) -> str:
    """A cell for a message. A long one loses its middle, since names often differ at the end."""
    text = label(cell)
    return repr(text if len(text) <= most else f"{text[: most - 28]}...{text[-25:]}")


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few names and a count of the rest."""
    names = list(names)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def as_cell(value: object) -> Cell:
    """A value from a workbook or from Python as a cell. Durations take their clock form."""
    if isinstance(value, str):
        return str(value).strip()
    if isinstance(value, float):
        return "" if value != value else float(value)  # only NaN differs from itself
    if isinstance(value, int) and (isinstance(value, bool) or abs(value) > 2**53):
        # A float would lose some of the digits, and Python refuses to print too many.
        return str(value) if value.bit_length() < 1024 else "1e999"
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return as_cell(float(value))  # type: ignore[arg-type]  # a Fraction or a Decimal too
    if isinstance(value, dt.time | dt.timedelta):
        return _clock_form(value)
    return "" if value is None else str(value)


def _clock_form(value: dt.time | dt.timedelta) -> str:
    """Such as "1:30:00"."""
    if isinstance(value, dt.time):
        value = dt.datetime.combine(EXCEL_DAY_ZERO, value, tzinfo=None) - EXCEL_DAY_ZERO
    minutes, seconds = divmod(abs(value.total_seconds()), 60)
    sign = "-" if value < dt.timedelta(0) else ""
    clock = f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return clock.rstrip("0").rstrip(".")
