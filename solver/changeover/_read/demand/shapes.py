"""Tell a wide demand from a long one, and find its periods and its quantities.

    wide:  SKU, Week 10, Week 11        long:  Week, SKU, Quantity

Either shape becomes a list of entries, one for each crossing of a part and a period. Where several
columns could serve, a notice or a fault names the option by which the user chooses.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from changeover._core.errors import Fault, InputError, faults_of
from changeover._core.options import flag
from changeover._read.cells.cell import Amount, consecutive, is_blank, is_time
from changeover._read.cells.moments import is_moment, serial_moment
from changeover._read.cells.words import END, NOTE, STEP, is_total, key, mentions_total, says, words
from changeover._read.demand import headings as meaning
from changeover._read.demand.headings import quantity_in
from changeover._read.demand.names import Naming
from changeover._read.demand.table import (
    EXPECTED,
    SAMPLE,
    DemandTable,
    Entry,
    names_a_period,
    table_in,
)
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.columns import named_column
from changeover._read.layouts.rows import chosen_rows, where_option
from changeover._read.layouts.table import NoTableError

_SHORTEST_CODE = 4  # digits of an article number
_NO_COLUMN = "none"  # as --quantity-column, for a long table that has no quantities


class Choices(NamedTuple):
    """What the user has said of the demand's columns and rows."""

    period_column: str | None
    quantity_column: str | None
    where: Mapping[str, list[str]]  # each column with the values of which a row must have one
    by_date: bool  # dates name the periods of a long table, whatever else could


def find_demand(
    grid: Grid, namings: Sequence[Naming], facts: Collection[str], choices: Choices
) -> DemandTable:
    """The demand in one grid. `facts` are the headings of columns that are known to hold none."""
    table = table_in(grid, namings)
    asked = _asked_column(table, choices.period_column, "period_column")
    for name in choices.where:
        _asked_column(table, name, "where")
    all_rows = table.rows
    table.rows, filters = chosen_rows(
        table.grid, table.headings, table.rows, choices.where, table.remarks
    )
    table.passed_over = {*all_rows} - {*table.rows}
    others = [c for c in table.headings if c != table.part]
    descriptions = [c for c in others if _describes_parts(table, c, namings)]
    for c in descriptions:
        _tell_of_other_parts(table, c, namings)
    columns = [c for c in others if key(table.headings[c]) not in facts and c not in descriptions]
    unfiltered = [c for c in columns if c not in filters or _may_name_periods(table, c)]
    likely = _columns_that_name_periods(table, unfiltered, by_date=choices.by_date)
    if asked is not None or likely:
        used = _read_long(table, asked, likely, unfiltered, choices.quantity_column)
    else:
        used = _read_wide(table, unfiltered, choices.quantity_column)
    for c in columns:
        if c not in used and c not in filters:
            table.remarks.leave_column(table.grid, c, table.headings[c])
            _tell_of_mixed_rows(table, c)
    return table


def _asked_column(table: DemandTable, name: str | None, option: str) -> int | None:
    """The column that an option names, if it was given. A sheet without it holds no demand."""
    if name is None:
        return None
    try:
        return named_column(table.grid, table.headings, name, flag(option))
    except InputError as error:
        raise NoTableError(*faults_of(error)) from None


def _may_name_periods(table: DemandTable, c: int) -> bool:
    heading = table.headings[c]
    return meaning.heads_periods(heading) or meaning.heads_products(heading) or table.holds_dates(c)


def _describes_parts(table: DemandTable, c: int, namings: Sequence[Naming]) -> bool:
    """Whether a column only names each row's part again, as a description beside a number does.

    A few of its rows may slip. Short numbers that happen to differ for all parts are quantities,
    and no names.
    """
    heading, rows = table.headings[c], table.rows[:SAMPLE]
    is_in_use = meaning.heads_periods(heading) or meaning.is_a_period(heading)
    if is_in_use or meaning.heads_quantities(heading):
        return False
    parts = map(table.naming.part, table.grid.column(table.part, rows))
    named = [pair for pair in zip(parts, table.grid.column(c, rows), strict=True) if pair[0]]
    if any(is_time(cell) and len(label(cell)) < _SHORTEST_CODE for _, cell in named):
        return meaning.heads_parts(heading)
    return any(_names_again(table, heading, named, naming) for naming in namings)


