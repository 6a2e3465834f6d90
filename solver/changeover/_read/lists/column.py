"""Parts down a column of a table, beside steps, quantities or notes."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import NamedTuple

from changeover._core.errors import InputError
from changeover._read.cells.cell import consecutive, is_time
from changeover._read.cells.words import (
    INDEX,
    LABELS,
    QUANTITY,
    STEP,
    is_total,
    key,
    lateness,
    mentions_total,
    says,
)
from changeover._read.files import delimited
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.lists.lines import Scanner, Typed

_BULLET = r"^(?:\d+[.):]?|[-*•])\s+"
_AMOUNT = r":?\s+[-–x×(]?\s?\d[\d.,]*\s?[^\W\d]{0,8}\)?$"
_RETURN = r"(?i)^(?:set up again for|back to|return to) "  # as a run sheet closes a tour
_RANK = frozenset({"order", "rank", "priority"})  # steps only if they count from 1


class PartColumn(NamedTuple):
    """A column in which some cells name parts."""

    grid: Grid
    at: int
    known: list[int]  # the rows in which it names a part

    @property
    def names(self) -> list[str]:
        return [*map(key, self.grid.column(self.at, self.known))]

    @property
    def heading(self) -> Cell:
        above = self.grid.column(self.at, range(self.known[0]))
        return next((cell for cell in above[::-1] if _is_heading(cell)), "")

    @property
    def likeness(self) -> tuple[bool, bool, bool]:
        """How well it looks like the parts. Where those are numbers, so are steps and amounts."""
        heading = self.heading
        counted = says(heading, STEP | INDEX | QUANTITY) and not says(heading, LABELS - INDEX)
        return not counted, says(heading, LABELS), not consecutive(self.names)


def splits(text: str) -> Iterator[Grid]:
    """The tables that a text could be. Whole lines come first: a name may hold any delimiter."""
    lines = [line.strip() for line in text.split("\n")]
    unnumbered = [re.sub(_BULLET, "", line) for line in lines]
    yield from (Grid([[line] for line in each]) for each in (lines, unnumbered))
    text, marks = delimited.delimiters(text)
    for mark in dict.fromkeys([*marks, ","]):
        with suppress(InputError):
            yield delimited.split(text, mark)
    if 2 * sum(bool(re.search(_AMOUNT, line)) for line in lines) > sum(map(bool, lines)):
        yield Grid([[re.sub(_AMOUNT, "", line)] for line in unnumbered])


def columns_of(grid: Grid, scanner: Scanner) -> list[PartColumn]:
    """The column that is likeliest to list parts, or several that are equally so."""
    hits = _hits(grid, scanner)
    counts = Counter(c for _, c in hits)
    columns = [
        PartColumn(grid, c, [r for r, at in hits if at == c])
        for c, n in sorted(counts.items())
        if 2 * n >= max(counts.values())
    ]
    ranks = [(*column.likeness, len(column.known)) for column in columns]
    return [column for column, rank in zip(columns, ranks, strict=True) if rank == max(ranks)]


def is_matrix(grid: Grid, scanner: Scanner) -> bool:
    """Whether a row names the parts that the column beside it names below."""
    hits = _hits(grid, scanner)
    top = next((r for r, n in Counter(r for r, _ in hits).items() if n > 1), None)
    across = {key(grid.cell(r, c)): c for r, c in hits if r == top}
    left = min(across.values(), default=0)
    down = {key(grid.cell(r, c)) for r, c in hits if c < left and r != top}
    return len(across) > 1 and down == across.keys()


def _hits(grid: Grid, scanner: Scanner) -> list[tuple[int, int]]:
    cells = ((r, c, cell) for r in grid.filled for c, cell in enumerate(grid.rows[r]))
    return [(r, c) for r, c, cell in cells if scanner.part(label(cell)) in scanner.parts]


def read_columns(columns: list[PartColumn], scanner: Scanner) -> Typed:
    """Two columns may be the from and the to of each changeover, or series side by side."""
    first, *others = sorted(columns, key=lambda column: lateness(column.heading))
    typed = _read(first, scanner)
    if all(other.names == first.names for other in others):
        return typed
    more = [_read(other, scanner) for other in others]
    typed.places |= {name: place for each in more for name, place in each.places.items()}
    orders = [each.series[0] for each in (typed, *more)]
    if len(orders) == 2 and orders[0][1:] == orders[1][:-1]:
        typed.series[0] += orders[1][-1:]
    elif all(a[-1:] == b[:1] and len(a) == len(b) for a, b in pairwise(orders)):
        typed.series = orders
    else:
        grid, names = first.grid, (first.grid.column_name(each.at) for each in columns[:2])
        raise InputError(
            f"{grid.place(first.known[0])}: columns {' and '.join(names)} both name parts. "
            "Head the right one 'part'."
        )
    return typed


def _read(column: PartColumn, scanner: Scanner) -> Typed:
    """The one series down a column. A row that is no part, heading, title or total is a slip."""
    grid, c, known = column
    names = {r: scanner.part(label(grid.cell(r, c))) for r in grid.filled}
    names |= {r: scanner.part(re.sub(_RETURN, "", names[r])) for r in names if r > known[-1]}
    header, titles = _above_parts(column, names, scanner)
    headings = None if header is None else grid.text(header)
    typed, rows = Typed(), []
    for r in (r for r in grid.filled if r != header):
        is_aside = r in titles or _is_aside(names[r], scanner) or grid.text(r) == headings
        if is_aside and names[r] not in scanner.parts:
            typed.remarks.leave_rows(grid, [r])
        else:
            rows.append(r)
            typed.places.setdefault(names[r], grid.place(r))
    if header is not None:
        rows = _in_steps(column, header, rows, typed.remarks.notices)
        typed.remarks.notices += _without_quantity(column, header, rows)
    typed.series.append([names[r] for r in rows])
    return typed


def _above_parts(
    column: PartColumn, names: dict[int, str], scanner: Scanner
) -> tuple[int | None, list[int]]:
    """The row of headings, if there is one, and the rows of titles."""
    grid, first = column.grid, column.known[0]
    # A row with a number where the parts have theirs is a step, whatever else it says.
    numbered = [c for c, cell in enumerate(grid.rows[first]) if c != column.at and is_time(cell)]
    above = [
        r
        for r in takewhile(lambda r: r < first, grid.filled)
        if not scanner.is_near(names[r]) and not any(is_time(grid.cell(r, c)) for c in numbered)
    ]
    n_headings = {r: sum(map(_is_heading, grid.rows[r])) for r in reversed(above)}
    if not any(n_headings.values()):
        return None, above[:1]
    header = max(n_headings, key=n_headings.__getitem__)
    return header, [r for r in above if r < header]


def _is_aside(name: str, scanner: Scanner) -> bool:
    """Whether a cell is empty, a rule, a comment, or a total such as "Kitchen Total"."""
    if not name.strip("-:=_") or name.startswith("#") or is_total(re.sub(r"[\d.,]+", "", name)):
        return True
    return mentions_total(name) and not any(map(mentions_total, scanner.labels))


def _is_heading(cell: Cell) -> bool:
    return says(cell, LABELS | STEP | INDEX | QUANTITY) or bool(lateness(cell))


def _without_quantity(column: PartColumn, header: int, rows: list[int]) -> list[str]:
    """A notice of parts that are listed with a quantity of 0, since quantities are not read."""
    grid = column.grid
    counted = [c for c, heading in enumerate(grid.rows[header]) if says(heading, QUANTITY)]
    if len(counted) != 1 or counted == [column.at]:
        return []
    unmade = [r for r in rows if label(grid.cell(r, counted[0])) in ("0", "-")]
    names = listed(map(quoted, grid.column(column.at, unmade)))
    return [f"Every listed part counts, also with no quantity: {names}."] if unmade else []


def _in_steps(column: PartColumn, header: int, rows: list[int], notices: list[str]) -> list[int]:
    """A table that was sorted by name still has its order in the step numbers."""
    grid = column.grid
    headed = [(c, cell) for c, cell in enumerate(grid.rows[header]) if c != column.at]
    for c, heading in sorted(headed, key=lambda each: not says(each[1], STEP)):
        cells = [label(cell).replace(",", ".") for cell in grid.column(c, rows)]
        steps = [float(cell) for cell in cells if re.fullmatch(r"\d{1,9}(\.\d*)?", cell)]
        counts = sorted(steps) == [*range(1, len(rows) + 1)] and not says(heading, QUANTITY)
        is_step = says(heading, STEP) or (counts and says(heading, _RANK))
        in_order = steps == sorted(steps)
        if is_step and len({*steps}) == len(rows):
            if not in_order:
                notices.append(f"The rows were taken in the order of {quoted(heading)}.")
            return [r for _, r in sorted(zip(steps, rows, strict=True))]
        if not in_order and (counts or (is_step and steps.count(steps[0]) == 1)):
            notices.append(
                f"The rows were taken from top to bottom. To order them by {quoted(heading)}, "
                "head it 'step' and give each row a number of its own."
            )
    return rows
