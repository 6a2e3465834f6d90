"""A pass over a workbook's XML for what calamine cannot tell.

Calamine allocates the whole rectangle around a sheet's cells, and gives an error value or a
formula with no stored value as an empty cell, which --blank would then give a meaning. It
says nothing of hidden rows, of units in number formats, or of an ods file's merged cells.
"""

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from xml.parsers import expat
from zipfile import ZipFile

from changeover._read.limits import MAX_CELLS
from changeover._read.units import symbol

NO_VALUE = "#FORMULA!"
_TRUE = ("1", "true")

Attributes = dict[str, str]
Corner = tuple[int, int]


@dataclass
class Survey:
    """How far one sheet reaches, and the cells that only look empty."""

    n_cells: int = 0
    lowest: Corner = (0, 0)
    rightmost: Corner = (0, 0)
    errors: dict[Corner, str] = field(default_factory=dict)
    units: dict[Corner, str] = field(default_factory=dict)
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def add(self, r: int, c: int, n_cells: int = 1) -> None:
        self.n_cells += n_cells
        if r > self.lowest[0]:
            self.lowest = r, c
        if c > self.rightmost[1]:
            self.rightmost = r, c

    @property
    def too_large(self) -> bool:
        area = (self.lowest[0] + 1) * (self.rightmost[1] + 1)
        return area > MAX_CELLS or area > 100 * self.n_cells + 500_000 + 4 * 10**6 * self.square

    @property
    def square(self) -> bool:
        """A large matrix may be nearly all blank."""
        return self.lowest[0] < 2 * self.rightmost[1] < 4 * self.lowest[0]


def survey_xlsx(book: ZipFile, wanted: Callable[[str], bool]) -> dict[str, Survey]:
    """Survey the wanted sheets of an xlsx workbook."""
    members = {name.lower(): name for name in book.namelist()}
    elements: list[tuple[str, Attributes]] = []
    for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _parse(book, members[member], lambda tag, found: elements.append((_local(tag), found)))
    targets = {found["Id"]: found["Target"] for tag, found in elements if tag == "Relationship"}
    uncalculated = any(found.get("fullCalcOnLoad") in _TRUE for _, found in elements)
    units = _format_units(book, members["xl/styles.xml"]) if "xl/styles.xml" in members else {}
    surveys = {}
    for tag, found in elements:
        if tag == "sheet" and wanted(found["name"]):
            link = {_local(key): value for key, value in found.items()}["id"]
            member = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
            sheet = _XlsxSheet(units)
            _parse(book, members[member.lower()], sheet.start, sheet.text)
            surveys[found["name"]] = sheet.finish(uncalculated)
    return surveys


def _format_units(book: ZipFile, member: str) -> dict[str, str]:
    """The unit that each style shows after a number, as the format 0.0 "h" does."""
    formats: dict[str, str] = {}
    styles: list[str] = []

    def start(tag: str, found: Attributes) -> None:
        if _local(tag) == "numFmt":
            code = re.sub(r'["\\]', "", found.get("formatCode", "").partition(";")[0])
            if (shown := re.fullmatch(r"[#0,. ]+(\w+)\.? ?", code[:60])) and symbol(shown[1]):
                formats.setdefault(found.get("numFmtId", ""), shown[1])
        elif _local(tag) == "cellXfs":
            styles.clear()  # those before it are named styles, which no cell refers to
        elif _local(tag) == "xf":
            styles.append(formats.get(found.get("numFmtId", "0"), ""))

    _parse(book, member, start)
    return {str(i): unit for i, unit in enumerate(styles) if unit}


def survey_ods(book: ZipFile) -> dict[str, Survey]:
    """Survey every sheet of an OpenDocument workbook."""
    content = _OdsContent()
    _parse(book, "content.xml", content.start, content.text)
    return content.surveys


