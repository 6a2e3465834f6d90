"""The columns of a long table: which hold the two parts, and which the times.

The parts' columns are known by their headings, or else by holding the same labels. The times are
those that --column names, the only ones that can be meant, or the ends less the starts.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, product
from typing import NamedTuple

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import is_text, is_time, with_unit
from changeover._read.cells.moments import is_moment, moment
from changeover._read.cells.units import are_units, stated_unit
from changeover._read.cells.words import (
    CHANGEOVER,
    COST,
    DATE,
    END,
    FROM,
    INDEX,
    NUMBERING,
    OTHER_WORK,
    START,
    TIME,
    TO,
    is_duration,
    key,
    lateness,
    says,
    unjoined,
    vocabulary,
    words,
)
from changeover._read.files.grid import HEAD, Cell, Grid, label, listed, quoted
from changeover._read.layouts.spans import Span, find_span, intervals, is_time_of_day
from changeover._read.layouts.table import Remarks, with_formats
from changeover._read.options import Options

_WIDEST = 200  # columns of a long table
_TIME_TAKEN = vocabulary("downtime setuptime changeovertime elapsed length value t przestoj")
_LONG_CHANGEOVER = 6 * 3600  # seconds; a later clock is more likely a time of day
_SAMPLE = 3000  # rows that tell what a column holds


class Roles(NamedTuple):
    """The header's row, if there is one, and the columns of the two parts."""

    header: int | None
    origin: int
    target: int
    named: bool  # whether headings tell from and to apart

    def heading(self, grid: Grid, c: int) -> Cell:
        return "" if self.header is None else grid.cell(self.header, c)

    def called(self, grid: Grid) -> tuple[str, str]:
        """The columns of from and to, as a message names them."""
        origin, target = (
            grid.column_called(c, self.heading(grid, c)) for c in (self.origin, self.target)
        )
        return origin, target


def by_headings(grid: Grid, nouns: Collection[str] = ()) -> Roles | None:
    """The row with a heading that means from and one that means to.

    `nouns` may be joined to those words, as "shade" is in "fromshade".
    """
    best, most_shared = None, -1
    for r in grid.filled[:HEAD]:
        if not 3 <= grid.width(r) <= _WIDEST:
            continue
        n_shared = _pairs_headed(grid, r, nouns)
        if not n_shared:
            continue
        # Of several such columns, those that share most labels hold the parts.
        pair = max(n_shared, key=n_shared.__getitem__)
        if n_shared[pair] > most_shared:
            best, most_shared = Roles(r, *pair, named=True), n_shared[pair]
        if most_shared:
            break
    return best


def _pairs_headed(grid: Grid, r: int, nouns: Collection[str]) -> dict[tuple[int, int], int]:
    """Each pair of columns that this row heads as from and to, with how many labels they share."""
    row = unjoined(grid.rows[r], nouns)
    origins, targets = _headed(row, FROM, TO), _headed(row, TO, FROM)
    if not (origins and targets):
        return {}
    below = [s for s in grid.filled[:_SAMPLE] if s > r]
    if grid.spaced and 2 * sum(len(grid.rows[s]) == len(row) for s in below) < len(below):
        return {}
    cells = {c: grid.column(c, below) for c in (*origins, *targets)}
    # A log may head each batch's start and end with from and to.
    names = {c: _names_in(each) for c, each in cells.items() if not _are_moments(each)}
    pairs = product(filter(names.__contains__, origins), filter(names.__contains__, targets))
    return {(a, b): len(names[a] & names[b]) for a, b in pairs}


def _are_moments(cells: list[Cell]) -> bool:
    return bool(cells) and all(":" in str(cell) and is_moment(cell) for cell in cells[:3])


def _headed(row: Sequence[Cell], side: frozenset[str], other: frozenset[str]) -> list[int]:
    """The columns whose headings name this side alone, as "Valid from" and "from/to" do not."""
    unfit = other | TIME | DATE
    return [c for c, heading in enumerate(row) if says(heading, side) and not says(heading, unfit)]


