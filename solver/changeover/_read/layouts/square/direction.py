"""What the headings around a square say about which side is from."""

import re
from collections.abc import Iterable

from changeover._read.cells.words import FROM, TO, words
from changeover._read.files.grid import Cell, Grid, label
from changeover._read.layouts.square.header import Header
from changeover._read.layouts.table import Remarks

_PART = {"part", "product", "item", "detal", "detalu", "produkt", "produktu", "teil", "artikel"}
_AXES = r"(↓|⬇|\b(?:rows?|wiersz\w*|zeilen?)\b)|→|➡|\b(?:columns?|kolumn\w*|spalten?)\b"


def check_direction(grid: Grid, header: Header, remarks: Remarks) -> None:
    """Refuse a square that is plainly headed to by from, and tell of one that may be."""
    corner = header.corner(grid)
    below = [r for r in grid.filled if r > header.row]
    beside = _named(cell for r in below for cell in grid.rows[r][: header.column])
    above = _named(cell for r in grid.filled if r < header.row for cell in grid.rows[r])
    # pandas prints the rows' name on a line of its own, and the columns' name in the corner.
    if under := _named(grid.text(r) for r in below[:1]):
        rows, columns = under, above or _named([corner])
    else:
        rows, columns = beside or _named([corner]), above
    if said := _rows_are(corner):
        rows, columns = said, "from" if said == "to" else "to"
    hints = [*map(_rows_are, remarks.captions[:20]), "to" * (_sides(corner) == ["to", "from"])]
    if (rows, columns) == ("to", "from"):
        remarks.faults.append(
            f"{grid.place(header.row)}: the headings say that rows are the part after the "
            "changeover and columns the part before. Add --transpose, or correct the headings."
        )
    elif rows != "from" and columns != "to" and (rows or columns or "to" in hints):
        remarks.notices.append(
            "Rows were read as from and columns as to, though the headings suggest the reverse. "
            "If rows are the part after the changeover, add --transpose."
        )


def _sides(text: Cell) -> list[str]:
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
