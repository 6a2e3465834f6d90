"""The labels of a square matrix: which row and column hold them, and which side is from.

Labels are known by standing twice, once across and once down. Where they are numbers, that is no
proof: the first row of any symmetric matrix equals its first column.
"""

import operator
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import amount_in, consecutive, is_text, is_time
from changeover._read.cells.words import FROM, TO, key, words
from changeover._read.files.grid import HEAD, Cell, Grid, label, listed, quoted
from changeover._read.layouts.table import Remarks

_LABEL_COLUMNS = 6  # tried at the left, and as many again among the columns that hold text

_PART = {"part", "product", "item", "detal", "detalu", "produkt", "produktu", "teil", "artikel"}
_AXES = r"(↓|⬇|\b(?:rows?|wiersz\w*|zeilen?)\b)|→|➡|\b(?:columns?|kolumn\w*|spalten?)\b"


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
    last_rows = {c: _last_rows(grid, c) for c in _label_columns(grid)}
    best, most_times = Header(0, 0), 0
    for r in head:
        cells = grid.held(r)
        n_times = sum(map(is_time, cells))
        if most_times >= 2 and 2 * most_times > len(cells) and 2 * n_times >= len(cells):
            if best.n_matched > 1 or r > head[0] + 10:
                break  # this row and one above it hold times: the header has been passed
            continue
        most_times = max(most_times, n_times)
        keys = list(map(key, grid.rows[r]))
        crossings = (_crossing(grid, r, keys, c, below) for c, below in last_rows.items())
        best = max([best, *crossings], key=lambda header: header.n_matched)
    if not best.n_matched:
        return None
    return best if certain or _Candidate(grid, best).are_labels() else None


