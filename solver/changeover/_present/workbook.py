"""A report as a workbook: its words on the first sheet, then one sheet for each table."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import xlsxwriter

from changeover._present.outline import (
    Block,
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

_MOST_ROWS = 1_048_575  # that Excel holds under a heading
_MOST_LETTERS = 32_767  # that Excel holds in a cell
_MOST_BREAKS = 1023  # between printed pages, that Excel holds in a sheet
_SUMMARY_WIDTHS = (44, 16, 50)  # letters: a headline's label, its figure and its note
_WIDEST = 60  # letters; longer text wraps, so that two such columns print side by side
_PADDING = 3  # letters of a column's width that its text does not use
_ROWS_MEASURED = 1000  # for the widths of the columns; later rows are like these
_FONT = {"font_name": "Arial", "font_size": 10}  # every system has it, or one of the same widths
_LINE_HEIGHT = 13  # points, of that font
_PORTRAIT_WIDTH = 105  # letters that print legibly across an upright page
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "heading": {"bold": True, "font_size": 12, "font_color": "#1f4e79"},
    "prose": {"text_wrap": True},
    "decision": {"text_wrap": True, "bold": True},
    "caution": {"text_wrap": True, "bold": True, "bg_color": "#fdf0d5"},
    "figure": {},
    "header": {"bold": True, "font_color": "#ffffff", "bg_color": "#1f4e79"},
    "plain": {"text_wrap": True, "bottom": 1, "bottom_color": "#d5dce3"},
}
_STYLES["marked"] = _STYLES["plain"] | {"bold": True, "bg_color": "#e8f0f8"}
_PARAGRAPHS = ("prose", "decision", "caution")  # the styles of text that spans the summary


class _Line(NamedTuple):
    """A row of the first sheet."""

    style: str = "figure"
    cells: Sequence[Cell] = ()


def render(report: Report) -> bytes:
    """The bytes of an .xlsx file. A table that is longer than a sheet goes on in the next."""
    content = io.BytesIO()
    book = _Book(content)
    sections = report.sections()
    _write_summary(book, report, sections)
    for block in (block for section in sections for block in section.blocks):
        table = block.make() if isinstance(block, Sheet) else block
        if isinstance(table, Table) and table.in_workbook:
            for first in range(0, len(table.rows) or 1, _MOST_ROWS):
                _write_table(book, table, range(len(table.rows))[first : first + _MOST_ROWS])
    book.close()
    return content.getvalue()


class _Book:
    """XlsxWriter's workbook, with legal names for sheets and with text that stays text."""

    def __init__(self, content: io.BytesIO) -> None:
        self._book = xlsxwriter.Workbook(
            content, {"in_memory": True, "default_format_properties": _FONT}
        )
        # A fixed date, so that the same report has the same bytes.
        self._book.set_properties({"created": datetime(2000, 1, 1)})
        self._formats: dict[tuple[str, str, bool], Any] = {}

    def close(self) -> None:
        self._book.close()

    def sheet(self, title: str) -> Any:
        """A new sheet, named as near to `title` as Excel allows. It prints its name and page."""
        stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title)[:31].strip() or "Table"
        taken = {"history", *(sheet.name.lower() for sheet in self._book.worksheets())}
        names = (stem, *(f"{stem[:25]} ({n})" for n in range(2, len(taken) + 2)))
        sheet = self._book.add_worksheet(next(name for name in names if name.lower() not in taken))
        sheet.set_margins(left=0.5, right=0.5, top=0.5, bottom=0.7)
        sheet.fit_to_pages(1, 0)  # one page wide, and as many long as it takes
        sheet.set_footer("&L&A&R&P / &N")
        return sheet

    def put(
        self, sheet: Any, at: tuple[int, int], value: Cell, style: str, *, right: bool = False
    ) -> None:
        """Fill the cell at a row and column. Text is never taken for a formula, link or number."""
        value = cell_text(value) if isinstance(value, Orders) else value
        look = self._format(style, _number_format(value), right)
        if isinstance(value, str) and value.startswith("<r>"):
            # XlsxWriter would take this for its own markup, unless it comes in pieces.
            sheet.write_rich_string(*at, "<", "r", value[2:_MOST_LETTERS], look)
        elif isinstance(value, str):
            sheet.write_string(*at, value[:_MOST_LETTERS], look)
        elif value is not None and math.isfinite(value):
            sheet.write_number(*at, float(value), look)
        else:
            sheet.write_blank(*at, None, look)

    def _format(self, style: str, digits: str, right: bool) -> Any:
        key = (style, digits, right)
        if key not in self._formats:
            place = {"align": "right"} if right else {"align": "left", "indent": 1}
            self._formats[key] = self._book.add_format(
                _STYLES[style] | place | {"valign": "top", "num_format": digits}
            )
        return self._formats[key]


