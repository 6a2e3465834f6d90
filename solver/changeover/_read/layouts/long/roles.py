"""Find the columns of a long table that hold from, to and time."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from changeover._core.errors import InputError, did_you_mean
from changeover._read.cells.cell import is_text, is_time
from changeover._read.cells.words import (
    CHANGEOVER,
    COST,
    DATE,
    FROM,
    INDEX,
    NUMBERING,
    OTHER_WORK,
    TIME,
    TO,
    is_duration,
    key,
    lateness,
    says,
    words,
)
from changeover._read.files.grid import HEAD, Cell, Grid, label, listed, quoted

_WIDEST = 200  # columns of a long table
_SAMPLE = 3000  # rows that tell what a column holds


class Roles(NamedTuple):
    """The header's row, if there is one, and the columns of the two parts."""

    header: int | None
    origin: int
    target: int
    named: bool  # whether headings tell from and to apart

    def heading(self, grid: Grid, c: int) -> Cell:
        return "" if self.header is None else grid.cell(self.header, c)


def by_headings(grid: Grid) -> Roles | None:
    """The row with a heading that means from and one that means to."""
    best, most_shared = None, -1
    for r in grid.filled[:HEAD]:
        row = grid.rows[r]
        if not 3 <= grid.width(r) <= _WIDEST:
            continue
        fit = [c for c, cell in enumerate(row) if cell != "" and not says(cell, TIME | DATE)]
        origins = [c for c in fit if says(row[c], FROM) and not says(row[c], TO)]
        targets = [c for c in fit if says(row[c], TO) and not says(row[c], FROM)]
        if not (origins and targets):
            continue
        below = [s for s in grid.filled[:_SAMPLE] if s > r]
        if grid.spaced and 2 * sum(len(grid.rows[s]) == len(row) for s in below) < len(below):
            continue
        names = {c: set(map(key, grid.column(c, below))) - {""} for c in (*origins, *targets)}
        # Of several such columns, those that share most labels hold the parts.
        shared, a, b = max((len(names[a] & names[b]), -a, -b) for a in origins for b in targets)
        if shared > most_shared:
            best, most_shared = Roles(r, -a, -b, named=True), shared
        if shared:
            break
    return best


def by_shape(grid: Grid, certain: bool = False) -> Roles | None:
    """Two columns that hold the same labels, beside a column of times."""
    rows = [r for r in grid.filled[:_SAMPLE] if grid.width(r) >= 3]
    if not rows or len(grid.rows[rows[-1]]) > _WIDEST:
        return None
    body = [r for r in rows if any(map(is_time, grid.rows[r]))]
    if grid.spaced and body:
        body = [r for r in body if len(grid.rows[r]) == len(grid.rows[body[len(body) // 2]])]
    columns = grid.used_columns(body)
    if not 3 <= len(columns) <= _WIDEST:
        return None
    cells = {c: grid.column(c, body) for c in columns}
    candidates = [c for c in columns if 2 * sum(map(is_text, cells[c])) >= len(body)]
    # Three rows of three numbers are a bare matrix.
    if len(candidates) < 2 and (certain or (len(columns) == 3 and len(body) != 3)):
        candidates = columns if certain else columns[:2]
    names = {c: set(map(key, cells[c])) - {""} for c in candidates}

    def overlap(pair: tuple[int, int]) -> float:
        a, b = names[pair[0]], names[pair[1]]
        # A sample of a sorted table has few parts on one side and all on the other.
        size = min if len(grid.filled) > _SAMPLE else max
        differ = cells[pair[0]] != cells[pair[1]]
        return differ * len(a & b) / max(1, size(len(a), len(b)))

    pair = max(combinations(candidates, 2), key=overlap, default=None)
    if pair is None or (
        overlap(pair) < 0.5 + 0.1 * (not is_text(cells[pair[0]][0])) and not certain
    ):
        return None
    header = _header(grid, body, pair)
    if header is None:
        return Roles(None, *pair, named=False)
    origin, target = sorted(pair, key=lambda c: lateness(grid.cell(header, c)))
    return Roles(header, origin, target, named=False)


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


def named_column(grid: Grid, headings: Mapping[int, Cell], asked: object, flag: str) -> int:
    """The column that an option names by its heading, number or letter."""
    names = {c: label(heading) or grid.column_name(c) for c, heading in headings.items()}
    wanted = key(str(asked))
    found = [c for c in names if key(names[c]) == wanted]
    found = found or [c for c in names if wanted in (str(c + 1), key(grid.column_name(c)))]
    if len(found) != 1:
        raise InputError(
            f"{flag}: {asked!r} does not name one column."
            f"{did_you_mean(str(asked), names.values())} Give its number, or one of "
            f"{listed(map(quoted, names.values()), 20)}."
        )
    return found[0]


def time_column(
    grid: Grid, roles: Roles, rows: Sequence[int], asked: str | None, taken: Collection[int] = ()
) -> int:
    """The column that is asked for, or the only one that can be meant."""
    sample = rows[:: max(1, len(rows) // _SAMPLE)]
    header = [] if roles.header is None else [roles.header]
    free = {*grid.used_columns([*header, *sample])} - {roles.origin, roles.target, *taken}
    headings = {c: roles.heading(grid, c) for c in sorted(free)}
    if asked is not None:
        return named_column(grid, headings, asked, "--column")
    names = {c: label(heading) or grid.column_name(c) for c, heading in headings.items()}
    if any(heading != "" for heading in headings.values()):
        headings = {c: heading for c, heading in headings.items() if heading != ""}
    chosen = _likeliest({c: h for c, h in headings.items() if _may_be_times(h)}, grid, sample)
    if len(chosen) == 1:
        return chosen[0]
    where = grid.place(rows[0] if roles.header is None else roles.header)
    if not chosen:
        raise InputError(f"{where}: no column holds the times. Name one with --column.")
    grouped = " If they are one number, add headings." * (grid.spaced and not header)
    raise InputError(
        f"{where}: several columns could hold the times: "
        f"{listed((quoted(names[c]) for c in chosen), 20)}. Choose one with --column.{grouped}"
    )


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
