"""Blocks as lines of text that fit 80 columns, or the terminal. No number or word is broken."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from changeover._core.text import number, rounded, visible
from changeover._present.outline import Block, Cell, Facts, Lines, Orders, Share, Table, Time

_GAP = "  "
_NARROWEST = 18  # of a column of wrapped text
_FACT_INDENT = 11


def lines(blocks: Iterable[Block]) -> list[str]:
    """The blocks, with an empty line between each two."""
    width = min(max(shutil.get_terminal_size().columns, 60), 120) if sys.stdout.isatty() else 80
    laid = (list(_block(block, width)) for block in blocks)
    return [line for own in laid if own for line in ("", *own)][1:]


def _block(block: Block, width: int) -> Iterator[str]:
    if isinstance(block, str):
        yield from _wrapped(block, width)
    elif isinstance(block, Lines) and block.items:
        yield from _wrapped(block.title, width)
        for item in block.items:
            yield from _wrapped(item, width, "  - " * bool(block.title))
    elif isinstance(block, Facts):
        for name, text in block.facts:
            for at, piece in enumerate(text.split("\n")):
                yield from _wrapped(piece, width, f"{name * (not at):<{_FACT_INDENT - 1}} ")
    elif isinstance(block, Table):
        yield from _wrapped(block.title, width)
        ordered = block.rows and isinstance(block.rows[0][-1], Orders)
        yield from _orders(block, width) if ordered else _table(block, width)
        yield from _wrapped(block.note, width, _GAP * (not block.header))


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    text = visible(text)
    if cell_len(lead + text) <= width:
        return [lead + text] * bool(text)
    return _filled(lead, text.split(" "), " ", width)


def _filled(lead: str, pieces: Sequence[str], between: str, width: int) -> list[str]:
    filled = [lead + pieces[0]]
    for piece in pieces[1:]:
        if cell_len(longer := filled[-1] + between + piece) <= width:
            filled[-1] = longer
        else:
            filled.append(" " * cell_len(lead) + between.lstrip() + piece)
    return filled


def _text(cell: Cell) -> str:
    """Plain numbers keep more digits than on a page, as `verify` may be given them back."""
    if isinstance(cell, str | Orders):
        return visible(str(cell))
    if isinstance(cell, Share):
        return f"{cell:.1%}"
    return rounded(cell) if isinstance(cell, Time) else number(cell)


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _orders(table: Table, width: int) -> Iterator[str]:
    """An order is broken between parts only, and each further line starts with ">"."""
    rows = [row[:-1] for row in ([table.header] if table.header else []) + list(table.rows)]
    texts = [list(map(_text, row)) for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    leads = [
        _GAP * (not table.header)
        + "".join(_padded(text, wide, True) + _GAP for text, wide in zip(row, widths, strict=True))
        for row in texts
    ]
    if table.header:
        yield leads.pop(0) + table.header[-1]
    for lead, (*_, cell) in zip(leads, table.rows, strict=True):
        assert isinstance(cell, Orders)
        if not cell.orders:
            yield lead.rstrip()
        for at, order in enumerate(cell.orders):
            start = "or  ".rjust(len(lead)) if at else lead
            laid = _filled(start, list(map(visible, order)), " > ", width)
            if laid[1:] and not table.header and start[-3:-2].isdigit() and " > " not in laid[0]:
                # Without a colon, `verify` would take a time before a lone part for a part.
                laid[0] = f"{start[:-2]}: {laid[0][len(start) :]}"
            yield from laid
        yield from [f"{' ' * len(lead)}... {cell.more}"] * bool(cell.more and cell.orders)


def _table(table: Table, width: int) -> Iterator[str]:
    """If it is too wide, headings wrap, then texts; failing that, further columns go below."""
    right, header = table.numeric, list(map(visible, table.header))
    rows = [list(map(_text, row)) for row in table.rows]
    columns = list(zip(header, *rows, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]

    def excess(some: Iterable[int]) -> int:
        return sum(wide + len(_GAP) for wide in some) - len(_GAP) - width

    def longest_word(*texts: str) -> int:
        return max(cell_len(word) for text in texts for word in text.split(" "))

    roomy = [max([longest_word(head), *map(cell_len, cells)]) for head, *cells in columns]
    least = [
        wide if is_number else min(wide, max(_NARROWEST, longest_word(*column)))
        for wide, is_number, column in zip(roomy, right, columns, strict=True)
    ]
    if excess(least) > 0:
        widths = [max(low, min(wide, width // 2)) for low, wide in zip(least, roomy, strict=True)]
    else:
        for floors in (roomy, least):
            while excess(widths) > 0 and widths != floors:
                widths[max(range(len(widths)), key=lambda c: widths[c] - floors[c])] -= 1

    named = 2 if len(right) > 2 and not right[1] and excess(widths[:2]) < -width / 2 else 1
    panels = [[0, 1][:named]]  # the columns that name a row stand in every panel
    for at in range(named, len(widths)):
        if panels[-1][named:] and excess(widths[c] for c in (*panels[-1], at)) > 0:
            panels.append([0, 1][:named])
        panels[-1].append(at)
    for panel in panels:
        yield from [""] * (panel is not panels[0])
        own = panel if panel is panels[0] and named > 1 else panel[named:] or panel
        for row in (header, *(row for row in rows if any(row[c] for c in own))):
            cells = [_wrapped(row[c], widths[c]) for c in panel]
            height = max(map(len, cells))
            for cell in cells:  # headings stand on the last line, and cells hang from the first
                end = 0 if row is header else len(cell)
                cell[end:end] = [""] * (height - len(cell))
            for line in zip(*cells, strict=True):
                padded = (_padded(t, widths[c], right[c]) for t, c in zip(line, panel, strict=True))
                yield _GAP.join(padded).rstrip()
