"""Find the demand in a sheet or a text: its parts, its periods, and what is neither.

The line's parts are known, so the search starts from them: the column that names most of them is
the column of parts. The headings above it then tell the shape.

    wide:  SKU, Week 10, Week 11        long:  Week, SKU, Quantity

Either shape becomes a list of entries, one for each crossing of a part and a period.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile, zip_longest
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._read.cells.cell import Amount, consecutive, is_blank, is_time
from changeover._read.cells.words import MACHINE, NOTE, is_total, key, mentions_total, says
from changeover._read.demand import headings as meaning
from changeover._read.demand.dates import looks_like_date
from changeover._read.demand.headings import Mark, quantity_in
from changeover._read.demand.names import Naming
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.rows import rows_under, total_rows
from changeover._read.layouts.table import NoTableError, Remarks

MAX_ROWS = 100_000  # three years of a hundred batches a day; they are read in a few seconds
_SAMPLE = 2000  # rows that suffice to tell what a column holds
_SHORTEST_CODE = 4  # digits of an article number
_EXPECTED = (
    "Expected a row for each part with a column of quantities for each period, "
    "or rows under the headings period, part and quantity."
)


class Entry(NamedTuple):
    """One crossing of a part's row with a period. Without a `column`, it has no quantity."""

    period: Cell
    row: int
    column: int | None


@dataclass
class DemandTable:
    """Where the demand stands in a grid."""

    grid: Grid
    naming: Naming
    part: int  # the column of parts
    headings: dict[int, Cell]  # of every column that is in use; "" where there is none
    rows: list[int]  # without headings, notes and totals
    entries: list[Entry] = field(default_factory=list)  # by period if wide, and by row if long
    period_place: str = ""  # where the periods are named
    is_long: bool = False
    remarks: Remarks = field(default_factory=Remarks)

    def cells(self, c: int) -> list[Cell]:
        """The cells of a column that are not blank, from enough rows to tell what it holds."""
        return [cell for cell in self.grid.column(c, self.rows[:_SAMPLE]) if not is_blank(cell)]

    def holds_quantities(self, c: int) -> bool:
        """Whether most cells of a column do. A few that do not are faults, and must be told."""
        cells = self.cells(c)
        return 2 * sum(quantity_in(cell) is Mark.UNREADABLE for cell in cells) <= len(cells)

    def holds_dates(self, c: int) -> bool:
        """Whether most cells of a column do."""
        cells = set(self.cells(c))
        return 2 * sum(map(looks_like_date, cells)) > len(cells)