def _label_columns(grid: Grid) -> list[int]:
    """The columns that are worth trying: the first few, and the first few that hold text."""
    sample = grid.filled[:: max(1, len(grid.filled) // 8)]
    texts = {c for r in sample[1:] for c, cell in enumerate(grid.rows[r]) if is_text(cell)}
    return sorted({*grid.used_columns(sample)[:_LABEL_COLUMNS], *sorted(texts)[:_LABEL_COLUMNS]})


def _last_rows(grid: Grid, c: int) -> dict[str, int]:
    """For each label of a column, by its key, the last row in which it stands."""
    rows = grid.filled[: 50 * HEAD]
    found = dict(zip(map(key, grid.column(c, rows)), rows, strict=True))
    found.pop("", None)
    return found


def _crossing(grid: Grid, r: int, keys: list[str], c: int, below: dict[str, int]) -> Header:
    """Row r and column c as the labels. They match nothing unless half of either side does."""
    matched = {name for name in keys if below.get(name, r) > r}
    lacks_corner = c < len(keys) and keys[c] in matched and _lacks_corner(grid, r, c, below)
    if not lacks_corner:
        matched &= {*keys[:c], *keys[c + 1 :]}
    n_rows = sum(at > r for at in below.values())
    is_enough = 2 * len(matched) >= min(grid.width(r) - 1, n_rows)
    return Header(r, c, int(lacks_corner), len(matched) if is_enough else 0)


def _lacks_corner(grid: Grid, r: int, c: int, below: dict[str, int]) -> bool:
    """Whether the label above the column of labels is the first part's, and no corner."""
    row = grid.rows[r]
    if key(row[c]) in map(key, row[c + 1 :]) and label(row[c]) in map(label, row[c + 1 :]):
        return False
    rows = [below[key(cell)] for cell in row[:HEAD] if below.get(key(cell), r) > r]
    overhang = grid.used_columns(rows)[-1] > grid.used_columns([r])[-1]
    # An empty diagonal leaves no cell to overhang, if spaces part the cells.
    return overhang or (grid.spaced and len(rows) == min(len(row), HEAD) and is_text(row[c]))


class _Candidate:
    """Weighs whether a row and a column that match hold labels, or a bare matrix's first times."""

    def __init__(self, grid: Grid, header: Header) -> None:
        self.grid, self.header = grid, header
        self.headings, self.corner = header.headings(grid), header.corner(grid)
        rows = [r for r in grid.filled if r > header.row]
        self.side = grid.column(header.column, rows)
        self.top = {c: h for c, h in enumerate(self.headings) if h != "" and c != header.column}
        row_by_key = dict(zip(map(key, self.side), rows, strict=True))
        # For each column whose label also has a row: that row, and the label.
        self.row_of = {c: row_by_key[key(h)] for c, h in self.top.items() if key(h) in row_by_key}
        self.names = [label(self.top[c]) for c in self.row_of]
        self.diagonal = {grid.cell(r, c) for c, r in self.row_of.items()}

    def are_labels(self) -> bool:
        """Text is a label, and so is 007. Among numbers, a corner unlike the diagonal decides."""
        names, header = self.names, self.header
        if any(is_text(name) or re.match(r"0\d", name) for name in names):
            return True
        if header.shift:
            return len(set(names)) == len(self.top) > 1
        if is_text(self.corner):
            is_title = len(names) == 1 < len(self.side)  # such as "Line 3"
            is_odd = self.corner not in self.diagonal
            return is_odd and header.n_matched == len(names) and not is_title
        if self.corner == "" and "" not in self.diagonal:
            return True
        return not any(map(is_time, self.headings[: header.column])) and self._by_the_numbers()

    def _by_the_numbers(self) -> bool:
        """Numbers that are labels are whole and distinct, and each has its row."""
        names, has_no_corner = self.names, self.corner == ""
        numbers = [h for c, h in self.top.items() if c > self.header.column and not is_text(h)]
        if len(set(numbers)) < len(numbers) or not all(label(n).isdecimal() for n in numbers):
            # A label such as X or 1e3 among text: no row of times looks like that.
            has_text = any(map(is_text, self.top.values()))
            return has_no_corner and has_text and len(names) == len(set(names))
        if len(numbers) < 2:
            return has_no_corner and list(map(label, numbers)) == ["1"]
        if len(names) < len(numbers):
            n_in_step = sum(map(operator.eq, numbers, self.side))
            if has_no_corner and len(names) > 1 and 2 * n_in_step >= len(numbers):
                raise self._ambiguous(numbers)
            return False
        return self._by_the_times(numbers)

    def _by_the_times(self, numbers: list[Cell]) -> bool:
        """Only in a symmetric matrix would the first row equal the first column by itself."""
        if len(self.diagonal) == 1 and self.corner not in self.diagonal and len(self.names) > 2:
            return True
        some = list(self.row_of.items())[:HEAD]
        times = np.array([[_value(self.grid.cell(r, c)) for c, _ in some] for _, r in some])
        allowed = np.isfinite(times) & np.isfinite(times.T)
        is_symmetric = bool((times == times.T)[allowed].all())
        like_codes = min(map(_value, numbers)) > 10 * times[allowed].max(initial=0)
        like_times = is_symmetric and not like_codes
        if self.corner == "":
            if not like_times or consecutive(numbers):
                return True
        elif like_times or not (len(numbers) > 2 or consecutive(numbers)):
            return False
        raise self._ambiguous(numbers)

    def _ambiguous(self, numbers: Sequence[Cell]) -> InputError:
        some = listed(map(quoted, numbers), 4)
        return InputError(
            Fault(
                f"{some} could be the parts' labels or the first row of times.",
                self.grid.place(self.header.row),
                suggestion=f"Choose with {flag('layout', 'square')} or {flag('layout', 'bare')}.",
                option="layout",
            )
        )


def _value(cell: Cell) -> float:
    return found.value if (found := amount_in(cell)) else 0


def check_direction(grid: Grid, header: Header, remarks: Remarks) -> None:
    """Refuse a square that is plainly headed to by from, and tell of one that may be."""
    rows, columns = _sides_headed(grid, header)
    if (rows, columns) == ("to", "from"):
        cause = (
            "the headings say that rows are the part after the changeover and columns the part "
            "before."
        )
        advice = f"Add {flag('transpose')}, or correct the headings."
        place = grid.place(header.row)
        remarks.faults.append(Fault(cause, place, suggestion=advice, option="transpose"))
        return
    is_reversed = (
        rows == "to"
        or columns == "from"
        or _sides(header.corner(grid)) == ["to", "from"]
        or "to" in map(_rows_are, remarks.captions[:20])
    )
    if is_reversed and rows != "from" and columns != "to":
        remarks.notices.append(
            "Rows were read as from and columns as to, though the headings suggest the reverse. "
            f"If rows are the part after the changeover, add {flag('transpose')}."
        )


def _sides_headed(grid: Grid, header: Header) -> tuple[str, str]:
    """What the rows are called, and what the columns are: "from", "to", or "" if nothing says."""
    corner = header.corner(grid)
    if rows := _rows_are(corner):
        return rows, "from" if rows == "to" else "to"
    below = [r for r in grid.filled if r > header.row]
    above = _named(cell for r in grid.filled if r < header.row for cell in grid.rows[r])
    # pandas prints the rows' name on a line of its own, and the columns' name in the corner.
    if under := _named(map(grid.text, below[:1])):
        return under, above or _named([corner])
    beside = _named(cell for r in below for cell in grid.rows[r][: header.column])
    return beside or _named([corner]), above


def _sides(text: Cell) -> list[str]:
    """ "from" or "to" for each word of the text that means one of them."""
    return ["to" if word in TO else "from" for word in words(text) if word in FROM or word in TO]


def _named(cells: Iterable[Cell]) -> str:
    """The one side that captions as short as "To" or "Previous part" name, if any."""
    captions = ([word for word in words(cell) if word not in _PART] for cell in set(cells))
    lone = {found[0] for found in captions if len(found) == 1} - {"source", "old", "new"}
    sides = {side for word in lone for side in _sides(word)}
    return sides.pop() if len(sides) == 1 else ""


def _rows_are(text: Cell) -> str:
    """The side that "to ↓ from →" or "rows: to, columns: from" gives to the rows."""
    downward = list(map(bool, re.findall(_AXES, label(text).casefold())))
    sides = _sides(text)
    if sorted(downward) == [False, True] and sorted(sides) == ["from", "to"]:
        return sides[downward.index(True)]
    return ""
