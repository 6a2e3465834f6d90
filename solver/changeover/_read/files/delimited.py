"""Text to a grid of cells.

Which mark parts the cells is not decided here: `delimiters` lists the plausible ones, and the
caller keeps the first under which it finds its table.
"""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import amount, is_blank, is_time
from changeover._read.files.content import check_cells
from changeover._read.files.grid import HEAD, Cell, Grid, label

SPACE, GAP = " ", "  "  # any run of spaces; two or more, so that a label may hold one
_MARKS = "\t;|,"

_SEP_LINE = r'(?im)"?sep=(.)"?[,;\t ]*$'
_INVISIBLE = "[\ufeff\u200b\u200e\u200f\u2060]"

# A quoted cell that runs over several lines, as a spreadsheet saves a wrapped heading.
_WRAPPED_CELL = r'(?m)(?:^|(?<=[,;\t|]))"(?:[^"\n]|"")*+\n(?:[^"]|""){0,2000}+"(?=[,;\t|]|$)'
_MARKDOWN_RULE = r"(?m)^[ |:]*--[-:| ]*$"  # the line under a Markdown table's headings
_EMPHASIS = re.compile(r"(\*{1,3}|_{1,3}|`)([^*_`\s](?:.*[^*_`\s])?)\1|<(b|strong)>(.*)</\3>")
_LINES_SAMPLED = 300  # enough to tell which marks a table's rows hold

Rows = list[list[Cell]]


class UnsplitError(InputError):
    """The text's quotes make no sense with this delimiter. They may with another."""


def tidy(text: str) -> str:
    """One kind of line end, and none of the invisible marks that editors leave."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = (text if text.isascii() else re.sub(_INVISIBLE, "", text)).rstrip("\x1a\0\n")
    if "```" in text:  # as pasted from a message
        text = re.sub(r"(?m)^```\w*$", "", text).rstrip("\n")
    if not text.strip():
        raise InputError("The file is empty.")
    if "\0" in text:
        raise InputError(
            f"The text holds NUL characters: it is damaged, or needs {flag('encoding')}."
        )
    if text[:1000].lstrip().lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise InputError("This is a web page or XML, not a table. Save it as CSV or xlsx.")
    return text


def only_rows(text: str, rows: range) -> str:
    """The text with every other row emptied, so that those have no say in its delimiter."""
    declared = re.match(_SEP_LINE, text)
    # A line end within a cell begins no row. The text holds no NUL, so that can stand in for it.
    lines = re.sub(_WRAPPED_CELL, lambda cell: cell[0].replace("\n", "\0"), text).split("\n")
    kept = [line if r in rows else "" for r, line in enumerate(lines[: rows.stop])]
    if declared:
        kept[0] = declared[0]
    return "\n".join(kept).replace("\0", "\n")


def delimiters(text: str) -> tuple[str, list[str]]:
    """The text without Excel's sep= line, and each plausible delimiter, likeliest first."""
    if "sep=" in text[:5].lower() and (declared := re.match(_SEP_LINE, text)):
        return text[declared.end() :], [declared[1]]
    lines = _sample_lines(text)
    share = {mark: sum(mark in line for line in lines) / max(len(lines), 1) for mark in _MARKS}
    parted = [line for line in lines if ";" in line or "\t" in line]
    if 2 * len(parted) > len(lines) and not re.search(r"\D,|,\D", " ".join(["", *parted, ""])):
        share[","] = 0  # every comma is inside a number
    # Commas come last because decimals hold them; a mark in few lines may be a title's.
    marks = sorted(filter(share.get, _MARKS), key=lambda mark: share[mark] < 0.5)
    # Split at spaces, a table of tabs would lose its empty cells, and might pass for another.
    if share["\t"] >= 0.5 and 2 * sum(" " in line.strip() for line in lines) < len(lines):
        return text, marks
    return text, [*marks, SPACE, GAP] if GAP in text else [*marks, SPACE]


