"""What a report says, apart from how a page or a workbook shows it. All text is plain text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH = 7.4  # inches; a chart this wide prints at about its own size


class Share(float):
    """A fraction of 1, shown as a percentage."""


Cell = str | float | None


@dataclass(frozen=True)
class Headline:
    """One of the few figures at the top."""

    label: str
    value: Cell
    note: str = ""


@dataclass(frozen=True)
class Table:
    """A sheet of its own in a workbook. A page shows the first `page_rows`; with 0, nothing."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    page_rows: int = 200
    page_letters: int = 400  # a page cuts a cell's text here
    marked: frozenset[int] = frozenset()  # the rows to stress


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
class Order:
    """For the shop floor, on a page only: each series' name, then its parts and changeovers.

    In a series, text is a part and a number is the changeover between its neighbours.
    """

    title: str
    series: Sequence[tuple[str, Sequence[str | float]]]
    note: str = ""


Block = str | Table | Sheet | Chart | Order


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, kw_only=True)
class Report:
    """`lead` is the recommendation, and `cautions` what no reader may miss, such as a time-out."""

    title: str
    subtitle: str = ""
    lead: Sequence[str]
    cautions: Sequence[str] = ()
    headlines: Sequence[Headline] = ()
    sections: Sequence[Section]
    main_chart: Chart  # for --plot; a page shows it only where a section holds it
