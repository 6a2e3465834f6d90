"""Rows of cells: what every container becomes before its layout is known."""

import datetime as dt
import numbers
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

# Text has no outer spaces, and "" is an empty cell. A float was stored as a number, so no
# separator in it is in doubt.
Cell = str | float

HEAD = 100  # filled rows among which a table must begin

EXCEL_DAY_ZERO = dt.datetime(1899, 12, 31)


@dataclass(frozen=True)
class Grid:
    """One sheet or text file. Rows may differ in length."""

    rows: Sequence[Sequence[Cell]]
    sheet: str | None = None
    delimiter: str | None = None
    units: Mapping[tuple[int, int], Cell] = field(default_factory=dict)  # stated outside the cell
    percents: Collection[tuple[int, int]] = ()  # cells that a spreadsheet shows as percentages
    hidden: Sequence[str] = ()  # the rows and columns that a spreadsheet does not show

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
        return " A decimal comma needs quotes here." * (self.delimiter == ",")

    @property
    def hidden_notice(self) -> list[str]:
        said = f"Hidden in the sheet, but read like the rest: {listed(self.hidden)}."
        return [said] if self.hidden else []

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

    def column_name(self, c: int) -> str:
        return str(c + 1) if self.sheet is None else column_letters(c)

    def place(self, r: int | None = None, c: int | None = None) -> str:
        """Where to look, as the user's editor or spreadsheet counts."""
        words = [] if self.sheet is None else [f"sheet {self.sheet!r}"]
        words += [] if r is None else [f"row {r + 1}"]
        words += [] if c is None else [f"column {self.column_name(c)}"]
        text = ", ".join(words)
        return text[:1].upper() + text[1:]


def column_letters(c: int) -> str:
    return (column_letters(c // 26 - 1) if c >= 26 else "") + chr(ord("A") + c % 26)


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
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if value != value else float(value)
    if isinstance(value, int) and (isinstance(value, bool) or abs(value) > 2**53):
        return str(value) if value.bit_length() < 1024 else "1e999"
    if isinstance(value, numbers.Number) and not isinstance(value, complex):
        return as_cell(float(value))  # type: ignore[arg-type]  # a Fraction or a Decimal too
    if isinstance(value, dt.time):
        value = dt.datetime.combine(EXCEL_DAY_ZERO, value, tzinfo=None) - EXCEL_DAY_ZERO
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < dt.timedelta(0) else ""
        clock = f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return clock.rstrip("0").rstrip(".")
    return str(value)
