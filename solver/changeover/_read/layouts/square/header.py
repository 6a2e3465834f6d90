"""Find the row and the column that hold a square matrix's labels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from changeover._core.errors import InputError
from changeover._read.cells.cell import amount_in, consecutive, is_text, is_time
from changeover._read.cells.words import key
from changeover._read.files.grid import HEAD, Cell, Grid, label, listed, quoted

_LABEL_COLUMNS = 6  # tried at the left, and as many again among the columns that hold text


class Header(NamedTuple):
    """Where the labels are. With `shift` 1 the header has no corner cell, so it stands left."""

    row: int
    column: int
    shift: int = 0
    n_matched: int = 0

    def headings(self, grid: Grid) -> list[Cell]:
        """The header's cells, each above its own column."""
        cells = list(grid.rows[self.row])
        return [*cells[: self.column], *[""] * self.shift, *cells[self.column :]]

    def corner(self, grid: Grid) -> Cell:
        return "" if self.shift else grid.cell(self.row, self.column)


def find_header(grid: Grid, certain: bool = False) -> Header | None:
    """The row and column that share most labels. Unless `certain`, numbers must prove labels."""
    head = grid.filled[:HEAD]
    sample = grid.filled[:: max(1, len(grid.filled) // 8)]
    texts = {c for r in sample[1:] for c, cell in enumerate(grid.rows[r]) if is_text(cell)}
    columns = {*grid.used_columns(sample)[:_LABEL_COLUMNS], *sorted(texts)[:_LABEL_COLUMNS]}
    last_row = {}
    for c in sorted(columns):
        rows = grid.filled[: 50 * HEAD]
        last_row[c] = dict(zip(map(key, grid.column(c, rows)), rows, strict=True))
        last_row[c].pop("", None)

    best, most_times = None, 0
    for r in head:
        cells = grid.held(r)
        n_times = sum(map(is_time, cells))
        if most_times >= 2 and 2 * most_times > len(cells) and 2 * n_times >= len(cells):
            if (best and best.n_matched > 1) or r > head[0] + 10:
                break  # this row and one above it hold times: the header has been passed
            continue
        most_times = max(most_times, n_times)
        keys = list(map(key, grid.rows[r]))
        for c, below in last_row.items():
            matched = {name for name in keys if below.get(name, r) > r}
            shift = int(c < len(keys) and keys[c] in matched and _lacks_corner(grid, r, c, below))
            if not shift:
                matched &= {*keys[:c], *keys[c + 1 :]}
            n_rows = sum(at > r for at in below.values())
            enough = 2 * len(matched) >= min(len(cells) - 1, n_rows) and matched
            if enough and len(matched) > (best.n_matched if best else 0):
                best = Header(r, c, shift, len(matched))
    if best is None or certain:
        return best
    return best if _are_labels(grid, best) else None


def _lacks_corner(grid: Grid, r: int, c: int, below: dict[str, int]) -> bool:
    row = grid.rows[r]
    if key(row[c]) in map(key, row[c + 1 :]) and label(row[c]) in map(label, row[c + 1 :]):
        return False
    rows = [below[key(cell)] for cell in row[:HEAD] if below.get(key(cell), r) > r]
    overhang = grid.used_columns(rows)[-1] > grid.used_columns([r])[-1]
    # An empty diagonal leaves no cell to overhang, if spaces part the cells.
    return overhang or (grid.spaced and len(rows) == min(len(row), HEAD) and is_text(row[c]))


def _are_labels(grid: Grid, header: Header) -> bool:
    """The first row of bare numbers can equal the first column, as in every symmetric matrix."""
    headings, corner = header.headings(grid), header.corner(grid)
    rows = [r for r in grid.filled if r > header.row]
    side = dict(zip(map(key, grid.column(header.column, rows)), rows, strict=True))
    top = {c: cell for c, cell in enumerate(headings) if cell != "" and c != header.column}
    shared = {c: side[key(cell)] for c, cell in top.items() if key(cell) in side}
    names = [label(top[c]) for c in shared]
    if any(is_text(name) or (name[:1] == "0" and name[1:2].isdigit()) for name in names):
        return True
    if header.shift:
        return len(set(names)) == len(top) > 1
    diagonal = {grid.cell(r, c) for c, r in shared.items()}
    if is_text(corner):
        titled = len(names) == 1 < len(rows)  # such as "Line 3"
        return corner not in diagonal and header.n_matched == len(names) and not titled
    if corner == "" and "" not in diagonal:
        return True
    if any(is_time(cell) for cell in headings[: header.column]):
        return False
    numbers = [cell for c, cell in top.items() if c > header.column and not is_text(cell)]
    if len(set(numbers)) < len(numbers) or not all(label(n).isdecimal() for n in numbers):
        # A label such as X or 1e3 among text: no row of times looks like that.
        return corner == "" and any(map(is_text, top.values())) and len(names) == len(set(names))
    if len(numbers) < 2:
        return corner == "" and list(map(label, numbers)) == ["1"]
    if len(names) < len(numbers):
        if corner == "" and len(names) > 1 and _in_step(numbers, grid.column(header.column, rows)):
            raise _ambiguous(grid, header, numbers)
        return False
    if len(diagonal) == 1 and corner not in diagonal and len(names) > 2:
        return True
    return _weigh_numbers(grid, header, corner, numbers, shared)


def _weigh_numbers(
    grid: Grid, header: Header, corner: Cell, numbers: list[Cell], row_of: dict[int, int]
) -> bool:
    """Distinct whole numbers, the same across and down, and a corner like the diagonal."""
    some = list(row_of.items())[:HEAD]
    pairs = [(_value(grid.cell(r, c)), _value(grid.cell(s, b))) for b, r in some for c, s in some]
    finite = [pair for pair in pairs if math.inf not in pair]
    symmetric = all(there == back for there, back in finite)
    like_codes = min(map(_value, numbers)) > 10 * max(map(max, finite), default=0)
    if corner == "":
        if not symmetric or like_codes or consecutive(numbers):
            return True
    elif (symmetric and not like_codes) or not (len(numbers) > 2 or consecutive(numbers)):
        return False
    raise _ambiguous(grid, header, numbers)


def _in_step(top: Sequence[Cell], side: Sequence[Cell]) -> bool:
    return 2 * sum(a == b for a, b in zip(top, side, strict=False)) >= len(top)


def _value(cell: Cell) -> float:
    return found.value if (found := amount_in(cell)) else 0


def _ambiguous(grid: Grid, header: Header, numbers: Sequence[Cell]) -> InputError:
    return InputError(
        f"{grid.place(header.row)}: {listed(map(quoted, numbers), 4)} could be the parts' labels "
        "or the first row of times. Choose with --layout square or --layout bare."
    )
