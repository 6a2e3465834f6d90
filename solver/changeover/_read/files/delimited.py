"""Text to a grid of cells."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from changeover._core.errors import InputError
from changeover._read.files.aligned import unglued
from changeover._read.files.grid import HEAD, Cell, Grid
from changeover._read.files.limits import check_cells

SPACE, GAP = " ", "  "  # any run of spaces; two or more, so that a label may hold one
_MARKS = "\t;|,"

_SEP_LINE = r'(?im)"?sep=(.)"?[,;\t ]*$'
_INVISIBLE = "[\ufeff\u200b\u200e\u200f\u2060]"


def tidy(text: str) -> str:
    """One kind of line end, and none of the invisible marks that editors leave."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = (text if text.isascii() else re.sub(_INVISIBLE, "", text)).rstrip("\x1a\0\n")
    if "```" in text:  # as pasted from a message
        text = re.sub(r"(?m)^```\w*$", "", text).rstrip("\n")
    if not text.strip():
        raise InputError("The file is empty.")
    if "\0" in text:
        raise InputError("The text holds NUL characters: it is damaged, or needs --encoding.")
    if text[:1000].lstrip().lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise InputError("This is a web page or XML, not a table. Save it as CSV or xlsx.")
    return text


def delimiters(text: str) -> tuple[str, list[str]]:
    """The text without Excel's sep= line, and each plausible delimiter, likeliest first."""
    if "sep=" in text[:5].lower() and (declared := re.match(_SEP_LINE, text)):
        return text[declared.end() :], [declared[1]]
    lines = [line[1] for line in islice(re.finditer(r"(\S.{0,5000}).*", text), 300)]
    lines = [re.sub(r'"[^"]*"', "q", line) for line in lines]
    # A tab beside a comma or a semicolon only aligns the columns.
    lines = [re.sub(r"\t*([,;])\t*", r"\1", line) for line in lines]
    share = {mark: sum(mark in line for line in lines) / len(lines) for mark in _MARKS}
    parted = [line for line in lines if ";" in line or "\t" in line]
    if 2 * len(parted) > len(lines) and not re.search(r"\D,|,\D", " ".join(["", *parted, ""])):
        share[","] = 0  # every comma is inside a number
    # Commas come last because decimals hold them; a mark in few lines may be a title's.
    marks = sorted(filter(share.get, _MARKS), key=lambda mark: share[mark] < 0.5)
    # Split at spaces, a table of tabs would lose its empty cells, and might pass for another.
    if share["\t"] >= 0.5 and 2 * sum(" " in line.strip() for line in lines) < len(lines):
        return text, marks
    return text, [*marks, SPACE, *[GAP] * (GAP in text)]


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
    except InputError:
        # Text after a closing quote is harmless; a quote that swallows rows is not.
        rows = _rows(lines, mark, strict=False)
    return Grid(unglued(rows) if delimiter == GAP else rows, delimiter=delimiter)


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
        raise InputError(
            f'Row {len(rows) + 1}: a quote (") is not closed, or a cell is far too long.'
        ) from None
    return rows
