"""Which rows of a list count: those under its headings, of one machine, and without the totals.

Every table that has a row for each thing shares this: long tables, logs, exceptions, and parts.
"""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.cell import amount_in, consecutive, is_blank, is_text
from changeover._read.cells.words import (
    MACHINE,
    TOTAL,
    is_duration,
    is_surely_total,
    is_total,
    key,
    mentions_total,
    says,
    words,
)
from changeover._read.files.grid import Cell, Grid, label, listed, quoted
from changeover._read.layouts.columns import named_column
from changeover._read.layouts.table import Remarks

_SUBTOTAL = frozenset({"subtotal", "zwischensumme"})


def rows_under(grid: Grid, header: int) -> list[int]:
    """The rows of a list, without its header again, rules of dashes, and notes apart below."""
    rows = [r for r in grid.filled if r > header and grid.held(r) != grid.held(header)]
    rows = [r for r in rows if not is_rule(grid, r)]
    wide = [r for r in rows if grid.width(r) > 1 and grid.width(header) > 1]
    return list(takewhile(lambda r: not wide or r <= wide[-1] or grid.width(r - 1), rows))


def is_rule(grid: Grid, r: int) -> bool:
    """Whether a row only draws a line, as under the headings of a Markdown table."""
    return not any(str(cell).strip("-=:_+ ") for cell in grid.rows[r])


def chosen_rows(
    grid: Grid,
    headings: Mapping[int, Cell],
    rows: list[int],
    where: Mapping[str, list[str]],
    remarks: Remarks,
) -> tuple[list[int], set[int]]:
    """The rows that meet every condition of --where, and the columns that the conditions name."""
    columns = {named_column(grid, headings, name, flag("where")): name for name in where}
    faults: list[Fault] = []
    kept = set(rows)
    for c, name in columns.items():
        cells, wanted = grid.column(c, rows), set(map(key, where[name]))
        keys = {cell: key(cell) for cell in dict.fromkeys(cells)}
        values = [label(cell) for cell in keys if cell not in ("", headings[c])]
        faults += [_not_held(v, name, values) for v in where[name] if key(v) not in keys.values()]
        kept &= {r for r, cell in zip(rows, cells, strict=True) if keys[cell] in wanted}
        remarks.notices += _other_spellings(name, where[name], values)
        if "" not in wanted:
            remarks.notices += _without_value(grid, c, name, rows)
    if not (faults or kept):
        faults = [Fault("no row meets all the conditions.", flag("where"), option="where")]
    if faults:
        raise InputError(*faults)
    return sorted(kept), set(columns)


def _not_held(value: str, column: str, values: list[str]) -> Fault:
    held = listed(map(quoted, values)) or "nothing"
    return Fault(
        f"no row has {quoted(value)} in column {quoted(column)}.",
        flag("where"),
        suggestion=f"{did_you_mean(value, values[:1000])} It holds {held}.",
        option="where",
    )


def _other_spellings(column: str, wanted: list[str], values: list[str]) -> list[str]:
    """A notice of values such as "Saw (old)", where the rows of "saw" were chosen."""
    spellings = [set(words(value)) for value in wanted if words(value)]
    others = (value for value in values if key(value) not in map(key, wanted))
    alike = [value for value in others if any(each <= {*words(value)} for each in spellings)]
    if not alike:
        return []
    return [
        f"{flag('where')} left out the rows of {listed(map(quoted, alike))} in column "
        f"{quoted(column)}. If that is the same one, repeat {flag('where')} for it."
    ]


def _without_value(grid: Grid, c: int, column: str, rows: list[int]) -> list[str]:
    """A notice of rows that may be meant for every machine, or for the one named above them."""
    empty = [r for r in rows if grid.cell(r, c) == "" and grid.width(r) > 2]
    if not empty:
        return []
    return [
        f"{flag('where')} left out {count(len(empty), 'row')} with nothing in column "
        f"{quoted(column)}, from {grid.row_name(empty[0])} on. "
        "To use such a row, fill that cell in."
    ]


def unchosen_machines(grid: Grid, headings: Mapping[int, Cell], rows: list[int]) -> str:
    """A sentence on the first column that names several machines, or ""."""
    for c, heading in headings.items():
        if says(heading, MACHINE) and not is_duration(heading):
            cells = grid.column(c, rows)
            names = {key(cell): cell for cell in dict.fromkeys(cells) if cell != ""}
            # "Line" may also count the rows.
            if len(names) > 1 and not (len(cells) > 2 and consecutive(cells)):
                return (
                    f"Column {quoted(heading)} names several machines: "
                    f"{listed(map(quoted, names.values()))}. "
                    f"Choose one with {where_option(heading, next(iter(names.values())))}."
                )
    return ""


