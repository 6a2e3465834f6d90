"""From a demand's file, DataFrame or dictionary to its periods, each with its parts in order."""

import datetime as dt
import math
import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from changeover._core.errors import Fault, InputError, notice
from changeover._core.exact import meant
from changeover._core.options import flag, spelling
from changeover._core.options.reading import Assignments
from changeover._core.problem import MAX_PARTS, Problem
from changeover._core.text import count
from changeover._read.cells.cell import Amount, amount_in, is_blank
from changeover._read.cells.words import key
from changeover._read.container import Container
from changeover._read.demand.dates import bucket_of, dates_of, ranks_of, spreadsheet_dates
from changeover._read.demand.headings import (
    Mark,
    heads_parts,
    is_a_period,
    measure_in,
    quantity_in,
    singular,
    stem,
)
from changeover._read.demand.names import loosely, namings_of
from changeover._read.demand.rates import Pace, piece_times
from changeover._read.demand.shapes import Choices, find_demand
from changeover._read.demand.table import DemandTable, Entry
from changeover._read.files.content import called, file_name, naming
from changeover._read.files.grid import Cell, Grid, as_cell, label, quoted
from changeover._read.files.survey import NO_VALUE
from changeover._read.options import DECIMAL_MARKS, Options

MAX_PERIODS = 1100  # three years of days, or one year of three shifts a day
_FAULTS_SOUGHT = 100  # unknown names, each of which is compared with all the parts


class Lot(NamedTuple):
    """One row or cell of the demand. The lots of one part in a period make one batch."""

    part: str
    quantity: Fraction | None
    processing: Fraction | None  # in the problem's unit


@dataclass(frozen=True)
class Demand:
    """Each period's lots by its name. Periods and lots are in the order in which they come."""

    periods: dict[str, list[Lot]]
    origin: str | None  # the file and its sheet, for a report to name


@dataclass(frozen=True)
class Asked:
    """What the user has said of the demand: the options of `schedule`, and two of the line's."""

    demand_sheet: str | None = None
    demand_range: str | None = None
    demand_where: Assignments = None
    period_column: str | None = None
    quantity_column: str | None = None
    bucket: str | None = None  # gathers dated periods into days, weeks or months
    as_current: bool = False  # the order of the rows counts
    pace: Pace | None = None
    encoding: str | None = None
    decimal: str | None = None

    def reading_options(self) -> Options:
        """Those that the reader of every table knows."""
        return Options(
            sheet=None if self.demand_sheet is None else str(self.demand_sheet),
            range=self.demand_range,
            where=self.demand_where,
            encoding=self.encoding,
            decimal=self.decimal,
        )


def read_demand(source: object, problem: Problem, asked: Asked) -> Demand:
    """Read the demand for a line, and give a notice of all that had to be assumed."""
    container, facts = Container(), _headings_of_facts(problem, asked.pace)
    with naming(source), spelling(_as_demand_option):
        options = asked.reading_options()
        choices = Choices(
            asked.period_column, asked.quantity_column, options.chosen_values, bool(asked.bucket)
        )
        find = partial(find_demand, namings=namings_of(problem), facts=facts, choices=choices)
        if isinstance(source, str | os.PathLike) or hasattr(type(source), "read"):
            file: Any = source
            table = container.search(container.open(file, options), find)
        elif isinstance(source, Mapping):
            _refuse_options_of_tables(asked)
            table = _table_of_dictionary(source, problem)
        else:
            grid, cells = _grid_of_frame(source), options.cell_range
            table = find(grid.cut_to(cells) if cells else grid)
        periods = _Reading(table, options).periods(asked, problem)
    for message in container.notices + table.remarks.told():
        notice(called(source) + message)
    sheet = f", sheet {container.sheet!r}" if container.sheet else ""
    origin = Path(file_name(source)).name
    return Demand(periods, f"{origin}{sheet}" if origin else None)


def _as_demand_option(name: str, value: str | None) -> str | None:
    """The reader's --sheet is this command's --demand-sheet, and so with --range and --where."""
    return flag(f"demand_{name}", value) if name in ("sheet", "range", "where") else None


