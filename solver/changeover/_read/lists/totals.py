"""The rows of totals in a table that lists parts. Read as parts, they would give wrong numbers."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from changeover._read.cells.cell import amount_in, is_blank, is_text
from changeover._read.cells.words import MAYBE_TOTAL, TOTAL, is_surely_total, is_total, says
from changeover._read.files.grid import Cell, Grid

_SUBTOTAL = frozenset({"subtotal"})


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
    names_in = {
        r: [cell for c in name_columns if not is_blank(cell := grid.cell(r, c))] for r in rows
    }
    suspect = {
        names: not any(map(is_part, names)) and (not names or any(says(n, TOTAL) for n in names))
        for names in set(map(tuple, names_in.values()))
    }
    suspects = {r for r in rows if suspect[tuple(names_in[r])]}
    if not suspects:
        return set()
    called = {r for r in suspects if _is_called_total(grid, r, names_in[r])}
    last_part = max(set(rows) - called, default=-1)
    fullest = max(map(grid.width, rows))

    totals: set[int] = set()
    whole, group = _Sums(), _Sums()  # of all the rows so far, and of those since the last total
    for r in rows:
        numbers = _numbers(grid.rows[r])
        # One row that repeats another's number is a sign of a total only beside the word.
        fewest = 1 if names_in[r] else 2
        adds_up = r in suspects and (group.are(numbers, fewest) or whole.are(numbers, fewest))
        like_a_part = r < last_part and grid.width(r) == fullest
        if r in called and (not like_a_part or says(grid.text(r), _SUBTOTAL)):
            adds_up = True
        if adds_up and (r in called or sum(map(is_text, grid.rows[r])) <= 1):
            totals.add(r)
            group = _Sums()
        else:
            whole.add(numbers)
            group.add(numbers)
    return totals


def _is_called_total(grid: Grid, r: int, names: Sequence[Cell]) -> bool:
    texts = [cell for cell in grid.held(r) if is_text(cell)]
    if not names:
        return any(says(text, TOTAL - MAYBE_TOTAL) for text in texts)
    # "Max" or "All" may be a name, and so is "Total" beside a shade and a pack.
    return any(map(is_surely_total, names)) and all(map(is_total, texts))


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
