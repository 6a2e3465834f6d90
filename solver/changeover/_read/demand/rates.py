"""The time of one piece, from a column of rates or of times, in the demand or the line's parts."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.exact import meant
from changeover._core.options import flag
from changeover._core.problem import Problem
from changeover._core.units import SECONDS, symbol
from changeover._read.cells.cell import amount_in, is_blank
from changeover._read.cells.times import Context, parse
from changeover._read.cells.units import pieces_per_figure, rate_unit, stated_unit
from changeover._read.cells.words import key, words
from changeover._read.demand.headings import heads_measures, in_brackets, measures_named, singular
from changeover._read.demand.table import DemandTable
from changeover._read.files.grid import Cell, label, listed, quoted
from changeover._read.layouts.table import Remarks, with_formats
from changeover._read.options import Options

# As in "pcs per shift" or "pcs/8h".
_PER_OTHER_TIME = re.compile(
    r"(?:/|\b(?:per|pro|je|na)\b) ?(?:shift|week|wk|month|schicht|woche|monat|zmian|tyd|mies|\d)",
    re.IGNORECASE,
)


class Pace(NamedTuple):
    """The column that tells how fast each part is made, and the option that named it."""

    option: str  # "rate" for pieces per unit of time, or "piece_time" for its inverse
    column: str


class _Column(NamedTuple):
    """A column's cell for each row of the demand."""

    heading: str
    cells: Sequence[Cell]
    place: Callable[[int], str]  # of the cell for a row
    delimiter: str | None
    decimal: str | None


def piece_times(
    pace: Pace, table: DemandTable, parts: Mapping[int, str], problem: Problem, options: Options
) -> dict[int, Fraction]:
    """The time of one piece in the problem's unit, for each row. `parts` has each row's part."""
    column, notices = _column(pace, table, parts, problem, options), table.remarks.notices
    _refuse_other_measure(pace, column.heading, table.measure)
    notices += _measure_in_doubt(table, column.heading)
    per = rate_unit(column.heading)
    is_rate = pace.option == "rate" or per is not None
    _tell_of_heading(pace, column.heading, problem.unit, notices)

    context = Context("" if is_rate else column.heading, delimiter=column.delimiter)
    unit = None if is_rate else problem.unit
    read = parse(column.cells, context, Options(unit=unit, decimal=column.decimal), notices)
    if is_rate and read.unit:
        cause = f"the column {quoted(column.heading)} holds times, and no rates."
        raise InputError(Fault(cause, flag("rate"), suggestion=f"Use {flag('piece_time')}."))
    factor = _conversion(per if is_rate else read.unit, problem.unit, pace)
    factor /= pieces_per_figure(column.heading, notices)
    if not is_rate:
        notices += _unit_in_doubt(column, problem.unit)

    values = dict(zip(parts, read.values.tolist(), strict=True))
    _refuse_unusable(column, parts, values, is_rate=is_rate)
    power = -1 if is_rate else 1
    return {row: factor * meant(value) ** power for row, value in values.items()}


def _refuse_unusable(
    column: _Column, parts: Mapping[int, str], values: Mapping[int, float], *, is_rate: bool
) -> None:
    """Every part that is made needs a number. A piece may take no time, but a rate is above 0."""
    what = "rate" if is_rate else "time of a piece"
    faults = {}
    for (row, value), cell in zip(values.items(), column.cells, strict=True):
        if not 0 <= value < math.inf or (is_rate and value == 0):
            found = "nothing" if is_blank(cell) else quoted(cell)
            cause = f"{parts[row]!r} is made, but has {found} as its {what}."
            faults[parts[row], cell] = Fault(cause, column.place(row))
    if faults:
        raise InputError(*faults.values())


def _refuse_other_measure(pace: Pace, heading: str, measure: str) -> None:
    """Quantities in pallets must not be divided by a rate in tins."""
    if measure and singular(measure) not in map(singular, words(heading)):
        cause = f"the quantities are in {measure!r}, but the heading {heading!r} does not say so."
        example = f"{measure}/h" if pace.option == "rate" else f"min/{measure}"
        way_out = f"Give both in one measure, under a heading such as {example!r}."
        raise InputError(Fault(cause, flag(pace.option), suggestion=way_out))


