"""The columns that say when each row began and ended, and the intervals that they give.

In a long table such an interval is a changeover, and in a log it is a batch. A start or an end
is a date with its time of day, those two in columns of their own, a time of day alone, or a plain
number such as the minutes since a shift began.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.problem import Matrix
from changeover._read.cells.cell import is_blank, is_time
from changeover._read.cells.moments import (
    DAY,
    Moment,
    day_comes_first,
    is_dated,
    is_moment,
    moment,
    serial_moment,
)
from changeover._read.cells.times import Context, parse
from changeover._read.cells.units import stated_unit
from changeover._read.cells.words import END, FROM, START, TO, says, words
from changeover._read.files.grid import Cell, Grid, as_cell, label, listed, quoted
from changeover._read.layouts.table import Remarks
from changeover._read.options import Options

_SAMPLE = 200  # rows that tell what a column holds
_LEAST_DATE_AS_NUMBER = 20_000  # a spreadsheet counts days since 1900, and this is in 1954


class Stamp(NamedTuple):
    """The column of a start's or an end's time, and that of its date if it has one apart."""

    time: int
    date: int | None = None


class Span(NamedTuple):
    """Where the rows have their starts and their ends."""

    start: Stamp
    end: Stamp
    headings: Mapping[int, Cell]
    is_plain: bool = False  # they are numbers, and no dates or times of day
    is_serial: bool = False  # they are a spreadsheet's numbers for dates

    def is_given(self, cell: Cell) -> bool:
        """Whether a cell is a start or an end."""
        return is_time(cell) if self.is_plain or self.is_serial else is_moment(cell)

    @property
    def columns(self) -> set[int]:
        return {c for c in (*self.start, *self.end) if c is not None}

    @property
    def names(self) -> tuple[str, str]:
        """The headings of the start and the end, for a message."""
        return quoted(self.headings[self.start.time]), quoted(self.headings[self.end.time])

    @property
    def heading(self) -> str:
        """What would head a column of the differences, so that it states their unit."""
        stated = stated_unit(label(self.headings[self.end.time])) if self.is_plain else None
        unit = stated.unit if stated else None if self.is_plain else "min"
        return f"difference ({unit})" if unit else ""

    def between(self, earlier: float, later: float) -> Cell:
        """The time from one moment to another, in the unit of `heading`; blank if one is NaN."""
        difference = round(later - earlier, 9 if self.is_plain else 3)  # without a float's noise
        return as_cell(difference if self.is_plain else difference / 60)


class Interval(NamedTuple):
    """In seconds, or as plain numbers. Either is NaN if its cell is blank or at fault."""

    start: float
    end: float


def find_span(grid: Grid, headings: Mapping[int, Cell], rows: Sequence[int]) -> Span | None:
    """The start and the end among these columns, if there are both."""
    cells = {c: _sampled(grid, c, rows) for c in headings}
    moments = [c for c in headings if _mostly(is_moment, cells[c])]
    clocks = [c for c in moments if any(":" in str(cell) for cell in cells[c])]
    dates = [c for c in moments if c not in clocks]
    if pair := _start_and_end(headings, clocks, START | FROM, END | TO | {"bis"}):
        if _is_standstill(grid, headings, pair, rows):
            pair = pair[1], pair[0]
        return Span(*_stamps(headings, pair, dates), headings)
    dated = [c for c in clocks if _mostly(is_dated, cells[c])]
    if len(dated) == 2:  # whatever their headings are
        return Span(Stamp(dated[0]), Stamp(dated[1]), headings)
    numbers = [c for c in headings if c not in moments and _mostly(is_time, cells[c])]
    if pair := _start_and_end(headings, numbers, START, END):
        is_serial = all(_are_serial(cells[c], headings[c]) for c in pair)
        return Span(Stamp(pair[0]), Stamp(pair[1]), headings, not is_serial, is_serial)
    return None


def _is_standstill(
    grid: Grid, headings: Mapping[int, Cell], pair: tuple[int, int], rows: Sequence[int]
) -> bool:
    """Whether the rows run from the machine's stop to its start: mostly, "stop" comes first."""
    start, stop = pair
    if stop > start or not says(headings[stop], frozenset({"stop", "stopped"})):
        return False
    both = ((moment(grid.cell(r, stop)), moment(grid.cell(r, start))) for r in rows[:_SAMPLE])
    is_earlier = [_in_seconds(a) < _in_seconds(b) for a, b in both if a and b]
    return 2 * sum(is_earlier) > len(is_earlier)


