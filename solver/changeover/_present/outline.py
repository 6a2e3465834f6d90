"""What a result says, apart from how a terminal, a page or a workbook shows it.

All text is plain text, and numbers stay numbers until `cell_text` writes them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self, SupportsFloat

from changeover._core.text import order, rounded, timed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LONG_NAME = 8  # letters; with longer names, charts and run sheets number the parts
WIDTH = 7.4  # inches; a chart this wide prints at about its own size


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
    """A time since the start, which a page writes in hours and minutes: 3:05 h."""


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
    if isinstance(value, Moment) and value.unit == "h":
        return "{}:{:02} h".format(*divmod(round(60 * value), 60))
    return timed(value, value.unit) if isinstance(value, Time) else rounded(value)


@dataclass(frozen=True)
class Headline:
    """One of the few figures at the top."""

    label: str
    value: Cell
    note: str = ""


class Figure(str):
    """Text that stands for a number, such as "<=175": it is set right and never broken."""

    __slots__ = ()


@dataclass(frozen=True)
class Table:
    """A sheet of its own in a workbook. A page shows the first `page_rows`; with 0, nothing."""

    title: str
    header: Sequence[str]  # may be empty
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    page_rows: int = 200
    page_letters: int = 400  # a page cuts a cell's text here
    marked: frozenset[int] = frozenset()  # the rows to stress
    in_workbook: bool = True

    @property
    def numeric(self) -> list[bool]:
        """The columns to align on the right."""
        return [
            any(isinstance(cell, int | float | Figure) for cell in column)
            or all(cell is None for cell in column)
            for column in zip(*self.rows, strict=True)
        ] or [False] * len(self.header)

    def without(self, *headings: str) -> Table:
        """For the terminal: untitled, and without these columns."""
        kept = [at for at, heading in enumerate(self.header) if heading not in headings]
        header, *rows = ([row[at] for at in kept] for row in (self.header, *self.rows))
        return Table("", list(map(str, header)), rows)


def square(title: str, corner: str, parts: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Table:
    """A matrix for the terminal. Where names make poor headings, columns take the rows' numbers."""
    top = side = list(parts)
    longest = max(map(len, parts))
    if longest > 4 and longest + sum(len(part) + 2 for part in parts) > 78:
        top = [str(at) for at in range(1, len(parts) + 1)]
        side = [f"{at:>2} {part}" for at, part in zip(top, parts, strict=True)]
    return Table(title, [corner, *top], [[a, *row] for a, row in zip(side, rows, strict=True)])


@dataclass(frozen=True)
class Sheet:
    """A long table that only a workbook holds, so that a page never pays for its rows."""

    title: str
    header: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Cell]]]


@dataclass(frozen=True)
class Chart:
    """Drawn only when it is shown, which a workbook does not. `draw` fills the axes it is given."""

    caption: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = (WIDTH, 3.2)


@dataclass(frozen=True)
class Lines:
    """Sentences under one another; under a title, they are a list."""

    items: Sequence[str]
    title: str = ""


@dataclass(frozen=True)
class Facts:
    """Each text beside its name. A line feed in a text starts a new line."""

    facts: Sequence[tuple[str, str]]


Block = str | Lines | Facts | Table | Sheet | Chart


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Report:
    """`lead` is the recommendation, and `cautions` what no reader may miss, such as a time-out.

    `brief` is the choice of blocks that the terminal prints. The sections and the chart are made
    only when they are asked for, so the terminal loads no drawing library.
    """

    title: str
    subtitle: str = ""
    lead: Sequence[str]
    cautions: Sequence[str] = ()
    headlines: Sequence[Headline] = ()
    brief: Sequence[Block] = ()
    sections: Callable[[], Sequence[Section]]
    chart: Callable[[], Chart]  # for --plot; a page shows it only where a section holds it