def _sample_lines(text: str) -> list[str]:
    """The beginnings of the first lines, without the marks that part no cells."""
    if '"' in text:
        text = re.sub(_WRAPPED_CELL, "q", text)
    beginnings = islice(re.finditer(r"(\S.{0,5000}).*", text), _LINES_SAMPLED)
    unquoted = (re.sub(r'"[^"]*"', "q", line[1]) for line in beginnings)
    # A tab beside a comma or a semicolon only aligns the columns.
    return [re.sub(r"\t*([,;])\t*", r"\1", line) for line in unquoted]


def split(text: str, delimiter: str) -> Grid:
    """The text as rows of cells."""
    n_rows = text.count("\n") + 1
    mark = "\t" if delimiter == GAP else delimiter
    if spaced := delimiter in (SPACE, GAP):
        check_cells(n_rows, n_rows)
        text = re.sub(r"[^\S\n]{2,}|\t", mark, text)
    check_cells(n_rows, n_rows + text.count(mark))

    lines = [line.strip() if spaced else line for line in text.split("\n")]
    try:
        rows = _rows(lines, mark, strict=True)
    except UnsplitError:
        # Text after a closing quote is harmless; a quote that swallows rows is not.
        rows = _rows(lines, mark, strict=False)
    if delimiter == GAP:
        rows = _unglued(rows)
    elif delimiter == "|" and re.search(_MARKDOWN_RULE, text):
        rows = [list(map(_without_emphasis, row)) for row in rows]
    return Grid(rows, delimiter=delimiter)


def _without_emphasis(cell: Cell) -> Cell:
    """A Markdown cell as it is shown: **Mint** is Mint."""
    while marked := _EMPHASIS.fullmatch(str(cell)):
        cell = marked[2] or marked[4]
    return cell


def is_evenly_split(grid: Grid) -> bool:
    """Whether a mark parts headings, and as many cells in every row below them."""
    rows = [grid.rows[r] for r in grid.filled[:HEAD]]
    n_words = sum(any(map(str.isalpha, str(cell))) for row in rows[:1] for cell in row)
    return not grid.spaced and n_words > 1 and len(set(map(len, rows))) == 1


def gaps_fit_better(text: str) -> bool:
    """Whether more rows have one length when cut at wide gaps than at every space."""
    spaces, gaps = (Counter(len(row) for row in split(text, d).rows if row) for d in (SPACE, GAP))
    return max(gaps.values()) > max(spaces.values())


def _rows(lines: Iterable[str], mark: str, strict: bool) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    ended = (line + "\n" for line in lines)
    try:
        for row in csv.reader(ended, delimiter=mark, skipinitialspace=True, strict=strict):
            if not strict and any("\n" in cell for cell in row):
                raise csv.Error
            # Equal cells share one string, which halves the memory of a large matrix.
            rows.append([sys.intern(cell.strip()) for cell in row])
    except (csv.Error, ValueError):
        cause = 'a quote (") is not closed, or a cell is far too long.'
        raise UnsplitError(Fault(cause, place=f"Row {len(rows) + 1}")) from None
    return rows


def _unglued(rows: Rows) -> Rows:
    """Rows that were cut at wide gaps, with '22 685' as two cells where the table shows it so.

    Alignment may bring two columns of numbers within one space of each other.
    """
    pieces = {cell: _pieces(cell) for cell in set(chain(*rows))}
    glued = {cell for cell, each in pieces.items() if len(each) > 1}
    if not glued:
        return rows
    apart = [list(chain(*map(pieces.__getitem__, row))) for row in rows]
    timed = [r for r, row in enumerate(apart) if any(map(is_time, row[2:]))]
    # '11 10' is no number, so single spaces do part this table's columns.
    if any(not is_time(cell) for r in timed for cell in glued.intersection(rows[r][2:])):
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
    """The numbers in a cell that holds nothing else, or else the cell itself."""
    words = label(cell).split(" ")
    plain = (is_blank(w) or ((found := amount(w)) and not found.unit) for w in words)
    return [*words] if len(words) > 1 and all(plain) else [cell]
