"""A pass over a workbook's XML for what calamine, which reads the cells, cannot tell.

Calamine allocates the whole rectangle around a sheet's cells, and gives an error value or a
formula with no stored value as an empty cell, which --blank would then give a meaning. It
says nothing of hidden rows, of what number formats show, or of an ods file's merged cells.
"""

import datetime as dt
import operator
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import NamedTuple
from xml.parsers import expat
from zipfile import ZipFile

from changeover._core.units import symbol
from changeover._read.cells.cell import UNCLEAR, with_unit
from changeover._read.files.content import MAX_CELLS
from changeover._read.files.grid import EXCEL_DAY_ZERO, Position, column_number, label

NO_VALUE = "#FORMULA!"  # stands in for a formula whose value was not stored

Attributes = dict[str, str]

_TRUE = ("1", "true")

# Quoted text, an escaped sign, padding or a fill, a bracket, a word, or any one sign.
_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]?|(?i:general|e[+-])|[^\W\d_]+|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_HOLDS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
# Formats that a file names by number alone; those from 27 up are East Asian and Thai.
_BUILT_IN_DATES = (*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75))
_BUILT_IN_PERCENTS = (9, 10)  # 0% and 0.00%


class Section(NamedTuple):
    """One of a number format's parts between semicolons."""

    condition: tuple[str, float] | None
    unit: str = ""
    is_date: bool = False
    unclear: bool = False  # it shows a unit, but not of the number as stored
    unquoted: bool = False  # the unit's letters also pass for those of a clock
    is_percent: bool = False  # it shows a hundred times the number


@dataclass
class Survey:
    """How far one sheet reaches, and the cells that only look empty."""

    n_cells: int = 0
    lowest: Position = (0, 0)
    rightmost: Position = (0, 0)
    errors: dict[Position, str] = field(default_factory=dict)  # to replace what calamine gives
    percents: set[Position] = field(default_factory=set)
    units: dict[Position, str] = field(default_factory=dict)
    merged: list[tuple[Position, Position]] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)

    def add(self, r: int, c: int, n_cells: int = 1) -> None:
        """Note that some cells, of which the last is at r and c, hold something."""
        self.n_cells += n_cells
        if r > self.lowest[0]:
            self.lowest = r, c
        if c > self.rightmost[1]:
            self.rightmost = r, c

    @property
    def too_large(self) -> bool:
        """Whether the rectangle around the cells is beyond the limit, or nearly all empty."""
        n_rows, n_columns = self.lowest[0], self.rightmost[1]
        is_squarish = n_rows < 2 * n_columns < 4 * n_rows  # a large matrix may be nearly all blank
        allowed = 100 * self.n_cells + (4_500_000 if is_squarish else 500_000)
        return (n_rows + 1) * (n_columns + 1) > min(allowed, MAX_CELLS)


@cache
def _local(tag: str) -> str:
    """An XML name without its namespace."""
    return tag.rpartition(":")[2]