def _number_format(value: Cell) -> str:
    """The cell keeps the full value, and shows about as much of it as a page, with its unit."""
    if isinstance(value, Share):
        return "0.0%"
    digits = "General"
    if isinstance(value, float) and round(value, 2) != value and abs(value) >= 0.01:
        digits = "0.0" if abs(value) >= 10 else "0.00" if abs(value) >= 1 else "0.000"
    unit = value.unit if isinstance(value, Time) else None
    # A unit is the user's text, and only a short word is safe inside a format.
    return f'{digits}" {unit}"' if unit and unit.isalpha() and len(unit) < 20 else digits


def _write_summary(book: _Book, report: Report, sections: Sequence[Section]) -> None:
    sheet = book.sheet("Summary")
    sheet.hide_gridlines(2)
    for column, width in enumerate(_SUMMARY_WIDTHS):
        sheet.set_column(column, column, width)
    for row, line in enumerate(_summary_lines(report, sections)):
        if line.style in _PARAGRAPHS:
            sheet.merge_range(row, 0, row, len(_SUMMARY_WIDTHS) - 1, "")
            _make_room(sheet, row, line.cells, [sum(_SUMMARY_WIDTHS)])
        elif line.style in ("title", "heading"):
            sheet.set_row(row, 24)
        for column, cell in enumerate(line.cells):
            book.put(sheet, (row, column), cell, line.style, right=column == 1)


def _summary_lines(report: Report, sections: Sequence[Section]) -> Iterator[_Line]:
    """The top of the report as on a page, and then the sentences of each section."""
    yield from (_Line("title", [report.title]), _Line("prose", [report.subtitle]), _Line())
    yield from (_Line("caution", [text]) for text in report.cautions)
    yield from (_Line("decision", [text]) for text in report.lead[:1])
    yield from (_Line("figure", [each.label, each.value, each.note]) for each in report.headlines)
    yield _Line()
    yield from (_Line("prose", [text]) for text in report.lead[1:])
    for section in sections:
        if sentences := [text for block in section.blocks for text in _sentences(block) if text]:
            yield from (_Line(), _Line("heading", [section.title]))
            yield from (_Line("prose", [text]) for text in sentences)


def _sentences(block: Block) -> list[str]:
    if isinstance(block, str):
        return [block]
    if isinstance(block, Lines):
        return [block.title, *block.items]
    if isinstance(block, Table) and block.note and block.in_workbook:
        return [f"{block.title}: {block.note}"]
    return []


def _write_table(book: _Book, table: Table, rows: range) -> None:
    """These rows of the table as a sheet, whose headings stay in view and are on every page."""
    sheet, right = book.sheet(table.title), table.numeric
    widths = []
    for column, heading in enumerate(table.header):
        book.put(sheet, (0, column), heading, "header", right=right[column])
        cells = (heading, *(table.rows[at][column] for at in rows[:_ROWS_MEASURED]))
        widths.append(min(max(len(cell_text(cell)) for cell in cells) + _PADDING, _WIDEST))
        sheet.set_column(column, column, widths[-1])
    for row, at in enumerate(rows, 1):
        style = "marked" if table.is_stressed(at) else "plain"
        _make_room(sheet, row, table.rows[at], widths)
        for column, cell in enumerate(table.rows[at]):
            book.put(sheet, (row, column), cell, style, right=right[column])
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.print_area(0, 0, len(rows), max(len(widths) - 1, 0))
    breaks = [at - rows.start + 1 for at in table.page_starts if at in rows]
    sheet.set_h_pagebreaks(breaks[:_MOST_BREAKS])
    if sum(widths) > _PORTRAIT_WIDTH:
        sheet.set_landscape()


def _make_room(sheet: Any, row: int, cells: Sequence[Cell], widths: Sequence[int]) -> None:
    """Heighten a row whose text wraps. Not every spreadsheet program does so by itself."""
    n_lines = max(
        math.ceil(len(cell) / width) if isinstance(cell, str) and cell else 1
        for cell, width in zip(cells, widths, strict=True)
    )
    if n_lines > 1:
        sheet.set_row(row, _LINE_HEIGHT * n_lines + 2)