def is_time_of_day(grid: Grid, c: int, heading: Cell, rows: Sequence[int]) -> bool:
    """Whether a column says when, and not how long. A "stop" or a "start-up" may be a duration."""
    said = set(words(heading))
    is_headed_so = bool(said & (START | END)) and not said & {"stop", "up"}
    return is_headed_so and _mostly(is_moment, _sampled(grid, c, rows))


def _sampled(grid: Grid, c: int, rows: Sequence[int]) -> list[Cell]:
    return [cell for cell in grid.column(c, rows[:_SAMPLE]) if not is_blank(cell)]


def _are_serial(cells: list[Cell], heading: Cell) -> bool:
    """Whether numbers are dates of this century, some with a time of day, without a format."""
    found = list(map(serial_moment, filter(is_time, cells)))
    has_clock = any(each and each.seconds for each in found)
    return all(found) and has_clock and not stated_unit(label(heading))


def _mostly(holds: Callable[[Cell], bool], cells: list[Cell]) -> bool:
    return 2 * sum(map(holds, cells)) > len(cells)


def _start_and_end(
    headings: Mapping[int, Cell], columns: list[int], early: frozenset[str], late: frozenset[str]
) -> tuple[int, int] | None:
    """Of the columns, the one headed as a start and the one headed as an end."""
    starts = [c for c in columns if says(headings[c], early) and not says(headings[c], late)]
    ends = [c for c in columns if says(headings[c], late) and not says(headings[c], early)]
    if not (starts and ends):
        return None
    if len(starts) > 1 or len(ends) > 1:
        names = listed(quoted(headings[c]) for c in sorted(starts + ends))
        cause = f"Several columns could hold the start or the end: {names}."
        raise InputError(Fault(cause, suggestion="Keep one of each."))
    return starts[0], ends[0]


def _stamps(
    headings: Mapping[int, Cell], times: tuple[int, int], dates: list[int]
) -> tuple[Stamp, Stamp]:
    """A column of dates is the start's, unless it is headed as the end's."""
    of_end = [c for c in dates if says(headings[c], END | TO)]
    of_start = [c for c in dates if c not in of_end]
    of_start.sort(key=lambda c: not says(headings[c], START | FROM))
    return Stamp(times[0], next(iter(of_start), None)), Stamp(times[1], next(iter(of_end), None))


def intervals(
    grid: Grid, span: Span, rows: Sequence[int], options: Options, remarks: Remarks
) -> list[Interval]:
    """Each row's start and end. An end without a date is on the start's day, or on the next."""
    read = _plain_intervals if span.is_plain else _clock_intervals
    found = read(grid, span, rows, options, remarks)
    for k, (r, (start, end)) in enumerate(zip(rows, found, strict=True)):
        if end < start:
            started = quoted(grid.cell(r, span.start.time))
            cause = f"{quoted(grid.cell(r, span.end.time))} is before the start, {started}."
            remarks.fault(grid.place(r, span.end.time), cause)
            found[k] = Interval(start, start)
    return found