def _names_again(
    table: DemandTable, heading: Cell, named: Sequence[tuple[str | None, Cell]], naming: Naming
) -> bool:
    """Whether a column is in this naming. `named` has each row's part and its cell there."""
    n_agreeing = sum(naming.part(cell) == part for part, cell in named)
    if naming is table.naming:  # a product or a part before may be the part itself, by chance
        return n_agreeing == len(named)
    is_headed_so = heading != "" and key(heading) == key(naming.heading)
    is_text = not any(is_time(cell) for _, cell in named)
    return (is_headed_so and is_text) or 2 * n_agreeing >= len(named)


def _tell_of_other_parts(table: DemandTable, c: int, namings: Sequence[Naming]) -> None:
    """Where a row's number and its description name different parts, either may be the slip."""
    grid, cells = table.grid, table.cells(c)
    naming = max(namings, key=lambda each: each.n_parts(cells))
    if meaning.is_a_fact(naming.heading) and not meaning.heads_parts(naming.heading):
        return  # such as a price, which tells the parts apart only by chance
    part_of, other_of = cache(table.naming.part), cache(naming.part)
    slips = []
    for r in table.rows:
        name, second = grid.cell(r, table.part), grid.cell(r, c)
        if part_of(name) and other_of(second) not in (None, part_of(name)):
            slips.append(f"row {grid.top + r + 1} ({quoted(name)}, but {quoted(second)})")
    if slips:
        table.remarks.notices.append(
            f"A row names two different parts: {listed(slips, 4)}. The one in "
            f"{grid.column_called(table.part, table.headings[table.part])} was taken."
        )


def _columns_that_name_periods(
    table: DemandTable, columns: Sequence[int], *, by_date: bool
) -> list[int]:
    """In a long table, the columns that could name each row's period, likeliest first.

    A week comes before a month, and both before a date, unless dates are asked for. A shift comes
    last. The column of parts is among them if it holds captions such as "Week 10".
    """
    headings = table.headings
    dated = [c for c in columns if table.holds_dates(c)]
    dated.sort(key=lambda c: meaning.remoteness(headings[c]))
    numbers = [c for c in columns if c not in dated and table.holds_quantities(c)]
    if any(meaning.is_a_period(headings[c]) for c in numbers):
        return []
    headed = [c for c in columns if meaning.heads_periods(headings[c]) and table.cells(c)]
    headed += [c for c in numbers if _holds_serial_starts(table, c)]
    coarser = [] if by_date else [c for c in headed if says(headings[c], meaning.LONG_PERIOD)]
    coarser.sort(key=lambda c: says(headings[c], meaning.MONTH))
    if plain := list(dict.fromkeys([*coarser, *dated, *headed])):
        return plain
    return _periods_of_list(table, numbers) or _unannounced_periods(table, columns, numbers)


def _periods_of_list(table: DemandTable, numbers: Sequence[int]) -> list[int]:
    """Beside a column headed as quantities: captions among the parts, or numbers of products."""
    if not any(meaning.heads_quantities(table.headings[c]) for c in numbers):
        return []
    if _captions(table).intersection(table.rows):
        return [table.part]
    return [c for c in numbers if meaning.heads_only_products(table.headings[c])]


def _holds_serial_starts(table: DemandTable, c: int) -> bool:
    """Whether a column of starts has lost its format, and shows 46083.25 for a date and a time."""
    cells = table.cells(c)
    return (
        meaning.heads_starts(table.headings[c]) and bool(cells) and all(map(serial_moment, cells))
    )


def _unannounced_periods(
    table: DemandTable, columns: Sequence[int], numbers: Sequence[int]
) -> list[int]:
    """The columns of text that could name periods, such as products, though no heading says so."""
    headings, parts = table.headings, table.cells(table.part)
    demands = [c for c in numbers if not meaning.is_a_fact(headings[c])]
    if len(demands) > 1 and len(set(parts)) == len(parts):
        return []  # a wide bill of materials, with some columns of text about each part
    texts = [c for c in columns if c not in numbers and not says(headings[c], NOTE - {"name"})]
    varying = [c for c in texts if _tells_rows_apart(table, c)]
    likely = [c for c in texts if _likely_names_periods(table, c)]
    return [c for c in likely if c in varying] or varying or likely