def _names_in(cells: Iterable[Cell]) -> set[str]:
    return set(map(key, set(cells))) - {""}


def by_shape(grid: Grid, certain: bool = False) -> Roles | None:
    """Two columns that hold the same labels, beside a column of times.

    If the table is `certain` to be a long one, the two most alike are taken, however unlike.
    """
    body = _timed_rows(grid)
    cells = {c: grid.column(c, body) for c in grid.used_columns(body)}
    if not 3 <= len(cells) <= _WIDEST:
        return None
    names = {c: _names_in(cells[c]) for c in _label_columns(cells, certain)}
    # A sample of a sorted table has few parts on one side and all on the other.
    size = min if len(grid.filled) > _SAMPLE else max

    def overlap(pair: tuple[int, int]) -> float:
        a, b = pair
        if cells[a] == cells[b]:
            return 0
        return len(names[a] & names[b]) / max(1, size(len(names[a]), len(names[b])))

    pair = max(combinations(names, 2), key=overlap, default=None)
    if pair is None:
        return None
    least = 0.5 if is_text(cells[pair[0]][0]) else 0.6  # numbers are more often alike by chance
    if overlap(pair) < least and not certain:
        return None
    header = _header(grid, body, pair)
    if header is None:
        return Roles(None, *pair, named=False)
    origin, target = sorted(pair, key=lambda c: lateness(grid.cell(header, c)))
    return Roles(header, origin, target, named=False)


