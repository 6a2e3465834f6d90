"""A report as a workbook: its words on the first sheet, then one sheet for each table."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter

from changeover._present.outline import (
    Cell,
    Lines,
    Orders,
    Report,
    Section,
    Share,
    Sheet,
    Table,
    Time,
    cell_text,
)

_MOST_ROWS = 1_048_575  # under the header
_MOST_LETTERS = 32_767  # in a cell
_PROSE_WIDTH = 110
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1f4e79"},
    "prose": {"text_wrap": True, "valign": "top"},
    "caution": {"text_wrap": True, "valign": "top", "bold": True, "bg_color": "#fdf0d5"},
    "header": {"bold": True, "font_color": "#ffffff", "bg_color": "#1f4e79"},
    "marked": {"bold": True, "bg_color": "#e8f0f8"},
    "plain": {},
}


class _Book:
    def __init__(self, content: io.BytesIO) -> None:
        self.book = xlsxwriter.Workbook(content, {"in_memory": True})
        # A fixed date, so that the same report has the same bytes.
        self.book.set_properties({"created": datetime(2000, 1, 1)})
        self._format = cache(
            lambda style, digits: self.book.add_format(_STYLES[style] | {"num_format": digits})
        )

    def sheet(self, title: str) -> Any:
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:31].strip() or "Table"
        taken = {"history", *(sheet.name.lower() for sheet in self.book.worksheets())}
        names = (stem, *(f"{stem[:25]} ({n})" for n in range(2, len(taken) + 2)))
        sheet = self.book.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, value: Cell, style: str = "plain") -> None:
        """Text is written as text, never as a formula, a link or a number."""
        look = self._format(style, _digits(value) + _unit(value))
        value = cell_text(value) if isinstance(value, Orders) else value
        if isinstance(value, str) and value.startswith("<r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(row, column, "<", "r", value[2:_MOST_LETTERS], look)
        elif isinstance(value, str):
            sheet.write_string(row, column, value[:_MOST_LETTERS], look)
        elif value is not None and math.isfinite(value):
            sheet.write_number(row, column, float(value), look)
        else:
            sheet.write_blank(row, column, None, look)


def _digits(value: Cell) -> str:
    """The cell keeps the full value, and shows about as much of it as a page."""
    if isinstance(value, Share):
        return "0.0%"
    if not isinstance(value, float) or round(value, 2) == value or abs(value) < 0.01:
        return "General"
    return "0.0" if abs(value) >= 10 else "0.00" if abs(value) >= 1 else "0.000"


def _unit(value: Cell) -> str:
    unit = value.unit if isinstance(value, Time) else None
    return f'" {unit}"' if unit and unit.isalpha() and len(unit) < 20 else ""


def render(report: Report) -> bytes:
    content = io.BytesIO()
    book = _Book(content)
    sections = report.sections()
    _summary(book, report, sections)
    for section in sections:
        for block in section.blocks:
            if isinstance(block, Sheet):
                block = Table(block.title, block.header, list(block.rows()))
            if isinstance(block, Table) and block.in_workbook:
                for first in range(0, len(block.rows) or 1, _MOST_ROWS):
                    _table(book, block, first)
    book.book.close()
    return content.getvalue()


def _summary(book: _Book, report: Report, sections: Sequence[Section]) -> None:
    sheet = book.sheet("Summary")
    sheet.hide_gridlines(2)
    for column, width in enumerate((34, 16, _PROSE_WIDTH - 50)):
        sheet.set_column(column, column, width)
    for row, (style, *cells) in enumerate(_summary_rows(report, sections)):
        if style in ("prose", "caution"):
            sheet.merge_range(row, 0, row, 2, "")
            sheet.set_row(row, 15 * math.ceil(len(cells[0]) / (_PROSE_WIDTH - 5)) + 3)
        for column, cell in enumerate(cells):
            book.put(sheet, row, column, cell, style)


def _summary_rows(report: Report, sections: Sequence[Section]) -> Iterator[tuple[Any, ...]]:
    yield from (("title", report.title), ("prose", report.subtitle), ("plain",))
    yield from (("caution", text) for text in report.cautions)
    yield from (("prose", text) for text in report.lead)
    yield ("plain",)
    yield from (("plain", each.label, each.value, each.note) for each in report.headlines)
    for section in sections:
        words = []
        for block in section.blocks:
            if isinstance(block, str):
                words.append(block)
            elif isinstance(block, Lines):
                words += filter(None, [block.title, *block.items])
            elif isinstance(block, Table) and block.note and block.in_workbook:
                words.append(f"{block.title}: {block.note}")
        if words:
            yield from (("plain",), ("heading", section.title))
            yield from (("prose", text) for text in words)


def _table(book: _Book, table: Table, first: int) -> None:
    sheet, rows = book.sheet(table.title), table.rows[first : first + _MOST_ROWS]
    for column, heading in enumerate(table.header):
        book.put(sheet, 0, column, heading, "header")
        cells = (heading, *(row[column] for row in rows[:1000]))
        widest = max(len(cell_text(cell)) for cell in cells)
        sheet.set_column(column, column, min(widest + 3, 70))
    for at, row in enumerate(rows):
        style = "marked" if first + at in table.marked else "plain"
        for column, cell in enumerate(row):
            book.put(sheet, at + 1, column, cell, style)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