def _likely_names_periods(table: DemandTable, c: int) -> bool:
    heading = table.headings[c]
    named_like_periods = all(map(meaning.is_a_period, set(table.cells(c))))
    return heading == "" or meaning.heads_products(heading) or named_like_periods


def _tells_rows_apart(table: DemandTable, c: int) -> bool:
    """Whether a column differs between the rows of one part, as a period does."""
    rows = table.rows[:SAMPLE]
    parts = table.grid.column(table.part, rows)
    return len(set(zip(parts, table.grid.column(c, rows), strict=True))) > len(set(parts))


def _read_long(
    table: DemandTable,
    asked: int | None,
    likely: Sequence[int],
    columns: Sequence[int],
    quantity_column: str | None,
) -> list[int]:
    """Fill in an entry for each row, and return the columns that were used.

    The periods are in the column that was `asked` for, or else in the first `likely` one.
    """
    period = likely[0] if asked is None else asked
    is_dated = table.holds_dates(period)
    rivals = [c for c in likely[1:] if table.holds_dates(c) and not says(table.headings[c], END)]
    if asked is None and is_dated and rivals:
        _tell_of_choice(table, period, "dates", "period_column")
    year_columns = [c for c in columns if key(table.headings[c]) in meaning.YEAR and c != period]
    # Only the number of a week or a month comes again the next year.
    years = [c for c in year_columns[:1] if not is_dated and len(set(table.cells(c))) > 1]
    free = sorted({*columns} - {period, *likely, *year_columns})
    quantity = _column_of_quantities(table, free, quantity_column)
    table.entries = list(_entries_of_rows(table, period, years, quantity))
    table.is_long, table.period_place = True, table.grid.place(c=period)
    table.sequence = _column_of_sequence(table, sorted({*columns} - {period}))
    return [period, *years] if quantity is None else [period, *years, quantity]


def _entries_of_rows(
    table: DemandTable, period: int, years: Sequence[int], quantity: int | None
) -> Iterator[Entry]:
    """A period may be written only once: beside its first row, or above it among the parts."""
    grid, captions = table.grid, _captions(table) if period == table.part else set()
    name: Cell = ""
    unnamed = []
    for r in sorted({*table.rows, *table.passed_over, *captions}):
        cell = grid.cell(r, period)
        if mentions_total(cell) and not table.naming.part(grid.cell(r, table.part)):
            table.remarks.leave_rows(grid, [r])
            continue
        if r in captions:
            name = cell
            continue
        if not (is_blank(cell) or captions):
            name = " ".join(map(label, [grid.cell(r, years[0]), cell])) if years else cell
        if r not in table.passed_over:
            unnamed += [str(grid.top + r + 1)] if is_blank(cell) and name != "" else []
            yield Entry(name, r, quantity)
    if unnamed:
        table.remarks.notices.append(
            f"A row without a period was given that of the row above: row {listed(unnamed)}."
        )


def _captions(table: DemandTable) -> set[int]:
    """The rows that hold nothing but a period's name, in the column of parts."""
    grid = table.grid
    alone = {r: grid.cell(r, table.part) for r in grid.filled if grid.width(r) == 1}
    return {r for r, cell in alone.items() if names_a_period(cell) and not table.naming.part(cell)}


def _column_of_quantities(
    table: DemandTable, columns: Sequence[int], asked: str | None
) -> int | None:
    """The column of a long table that is headed so, or else its first other one of numbers."""
    if asked is not None:
        return (
            None
            if key(str(asked)) == _NO_COLUMN
            else _asked_column(table, asked, "quantity_column")
        )
    headings = table.headings
    filled = [c for c in columns if table.cells(c) and not meaning.is_a_fact(headings[c])]
    filled.sort(key=lambda c: meaning.is_no_lot(headings[c]))
    headed = [c for c in filled if meaning.heads_quantities(headings[c])]
    numbers = [c for c in filled if table.holds_quantities(c)]
    found = [c for c in headed if c in numbers] or numbers or headed
    if len(found) > 1 or (found and found[0] not in headed and headings[found[0]] != ""):
        _tell_of_choice(table, found[0], "quantities", "quantity_column")
    return found[0] if found else None


