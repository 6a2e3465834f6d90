"""What a result says, apart from how a terminal, a page or a workbook shows it.

A `Report` has a top, for the reader who decides, and `Section`s. A section is a list of blocks: a
paragraph (a `str`), `Lines`, `Facts`, a `Table`, a `Sheet` or a `Chart`. All text is plain text,
and each renderer escapes it. Numbers stay numbers, so that a workbook can hold them; their class,
such as `Time` or `Share`, tells a renderer how to write them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, SupportsFloat

from changeover._core.text import order, rounded, timed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LONG_NAME = 8  # letters; with longer names, a heat map numbers its columns
WIDTH = 7.4  # inches; a chart this wide prints at about its own size
_MINUTES_IN: dict[str | None, int] = {"h": 60, "min": 1}


class Share(float):
    """A fraction of 1, shown as a percentage."""


class Time(float):
    """A time that a page writes with its unit, which may be a smaller one: 25 min for 0.4167 h."""

    unit: str | None

    def __new__(cls, time: SupportsFloat, unit: str | None) -> Self:
        made = super().__new__(cls, time)
        made.unit = unit
        return made


class Moment(Time):
    """A working time, such as that since the start. A page writes it as 3:05 h."""


class LongTime(Time):
    """A changeover long enough to prepare for. A page or a workbook stresses its row."""


class Figure(str):
    """Text that stands for a number, such as "<=175": it is set right and never broken."""

    __slots__ = ()


@dataclass(frozen=True)
class Orders:
    """Parts in order, in a table's last column. Several orders tie, and `more` says what is cut."""

    orders: Sequence[Sequence[str]]
    more: str = ""


Cell = str | float | Orders | None


def cell_text(value: Cell) -> str:
    """A cell as a page shows it."""
    if isinstance(value, str):
        return value
    if isinstance(value, Orders):
        return " | ".join([*map(order, value.orders), *filter(None, [value.more])])
    if value is None or not math.isfinite(value):
        return "–"
    if isinstance(value, Share):
        return f"{value:.1%}"
    if isinstance(value, Moment) and value.unit in _MINUTES_IN:
        hours, minutes = divmod(round(_MINUTES_IN[value.unit] * value), 60)
        return f"{hours}:{minutes:02} h"
    return timed(value, value.unit) if isinstance(value, Time) else rounded(value)


@dataclass(frozen=True)
class Headline:
    """One of the few figures at the top."""

    label: str
    value: Cell
    note: str = ""


@dataclass(frozen=True)
class Table:
    """Rows under headings. In a workbook, each table is a sheet of its own."""

    title: str
    header: Sequence[str]  # may be empty
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    page_rows: int = 200  # a page shows the first so many; with 0, it leaves the table out
    page_letters: int = 400  # a page cuts a cell's text here
    marked: frozenset[int] = frozenset()  # the rows to stress
    in_workbook: bool = True
    bars: Sequence[str] = ()  # headings; a page draws these columns as bars too, on one scale
    page_starts: Sequence[int] = ()  # the rows at which a printed page starts
    for_machine: bool = False  # a run sheet, which is laid out to be printed and handed on

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers and is therefore aligned on the right."""
        if not self.rows:
            return [False] * len(self.header)
        return [
            any(isinstance(cell, int | float | Figure) for cell in column)
            or all(cell is None for cell in column)
            for column in zip(*self.rows, strict=True)
        ]

    def is_stressed(self, at: int) -> bool:
        """Whether this row is marked, or holds a long changeover."""
        return at in self.marked or any(isinstance(cell, LongTime) for cell in self.rows[at])

    def bar_length(self, row: int, column: int) -> float | None:
        """A cell's share of the longest bar in the table; None if it has no bar."""
        columns = [at for at, heading in enumerate(self.header) if heading in self.bars]
        value = self.rows[row][column]
        if column not in columns or not isinstance(value, float):
            return None
        cells = (each[at] for each in self.rows for at in columns)
        return value / (max(cell for cell in cells if isinstance(cell, float)) or 1)

    def without(self, *headings: str) -> Table:
        """For the terminal: untitled, and without these columns."""
        kept = [at for at, heading in enumerate(self.header) if heading not in headings]
        rows = [[row[at] for at in kept] for row in self.rows]
        return Table("", [self.header[at] for at in kept], rows)


def square(title: str, corner: str, parts: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
    """A matrix for the terminal. Where names make poor headings, columns take the rows' numbers."""
    top = side = list(parts)
    longest = max(map(len, parts))
    header_width = longest + sum(len(part) + 2 for part in parts)
    if longest > 4 and header_width > 78:  # a shorter name is no wider than a time
        top = [str(at) for at in range(1, len(parts) + 1)]
        side = [f"{at:>2} {part}" for at, part in zip(top, parts, strict=True)]
    return Table(title, [corner, *top], [[a, *row] for a, row in zip(side, rows, strict=True)])


@dataclass(frozen=True)
class Sheet:
    """A long table that only a workbook holds, so that a page never pays for its rows."""

    make: Callable[[], Table]


@dataclass(frozen=True)
class Chart:
    """Drawn only when it is shown, which a workbook does not. `draw` fills the axes it is given."""

    caption: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = (WIDTH, 3.2)  # inches


@dataclass(frozen=True)
class Lines:
    """Sentences under one another; under a title, they are a list."""

    items: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Facts:
    """Each text beside its name. A line feed in a text starts a new line."""

    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Listing:
    """For the terminal: orders, which must not push the answer off the last screen.

    Listings that fill more than a screen are printed only with --orders. One that ends an output
    of more than a screen moves up, under the heading. Where `blocks` has only the first series of
    a long campaign, `in_full` makes them all for --orders.
    """

    blocks: Sequence[Block]
    in_full: Callable[[], Sequence[Block]] | None = None


Block = str | Lines | Facts | Table | Sheet | Chart | Listing


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. A section without blocks is left out."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Report:
    """All that one result says.

    A page shows, from the top: the title, the cautions, the first paragraph of the lead in bold,
    the headlines, the rest of the lead, and the sections. The terminal prints only `brief`. The
    sections and the chart are made when they are asked for, so the terminal loads no drawing
    library.
    """

    title: str
    subtitle: str = ""
    lead: Sequence[str]  # the recommendation, and then what qualifies it
    cautions: Sequence[str] = ()  # what no reader may miss, such as a time-out
    headlines: Sequence[Headline] = ()
    previewed: Sequence[Headline] = ()  # for a notebook, in place of a table that a page has
    brief: Sequence[Block] = ()
    sections: Callable[[], Sequence[Section]]
    chart: Callable[[], Chart]  # for --plot; a page shows it only where a section holds it
