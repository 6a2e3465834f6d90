"""A cell that says when something happened: a date, a time of day, or both."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from changeover._read.cells.cell import amount_in
from changeover._read.files.grid import Cell, label, quoted

DAY = 86_400  # seconds
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MOMENT = re.compile(
    r"""(?:[^\W\d]{2,12}\.?,?\ (?=\d{1,4}[-./]|\d+\ [a-z]|[a-z]))?  # a weekday
    (?P<date>\d{1,4}[-./]\ ?\d\d?[-./]\ ?\d{1,4}\.?|\d\d?[-.\ ]+[a-z]{3,9}[-.,\ ]+(?:\d\d){1,2}
        |[a-z]{3,9}\.?\ \d\d?,?\ \d{4})?
    (?:(?:^|[t,\ ]+)(?P<hours>\d\d?):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?
        \ ?(?:(?P<half>[ap])\.?m\.?|uhr|h)?
        \ ?(?:z|utc|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?)?
    """,
    re.VERBOSE,
)
_SERIAL_ZERO = dt.date(1899, 12, 30)  # from which a spreadsheet counts its days
_FIRST_SERIAL, _LAST_SERIAL = 36_526, 73_051  # the years 2000 to 2099
_EITHER_ORDER = r"(?<!\d)\d\d?[-/] ?\d\d?[-/] ?\d{2,4}"  # of day and month
_LONGEST = 60  # characters of any of these forms


class Moment(NamedTuple):
    """Each half is None if the cell does not give it."""

    midnight: int | None  # of its day, in seconds from the year 1
    seconds: float | None  # since that midnight
    zone: int = 0  # seconds by which the clock is ahead of UTC, if the cell says so


def moment(cell: Cell, day_first: bool = True) -> Moment | None:
    """The moment in a cell, or None. `day_first` settles whether 05/06/2025 is in June."""
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return None
    found = _MOMENT.fullmatch(" ".join(label(cell).lower().split()))
    if not found or not (found["date"] or found["hours"]):
        return None
    day = _date(found["date"], day_first) if found["date"] else None
    if found["date"] and day is None:
        return None
    return Moment(day.toordinal() * DAY if day else None, _seconds(found), _zone(found))


def serial_moment(cell: Cell) -> Moment | None:
    """The moment of a number such as 45782.25, which is how a spreadsheet stores a date."""
    found = amount_in(cell)
    if found is None or found.unit or not _FIRST_SERIAL <= found.value < _LAST_SERIAL:
        return None
    days, seconds = divmod(round(found.value * DAY), DAY)
    return Moment((_SERIAL_ZERO.toordinal() + days) * DAY, seconds)


def is_moment(cell: Cell) -> bool:
    """Whether the cell is a moment in either order of day and month."""
    return bool(moment(cell) or moment(cell, day_first=False))


def is_dated(cell: Cell) -> bool:
    """Whether the cell is a moment with a date."""
    found = moment(cell) or moment(cell, day_first=False)
    return found is not None and found.midnight is not None


def day_comes_first(cells: Iterable[Cell], notices: list[str]) -> bool:
    """The order of day and month that makes most cells dates, and then brings them closest."""
    in_doubt = (re.search(_EITHER_ORDER, label(cell)) for cell in cells)
    distinct = list(dict.fromkeys(found[0] for found in in_doubt if found))

    def days(day_first: bool) -> list[int]:
        found = (moment(cell, day_first) for cell in distinct)
        return [each.midnight for each in found if each and each.midnight]

    european, american = days(True), days(False)
    if european == american or len(european) != len(american):
        return len(european) >= len(american)
    day_first = max(european) - min(european) <= max(american) - min(american)
    example = next(cell for cell in distinct if moment(cell) != moment(cell, day_first=False))
    notices.append(
        f"Dates such as {quoted(example)} were read with the {'day' if day_first else 'month'} "
        "first, which puts them closest together. To be sure, write them as 2025-12-31."
    )
    return day_first


@lru_cache(maxsize=4096)
def _date(text: str, day_first: bool) -> dt.date | None:
    fields = re.findall(r"\d+|[a-z]+", text)
    names = [each for each in fields if each.isalpha()]
    if names:
        if names[0][:3] not in _MONTHS.split():
            return None
        month = _MONTHS.split().index(names[0][:3]) + 1
        day, year = (int(each) for each in fields if each.isdigit())
    elif len(fields[0]) == len("2025"):
        year, month, day = map(int, fields)
    elif day_first or "." in text:  # nobody writes the month first with points
        day, month, year = map(int, fields)
    else:
        month, day, year = map(int, fields)
    try:
        return dt.date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        return None


def _seconds(found: re.Match[str]) -> float | None:
    if not found["hours"]:
        return None
    hours, minutes = int(found["hours"]), int(found["minutes"])
    if found["half"]:
        hours = hours % 12 + (12 if found["half"] == "p" else 0)
    return 3600 * hours + 60 * minutes + float((found["seconds"] or "0").replace(",", "."))


def _zone(found: re.Match[str]) -> int:
    hours, minutes = found["zone"] or "+0", found["zone_minutes"] or "0"
    return 3600 * int(hours) + 60 * int(hours[0] + minutes)