def _column_of_sequence(table: DemandTable, columns: Sequence[int]) -> int | None:
    """The column that tells which row of a period came first: by the clock, or by a number."""
    headings, full = table.headings, min(len(table.rows), SAMPLE)
    filled = [c for c in columns if len(table.cells(c)) == full and not table.holds_dates(c)]
    clocks = [c for c in filled if all(map(is_moment, table.cells(c)))]
    clocks = [c for c in clocks if meaning.heads_time_of_day(headings[c])]
    steps = [c for c in filled if says(headings[c], STEP) and all(map(is_time, table.cells(c)))]
    stamps = [c for c in columns if table.holds_dates(c) and meaning.heads_starts(headings[c])]
    return next(iter([*stamps, *clocks, *steps]), None)


def _tell_of_choice(table: DemandTable, c: int, what: str, option: str) -> None:
    table.remarks.notices.append(
        f"The {what} are those of {table.grid.column_called(c, table.headings[c])}. "
        f"{flag(option)} chooses another."
    )


def _read_wide(table: DemandTable, columns: Sequence[int], figure: str | None) -> list[int]:
    """Fill in an entry for each row under each period, and return the columns of the periods.

    Where a period has several columns, such as "Plan" and "Actual", `figure` chooses among them.
    """
    headings, periods = table.headings, _columns_of_periods(table, columns)
    if not periods or all(headings[c] == "" for c in periods):
        cause = "Parts are listed, but no periods were found."
        raise NoTableError(Fault(cause, table.grid.place(), suggestion=EXPECTED))
    if unnamed := [c for c in periods if headings[c] == ""]:
        cause = "there are quantities, but no heading names their period."
        raise InputError(*(Fault(cause, table.grid.place(c=c)) for c in unnamed))
    _refuse_lists_of_parts(table, columns)
    if figure is not None:
        periods = _columns_of_figure(table, periods, str(figure))
    names = {c: meaning.without_figure(headings[c]) for c in periods}
    _refuse_two_figures(table, names)
    _tell_of_repeated_parts(table)
    table.entries = [Entry(names[c], r, c) for c in periods for r in table.rows]
    return periods


def _refuse_lists_of_parts(table: DemandTable, columns: Sequence[int]) -> None:
    """Where each period lists its own parts, side by side, a row is not one part's."""
    own = table.headings[table.part]
    for c in columns:
        heading, cells = table.headings[c], table.cells(c)
        is_alike = heading == own != "" or (names_a_period(own) and names_a_period(heading))
        if is_alike and cells and all(map(table.naming.part, cells)):
            cause = "this column lists parts too, but only one column may."
            raise InputError(Fault(cause, table.grid.place(c=c), suggestion=EXPECTED))


def _columns_of_figure(table: DemandTable, periods: Sequence[int], figure: str) -> list[int]:
    """The columns whose headings hold all the words of `figure`."""
    chosen = [c for c in periods if {*words(figure)} <= {*words(table.headings[c])}]
    if not chosen:
        headings = listed(quoted(table.headings[c]) for c in periods)
        cause = f"no period's heading says {quoted(figure)}. They are {headings}."
        raise NoTableError(Fault(cause, flag("quantity_column")))
    return chosen


def _refuse_two_figures(table: DemandTable, names: Mapping[int, Cell]) -> None:
    """A plan and its outcome, side by side, must not be made one after the other."""
    first_heading: dict[Cell, Cell] = {}
    for c, name in names.items():
        heading = table.headings[c]
        if (first := first_heading.setdefault(name, heading)) != heading:
            cause = f"{quoted(first)} and {quoted(heading)} are two figures of one period."
            figure = min({*words(heading)} ^ {*words(name)} or {*words(first)} ^ {*words(name)})
            way_out = f"Choose one, as with {flag('quantity_column', figure)}."
            raise InputError(Fault(cause, table.grid.place(c=c), suggestion=way_out))


def _tell_of_repeated_parts(table: DemandTable) -> None:
    """Two customers' rows add up, but a row of stock must not be added to one of demand."""
    n_rows = Counter(map(table.naming.part, table.grid.column(table.part, table.rows)))
    if repeated := [part for part, n in n_rows.items() if part and n > 1]:
        table.remarks.notices.append(
            f"Several rows of one part were added up: {listed(map(quoted, repeated), 4)}. If some "
            f"are no demand, choose the others with {flag('where')} or {flag('range')}."
        )