class _Turned(Grid):
    """A grid with its rows and columns exchanged, which still names places as the file has them."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return super().place(c, r)


def find_demand(
    grid: Grid, namings: Sequence[Naming], facts: Collection[str], *, by_date: bool
) -> DemandTable:
    """The demand in one grid.

    `facts` are the headings of columns that are known to hold none. With `by_date`, a column of
    dates names the periods of a long table, whatever else could.
    """
    if len(grid.filled) > MAX_ROWS:
        cause = f"{len(grid.filled):,} rows are more than the {MAX_ROWS:,} that a demand may have."
        raise InputError(Fault(cause, grid.place(), suggestion="Schedule a shorter time."))
    table = _table_around_parts(_upright(grid, namings[0]), namings)
    others = [c for c in table.headings if c != table.part]
    open_columns = [c for c in others if key(table.headings[c]) not in facts]
    describing = [c for c in open_columns if _describes_parts(table, c, namings)]
    open_columns = [c for c in open_columns if c not in describing]
    if periods := _columns_that_name_periods(table, open_columns, by_date=by_date):
        used = _read_long(table, periods, open_columns)
    else:
        used = _read_wide(table, open_columns)
    for c in open_columns:
        if c not in used:
            table.remarks.leave_column(table.grid, c, table.headings[c])
            _tell_of_machines(table, c)
    return table


def _upright(grid: Grid, labels: Naming) -> Grid:
    """The grid with its parts down a column, though the file may have them across the top."""
    sample = grid.filled[:_SAMPLE]
    top = next((r for r in sample if labels.n_parts(grid.rows[r])), None)
    if top is None:
        return grid
    across = grid.held(top)
    named = [cell for cell in across if labels.part(cell)]
    if len(set(named)) < 2 or 2 * len(named) <= len(across):
        return grid
    if all(map(is_time, named)):
        # Where parts are numbered, quantities and the numbers of weeks may pass for their names.
        if not meaning.heads_periods(across[0]):
            return grid
    elif labels.n_parts(grid.held(r)[0] for r in sample if r > top) > 1:
        raise NoTableError(Fault(f"This is a table of parts by parts, not a demand. {_EXPECTED}"))
    elif any(labels.n_parts(grid.column(c, sample)) > 1 for c in grid.used_columns(sample)):
        return grid
    rows = [list(row) for row in grid.rows]
    if meaning.heads_periods(across[0]):  # once turned, this cell stands over the parts
        rows[top][rows[top].index(across[0])] = "part"
    return _Turned(list(zip_longest(*rows, fillvalue="")), grid.sheet, grid.delimiter)


def _table_around_parts(grid: Grid, namings: Sequence[Naming]) -> DemandTable:
    """The table whose column of parts is the likeliest, with its headings and its rows."""
    sample = grid.filled[:_SAMPLE]
    candidates = []
    for c in grid.used_columns(sample):
        cells = grid.column(c, sample)
        for naming in namings:
            if n_parts := naming.n_parts(cells):
                header = _header(grid, c, naming)
                heading = "" if header is None else grid.cell(header, c)
                candidates.append((_likelihood(heading, naming, n_parts), c, naming, header))
    if not candidates:
        raise NoTableError(Fault(_no_parts(grid), suggestion=namings[0].suggestion("")))
    _, part, naming, header = max(candidates, key=lambda candidate: candidate[0])

    rows = grid.filled if header is None else rows_under(grid, header)
    used = grid.used_columns([*rows, *([] if header is None else [header])])
    headings = {c: "" if header is None else grid.cell(header, c) for c in used}
    names = [c for c in used if c == part or meaning.heads_parts(headings[c])]
    totals = total_rows(grid, rows, names, lambda cell: naming.part(cell) is not None)
    table = DemandTable(grid, naming, part, headings, [r for r in rows if r not in totals])
    table.remarks.leave_others(grid, [header, *table.rows])
    table.period_place = grid.place(header)
    return table


def _no_parts(grid: Grid) -> str:
    """Tell what stands where parts were expected, so that a different spelling is plain to see."""
    cells = grid.held(grid.filled[len(grid.filled) // 2]) if grid.filled else []
    example = f" One row holds {listed(map(quoted, cells), 4)}." if cells else ""
    return f"No column names any part of the line.{example}"


def _likelihood(heading: Cell, naming: Naming, n_parts: int) -> tuple[bool, bool, int]:
    """A sort key for columns. Headings come first, as numbers may match parts by chance."""
    other_job = meaning.heads_periods(heading) or meaning.is_a_period(heading)
    other_job = other_job or says(heading, meaning.DEMAND)
    announced = meaning.heads_parts(heading) or (
        heading != "" and key(heading) == key(naming.heading)
    )
    return not other_job, announced and not meaning.is_a_fact(naming.heading), n_parts


def _header(grid: Grid, c: int, naming: Naming) -> int | None:
    """The row of headings over a column of parts; None if the file has none.

    It need not be the row just above the first known part, since the first parts may be unknown.
    """
    first = next(r for r in grid.filled if naming.part(grid.cell(r, c)))
    above = [r for r in takewhile(lambda r: r < first, grid.filled) if grid.width(r) > 1]
    for r in reversed(above):
        cell = grid.cell(r, c)
        if meaning.heads_parts(cell) or (cell != "" and key(cell) == key(naming.heading)):
            return r
    # A title may fill two cells, but headings are about as many as the cells below them.
    about_as_wide = [r for r in above if grid.width(r) >= grid.width(first) - 1]
    if not about_as_wide:
        return above[-1] if above else None
    top = about_as_wide[-1]
    while top - 1 in about_as_wide:
        top -= 1
    # Without headings, a first row with an unknown part names a period as the rows below it do.
    is_entry = any(
        _names_a_period(cell) and _names_a_period(grid.cell(first, at))
        for at, cell in enumerate(grid.rows[top])
        if at != c
    )
    return None if is_entry else top


def _names_a_period(cell: Cell) -> bool:
    """Whether a cell does so beyond doubt. A bare number could as well be a quantity."""
    return meaning.is_a_period(cell) and not is_time(cell)


def _describes_parts(table: DemandTable, c: int, namings: Sequence[Naming]) -> bool:
    """Whether a column only names each row's part again, as a description beside a number does.

    Short numbers that happen to differ for all parts are quantities, and no names.
    """
    heading, rows = table.headings[c], table.rows[:_SAMPLE]
    is_in_use = meaning.heads_periods(heading) or meaning.is_a_period(heading)
    if is_in_use or says(heading, meaning.DEMAND):
        return False
    parts = map(table.naming.part, table.grid.column(table.part, rows))
    named = [pair for pair in zip(parts, table.grid.column(c, rows), strict=True) if pair[0]]
    if any(is_time(cell) and len(label(cell)) < _SHORTEST_CODE for _, cell in named):
        return meaning.heads_parts(heading)
    return any(all(naming.part(cell) == part for part, cell in named) for naming in namings)


def _columns_that_name_periods(
    table: DemandTable, columns: Sequence[int], *, by_date: bool
) -> list[int]:
    """In a long table, the columns that could name each row's period, likeliest first.

    A week or a month comes before a date, unless dates are asked for. A shift comes after it.
    """
    headings = table.headings
    dated = [c for c in columns if table.holds_dates(c)]
    numbers = [c for c in columns if c not in dated and table.holds_quantities(c)]
    if any(meaning.is_a_period(headings[c]) for c in numbers):
        return []
    headed = [c for c in columns if meaning.heads_periods(headings[c]) and table.cells(c)]
    coarser = [] if by_date else [c for c in headed if says(headings[c], meaning.LONG_PERIOD)]
    plain = list(dict.fromkeys([*coarser, *dated, *headed]))
    return plain or _unannounced_periods(table, columns, numbers)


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
    rows = table.rows[:_SAMPLE]
    parts = table.grid.column(table.part, rows)
    return len(set(zip(parts, table.grid.column(c, rows), strict=True))) > len(set(parts))


def _read_long(table: DemandTable, periods: Sequence[int], columns: Sequence[int]) -> list[int]:
    """Fill in an entry for each row, and return the columns that were used."""
    grid, period = table.grid, periods[0]
    year_columns = [c for c in columns if key(table.headings[c]) in meaning.YEAR]
    years = [c for c in year_columns[:1] if len(set(table.cells(c))) > 1]
    if table.holds_dates(period):
        years = []  # only the number of a week or a month comes again the next year
    quantity = _column_of_quantities(table, sorted({*columns} - {*periods, *year_columns}))

    name: Cell = ""
    unnamed = []
    for r in table.rows:
        cell = grid.cell(r, period)
        if mentions_total(cell) and not table.naming.part(grid.cell(r, table.part)):
            table.remarks.leave_rows(grid, [r])
            continue
        if is_blank(cell):  # the period is written once, above or beside its first row
            unnamed.append(str(r + 1))
        else:
            name = " ".join(map(label, [grid.cell(r, years[0]), cell])) if years else cell
        table.entries.append(Entry(name, r, quantity))
    if unnamed:
        table.remarks.notices.append(
            f"A row without a period was given that of the row above: row {listed(unnamed)}."
        )
    table.is_long, table.period_place = True, grid.place(c=period)
    return [period, *years] if quantity is None else [period, *years, quantity]


def _column_of_quantities(table: DemandTable, columns: Sequence[int]) -> int | None:
    """The column of a long table that is headed so, or else its first other one of numbers."""
    headings = table.headings
    filled = [c for c in columns if table.cells(c) and not meaning.is_a_fact(headings[c])]
    headed = [c for c in filled if says(headings[c], meaning.DEMAND)]
    numbers = [c for c in filled if table.holds_quantities(c)]
    return next(iter([c for c in headed if c in numbers] or numbers or headed), None)


def _read_wide(table: DemandTable, columns: Sequence[int]) -> list[int]:
    """Fill in an entry for each row under each period, and return the columns of the periods."""
    headings, periods = table.headings, _columns_of_periods(table, columns)
    if not periods or all(headings[c] == "" for c in periods):
        cause = "Parts are listed, but no periods were found."
        raise NoTableError(Fault(cause, table.grid.place(), suggestion=_EXPECTED))
    if unnamed := [c for c in periods if headings[c] == ""]:
        cause = "there are quantities, but no heading names their period."
        raise InputError(*(Fault(cause, table.grid.place(c=c)) for c in unnamed))
    table.entries = [Entry(headings[c], r, c) for c in periods for r in table.rows]
    return periods


def _columns_of_periods(table: DemandTable, columns: Sequence[int]) -> list[int]:
    """In a wide table. Where most are plainly periods, one such as "Backlog" is not among them."""
    plain = [c for c in columns if meaning.is_a_period(table.headings[c])]
    possible = [c for c in columns if c in plain or _may_be_period(table, c)]
    sums = set(_sums_of_others(table, possible))
    periods = [c for c in possible if c not in sums]
    if len(plain) > 1 and 2 * len(plain) >= len(periods):
        return [c for c in periods if c in plain or table.headings[c] == ""]
    return periods


def _may_be_period(table: DemandTable, c: int) -> bool:
    """Whether a column could be a period with any name, such as a product's."""
    heading = table.headings[c]
    aside = is_total(heading) or mentions_total(heading) or says(heading, NOTE)
    counts_rows = heading == "" and c < table.part and consecutive(table.cells(c), "0", "1")
    empty = heading == "" and not table.cells(c)
    if aside or counts_rows or empty or meaning.is_a_fact(heading):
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

    rows = table.rows[:_SAMPLE]
    if len(others) < 2 or not any(value(r, c) for r in rows):
        return False
    return all(math.isclose(value(r, c), sum(value(r, at) for at in others)) for r in rows)


def _tell_of_machines(table: DemandTable, c: int) -> None:
    machines = list(dict.fromkeys(table.cells(c)))
    if says(table.headings[c], MACHINE) and len(machines) > 1:
        table.remarks.notices.append(
            f"The column {quoted(table.headings[c])} holds {listed(map(quoted, machines))}, "
            "but all rows were scheduled on this one line."
        )
