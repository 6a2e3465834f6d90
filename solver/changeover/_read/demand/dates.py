"""Dates in a demand: which cells are dates, and the day, week or month that holds each."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from changeover._core.errors import Fault, InputError
from changeover._read.cells import moments
from changeover._read.cells.cell import amount_in
from changeover._read.files.grid import Cell

_COMPACT = re.compile(r"20\d{6}")  # 20260302, as many exports write it


def looks_like_date(cell: Cell) -> bool:
    """Whether a cell is a date, with the day first or the month first."""
    return bool(_moment(cell, day_first=True) or _moment(cell, day_first=False))


def dates_of(cells: Iterable[Cell], place: str, notices: list[str]) -> dict[Cell, dt.datetime]:
    """The moment that each cell stands for. Cells that are no dates are left out.

    03/04/2026 is read as the other cells demand. If both readings fit them all, one that makes
    each the first of a month wins. Otherwise the one that keeps the dates closer together does,
    since days in a row would lie months apart by the other.
    """
    distinct = list(dict.fromkeys(cells))
    readings = [
        {cell: moment for cell in distinct if (moment := _moment(cell, order))}
        for order in (True, False)
    ]
    day_first, month_first = readings
    if len(day_first) != len(month_first) or day_first == month_first:
        return max(readings, key=len)
    doubtful = next(cell for cell in day_first if day_first[cell] != month_first.get(cell))
    if "/" not in str(doubtful) or len(day_first) == 1:
        return day_first  # only with strokes does anybody write the month first
    if _spread(day_first) == _spread(month_first):
        cause = f"{doubtful!r} could have the day first or the month first."
        raise InputError(Fault(cause, place, suggestion="Write the dates as 2026-03-02."))
    monthly = [each for each in readings if all(date.day == 1 for date in each.values())]
    chosen = min(monthly or readings, key=_spread)
    first = "day" if chosen is day_first else "month"
    notices.append(
        f"Dates such as {doubtful!r} were read with the {first} first. "
        "To be sure, write them as 2026-03-02."
    )
    return chosen


def spreadsheet_dates(cells: Iterable[Cell]) -> dict[Cell, dt.datetime]:
    """Dates that have lost their format, and show as a spreadsheet's count of days: 46083."""
    dates = {cell: _as_datetime(moments.serial_moment(cell)) for cell in set(cells)}
    return {cell: date for cell, date in dates.items() if date}


def ranks_of(cells: Sequence[Cell]) -> list[float]:
    """A number for each cell that sorts them, if all are dates, times of day or numbers."""
    distinct = set(cells)
    if all(map(looks_like_date, distinct)):
        day_first = moments.day_comes_first(distinct, [])
        found = [moments.moment(cell, day_first) for cell in cells]
        ranks = [(each.midnight or 0) + (each.seconds or 0) for each in found if each]
    else:
        ranks = [amount.value for cell in cells if (amount := amount_in(cell))]
    return ranks if len(ranks) == len(cells) else []


def bucket_of(moment: dt.datetime, bucket: str) -> str:
    """The name of the period that holds a moment: 2026-03-02, 2026-W10 or 2026-03."""
    if bucket == "week":
        year, week, _ = moment.isocalendar()
        return f"{year}-W{week:02}"
    return moment.strftime("%Y-%m" if bucket == "month" else "%Y-%m-%d")


def _spread(moments: Mapping[Cell, dt.datetime]) -> dt.timedelta:
    """How far the dates move, from each one to the next in the file."""
    return sum((abs(b - a) for a, b in pairwise(moments.values())), dt.timedelta())


def _moment(cell: Cell, day_first: bool) -> dt.datetime | None:
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    if _COMPACT.fullmatch(text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    return _as_datetime(moments.moment(text, day_first))


def _as_datetime(found: moments.Moment | None) -> dt.datetime | None:
    """By the plant's own clock, whatever its time zone is. None if there is no date."""
    if found is None or found.midnight is None:
        return None
    day = dt.datetime.fromordinal(found.midnight // moments.DAY)
    return day + dt.timedelta(seconds=min(found.seconds or 0, moments.DAY - 1))
