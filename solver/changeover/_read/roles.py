"""Find the columns of a long table that hold from, to and time."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from changeover._errors import InputError, did_you_mean
from changeover._read.cells import is_text, is_time
from changeover._read.grid import HEAD, Cell, Grid, label, listed, quoted
from changeover._read.words import CHANGEOVER, DATE, FROM, INDEX, TIME, TO, key, says, words

_WIDEST = 200  # columns of a long table
_SAMPLE = 3000  # rows that tell what a column holds


class Roles(NamedTuple):
    """The header's row, if there is one, and the columns of the two parts."""

    header: int | None
    origin: int
    target: int
    named: bool  # whether headings tell from and to apart


def by_headings(grid: Grid) -> Roles | None:
    """The row with a heading that means from and one that means to."""
    best, most_shared = None, -1
    for r in grid.filled[:HEAD]:
        row = grid.rows[r]
        if not 3 <= len(row) - row.count("") <= _WIDEST:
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
    rows = [r for r in grid.filled[:_SAMPLE] if len(grid.rows[r]) - grid.rows[r].count("") >= 3]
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
    above = [r for r in rows if r < body[0]]
    known = names[pair[0]] | names[pair[1]]
    above = [r for r in above if not any(key(grid.cell(r, c)) in known for c in pair)]
    return Roles(above[-1] if above else None, *pair, named=False)


def time_column(grid: Grid, roles: Roles, rows: Sequence[int], asked: str | None) -> int:
    """The column that is asked for, or the only one that can be meant."""
    sample = rows[:: max(1, len(rows) // _SAMPLE)]
    header = [] if roles.header is None else [roles.header]
    headings: dict[int, Cell] = {
        c: "" if roles.header is None else grid.cell(roles.header, c)
        for c in grid.used_columns([*header, *sample])
        if c not in (roles.origin, roles.target)
    }
    names = {c: label(heading) or grid.column_name(c) for c, heading in headings.items()}
    if asked is not None:
        found = [c for c in names if key(names[c]) == key(str(asked))]
        found = found or [
            c for c in names if key(str(asked)) in (str(c + 1), key(grid.column_name(c)))
        ]
        if len(found) == 1:
            return found[0]
        raise InputError(
            f"--column: {asked!r} does not name one column."
            f"{did_you_mean(str(asked), names.values())} Give its number, or one of "
            f"{listed(map(quoted, names.values()), 20)}."
        )
    if any(heading != "" for heading in headings.values()):
        headings = {c: heading for c, heading in headings.items() if heading != ""}
    fit = [c for c, h in headings.items() if not says(h, DATE) and not _only_numbers_rows(h)]
    numeric = [c for c in fit if any(map(is_time, grid.column(c, sample)))]
    timed = [c for c in fit if says(headings[c], TIME)]
    chosen = (
        [
            c
            for c in numeric
            if c in timed or (says(headings[c], CHANGEOVER) and not _is_cost(headings[c]))
        ]
        or timed
        or numeric
        or fit
    )
    if len(chosen) == 1:
        return chosen[0]
    where = grid.place(rows[0] if roles.header is None else roles.header)
    if not chosen:
        raise InputError(f"{where}: no column holds the times. Name one with --column.")
    raise InputError(
        f"{where}: several columns could hold the times: "
        f"{listed((quoted(names[c]) for c in chosen), 20)}. Choose one with --column."
    )


def _only_numbers_rows(heading: Cell) -> bool:
    return (says(heading, INDEX) and not says(heading, TIME)) or heading == "#"


def _is_cost(heading: Cell) -> bool:
    return not {"cost", "koszt", "kosten"}.isdisjoint(words(heading))