class _XlsxSheet:
    def __init__(self, units: dict[str, str]) -> None:
        self.units = units
        self.survey = Survey()
        self.r = self.c = -1
        self.tag = self.kind = ""
        self.formulas: dict[Corner, str] = {}

    def start(self, tag: str, found: Attributes) -> None:
        self.tag = tag = _local(tag)
        if tag == "c":
            self.kind = found.get("t", "n")
            if name := found.get("r"):
                letters = name.rstrip("0123456789")
                self.r, self.c = int(name[len(letters) :]) - 1, _column(letters)
            else:
                self.c += 1
            if self.units and (unit := self.units.get(found.get("s", "0"))):
                self.survey.units[self.r, self.c] = unit
        elif tag in ("v", "is"):
            self.survey.add(self.r, self.c)
            if self.kind == "str":  # a formula may well give empty text
                self.formulas.pop((self.r, self.c), None)
        elif tag == "f":
            self.survey.add(self.r, self.c, 0)
            self.formulas[self.r, self.c] = ""
        elif tag == "row":
            self.r, self.c = int(found.get("r", self.r + 2)) - 1, -1
            if found.get("hidden") in _TRUE:
                self.survey.hidden_rows.append(range(self.r, self.r + 1))
        elif tag == "col" and found.get("hidden") in _TRUE:
            self.survey.hidden_columns.append(range(int(found["min"]) - 1, int(found["max"])))
        elif tag == "extLst":  # its formulas belong to no cell
            self.r = self.c = -1

    def text(self, text: str) -> None:
        if self.tag == "v" and text.strip():
            if self.kind == "e":
                self.survey.errors[self.r, self.c] = text.strip()
            if (self.r, self.c) in self.formulas:
                self.formulas[self.r, self.c] = text.strip()

    def finish(self, uncalculated: bool) -> Survey:
        self.formulas.pop((-1, -1), None)
        # Programs that cannot calculate store 0 for every formula, and ask Excel to redo them.
        placeholders = uncalculated and set(self.formulas.values()) <= {"", "0"}
        for cell, value in self.formulas.items():
            if placeholders or not value:
                self.survey.errors[cell] = NO_VALUE
        return self.survey


class _OdsContent:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.rows = self.columns = range(0)
        self.in_error = False

    def start(self, tag: str, found: Attributes) -> None:
        tag = _local(tag)
        if tag == "table":
            self.survey = self.surveys[found.get("table:name", "")] = Survey()
            self.rows = self.columns = range(0)
        elif tag == "table-column":
            self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
            if found.get("table:visibility", "visible") != "visible":
                self.survey.hidden_columns.append(self.columns)
        elif tag == "table-row":
            self.rows = _next(self.rows, found.get("table:number-rows-repeated", "1"))
            self.columns = range(0)
            if found.get("table:visibility", "visible") != "visible":
                self.survey.hidden_rows.append(self.rows)
        elif tag in ("table-cell", "covered-table-cell"):
            self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
            self.in_error = found.get("calcext:value-type") == "error"
            if "office:value-type" in found or "table:formula" in found:
                self.survey.add(self.rows[-1], self.columns[-1], len(self.rows) * len(self.columns))
                r, c = self.rows[0], self.columns[0]
                down, across = (
                    int(found.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns")
                )
                if down * across > 1:
                    self.survey.merged.append(((r, c), (r + down - 1, c + across - 1)))
                if self.in_error or "office:value-type" not in found:
                    self._mark("#VALUE!" if self.in_error else NO_VALUE)

    def text(self, text: str) -> None:
        if self.in_error and text.startswith("#"):
            self._mark(text)

    def _mark(self, text: str) -> None:
        if not self.survey.too_large:
            self.survey.errors.update({(r, c): text for r in self.rows for c in self.columns})


def _next(span: range, repeats: str) -> range:
    return range(span.stop, span.stop + max(1, int(repeats)))


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 7):
        raise ValueError(f"{letters[:20]!r} is no column")
    return sum((ord(sign) - 64) * 26**i for i, sign in enumerate(letters.upper()[::-1])) - 1


def _parse(
    book: ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("it declares XML entities, which could expand without limit")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = refuse
    with book.open(member) as stream:
        while block := stream.read(1 << 20):
            parser.Parse(block)
    parser.Parse(b"", True)
