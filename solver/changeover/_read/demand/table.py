"""Find the table of a demand in a sheet or a text: its column of parts, its headings and its rows.

The line's parts are known, so the search starts from them: the column that names most of them is
the column of parts, and the headings stand above it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile, zip_longest
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._read.cells.cell import consecutive, is_blank, is_time
from changeover._read.cells.words import is_surely_total, is_total, key
from changeover._read.demand import headings as meaning
from changeover._read.demand.dates import looks_like_date
from changeover._read.demand.headings import Mark, quantity_in
from changeover._read.demand.names import Naming
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.rows import rows_under, total_rows
from changeover._read.layouts.table import NoTableError, Remarks

MAX_ROWS = 100_000  # three years of a hundred batches a day; they are read in a few seconds
SAMPLE = 2000  # rows that suffice to tell what a column holds
EXPECTED = (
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
    passed_over: set[int] = field(default_factory=set)  # rows that --demand-where did not choose
    entries: list[Entry] = field(default_factory=list)  # by period if wide, and by row if long
    period_place: str = ""  # where the periods are named
    is_long: bool = False
    sequence: int | None = None  # a long table's column of times of day, or of steps
    measure: str = ""  # what the quantities count, such as "kg", unless that is pieces
    remarks: Remarks = field(default_factory=Remarks)

    def cells(self, c: int) -> list[Cell]:
        """The cells of a column that are not blank, from enough rows to tell what it holds."""
        return [cell for cell in self.grid.column(c, self.rows[:SAMPLE]) if not is_blank(cell)]

    def holds_quantities(self, c: int) -> bool:
        """Whether most cells of a column do. A few that do not are faults, and must be told.

        Only under a heading that announces quantities is "250 ml" one, and not the part's size.
        """
        cells, heading = self.cells(c), self.headings[c]
        announced = meaning.heads_quantities(heading) or meaning.is_a_period(heading)
        n_others = sum(
            quantity_in(cell) is Mark.UNREADABLE or (not announced and meaning.may_be_size(cell))
            for cell in cells
        )
        return 2 * n_others <= len(cells)

    def holds_dates(self, c: int) -> bool:
        """Whether most cells of a column do."""
        cells = set(self.cells(c))
        return 2 * sum(map(looks_like_date, cells)) > len(cells)


class _Turned(Grid):
    """A grid with its rows and columns exchanged, which still names places as the file has them."""

    def place(self, r: int | None = None, c: int | None = None) -> str:
        return super().place(c, r)


def table_in(grid: Grid, namings: Sequence[Naming]) -> DemandTable:
    """The table around the parts that a grid names, as yet without its entries."""
    if len(grid.filled) > MAX_ROWS:
        cause = f"{len(grid.filled):,} rows are more than the {MAX_ROWS:,} that a demand may have."
        raise InputError(Fault(cause, grid.place(), suggestion="Schedule a shorter time."))
    return _table_around_parts(_upright(grid, namings[0]), namings)


def _upright(grid: Grid, labels: Naming) -> Grid:
    """The grid with its parts down a column, though the file may have them across the top."""
    sample = grid.filled[:SAMPLE]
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
        raise NoTableError(Fault(f"This is a table of parts by parts, not a demand. {EXPECTED}"))
    elif any(labels.n_parts(grid.column(c, sample)) > 1 for c in grid.used_columns(sample)):
        return grid
    rows = [list(row) for row in grid.rows]
    if meaning.heads_periods(across[0]):  # once turned, this cell stands over the parts
        rows[top][rows[top].index(across[0])] = "part"
    turned, merged = list(zip_longest(*rows, fillvalue="")), {(c, r) for r, c in grid.merged}
    return _Turned(turned, grid.sheet, grid.delimiter, merged=merged)


def _table_around_parts(grid: Grid, namings: Sequence[Naming]) -> DemandTable:
    """The table whose column of parts is the likeliest, with its headings and its rows."""
    part, naming, header = _column_of_parts(grid, namings)
    header_rows, above = ([], []) if header is None else _headings(grid, header, part, naming)
    rows = grid.filled if header is None else rows_under(grid, header)
    rows = [r for r in rows if r not in header_rows]
    used = grid.used_columns([*rows, *header_rows])
    headings = {c: above[c] if c < len(above) else "" for c in used}
    names = [c for c in used if c == part or meaning.heads_parts(headings[c])]
    totals = total_rows(grid, rows, names, lambda cell: naming.part(cell) is not None)
    totals |= _totals_in_a_measure(grid, rows, part, naming)
    table = DemandTable(grid, naming, part, headings, [r for r in rows if r not in totals])
    table.remarks.leave_others(grid, [*header_rows, *table.rows])
    table.period_place = grid.place(header)
    return table


def _totals_in_a_measure(grid: Grid, rows: Sequence[int], part: int, naming: Naming) -> set[int]:
    """Rows such as "Total, 700 kg", whose sums pass for text in any other table."""
    names = grid.column(part, rows)
    labels = {name for name in set(names) if is_surely_total(name) and not naming.part(name)}
    labelled = (r for r, name in zip(rows, names, strict=True) if name in labels)
    return {r for r in labelled if any(map(meaning.measure_in, grid.held(r)))}


class _PartColumn(NamedTuple):
    """Where the parts stand, how they are named, and the row of their heading if they have one."""

    at: int
    naming: Naming
    header: int | None


def _column_of_parts(grid: Grid, namings: Sequence[Naming]) -> _PartColumn:
    """The likeliest of the columns that name any part."""
    sample = grid.filled[:SAMPLE]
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
    if header is not None and meaning.heads_quantities(grid.cell(header, part)):
        # These are quantities that equal a part's number, so the true parts are all unknown.
        row = grid.rows[header]
        part = next((c for c, heading in enumerate(row) if meaning.heads_parts(heading)), part)
    return _PartColumn(part, naming, header)


def _no_parts(grid: Grid) -> str:
    """Tell what stands where parts were expected, so that a different spelling is plain to see."""
    cells = grid.held(grid.filled[len(grid.filled) // 2]) if grid.filled else []
    example = f" One row holds {listed(map(quoted, cells), 4)}." if cells else ""
    return f"No column names any part of the line.{example}"


def _likelihood(heading: Cell, naming: Naming, n_parts: int) -> tuple[bool, bool, int]:
    """A sort key for columns. Headings come first, as numbers may match parts by chance."""
    other_job = meaning.heads_periods(heading) or meaning.is_a_period(heading)
    other_job = other_job or meaning.heads_quantities(heading)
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
        names_a_period(cell) and names_a_period(grid.cell(first, at))
        for at, cell in enumerate(grid.rows[top])
        if at != c
    )
    return None if is_entry else top


def names_a_period(cell: Cell) -> bool:
    """Whether a cell does so beyond doubt. A bare number could as well be a quantity."""
    return meaning.is_a_period(cell) and not is_time(cell)


def _headings(grid: Grid, header: int, part: int, naming: Naming) -> tuple[list[int], list[Cell]]:
    """The rows of headings, one or two, and each column's heading.

    A second row is read where the first alone leaves a column without a name of its own, as where
    "Week 10" is merged over "Mon" and "Tue", or "Qty" stands under every week.
    """
    first = next((r for r in grid.filled if naming.part(grid.cell(r, part))), header)
    columns = range(max(map(len, grid.rows[max(header - 1, 0) : first + 1])))

    def row(r: int) -> list[Cell]:
        return [grid.cell(r, c) for c in columns]

    own, below = row(header), row(min(header + 1, first))
    if header + 1 < first and below[part] in ("", own[part]) and _completes(own, below):
        return [header, header + 1], _joined(own, below)
    repeated = [cell for cell in grid.held(header) if own.count(cell) > 1]
    if header and repeated:
        groups = [cell for cell in row(header - 1)[part + 1 :] if cell != ""]
        if groups and any(map(meaning.is_a_period, [*groups, *repeated])):
            return [header - 1, header], _joined(row(header - 1), own)
    return [header], own


def _completes(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Whether a row without a part belongs to the headings above it, and holds no quantities."""
    tops = [top for top, own in zip(upper, lower, strict=True) if own not in ("", top)]
    numbers = [label(cell) for cell in lower if is_time(cell)]
    if len(tops) < 2 or not all(re.fullmatch(r"[0-5]?\d", number) for number in numbers):
        return False  # the number of a week or a day is below 60
    lacks_names = "" in tops or len(set(tops)) < len(tops)
    return lacks_names or (consecutive(numbers) and all(map(looks_like_date, tops)))


def _joined(upper: Sequence[Cell], lower: Sequence[Cell]) -> list[Cell]:
    """Two rows of headings as one. A date is a whole heading by itself.

    An upper heading reaches to the right over those below that need one, as "Mon" or "Plan" do.
    """
    headings: list[Cell] = []
    group: Cell = ""
    # Numbers under dates, one to each, are those of the weeks, and add nothing.
    are_weeks = all(
        looks_like_date(top) for top, own in zip(upper, lower, strict=True) if is_time(own)
    )
    for top, own in zip(upper, lower, strict=True):
        needs_group = lower.count(own) > 1 or meaning.is_a_period(own) or meaning.is_a_figure(own)
        if top != "" or not needs_group or is_total(own):
            group = top
        if own in ("", top) or (is_time(own) and are_weeks):
            headings.append(top)
        elif group == "" or looks_like_date(own):
            headings.append(own)
        else:
            headings.append(f"{label(group)} {label(own)}")
    return headings