def _parse(
    book: ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream one XML file of the archive, calling `start` for each tag and `text` for its text."""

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


def survey_xlsx(book: ZipFile, wanted: Callable[[str], bool]) -> dict[str, Survey]:
    """Survey the wanted sheets of an xlsx workbook."""
    members = {name.lower(): name for name in book.namelist()}
    elements: list[tuple[str, Attributes]] = []
    for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _parse(book, members[member], lambda tag, found: elements.append((_local(tag), found)))
    targets = {found["Id"]: found["Target"] for tag, found in elements if tag == "Relationship"}
    uncalculated = any(found.get("fullCalcOnLoad") in _TRUE for _, found in elements)
    styles = _styles(book, members["xl/styles.xml"]) if "xl/styles.xml" in members else {}
    surveys = {}
    for tag, found in elements:
        if tag == "sheet" and wanted(found["name"]):
            link = {_local(key): value for key, value in found.items()}["id"]
            member = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
            sheet = _XlsxSheet(styles)
            _parse(book, members[member.lower()], sheet.start, sheet.text)
            surveys[found["name"]] = sheet.finish(uncalculated)
    return surveys


def _styles(book: ZipFile, member: str) -> dict[str, list[Section]]:
    """The number format of each style that shows a unit, a date or a percentage."""
    built_in = {str(number): _sections("d-mmm") for number in _BUILT_IN_DATES}
    built_in |= {str(number): _sections("0%") for number in _BUILT_IN_PERCENTS}
    formats: dict[str, list[Section]] = {}
    styles: list[list[Section]] = []

    def start(tag: str, found: Attributes) -> None:
        if _local(tag) == "numFmt":
            formats.setdefault(found.get("numFmtId", ""), _sections(found.get("formatCode", "")))
        elif _local(tag) == "cellXfs":
            styles.clear()  # those before it are named styles, which no cell refers to
        elif _local(tag) == "xf":
            number = found.get("numFmtId", "0")
            styles.append(formats.get(number, built_in.get(number, [])))

    _parse(book, member, start)
    return {str(i): style for i, style in enumerate(styles) if style}


class _XlsxSheet:
    """Follows the XML of one sheet. `r`, `c`, `kind` and `style` are of the cell being read."""

    def __init__(self, styles: dict[str, list[Section]]) -> None:
        self.styles = styles
        self.style: list[Section] | None = None
        self.survey = Survey()
        self.r = self.c = -1
        self.tag = self.kind = ""
        self.formulas: dict[Position, str] = {}

    def start(self, tag: str, found: Attributes) -> None:
        """Take note of a cell (c), its value (v), its own text (is), its formula (f), or a row."""
        self.tag = tag = _local(tag)
        if tag == "c":
            self.kind = found.get("t", "n")
            if name := found.get("r"):
                letters = name.rstrip("0123456789")
                self.r, self.c = int(name[len(letters) :]) - 1, _column(letters)
            else:
                self.c += 1
            self.style = self.styles.get(found.get("s", "0"))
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
            elif self.style:
                self._follow(self.style, text)
            if (self.r, self.c) in self.formulas:
                self.formulas[self.r, self.c] = text.strip()

    def _follow(self, style: list[Section], text: str) -> None:
        """Note what the number format shows of this value."""
        at = self.r, self.c
        if self.kind != "n":  # a number stored as text has the unit of those around it
            if style[0].unit and not (style[0].condition or style[0].unclear):
                self.survey.units[at] = style[0].unit
            return
        value = float(text)
        shown = _section_for(value, style)
        if shown.is_date and abs(value) < 367:  # calamine gives these as it gives durations
            self.survey.errors[at] = str((EXCEL_DAY_ZERO + dt.timedelta(value)).date())
        elif shown.unclear:
            self.survey.errors[at] = label(value) + UNCLEAR
        elif shown.unquoted:
            self.survey.errors[at] = label(with_unit(value, shown.unit))
        elif shown.unit:
            self.survey.units[at] = shown.unit
        elif shown.is_percent:
            self.survey.percents.add(at)

    def finish(self, uncalculated: bool) -> Survey:
        self.formulas.pop((-1, -1), None)
        # Programs that cannot calculate store 0 for every formula, and ask Excel to redo them.
        placeholders = uncalculated and set(self.formulas.values()) <= {"", "0"}
        for cell, value in self.formulas.items():
            if placeholders or not value:
                self.survey.errors[cell] = NO_VALUE
        return self.survey


@cache
def _column(letters: str) -> int:
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 7):
        raise ValueError(f"{letters[:20]!r} is no column")
    return column_number(letters)


def survey_ods(book: ZipFile) -> dict[str, Survey]:
    """Survey every sheet of an OpenDocument workbook."""
    content = _OdsContent()
    _parse(book, "content.xml", content.start, content.text)
    return content.surveys


class _OdsContent:
    """Follows the XML of all the sheets. One element may stand for many `rows` and `columns`."""

    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.rows = self.columns = range(0)
        self.in_error = self.in_number = False

    def start(self, tag: str, found: Attributes) -> None:
        tag = _local(tag)
        is_hidden = found.get("table:visibility", "visible") != "visible"
        if tag == "table":
            self.survey = self.surveys[found.get("table:name", "")] = Survey()
            self.rows = self.columns = range(0)
        elif tag == "table-column":
            self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
            if is_hidden:
                self.survey.hidden_columns.append(self.columns)
        elif tag == "table-row":
            self.rows = _next(self.rows, found.get("table:number-rows-repeated", "1"))
            self.columns = range(0)
            if is_hidden:
                self.survey.hidden_rows.append(self.rows)
        elif tag in ("table-cell", "covered-table-cell"):
            self._start_cell(found)

    def _start_cell(self, found: Attributes) -> None:
        self.columns = _next(self.columns, found.get("table:number-columns-repeated", "1"))
        kind = found.get("office:value-type")
        self.in_error = found.get("calcext:value-type") == "error"
        self.in_number = kind == "float"
        if kind is None and "table:formula" not in found:
            return
        self.survey.add(self.rows[-1], self.columns[-1], len(self.rows) * len(self.columns))
        r, c = self.rows[0], self.columns[0]
        down = int(found.get("table:number-rows-spanned", 1))
        across = int(found.get("table:number-columns-spanned", 1))
        if down * across > 1:
            self.survey.merged.append(((r, c), (r + down - 1, c + across - 1)))
        if self.in_error or kind is None:
            self._mark("#VALUE!" if self.in_error else NO_VALUE)
        elif kind == "percentage" and not self.survey.too_large:
            self.survey.percents.update(product(self.rows, self.columns))

    def text(self, text: str) -> None:
        if self.in_error and text.startswith("#"):
            self._mark(text)
        elif self.in_number and text.strip() and not self.survey.too_large:
            # The cell's own text, as its format shows it, comes last: after any comment.
            units = _shown_units(text)
            if len(units) == 1 or (self.rows[0], self.columns[0]) in self.survey.units:
                unit = units[0] if len(units) == 1 else ""
                self.survey.units.update({(r, c): unit for r in self.rows for c in self.columns})

    def _mark(self, text: str) -> None:
        if not self.survey.too_large:
            self.survey.errors.update({(r, c): text for r in self.rows for c in self.columns})


def _next(span: range, repeats: str) -> range:
    return range(span.stop, span.stop + max(1, int(repeats)))


def _sections(code: str) -> list[Section]:
    """The sections that show numbers; none if they say nothing about them."""
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    found = [_section(tokens) for tokens in groups[:3]]
    return found if any(each.unit or each.is_date or each.is_percent for each in found) else []


def _section_for(value: float, found: list[Section]) -> Section:
    """The section that shows a time. With no conditions, the first is for positive numbers."""
    for each in found:
        if each.condition is None or _HOLDS[each.condition[0]](value, each.condition[1]):
            return each
    return Section(None)


def _shown_units(text: str) -> list[str]:
    """The units of time among the words that are shown beside a number."""
    words = re.findall(r"(?<![/\w])[^\W\d_]+", re.sub(r"\d", " ", text))
    return [word for word in words if symbol(word)]


class _Tokens(NamedTuple):
    """A section's tokens, by what they do."""

    condition: tuple[str, float] | None
    text: str  # what is shown as it stands, with a space for each code
    codes: str  # what stands for digits or for the fields of a date, in lower case


def _sorted(tokens: list[str]) -> _Tokens:
    condition, text, codes = None, "", ""
    for token in tokens:
        if limit := _CONDITION.fullmatch(token):
            condition = limit[1], float(limit[2])
        elif token.startswith("[$"):  # a currency sign, which may be any text, and a locale
            text += token[2:].rstrip("]").partition("-")[0]
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif token[0] not in "[_*" or re.fullmatch(r"(?i)\[(h+|m+|s+)\]", token):
            codes += "0" if token.lower() in ("general", "e+", "e-") else token.lower()
            text += token if symbol(token) or token == "/" else " "
    return _Tokens(condition, text, codes)


def _section(tokens: list[str]) -> Section:
    condition, text, codes = _sorted(tokens)
    shows_digits = re.search(r"[0#?]", re.sub(r"s\]?[.,]0+", "s", codes))  # ss.00 is a clock
    if not shows_digits:
        return Section(condition, is_date=_shows_date(codes))
    units = _shown_units(text)
    if not units:
        return Section(condition, is_percent="%" in codes)
    scaled = re.search(r"%|[0#?],+(?![0#?,])", codes)  # a last comma divides by a thousand
    unclear = bool(scaled) or len(set(map(symbol, units))) > 1
    return Section(condition, units[0], unclear=unclear, unquoted=units[0].lower() in codes)


def _shows_date(codes: str) -> bool:
    """An m is a month, except beside h or s. Within a clock, a d counts whole days."""
    codes = re.sub(r"am/pm|a/p", "", codes)
    is_clock = re.search("[hs]|\\[m", codes)
    without_minutes = re.sub(r"(?<=h)\W*mm?|mm?\W*(?=s)|\[m+\]", "", codes)
    return bool(re.search("[ym]" if is_clock else "[ymd]", without_minutes))
