"""Text to a grid of cells."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import islice

from changeover._errors import InputError
from changeover._read.grid import Cell, Grid
from changeover._read.limits import check_cells

SPACE, GAP = " ", "  "  # any run of spaces; two or more, so that a label may hold one
_MARKS = "\t;|,"

_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def tidy(text: str) -> str:
    """One kind of line end, and none of the invisible marks that editors leave."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = _INVISIBLE.sub("", text).rstrip("\x1a\0\n")
    if not text.strip():
        raise InputError("The file is empty.")
    if "\0" in text:
        raise InputError("The text holds NUL characters: it is damaged, or needs --encoding.")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("This is a web page or XML, not a table. Save it as CSV or xlsx.")
    return text


def grids(text: str) -> Iterator[Grid]:
    """The text split in each plausible way, likeliest first."""
    if declared := _SEP_LINE.match(text):
        yield _split(text[declared.end() :], declared[1])
        return
    lines = [line[0] for line in islice(re.finditer(r"\S.*", text), 300)]
    lines = [re.sub(r'"[^"]*"', "q", line[:5000]) for line in lines]
    # A tab beside a comma or a semicolon only aligns the columns.
    lines = [re.sub(r"\t*([,;])\t*", r"\1", line) for line in lines]
    share = {mark: sum(mark in line for line in lines) / len(lines) for mark in _MARKS}
    # Commas come last because decimals hold them; a mark in few lines may be a title's.
    for mark in sorted(_MARKS, key=lambda mark: share[mark] < 0.5):
        if share[mark]:
            yield _split(text, mark)
    yield _split(text, SPACE)
    if GAP in text:
        yield _split(text, GAP)


def _split(text: str, delimiter: str) -> Grid:
    n_rows = text.count("\n") + 1
    if delimiter in (SPACE, GAP):
        check_cells(n_rows, n_rows)
        text = re.sub(r"[^\S\n]{2,}|\t", "\t" if delimiter == GAP else " ", text)
    mark = "\t" if delimiter == GAP else delimiter
    check_cells(n_rows, n_rows + text.count(mark))

    def lines() -> Iterable[str]:
        stream = io.StringIO(text)
        return (line.strip() + "\n" for line in stream) if delimiter in (SPACE, GAP) else stream

    try:
        return Grid(_rows(lines(), mark, strict=True), delimiter=delimiter)
    except InputError:
        # Text after a closing quote is harmless; a quote that swallows rows is not.
        return Grid(_rows(lines(), mark, strict=False), delimiter=delimiter)


def _rows(lines: Iterable[str], mark: str, strict: bool) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    try:
        for row in csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=strict):
            if not strict and any("\n" in cell for cell in row):
                raise csv.Error
            # Equal cells share one string, which halves the memory of a large matrix.
            rows.append([sys.intern(cell.strip()) for cell in row])
    except (csv.Error, ValueError):
        raise InputError(
            f'Row {len(rows) + 1}: a quote (") is not closed, or a cell is far too long.'
        ) from None
    return rows