def _refuse_options_of_tables(asked: Asked) -> None:
    for name in ("demand_range", "demand_where", "period_column", "quantity_column"):
        if getattr(asked, name):
            raise InputError(Fault("a dictionary has no rows or columns to choose.", flag(name)))


def _headings_of_facts(problem: Problem, pace: Pace | None) -> set[str]:
    """The columns that are no demand: the rate, the attributes, and what else describes a part.

    A line's table of parts may also hold the demand, so its other columns of numbers stay open.
    """
    facts = [pace.column] if pace else []
    facts += problem._causes.attributes if problem._causes else ()
    for heading, cells in problem._part_table.columns.items() if problem._part_table else ():
        if not is_a_period(heading) and not any(map(amount_in, cells.values())):
            facts.append(heading)
    return set(map(key, facts))


def _grid_of_frame(source: object) -> Grid:
    """A DataFrame as a sheet would hold it. An index that only counts the rows is left out."""
    pandas = sys.modules.get("pandas")  # there is no DataFrame without it
    if not pandas or not isinstance(source, pandas.DataFrame | pandas.Series):
        raise InputError(
            "A demand is a path, a DataFrame, or a dictionary from each period's name to its "
            f"parts, not this {type(source).__name__}."
        )
    frame = pandas.DataFrame(source)
    headings = [" ".join(map(str, h)) if isinstance(h, tuple) else h for h in frame.columns]
    rows = [headings, *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
    unnamed_numbers = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    has_parts_column = any(isinstance(cell, str) for row in rows[1:2] for cell in row)
    has_parts_column = has_parts_column or any(heads_parts(as_cell(h)) for h in headings)
    if not (unnamed_numbers and (has_parts_column or isinstance(frame.index, pandas.RangeIndex))):
        index = frame.index.to_frame().astype(object).to_numpy().tolist()
        rows = [[*left, *row] for left, row in zip([frame.index.names, *index], rows, strict=True)]
    return Grid([[as_cell(value) for value in row] for row in rows])


class _Listed(Grid):
    """A dictionary as rows of period, part and quantity. Its places are its keys."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return "The dictionary" if r is None else f"Period {quoted(self.rows[r][0])}"


def _table_of_dictionary(source: Mapping[Any, Any], problem: Problem) -> DemandTable:
    """Each period has a list of parts, or a dictionary of their quantities."""
    rows: list[list[Cell]] = []
    for name, parts in source.items():
        if isinstance(parts, str) or not isinstance(parts, Iterable | None):
            parts = [parts]
        listed_parts = () if parts is None else parts
        pairs = parts.items() if hasattr(parts, "items") else ((p, "x") for p in listed_parts)
        rows.append([as_cell(name), "", ""])  # so that an idle period is not lost
        rows += ([as_cell(name), as_cell(part), as_cell(number)] for part, number in pairs)
    names = [row[1] for row in rows]
    likeliest = max(namings_of(problem), key=lambda each: each.n_parts(names))
    table = DemandTable(_Listed(rows), likeliest, 1, {}, list(range(len(rows))))
    table.entries = [Entry(row[0], r, 2) for r, row in enumerate(rows)]
    return table


class _Reading:
    """Turns the entries of a table into lots, and collects every fault on the way."""

    def __init__(self, table: DemandTable, options: Options) -> None:
        self._table, self._grid, self._options = table, table.grid, options
        self._faults: dict[object, Fault] = {}  # by what is at fault, so that each is told once
        self._quantity_in, self._part = cache(quantity_in), cache(table.naming.part)
        self._left_out: set[int] = set()  # rows
        self._decimal_mark = self._settled_mark()

    def periods(self, asked: Asked, problem: Problem) -> dict[str, list[Lot]]:
        """The lots of each period."""
        named, pace = self._in_order(asked.bucket), asked.pace
        periods: dict[str, list[Lot]] = {name: [] for name, _ in named}
        if len(periods) > MAX_PERIODS:
            cause = f"{len(periods):,} periods are more than the {MAX_PERIODS:,} of one schedule."
            way_out = f"Gather dated rows with {flag('bucket', 'week')}, or take a shorter time."
            raise InputError(Fault(cause, self._table.period_place, suggestion=way_out))
        made = [(name, entry, part) for name, entry in named if (part := self._part_made(entry))]
        self._raise_faults()
        self._table.measure = self._one_measure(entry for _, entry, _ in made)
        if asked.as_current and self._table.is_long:
            self._tell_of_history([entry for _, entry in named], {entry for _, entry, _ in made})
        parts_of_rows = {entry.row: part for _, entry, part in made}
        per_piece = pace and piece_times(pace, self._table, parts_of_rows, problem, self._options)
        for name, entry, part in made:
            quantity = self._quantity(entry)
            if per_piece and quantity is None:
                self._no_quantity(entry, pace)
            processing = quantity * per_piece[entry.row] if per_piece and quantity else None
            periods[name].append(Lot(part, quantity, processing))
        self._raise_faults()
        _check_sizes(periods)
        return periods

    def _in_order(self, bucket: str | None) -> list[tuple[str, Entry]]:
        """Each entry with the name of its period: in order of time if all are dated."""
        table = self._table
        entries = [entry for entry in table.entries if entry.period != "" or self._part_made(entry)]
        for entry in entries:
            if entry.period == "":
                self._faults[entry] = Fault("no period is named.", self._grid.place(entry.row))
        dates = self._dates(entries, bucket)
        self._raise_faults()
        if not dates:
            return self._named_as_written(entries)
        entries = self._by_time(entries, dates)
        if bucket or all(moment.time() == dt.time() for moment in dates.values()):
            return [(bucket_of(dates[entry.period], bucket or "day"), entry) for entry in entries]
        table.remarks.notices.append(
            f"Each time of day is its own period. Gather them with {flag('bucket', 'day')}."
        )
        return [(f"{dates[entry.period]:%Y-%m-%d %H:%M:%S}", entry) for entry in entries]

    def _dates(self, entries: Sequence[Entry], bucket: str | None) -> dict[Cell, dt.datetime]:
        """The date of each period, or none unless all have one. A stray other name is a fault."""
        table, periods = self._table, [entry.period for entry in entries]
        dates = dates_of(periods, table.period_place, table.remarks.notices)
        if bucket and not dates:
            dates = spreadsheet_dates(periods)
        undated = [entry for entry in entries if entry.period not in dates and entry.period != ""]
        if bucket or (table.is_long and 2 * len(undated) < len(entries)):
            self._no_dates(undated, bucket)
        return {} if undated else dates

    def _named_as_written(self, entries: Sequence[Entry]) -> list[tuple[str, Entry]]:
        """Names that differ only in case or spacing are one period, but two columns never are."""
        firsts: dict[tuple[Cell, int | None], Entry] = {}
        for entry in entries:
            firsts.setdefault((entry.period, entry.column), entry)
        spelling_of: dict[str, Entry] = {}
        for entry in firsts.values():
            if spelling_of.setdefault(loosely(entry.period), entry).column != entry.column:
                cause = f"the period {quoted(entry.period)} has a second column."
                way_out = "Give each period a name of its own."
                raise InputError(Fault(cause, self._grid.place(c=entry.column), suggestion=way_out))
        if self._table.is_long:
            self._tell_of_odd_names(list(spelling_of.values()))
            self._tell_of_falling_numbers([entry.period for entry in spelling_of.values()])
        name_of = cache(lambda period: label(spelling_of[loosely(period)].period))
        return [(name_of(entry.period), entry) for entry in entries]

    def _tell_of_odd_names(self, firsts: Sequence[Entry]) -> None:
        """A slip in one row's period would make a period of its own, so it must not go unseen."""
        stems = Counter(stem(entry.period) for entry in firsts)
        usual, n_usual = stems.most_common(1)[0] if stems else ("", 0)
        for entry in firsts if 2 * n_usual > len(firsts) else ():
            if stem(entry.period) != usual:
                self._table.remarks.notices.append(
                    f"{self._grid.place(entry.row)}: {quoted(entry.period)} is unlike the other "
                    "periods' names, and was taken as a period of its own."
                )

    def _tell_of_falling_numbers(self, periods: Sequence[Cell]) -> None:
        """A list that is sorted by part names its weeks in any order. Week 1 may follow any."""
        numbered = [period for period in periods if is_a_period(period)]
        numbers = {period: [*map(int, re.findall(r"\d+", label(period)))] for period in numbered}
        for earlier, later in pairwise(period for period in numbered if numbers[period]):
            if numbers[later] < numbers[earlier] and 1 not in numbers[later]:
                self._table.remarks.notices.append(
                    f"Periods come in the order of their first rows, so {quoted(later)} follows "
                    f"{quoted(earlier)}. If it should not, sort the rows by period."
                )
                return

    def _tell_of_history(self, entries: Sequence[Entry], made: set[Entry]) -> None:
        """Tell what the rows say against the order, or the batches, that were taken as run."""
        table = self._table
        for entry in entries:
            if entry not in made and self._part(self._grid.cell(entry.row, table.part)):
                self._leave_out(entry.row)
        ranks, latest = self._ranks(entries), dict[Cell, float]()
        for entry in entries if ranks else ():
            if ranks[entry.row] < latest.get(entry.period, -math.inf):
                table.remarks.notices.append(
                    f"{self._grid.place(entry.row, table.sequence)}: this is earlier than a row "
                    "above, but the rows were taken as run in their order. Unless a night shift "
                    "explains it, sort them by time."
                )
                return
            latest[entry.period] = ranks[entry.row]

    def _ranks(self, entries: Sequence[Entry]) -> dict[int, float]:
        """By row, its time of day or its step. Empty unless every row has one."""
        if self._table.sequence is None:
            return {}
        rows = [entry.row for entry in entries]
        return dict(
            zip(rows, ranks_of(self._grid.column(self._table.sequence, rows)), strict=False)
        )

    def _by_time(self, entries: list[Entry], dates: Mapping[Cell, dt.datetime]) -> list[Entry]:
        """Sort by date. Rows of one date keep their order, unless the file tells a better one.

        Timestamps always do. Times of day or steps do only in a file that is not sorted by date,
        since a night shift's 02:00 follows its 22:00. A log with its newest row first is reversed.
        """
        steps = list(pairwise(dates[entry.period] for entry in entries))
        has_stamps = self._table.sequence is not None and self._table.holds_dates(
            self._table.sequence
        )
        if (has_stamps or any(b < a for a, b in steps)) and (ranks := self._ranks(entries)):
            return sorted(entries, key=lambda entry: (dates[entry.period], ranks[entry.row]))
        if self._table.is_long and any(b < a for a, b in steps) and all(b <= a for a, b in steps):
            self._table.remarks.notices.append(
                "The newest row is first, so rows were read upwards."
            )
            return entries[::-1]
        return sorted(entries, key=lambda entry: dates[entry.period])

    def _no_dates(self, undated: Sequence[Entry], bucket: str | None) -> None:
        why = f"{flag('bucket')} needs" if bucket else "The other rows have"
        for entry in undated:
            place = self._grid.place(entry.row) if self._table.is_long else self._table.period_place
            cause = f"{quoted(entry.period)} is no date."
            fault = Fault(cause, place, suggestion=f"{why} dates such as 2026-03-02.")
            self._faults.setdefault(entry.period, fault)

    def _part_made(self, entry: Entry) -> str | None:
        """The part of an entry, or None if nothing is made there."""
        grid, table = self._grid, self._table
        name = grid.cell(entry.row, table.part)
        cell = "x" if entry.column is None else grid.cell(entry.row, entry.column)
        said, part = self._quantity_in(cell), self._part(name)
        if part is None:
            nothing_asked = said is Mark.NOT_MADE or entry.column is None
            is_caption = not table.is_long and name != "" and grid.width(entry.row) == 1
            if is_caption:
                self._leave_out(entry.row)
            elif not (is_blank(name) and nothing_asked):
                self._unknown(name, entry.row, said)
            return None
        if said is Mark.UNREADABLE:
            self._faults[entry] = _unreadable(cell, part, grid.place(entry.row, entry.column))
        elif isinstance(said, Amount) and (entry.row, entry.column) in grid.merged:
            cause = f"the quantity {quoted(cell)} is merged over several cells."
            way_out = "Unmerge them, and write in each what is made there."
            fault = Fault(cause, grid.place(entry.row, entry.column), suggestion=way_out)
            self._faults[entry] = fault
        if table.is_long and cell == "":
            self._leave_out(entry.row)
        return None if said is Mark.NOT_MADE else part

    def _leave_out(self, row: int) -> None:
        if row not in self._left_out:
            self._left_out.add(row)
            self._table.remarks.leave_rows(self._grid, [row])

    def _unknown(self, name: Cell, row: int, said: Amount | Mark) -> None:
        place = self._grid.place(row, self._table.part)
        if is_blank(name) and said is Mark.UNREADABLE:  # such as a row of units under the headings
            self._leave_out(row)
        elif is_blank(name):
            self._faults["row", row] = Fault("there is a quantity, but no part is named.", place)
        elif ("part", name) not in self._faults and len(self._faults) < _FAULTS_SOUGHT:
            cause, nearest = f"the line has no part {quoted(name)}.", self._table.naming.suggestion
            self._faults["part", name] = Fault(cause, place, suggestion=nearest(name))

    def _no_quantity(self, entry: Entry, pace: Pace | None) -> None:
        cause = f"there is no quantity, which {flag(pace.option if pace else 'rate')} needs."
        place = self._grid.place(entry.row, entry.column)
        self._faults.setdefault(entry if entry.column is not None else None, Fault(cause, place))

    def _quantity(self, entry: Entry) -> Fraction | None:
        if entry.column is None:
            return None
        said = self._quantity_in(self._grid.cell(entry.row, entry.column))
        if isinstance(said, Mark):
            return None
        return meant(said.value) * (1000 if said.doubt and said.mark != self._decimal_mark else 1)

    def _one_measure(self, entries: Iterable[Entry]) -> str:
        """What all quantities count. Kilograms cannot be added to pallets, or to bare numbers."""
        cells = {self._grid.cell(r, c): (r, c) for _, r, c in [*entries][::-1] if c is not None}
        numbers = [cell for cell in cells if isinstance(self._quantity_in(cell), Amount)]
        numbers.sort(key=cells.__getitem__)
        for earlier, cell in pairwise(numbers):
            if singular(measure_in(cell)) != singular(measure_in(earlier)):
                cause = f"{quoted(cell)} is not in the same measure as {quoted(earlier)}."
                way_out = "Write the same word after every quantity, or after none."
                raise InputError(Fault(cause, self._grid.place(*cells[cell]), suggestion=way_out))
        return measure_in(numbers[0]) if numbers else ""

    def _settled_mark(self) -> str:
        """The decimal mark, for a quantity like 1,200. Unless it is known, that is 1200 pieces."""
        cells = {self._grid.cell(r, c) for _, r, c in self._table.entries if c is not None}
        amounts = {c: said for c in cells if isinstance(said := self._quantity_in(c), Amount)}
        if self._options.decimal:
            return DECIMAL_MARKS[self._options.decimal]
        if shown := {said.mark for said in amounts.values() if not said.doubt} - {""}:
            return min(shown)
        if doubtful := sorted(str(cell) for cell, said in amounts.items() if said.doubt):
            self._table.remarks.notices.append(
                f"Quantities such as {quoted(doubtful[0])} were read as thousands. "
                f"If that is a decimal mark, give it with {flag('decimal')}."
            )
        return ""

    def _raise_faults(self) -> None:
        if self._faults:
            raise InputError(*self._faults.values())


def _unreadable(cell: Cell, part: str, place: str) -> Fault:
    if cell == NO_VALUE:
        way_out = "Open the file in a spreadsheet and save it."
        return Fault("the formula has no stored value.", place, suggestion=way_out)
    way_out = f"Write a number from 0 up, or a dash if {part!r} is not made."
    return Fault(f"{quoted(cell)} is no quantity.", place, suggestion=way_out)


def _check_sizes(periods: Mapping[str, Sequence[Lot]]) -> None:
    if not any(periods.values()):
        raise InputError(f"No part is made in any of the {count(len(periods), 'period')}.")
    for name, lots in periods.items():
        if (m := len({lot.part for lot in lots})) > MAX_PARTS:
            cause = f"{m:,} parts are more than the {MAX_PARTS:,} that one period may have."
            raise InputError(Fault(cause, f"Period {name!r}"))