def _columns_of_periods(table: DemandTable, columns: Sequence[int]) -> list[int]:
    """In a wide table. Where most are plainly periods, one such as "Backlog" is not among them."""
    headings = table.headings
    plain = _plain_periods(table, columns)
    others = [c for c in columns if not meaning.is_a_period(headings[c])]
    possible = sorted([*plain, *(c for c in others if _may_be_period(table, c))])
    sums = set(_sums_of_others(table, possible))
    periods = [c for c in possible if c not in sums]
    n_sure = sum(not meaning.may_be_article(headings[c]) for c in plain)
    if n_sure > 1 and 2 * len(plain) >= len(periods):
        return [c for c in periods if c in plain or headings[c] == ""]
    return periods


def _plain_periods(table: DemandTable, columns: Sequence[int]) -> list[int]:
    """The columns whose headings name periods, less those that only stand beside a period's own.

    "Week 10 hours" is none beside "Week 10", and "Week 10 pallets" none beside "Week 10 qty".
    """

    def fitness(heading: Cell) -> tuple[bool, bool]:
        return not meaning.is_a_fact(heading), meaning.without_figure(heading) != heading

    named = {c: table.headings[c] for c in columns if meaning.is_a_period(table.headings[c])}
    best = {meaning.when(each): fitness(each) for each in sorted(named.values(), key=fitness)}
    return [c for c, heading in named.items() if fitness(heading) == best[meaning.when(heading)]]


def _may_be_period(table: DemandTable, c: int) -> bool:
    """Whether a column could be a period with any name, such as a product's."""
    heading = table.headings[c]
    aside = is_total(heading) or mentions_total(heading) or says(heading, NOTE)
    counts_rows = heading == "" and c < table.part and consecutive(table.cells(c), "0", "1")
    empty = heading == "" and not table.cells(c)
    is_fact = meaning.is_a_fact(heading) and not meaning.only_sounds_like_a_fact(heading)
    if aside or counts_rows or empty or is_fact:
        return False
    return table.holds_quantities(c)


def _sums_of_others(table: DemandTable, columns: Sequence[int]) -> Iterator[int]:
    """The columns, such as a quarter's, that add up those before them.

    Small quantities do so by chance, so the heading must also stand out from the others.
    """
    whole: list[int] = []
    group: list[int] = []  # the columns since the last sum
    for c in columns:
        heading, stems = table.headings[c], {meaning.stem(table.headings[at]) for at in group}
        stands_out = len(stems) == 1 and meaning.stem(heading) not in stems
        suspect = stands_out or meaning.may_be_summary(heading)
        if suspect and (_adds_up(table, c, group) or _adds_up(table, c, whole)):
            group = []
            yield c
        else:
            whole.append(c)
            group.append(c)


def _adds_up(table: DemandTable, c: int, others: Sequence[int]) -> bool:
    def value(r: int, at: int) -> float:
        found = quantity_in(table.grid.cell(r, at))
        return found.value if isinstance(found, Amount) else 0.0

    rows = table.rows[:SAMPLE]
    if len(others) < 2 or not any(value(r, c) for r in rows):
        return False
    return all(math.isclose(value(r, c), sum(value(r, at) for at in others)) for r in rows)


def _tell_of_mixed_rows(table: DemandTable, c: int) -> None:
    """Rows of another machine or measure, or cancelled ones, must not be scheduled unseen."""
    heading, values = table.headings[c], list(dict.fromkeys(table.cells(c)))
    if meaning.heads_measures(heading) and len(set(map(key, values))) > 1:
        table.remarks.notices.append(
            f"The column {quoted(heading)} holds {listed(map(quoted, values))}, but no quantity "
            "was converted. The rows of one part, and its rate, must be in one measure."
        )
    if meaning.may_exclude_rows(heading) and len(values) > 1:
        table.remarks.notices.append(
            f"The column {quoted(heading)} holds {listed(map(quoted, values))}, but all rows were "
            f"scheduled on this one line. Choose some, as with {where_option(heading, values[0])}."
        )
