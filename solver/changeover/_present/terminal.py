"""Blocks as lines of text that fit 80 columns, or the terminal. No number or word is broken."""

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from changeover._core.text import number, rounded, visible
from changeover._present.outline import (
    Block,
    Cell,
    Facts,
    Lines,
    Listing,
    Orders,
    Share,
    Table,
    Time,
)

_GAP = "  "  # between two columns
_NARROWEST = 18  # columns; text that is wrapped narrower than this is hard to read
_FACT_INDENT = 11  # columns; room for the longest name of a fact
# The lines of a classic terminal. The real height is not asked for, so that the output is the same
# in every window and in a file.
_SCREEN = 24


def lines(blocks: Iterable[Block], *, in_full: bool = False) -> list[str]:
    """The blocks, with an empty line between each two. `in_full` keeps even a long `Listing`."""
    width = min(max(shutil.get_terminal_size().columns, 60), 120) if sys.stdout.isatty() else 80
    blocks = map(_whole, blocks) if in_full else blocks
    laid_out = [(block, list(_block(block, width))) for block in blocks]
    listings = [own for block, own in laid_out if isinstance(block, Listing)]
    answer = [own for block, own in laid_out if not isinstance(block, Listing)]
    if len(_spaced(listings)) > _SCREEN and not in_full:
        instead = "--orders prints the orders, and --report FILE.html writes a run sheet."
        return _spaced([*answer, _wrapped(instead, width)])
    as_given = _spaced(own for _, own in laid_out)
    if len(as_given) > _SCREEN and isinstance(laid_out[-1][0], Listing):
        return _spaced([answer[0], *listings, *answer[1:]])
    return as_given


def _whole(block: Block) -> Block:
    return Listing(block.in_full()) if isinstance(block, Listing) and block.in_full else block


def _spaced(groups: Iterable[list[str]]) -> list[str]:
    """Groups of lines, with an empty line between each two."""
    spaced: list[str] = []
    for group in groups:
        if spaced and group:
            spaced.append("")
        spaced += group
    return spaced


def _block(block: Block, width: int) -> Iterator[str]:
    """The lines of one block. A chart or a workbook's sheet has none."""
    if isinstance(block, str):
        yield from _wrapped(block, width)
    elif isinstance(block, Listing):
        yield from _spaced(list(_block(each, width)) for each in block.blocks)
    elif isinstance(block, Lines) and block.items:
        yield from _wrapped(block.title, width)
        for item in block.items:
            yield from _wrapped(item, width, "  - " if block.title else "")
    elif isinstance(block, Facts):
        yield from _facts(block, width)
    elif isinstance(block, Table):
        yield from _wrapped(block.title, width)
        if block.rows and isinstance(block.rows[0][-1], Orders):
            yield from _table_of_orders(block, width)
        else:
            yield from _table(block, width)
        yield from _wrapped(block.note, width, "" if block.header else _GAP)


def _facts(block: Facts, width: int) -> Iterator[str]:
    for name, text in block.facts:
        for at, piece in enumerate(text.split("\n")):
            label = "" if at else name
            yield from _wrapped(piece, width, f"{label:<{_FACT_INDENT - 1}} ")


def _wrapped(text: str, width: int, lead: str = "") -> list[str]:
    """Text broken between words, after `lead` and indented as far. Empty text has no line."""
    text = visible(text)
    if not text:
        return []
    if cell_len(lead + text) <= width:
        return [lead + text]
    return _filled(lead, text.split(" "), " ", width)


def _filled(lead: str, pieces: Sequence[str], between: str, width: int) -> list[str]:
    """As many pieces on each line as fit. A further line starts with what stands between two."""
    filled = [lead + pieces[0]]
    for piece in pieces[1:]:
        longer = filled[-1] + between + piece
        if cell_len(longer) <= width:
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