def _clock_intervals(
    grid: Grid, span: Span, rows: Sequence[int], _: Options, remarks: Remarks
) -> list[Interval]:
    """In seconds since the year 1, or since midnight where the rows have no dates."""
    cells = (cell for c in sorted(span.columns) for cell in grid.column(c, rows))
    as_moment = _moment_reader(span, cells, remarks.notices)
    read = partial(_moment_at, grid, as_moment, remarks)
    starts = [read(r, span.start) for r in rows]
    has_dates = any(start.midnight for start in starts)
    found, overnight = [], []
    for r, start in zip(rows, starts, strict=True):
        end = read(r, span.end)
        if has_dates and start.midnight is None and start.seconds is not None:
            remarks.fault(grid.place(r, span.start.time), "this start has no date, as others do.")
        has_own_date = start.midnight and end.midnight
        began = _in_seconds(start)
        ended = _in_seconds(end if has_own_date else end._replace(midnight=start.midnight))
        if ended < began and not has_own_date:
            ended += DAY
            overnight.append(r)
        found.append(Interval(began, ended))
    if overnight:
        remarks.notices.append(
            "An end that is earlier in the day than its start was taken to be after midnight: "
            f"{listed(map(grid.row_name, overnight), 5)}."
        )
    return found


def _moment_reader(
    span: Span, cells: Iterable[Cell], notices: list[str]
) -> Callable[[Cell], Moment | None]:
    """How to read these cells: as a spreadsheet's numbers, or with the day or the month first."""
    if not span.is_serial:
        return partial(moment, day_first=day_comes_first(cells, notices))
    start, end = span.names
    notices.append(f"The numbers under {start} and {end} were read as a spreadsheet's dates.")
    return serial_moment


def _in_seconds(when: Moment) -> float:
    return math.nan if when.seconds is None else (when.midnight or 0) + when.seconds - when.zone


def _moment_at(
    grid: Grid, as_moment: Callable[[Cell], Moment | None], remarks: Remarks, r: int, stamp: Stamp
) -> Moment:
    """A row's start or end. It has no seconds if its time is blank or at fault."""
    found: list[Moment] = []
    for c in (c for c in stamp if c is not None):
        cell = grid.cell(r, c)
        when = as_moment(cell)
        if when is None and not is_blank(cell):
            cause = f"{quoted(cell)} is no date or time of day."
            remarks.fault(grid.place(r, c), cause, "Write it as in 2025-12-31 14:30.")
        found.append(when or Moment(None, None))
    midnight, seconds, zone = found[0]
    if midnight and seconds is None:
        return Moment(midnight, 0)  # a workbook gives 0:00 as the date alone
    return Moment(midnight or found[-1].midnight, seconds, zone)


def _plain_intervals(
    grid: Grid, span: Span, rows: Sequence[int], options: Options, remarks: Remarks
) -> list[Interval]:
    """Numbers are subtracted as they are, unless they look like dates or times of day."""
    places = [(r, stamp.time) for r in rows for stamp in (span.start, span.end)]
    cells = [grid.cell(*at) for at in places]
    context, plain = Context(delimiter=grid.delimiter), Options(decimal=options.decimal)
    read = parse(cells, context, plain, remarks.notices)
    for at, cell in zip(places, cells, strict=True):
        if cell in read.faults:
            remarks.faults.append(replace(read.faults[cell], place=grid.place(*at)))
    given = read.values[np.isfinite(read.values)]
    units = {stated_unit(label(span.headings[c])) for c in span.columns}
    symbols = {stated.unit if stated else None for stated in units}
    if read.unit or len(symbols) > 1 or (symbols == {None} and _are_clocks(given)):
        start, end = span.names
        raise InputError(
            Fault(
                f"The numbers under {start} and {end} could be times of day, dates or durations.",
                suggestion="Write a time of day as 14:30. If they only need subtracting, write "
                "bare numbers, and give both headings the same unit, as in 'start (min)'.",
            )
        )
    return [Interval(*pair) for pair in read.values.reshape(-1, 2).tolist()]


def _are_clocks(values: Matrix) -> bool:
    """Whether numbers could be 1430 or 14.30 for 14:30, or a spreadsheet's count of days."""
    if not len(values) or values.min() >= _LEAST_DATE_AS_NUMBER or values.max() < 1:
        return bool(len(values))
    is_whole = bool((values % 1 == 0).all())
    hours, minutes = np.divmod(values if is_whole else np.round(100 * values), 100)
    return bool(hours.max() <= 24 and minutes.max() < 60 and hours.min() < hours.max())
