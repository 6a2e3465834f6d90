"""Columns of numbers that alignment has brought within one space of each other."""

from changeover._read.cells import amount, is_blank, is_time
from changeover._read.grid import Cell, label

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
    widths = {len(rows[r]) for r in timed}
    headings = {len(row) for row in rows[: timed[0]] if len(row) > 1}
    # A header may lack its corner, and a row its diagonal.
    headed = len(widths) == 1 and any(0 <= min(widths) - n <= 1 for n in headings)
    return rows if headed else apart


def _pieces(cell: Cell) -> list[Cell]:
    words = label(cell).split(" ")
    plain = (is_blank(w) or ((found := amount(w)) and not found.unit) for w in words)
    return [*words] if len(words) > 1 and all(plain) else [cell]