def where_option(heading: Cell, value: Cell) -> str:
    """The option as it is typed in a shell."""
    condition = f"{label(heading)}={label(value)}"
    is_one_word = re.fullmatch(r"[-=.\w]+", condition)
    return flag("where", condition if is_one_word else repr(condition))


def total_rows(
    grid: Grid,
    rows: Sequence[int],
    name_columns: Collection[int],
    is_part: Callable[[Cell], bool] = lambda _: False,
) -> set[int]:
    """Those of the rows that sum up others. A row that names a known part never does.

    A total is known by one of two signs:

    - It is called one, as "Total", "Grand total" or "Average" are. But a row that is as full as
      any, and has parts below it, may be a product of that name, and needs the second sign too.
    - Its numbers are the sums of the rows above, and it has no name, or one like "Tomato Total".
    """
    suspects = _suspects(grid, rows, name_columns, is_part)
    if not suspects:
        return set()
    called = _called_totals(grid, rows, suspects)
    totals: set[int] = set()
    whole, group = _Sums(), _Sums()  # of all the rows so far, and of those since the last total
    for r in rows:
        numbers = _numbers(grid.rows[r])
        # One row that repeats another's number is a sign of a total only beside the word.
        fewest = 1 if suspects.get(r) else 2
        adds_up = r in suspects and (group.are(numbers, fewest) or whole.are(numbers, fewest))
        if r in called or (adds_up and _has_one_label(grid, r)):
            totals.add(r)
            group = _Sums()
        else:
            whole.add(numbers)
            group.add(numbers)
    return totals


def _suspects(
    grid: Grid, rows: Sequence[int], name_columns: Collection[int], is_part: Callable[[Cell], bool]
) -> dict[int, list[Cell]]:
    """The rows that have no name, or one that speaks of a total, each with its names."""
    distinct = {cell for c in name_columns for cell in grid.column(c, rows)}
    like_totals = {cell for cell in distinct if says(cell, TOTAL)}
    found = {}
    for r in rows:
        names = [cell for c in name_columns if not is_blank(cell := grid.cell(r, c))]
        if not names or (like_totals.intersection(names) and not any(map(is_part, names))):
            found[r] = names
    return found


def _called_totals(grid: Grid, rows: Sequence[int], suspects: dict[int, list[Cell]]) -> set[int]:
    """The rows that are totals by their label, whatever their numbers are."""
    labelled = {r for r, names in suspects.items() if _is_labelled_total(grid, r, names)}
    last_part = max(set(rows) - labelled, default=-1)
    fullest = max(map(grid.width, rows))
    like_parts = {r for r in labelled if r < last_part and grid.width(r) == fullest}
    called = {r for r in labelled if r not in like_parts or says(grid.text(r), _SUBTOTAL)}

    # "Tomato Total" lacks the shade and the pack, or the second part, that the others all have.
    fewest_texts = min((_n_texts(grid, r) for r in rows if r not in suspects), default=0)
    return called | {
        r
        for r, names in suspects.items()
        if any(map(mentions_total, names)) and _n_texts(grid, r) == 1 < fewest_texts
    }


def _is_labelled_total(grid: Grid, r: int, names: Sequence[Cell]) -> bool:
    if not names:  # the label stands in another column; a note after the numbers is no label
        return mentions_total(grid.held(r)[0])
    # "Max" or "All" may be a name, and so is "Total" beside a shade and a pack, but not beside
    # a formula's error, such as #REF!.
    texts = [cell for cell in grid.rows[r] if is_text(cell) and not label(cell).startswith("#")]
    return any(map(is_surely_total, names)) and all(map(is_total, texts))


def _has_one_label(grid: Grid, r: int) -> bool:
    return len({cell for cell in grid.rows[r] if is_text(cell)}) <= 1


def _n_texts(grid: Grid, r: int) -> int:
    return sum(map(is_text, grid.rows[r]))


def _numbers(row: Sequence[Cell]) -> dict[int, float]:
    """By column, the numbers of a row that would change a sum."""
    amounts = {c: found.value for c, cell in enumerate(row) if (found := amount_in(cell))}
    return {c: value for c, value in amounts.items() if value and math.isfinite(value)}


@dataclass
class _Sums:
    """The sum of each column over some rows."""

    n_rows: int = 0
    by_column: dict[int, float] = field(default_factory=dict)

    def add(self, numbers: dict[int, float]) -> None:
        self.n_rows += 1
        for c, value in numbers.items():
            self.by_column[c] = self.by_column.get(c, 0) + value

    def are(self, numbers: dict[int, float], fewest_rows: int) -> bool:
        """Whether a row has some numbers, and each of them is its column's sum."""
        if not numbers or self.n_rows < fewest_rows:
            return False
        return all(math.isclose(value, self.by_column.get(c, 0)) for c, value in numbers.items())
