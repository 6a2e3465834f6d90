"""Dates in a demand: which cells are dates, and the day, week or month that holds each."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import pairwise

from changeover._core.errors import Fault, InputError
from changeover._read.cells.cell import amount_in
from changeover._read.files.grid import Cell

_TIME_OF_DAY = r"(?:[ T,]+(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([ap]m)?(?:Z|[+-]\d\d:?\d\d)?)?"
_WEEKDAY = r"(?:[^\W\d]{2,10}[.,]? )?"
_DAY = r"(\d{1,4}[-./]\d\d?[-./]\d{1,4}|\d\d?[- ][a-z]{3,9}[- ]\d{2,4}|[a-z]{3,9} \d\d?,? \d{4})"
_MOMENT = re.compile(_WEEKDAY + _DAY + _TIME_OF_DAY, re.IGNORECASE)
_COMPACT = re.compile(r"20\d{6}")  # 20260302, as many exports write it

_DAY_ZERO = dt.datetime(1899, 12, 30)  # from which a spreadsheet counts its days
_LIKELY_DAYS = range(36_526, 73_051)  # the years 2000 to 2099

# Forms that can be read in one way only, with every separator written as a space.
_PLAIN_FORMS = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%d %b %y", "%b %d %Y", "%B %d %Y")
_DAY_FIRST = ("%d %m %Y", "%d %m %y")
_MONTH_FIRST = ("%m %d %Y", "%m %d %y")


def looks_like_date(cell: Cell) -> bool:
    """Whether a cell is a date, with the day first or the month first."""
    return bool(_moment(cell, _DAY_FIRST) or _moment(cell, _MONTH_FIRST))


def dates_of(cells: Iterable[Cell], place: str) -> dict[Cell, dt.datetime]:
    """The moment that each cell stands for. Cells that are no dates are left out.

    03/04/2026 is read as the other cells demand. If both readings fit them all, the one that keeps
    the dates closer together wins, since days in a row would otherwise lie months apart.
    """
    distinct = list(dict.fromkeys(cells))
    readings = [
        {cell: moment for cell in distinct if (moment := _moment(cell, forms))}
        for forms in (_DAY_FIRST, _MONTH_FIRST)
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
    return min(readings, key=_spread)


def spreadsheet_dates(cells: Iterable[Cell]) -> dict[Cell, dt.datetime]:
    """Dates that have lost their format, and show as a spreadsheet's count of days: 46083."""
    counts = {cell: found.value for cell in set(cells) if (found := amount_in(cell))}
    return {
        cell: _DAY_ZERO + dt.timedelta(days)
        for cell, days in counts.items()
        if _LIKELY_DAYS.start <= days < _LIKELY_DAYS.stop
    }


def bucket_of(moment: dt.datetime, bucket: str) -> str:
    """The name of the period that holds a moment: 2026-03-02, 2026-W10 or 2026-03."""
    if bucket == "week":
        year, week, _ = moment.isocalendar()
        return f"{year}-W{week:02}"
    return moment.strftime("%Y-%m" if bucket == "month" else "%Y-%m-%d")


def _spread(moments: Mapping[Cell, dt.datetime]) -> dt.timedelta:
    """How far the dates move, from each one to the next in the file."""
    return sum((abs(b - a) for a, b in pairwise(moments.values())), dt.timedelta())


def _moment(cell: Cell, numeric_forms: tuple[str, ...]) -> dt.datetime | None:
    text = cell if isinstance(cell, str) else f"{cell:.15g}"
    if _COMPACT.fullmatch(text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if not (found := _MOMENT.fullmatch(text)):
        return None
    day = re.sub(r"[-./, ]+", " ", found[1])
    hour, minute, second = (int(digits or 0) for digits in found.group(2, 3, 4))
    if half_of_day := found[5]:
        hour = hour % 12 + (12 if half_of_day.lower() == "pm" else 0)
    for form in (*_PLAIN_FORMS, *numeric_forms):
        with suppress(ValueError):
            return dt.datetime.strptime(day, form).replace(hour=hour, minute=minute, second=second)
    return None