def _table_of_orders(table: Table, width: int) -> Iterator[str]:
    """A table whose last column holds orders. The other columns lead each row's first line."""
    rows = [table.header, *table.rows] if table.header else table.rows
    texts = [[_text(cell) for cell in row[:-1]] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    indent = "" if table.header else _GAP
    leads = []
    for row in texts:
        cells = (_padded(text, wide, right=True) for text, wide in zip(row, widths, strict=True))
        leads.append(indent + "".join(cell + _GAP for cell in cells))
    if table.header:
        yield leads.pop(0) + table.header[-1]
    for lead, (*_, orders) in zip(leads, table.rows, strict=True):
        assert isinstance(orders, Orders)
        yield from _orders(lead, orders, width, as_plan=not table.header)


def _orders(lead: str, cell: Orders, width: int, *, as_plan: bool) -> Iterator[str]:
    """Tied orders, each broken only between parts. With `as_plan`, `verify` can read them back."""
    if not cell.orders:
        yield lead.rstrip()
        return
    for at, order in enumerate(cell.orders):
        start = "or  ".rjust(len(lead)) if at else lead
        first, *further = _filled(start, list(map(visible, order)), " > ", width)
        time = start.removesuffix(_GAP)
        if as_plan and further and time[-1:].isdigit() and " > " not in first:
            # Without a colon, `verify` would take a time before a lone part for a part.
            first = f"{time}: {first[len(start) :]}"
        yield from (first, *further)
    if cell.more:
        yield f"{' ' * len(lead)}... {cell.more}"


def _table(table: Table, width: int) -> Iterator[str]:
    """If it is too wide, headings wrap, then texts; failing that, further columns go below."""
    right = table.numeric
    header = list(map(visible, table.header))
    rows = [list(map(_text, row)) for row in table.rows]
    widths = _column_widths(list(zip(header, *rows, strict=True)), right, width)
    n_naming = _naming_columns(widths, right, width)

    for at, panel in enumerate(_panels(widths, n_naming, width)):
        if at:
            yield ""
        # A row that has nothing to show in this panel but its name is left out of it.
        telling = panel[n_naming:] or panel
        if at == 0 and n_naming > 1:
            telling = panel
        for row in (header, *(row for row in rows if any(row[c] for c in telling))):
            cells = [_wrapped(row[c], widths[c]) for c in panel]
            for line in _side_by_side(cells, from_bottom=row is header):
                padded = (_padded(t, widths[c], right[c]) for t, c in zip(line, panel, strict=True))
                yield _GAP.join(padded).rstrip()


def _total(widths: Sequence[int]) -> int:
    """How wide these columns are side by side."""
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _column_widths(columns: Sequence[Sequence[str]], numeric: list[bool], width: int) -> list[int]:
    """The widest columns that fit `width` together. Each column is its heading, then its cells."""

    def longest_word(*texts: str) -> int:
        return max(cell_len(word) for text in texts for word in text.split(" "))

    unwrapped = [max(map(cell_len, column)) for column in columns]
    heading_wrapped = [max([longest_word(top), *map(cell_len, cells)]) for top, *cells in columns]
    all_wrapped = [
        wide if is_number else min(wide, max(_NARROWEST, longest_word(*column)))
        for wide, is_number, column in zip(heading_wrapped, numeric, columns, strict=True)
    ]
    if _total(all_wrapped) > width:  # it takes several panels anyway, so let texts have half a line
        pairs = zip(all_wrapped, heading_wrapped, strict=True)
        return [max(least, min(wide, width // 2)) for least, wide in pairs]

    widths = unwrapped
    for floors in (heading_wrapped, all_wrapped):
        while _total(widths) > width and widths != floors:
            roomiest = max(range(len(widths)), key=lambda c: widths[c] - floors[c])
            widths[roomiest] -= 1
    return widths


def _naming_columns(widths: Sequence[int], numeric: list[bool], width: int) -> int:
    """How many columns name a row: the first, and the second if it is text and both are narrow."""
    if len(widths) > 2 and not numeric[1] and _total(widths[:2]) < width / 2:
        return 2
    return 1


def _panels(widths: Sequence[int], n_naming: int, width: int) -> list[list[int]]:
    """The columns in groups that each fit `width`. Those that name a row stand in every group."""
    naming = list(range(n_naming))
    panels = [list(naming)]
    for column in range(n_naming, len(widths)):
        too_wide = _total([widths[c] for c in (*panels[-1], column)]) > width
        if too_wide and panels[-1] != naming:
            panels.append(list(naming))
        panels[-1].append(column)
    return panels


def _side_by_side(cells: list[list[str]], *, from_bottom: bool) -> Iterator[tuple[str, ...]]:
    """The lines of a row of wrapped cells. Headings stand on the last line; others hang."""
    height = max(map(len, cells))
    filled = []
    for cell in cells:
        blank = [""] * (height - len(cell))
        filled.append(blank + cell if from_bottom else cell + blank)
    return zip(*filled, strict=True)
