"""The production log: a row for each batch, with its part, its start and its end.

In order of time, the gap between two batches of different parts is one measurement of their
changeover. Such gaps also hold breaks and weekends, so a file is read this way only on request.
"""

from itertools import pairwise
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import is_blank, is_text
from changeover._read.cells.moments import DAY, is_moment
from changeover._read.cells.times import Context
from changeover._read.cells.words import (
    ARTICLE,
    DATE,
    MACHINE,
    QUANTITY,
    is_surely_total,
    key,
    says,
    vocabulary,
)
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.columns import named_column
from changeover._read.layouts.long import headings_over, leave_unused, number_parts, rows_chosen
from changeover._read.layouts.spans import Span, find_span, intervals
from changeover._read.layouts.table import NoTableError, Remarks, Table
from changeover._read.options import Options

_HEADER_ROWS = 20  # filled rows among which the headings must stand
_VAGUE = vocabulary("name code nazwa job")  # these head the parts only if no better word does
_NO_PARTS = MACHINE | QUANTITY | DATE | vocabulary("batch lot order operator shift crew customer")


class LogColumns(NamedTuple):
    """A log's row of headings, and its columns of starts and ends."""

    header: int
    span: Span


class _Batch(NamedTuple):
    start: float
    end: float
    part: str
    row: int


def find_log(grid: Grid) -> LogColumns | None:
    """The first row of headings under which there are starts and ends."""
    for at, r in enumerate(grid.filled[:_HEADER_ROWS]):
        held = grid.held(r)
        if len(held) >= 3 and all(is_text(cell) and not is_moment(cell) for cell in held):
            rows = grid.filled[at + 1 :]
            if span := find_span(grid, headings_over(grid, r, rows), rows):
                return LogColumns(r, span)
    return None


def log_table(grid: Grid, options: Options) -> Table:
    """A long table with a row for each gap between two batches of different parts."""
    if (found := find_log(grid)) is None:
        cause = f"{flag('layout', 'log')}: no columns of a batch's start and end were found."
        raise NoTableError(Fault(cause, suggestion="Head the columns part, start and end."))
    header, span = found
    remarks = Remarks()
    rows, chosen = rows_chosen(grid, header, options, remarks)
    headings = headings_over(grid, header, rows)
    others = {c: heading for c, heading in headings.items() if c not in span.columns}
    part_at = _part_column(grid, others, rows, options.column, chosen)
    rows = _batch_rows(grid, found, part_at, rows, remarks)
    leave_unused(grid, others, {part_at, *chosen}, rows, remarks)
    if remarks.machines:  # their batches overlap, and a gap between two of them means nothing
        raise InputError(remarks.machines)

    batches = _in_order_of_time(grid, span, part_at, rows, options, remarks)
    changes = [(a, b) for a, b in pairwise(batches) if key(a.part) != key(b.part)]
    for before, after in changes:
        if after.start < before.end:
            cause = f"this batch starts before that of {grid.row_name(before.row)} has ended."
            advice = f"If they ran on two machines, choose one with {flag('where')}."
            remarks.fault(grid.place(after.row, span.start.time), cause, advice)
    if remarks.faults or not changes:
        raise InputError(
            *remarks.faults or [Fault("The log has no change from one part to another.")]
        )

    column = grid.column_called(part_at, headings[part_at])
    remarks.notices.append(
        f"The {count(len(batches), 'row')} of batches, with their parts in {column}, give "
        f"{count(len(changes), 'changeover')}. A gap between two batches also holds any break."
    )
    spelling = {key(batch.part): batch.part for batch in reversed(batches)}
    origins, targets = ([spelling[key(pair[side].part)] for pair in changes] for side in (0, 1))
    return Table(
        "log",
        *number_parts(origins, targets, remarks),
        [span.between(before.end, after.start) for before, after in changes],
        lambda k: f"{grid.place(changes[k][1].row)}, after {grid.row_name(changes[k][0].row)}",
        Context(span.heading),
        remarks,
        ("one batch", "the next"),
    )