def _timed_rows(grid: Grid) -> list[int]:
    """A sample of the rows that could each hold two parts and a time."""
    rows = [r for r in grid.filled[:_SAMPLE] if grid.width(r) >= 3]
    if not rows or len(grid.rows[rows[-1]]) > _WIDEST:
        return []
    body = [r for r in rows if any(map(is_time, grid.rows[r]))]
    if grid.spaced and body:
        usual = len(grid.rows[body[len(body) // 2]])
        return [r for r in body if len(grid.rows[r]) == usual]
    return body


def _label_columns(cells: dict[int, list[Cell]], certain: bool) -> list[int]:
    """The columns of text, or failing those, of numbers that may be the parts' labels."""
    columns, n_rows = list(cells), len(next(iter(cells.values())))
    texts = [c for c in columns if 2 * sum(map(is_text, cells[c])) >= n_rows]
    if len(texts) >= 2:
        return [c for c in texts if not _are_moments(cells[c])]
    if certain:
        return columns
    # Three rows of three numbers are a bare matrix.
    return columns[:2] if len(columns) == 3 and n_rows != 3 else []


def _header(grid: Grid, body: list[int], pair: tuple[int, int]) -> int | None:
    """The last row above the pairs that names no part, and has a heading for each column."""
    # pandas heads a column of times with 0 if it has no name.
    for r in (r for r in grid.filled if r <= body[0]):
        if [label(cell) for cell in grid.rows[r]] in (["", "", "0"], ["level_0", "level_1", "0"]):
            return r
    known = {key(cell) for c in pair for cell in grid.column(c, body)} - {""}
    above = [r for r in grid.filled if r < body[0] and grid.width(r) >= 3]
    return max(
        (r for r in above if all(key(grid.cell(r, c)) not in known for c in pair)), default=None
    )


def direction_guessed(grid: Grid, roles: Roles) -> str:
    """The notice for a table whose headings do not tell its two columns of parts apart."""
    origin, target = roles.called(grid)
    return f"The headings do not say from and to: {origin} was read as from and {target} as to."


def named_column(grid: Grid, headings: Mapping[int, Cell], asked: object, place: str) -> int:
    """The column that an option names by its heading, number or letter. `place` is that option."""
    names = {c: label(heading) or grid.column_name(c) for c, heading in headings.items()}
    wanted = key(str(asked))
    found = [c for c in names if key(names[c]) == wanted] or [
        c for c in names if wanted in (str(grid.left + c + 1), key(grid.column_name(c)))
    ]
    if len(found) != 1:
        advice = (
            f"{did_you_mean(str(asked), names.values())} Give its number, or one of "
            f"{listed(map(quoted, names.values()), 20)}."
        )
        raise InputError(Fault(f"{asked!r} does not name one column.", place, suggestion=advice))
    return found[0]


class TimeColumn(NamedTuple):
    """Where a long table has its times. With a `span`, `at` is the column of the ends."""

    at: int
    heading: Cell
    span: Span | None = None

    def is_given(self, cell: Cell) -> bool:
        """Whether a cell of this column is what the column should hold."""
        return self.span.is_given(cell) if self.span else is_time(cell)


class TimesDown(NamedTuple):
    """A time for each row, and the other columns that gave those their units or their starts."""

    cells: list[Cell]
    used: set[int]
    units_at: int | None = None


def time_column(
    grid: Grid, roles: Roles, rows: Sequence[int], asked: str | None, taken: Collection[int] = ()
) -> TimeColumn:
    """The column that is asked for, or the only one that can be meant."""
    sample = rows[:: max(1, len(rows) // _SAMPLE)]
    header = [] if roles.header is None else [roles.header]
    free = {*grid.used_columns([*header, *sample])} - {roles.origin, roles.target, *taken}
    headings = {c: roles.heading(grid, c) for c in sorted(free)}
    if asked is not None:
        at = named_column(grid, headings, asked, flag("column"))
    elif span := _span_without_duration(grid, headings, sample):
        return TimeColumn(span.end.time, span.heading, span)
    else:
        at = _only_times(grid, headings, sample, grid.place([*header, *rows][0]))
    _refuse_time_of_day(grid, headings, at, sample)
    return TimeColumn(at, headings[at])


def _span_without_duration(
    grid: Grid, headings: dict[int, Cell], rows: Sequence[int]
) -> Span | None:
    """The starts and the ends, unless another column says how long each changeover took."""
    for c, heading in headings.items():
        names_a_time = (
            is_duration(heading)
            or says(heading, CHANGEOVER | _TIME_TAKEN)
            or stated_unit(label(heading))
        )
        is_other = says(heading, START | END | FROM | TO | DATE | COST | OTHER_WORK)
        is_fit = names_a_time and not is_other and _may_be_times(heading)
        if is_fit and any(map(is_time, grid.column(c, rows))):
            return None
    return find_span(grid, headings, rows)


def _refuse_time_of_day(
    grid: Grid, headings: dict[int, Cell], at: int, rows: Sequence[int]
) -> None:
    span = None
    with suppress(InputError):
        span = find_span(grid, headings, rows)
    if span and not span.is_plain and at in span.columns:
        start, end = span.names
        advice = f"Without {flag('column')}, a changeover takes its {end} less its {start}."
    elif is_time_of_day(grid, at, headings[at], rows):
        advice = "Give a column of durations, or both a start and an end."
    else:
        return
    cause = f"Column {quoted(headings[at])} holds times of day, which are no durations."
    raise InputError(Fault(cause, suggestion=advice, option="column"))


def _only_times(grid: Grid, headings: dict[int, Cell], rows: Sequence[int], place: str) -> int:
    """The one column that can hold the times. If some have headings, it is among those."""
    headed = {c: heading for c, heading in headings.items() if heading != ""}
    fit = {c: heading for c, heading in (headed or headings).items() if _may_be_times(heading)}
    chosen = _likeliest(fit, grid, rows)
    if len(chosen) == 1:
        return chosen[0]
    if not chosen:
        advice = f"Name one with {flag('column')}."
        raise InputError(Fault("no column holds the times.", place, suggestion=advice))
    names = listed((quoted(headings[c] or grid.column_name(c)) for c in chosen), 20)
    advice = f"Choose one with {flag('column')}."
    if grid.spaced and not headed:
        advice += " If they are one number, add headings."
    if sum(_are_moments(grid.column(c, rows)) for c in chosen) > 1:
        advice += " If two of them are times of day, head those start and end instead."
    cause = f"several columns could hold the times: {names}."
    raise InputError(Fault(cause, place, suggestion=advice))


def _may_be_times(heading: Cell) -> bool:
    """Whether the heading is not that of a row's number, a machine or a date."""
    if heading == "#" or not NUMBERING.isdisjoint(words(heading)[-1:]):
        return False
    return is_duration(heading) or says(heading, CHANGEOVER) or not says(heading, INDEX | DATE)


def _likeliest(headings: dict[int, Cell], grid: Grid, rows: Sequence[int]) -> list[int]:
    """The columns headed as changeover times; failing those, every column of numbers."""
    numeric = [c for c in headings if any(map(is_time, grid.column(c, rows)))]
    own = [c for c, h in headings.items() if not says(h, OTHER_WORK | COST) or says(h, CHANGEOVER)]
    timed = [c for c in own if is_duration(headings[c]) and not says(headings[c], DATE)]
    setups = [c for c in own if says(headings[c], CHANGEOVER) and not says(headings[c], COST)]
    return [c for c in numeric if c in timed or c in setups] or timed or numeric or list(headings)


def times_of_rows(
    grid: Grid,
    rows: list[int],
    time: TimeColumn,
    others: Mapping[int, Cell],
    options: Options,
    remarks: Remarks,
    codes: Mapping[str, Cell] | None = None,
) -> TimesDown:
    """Each row's time. `others` are the headings of the columns that have no role yet."""
    if (span := time.span) is not None:
        remarks.notices.append("Each time is its row's {1} less its {0}.".format(*span.names))
        found = intervals(grid, span, rows, options, remarks)
        return TimesDown([span.between(*each) for each in found], span.columns)
    if other := _paired_clock(grid, rows, time.at, others):
        remarks.notices.append(
            f"{quoted(time.heading)} was read as durations. If it and {quoted(other)} are times "
            f"of day, head them start and end, and leave out {flag('column')}."
        )
    cells, units_at = times_down(grid, rows, time.at, time.heading, others, remarks, codes)
    return TimesDown(cells, {time.at} if units_at is None else {time.at, units_at}, units_at)


def _paired_clock(grid: Grid, rows: list[int], at: int, others: Mapping[int, Cell]) -> Cell:
    """The heading of another column of clocks, if this one's are late enough for times of day."""
    clocks = filter(None, map(moment, grid.column(at, rows[:HEAD])))
    if not any((clock.seconds or 0) > _LONG_CHANGEOVER for clock in clocks):
        return ""
    return next((h for c, h in others.items() if _are_moments(grid.column(c, rows[:HEAD]))), "")


def times_down(
    grid: Grid,
    rows: list[int],
    time: int,
    heading: Cell,
    others: Mapping[int, Cell],
    remarks: Remarks | None = None,
    codes: Mapping[str, Cell] | None = None,
) -> tuple[list[Cell], int | None]:
    """The cells of column `time`, and which of the other columns gave them their unit."""
    places = ((r, time) for r in rows)
    cells = with_formats(grid, grid.column(time, rows), places, remarks or Remarks())
    if codes:
        cells = [codes.get(key(cell), cell) for cell in cells]
    found = [
        c
        for c, other in others.items()
        if are_units(grid.column(c, rows), other)
        and (not says(other, OTHER_WORK) or (c == time + 1 and says(heading, OTHER_WORK)))
        # After another duration the unit is that one's, if the times have their own.
        and not (is_duration(others.get(c - 1, "")) and stated_unit(label(heading)))
    ]
    if not found:
        return cells, None
    if len(found) > 1 and time + 1 not in found:
        raise InputError(
            f"Columns {listed(map(grid.column_name, found))} could each hold the unit of the "
            "times. Put the right one just after them."
        )
    unit = time + 1 if time + 1 in found else found[0]
    return list(map(with_unit, cells, grid.column(unit, rows))), unit
