"""Columns of numbers that alignment has brought within one space of each other."""

from changeover._read.cells.cell import amount, is_blank, is_time
from changeover._read.files.grid import Cell, label

Rows = list[list[Cell]]


def unglued(rows: Rows) -> Rows:
    """Rows that were cut at wide gaps, with '22 685' as two cells where the table shows it so."""
    pieces = {cell: _pieces(cell) for row in rows for cell in row}
    if all(len(each) == 1 for each in pieces.values()):
        return rows
    apart = [[piece for cell in row for piece in pieces[cell]] for row in rows]
    timed = [r for r, row in enumerate(apart) if len(row) > 2 and any(map(is_time, row[2:]))]
    # '11 10' is no number, so single spaces do part this table's columns.
    if any(len(pieces[cell]) > 1 and not is_time(cell) for r in timed for cell in rows[r][2:]):
        return apart
    if len({len(apart[r]) for r in timed}) != 1:
        return rows
    return rows if _fit(rows[: timed[0]], [rows[r] for r in timed]) else apart


def _fit(above: Rows, body: Rows) -> bool:
    """Whether the rows, as they are, have the width of their headings or form a bare square."""
    width, m = len(body[0]), len(body)
    if any(len(row) != width for row in body):
        return False
    if width == m and len({row[i] for i, row in enumerate(body)}) == 1:
        return True
    # A square's header may lack its corner, and its rows their diagonal.
    return any(n == width or (abs(n - width) == 1 and m <= n <= m + 1) for n in map(len, above))


def _pieces(cell: Cell) -> list[Cell]:
    words = label(cell).split(" ")
    plain = (is_blank(w) or ((found := amount(w)) and not found.unit) for w in words)
    return [*words] if len(words) > 1 and all(plain) else [cell]