def _part_column(
    grid: Grid, headings: dict[int, Cell], rows: list[int], asked: str | None, taken: set[int]
) -> int:
    """The column that --column names, or that is headed as the parts, or the only likely one."""
    if asked is not None:
        return named_column(grid, headings, asked, flag("column"))
    cells = {c: list(map(key, grid.column(c, rows))) for c in headings if c not in taken}
    likely = _likely_parts(headings, cells)
    # An article's number and its name say the same, so either will do.
    n_together = len(set(zip(*(cells[c] for c in likely), strict=True)))
    if likely and all(len({*cells[c]}) == n_together for c in likely):
        return likely[0]
    names = listed((quoted(headings[c] or grid.column_name(c)) for c in likely or headings), 20)
    cause = f"It is not clear which column holds the parts: {names or 'there is none'}."
    raise InputError(Fault(cause, suggestion=f"Name it with {flag('column')}."))


def _likely_parts(headings: dict[int, Cell], cells: dict[int, list[str]]) -> list[int]:
    """The columns that are best headed as parts, or else those of text in which names recur."""
    fit = [c for c in cells if not says(headings[c], _NO_PARTS)]
    for meaning in (ARTICLE - _VAGUE, _VAGUE):
        if headed := [c for c in fit if says(headings[c], meaning)]:
            return headed
    return [
        c for c in fit if any(map(is_text, cells[c])) and len({*cells[c]}) < len(cells[c])
    ] or fit


def _batch_rows(
    grid: Grid, log: LogColumns, part_at: int, rows: list[int], remarks: Remarks
) -> list[int]:
    """The rows without totals, notes and repeated headings, none of which has a start."""
    span, is_given = log.span, log.span.is_given

    def is_batch(r: int) -> bool:
        if any(map(is_surely_total, grid.held(r)[:1])) and grid.width(r) < grid.width(log.header):
            return False
        if any(is_given(grid.cell(r, stamp.time)) for stamp in (span.start, span.end)):
            return True
        is_header = grid.rows[r] == grid.rows[log.header]
        names_part = key(grid.cell(r, part_at)) in started
        return not is_header and (names_part or 2 * grid.width(r) > grid.width(log.header) + 1)

    started = {key(grid.cell(r, part_at)) for r in rows if is_given(grid.cell(r, span.start.time))}
    kept = list(filter(is_batch, rows))
    remarks.leave_rows(grid, sorted({*rows} - {*kept}))
    return kept


def _in_order_of_time(
    grid: Grid, span: Span, part_at: int, rows: list[int], options: Options, remarks: Remarks
) -> list[_Batch]:
    """No row may be skipped, since its batch would pass for a changeover between its neighbours."""
    parts = map(label, grid.column(part_at, rows))
    times = intervals(grid, span, rows, options, remarks)
    batches = [_Batch(*each, part, r) for each, part, r in zip(times, parts, rows, strict=True)]
    if not span.is_plain and all(batch.start < 2 * DAY for batch in batches):
        remarks.notices.append("The log has no dates, so its rows were taken from top to bottom.")
        batches = _day_after_day(batches)
    batches.sort()
    for batch in batches:
        is_running = batch is batches[-1]  # so it needs no end
        needed = {"part": part_at, "start": span.start.time}
        if not is_running:
            needed["end"] = span.end.time
        for what, c in needed.items():
            if grid.cell(batch.row, c) == "" or (
                c != part_at and is_blank(grid.cell(batch.row, c))
            ):
                remarks.fault(grid.place(batch.row, c), f"the batch has no {what}.")
    return batches


def _day_after_day(batches: list[_Batch]) -> list[_Batch]:
    """With times of day alone, a batch that starts earlier than the last is on the next day."""
    dated, midnight = batches[:1], 0
    for before, batch in pairwise(batches):
        if batch.start < before.start:
            midnight += DAY
        dated.append(batch._replace(start=batch.start + midnight, end=batch.end + midnight))
    return dated