def _measure_in_doubt(table: DemandTable, heading: str) -> list[str]:
    """A notice if a heading such as "Qty (t)", or a column of units, names another measure."""
    headings, columns = table.headings, {entry.column for entry in table.entries}
    said = [text for c, text in headings.items() if c in columns]
    if not table.is_long:  # where a heading may be a product's name, such as "Paint 5 l"
        said = [text for text in said if measures_named(in_brackets(text))]
    for c in filter(lambda c: heads_measures(headings[c]), headings):
        said += dict.fromkeys(table.cells(c))
    others = [text for text in said if measures_named(text) - measures_named(heading)]
    if not others:
        return []
    return [
        f"The quantities go by {quoted(others[0])}, and their times by {heading!r}. Nothing was "
        "converted, so the processing times are right only if both count the same."
    ]


def _unit_in_doubt(column: _Column, unit: str | None) -> list[str]:
    """A notice if neither the heading of a column of times nor any of its cells states a unit."""
    amounts = filter(None, map(amount_in, column.cells))
    if stated_unit(column.heading) or any(amount.unit for amount in amounts):
        return []
    return [
        f"The heading {column.heading!r} names no unit, so its times were taken to be in "
        f"{unit or 'that of the changeovers'}. A heading such as 's/piece' gives one."
    ]


def _column(
    pace: Pace, table: DemandTable, parts: Mapping[int, str], problem: Problem, options: Options
) -> _Column:
    """The named column: the demand's own if it has one, and otherwise the line's."""
    grid, own = table.grid, {label(heading): c for c, heading in table.headings.items()}
    of_line = problem._part_table.columns if problem._part_table else {}
    for heading, c in own.items():
        if key(heading) == key(pace.column):
            cells = with_formats(grid, grid.column(c, parts), ((r, c) for r in parts), Remarks())
            return _Column(
                heading, cells, partial(grid.place, c=c), grid.delimiter, options.decimal
            )
    named = next((heading for heading in of_line if key(heading) == key(pace.column)), None)
    if named is not None and (line := problem._part_table):
        cells, place = [of_line[named][part] for part in parts.values()], f"The line's {named!r}"
        return _Column(named, cells, lambda _: place, line.delimiter, line.decimal)
    headings = [heading for heading in dict.fromkeys([*own, *of_line]) if heading]
    known = f"The columns are {listed(map(repr, headings), 12)}." if headings else ""
    cause = f"neither the demand nor the line's parts have a column {pace.column!r}."
    hint = did_you_mean(pace.column, headings) or known
    raise InputError(Fault(cause, flag(pace.option), suggestion=hint, option=pace.option))


def _tell_of_heading(pace: Pace, heading: str, unit: str | None, notices: list[str]) -> None:
    """Refuse a heading that contradicts the option, and tell what was assumed of another."""
    per, stated = rate_unit(heading), stated_unit(heading)
    if pace.option == "piece_time" and per:
        notices.append(f"{heading!r} is a rate, so the time of a piece is its inverse.")
    elif pace.option == "rate" and stated:
        cause = f"{heading!r} heads a time, and no rate."
        raise InputError(Fault(cause, flag("rate"), suggestion=f"Use {flag('piece_time')}."))
    elif pace.option == "rate" and not per and _PER_OTHER_TIME.search(heading):
        cause = f"{heading!r} is a rate per a time whose length is not known."
        raise InputError(Fault(cause, flag("rate"), suggestion="Give the pieces per hour."))
    elif per == "d":
        notices.append(f"The day in {heading!r} was taken as 24 hours of work.")
    elif pace.option == "rate" and not per:
        notices.append(
            f"The heading {heading!r} names no unit, so its rates were taken as pieces per "
            f"{unit or 'unit of the changeover times'}. A heading such as 'pieces/h' settles that."
        )


def _conversion(unit: str | None, to_unit: str | None, pace: Pace) -> Fraction:
    """What turns a time in the column's unit into one in the problem's."""
    old, new = symbol(unit), symbol(to_unit)
    if old is None:
        return Fraction(1)
    if new is None:
        cause = f"its column is in {old}, but the changeover times have no unit of time."
        way_out = f"Give theirs with {flag('unit')}."
        raise InputError(Fault(cause, flag(pace.option), suggestion=way_out))
    return meant(SECONDS[old]) / meant(SECONDS[new])
