"""The survey of an xlsx workbook."""

import datetime as dt
import posixpath
from collections.abc import Callable
from functools import cache
from zipfile import ZipFile

from changeover._read.cells.cell import with_unit
from changeover._read.files.grid import EXCEL_DAY_ZERO, label
from changeover._read.files.workbook.number_formats import (
    BUILT_IN_DATES,
    UNCLEAR,
    Section,
    section_for,
    sections,
)
from changeover._read.files.workbook.survey import (
    NO_VALUE,
    Attributes,
    Corner,
    Survey,
    local,
    parse,
)

_TRUE = ("1", "true")


def survey_xlsx(book: ZipFile, wanted: Callable[[str], bool]) -> dict[str, Survey]:
    """Survey the wanted sheets of an xlsx workbook."""
    members = {name.lower(): name for name in book.namelist()}
    elements: list[tuple[str, Attributes]] = []
    for member in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        parse(book, members[member], lambda tag, found: elements.append((local(tag), found)))
    targets = {found["Id"]: found["Target"] for tag, found in elements if tag == "Relationship"}
    uncalculated = any(found.get("fullCalcOnLoad") in _TRUE for _, found in elements)
    styles = _styles(book, members["xl/styles.xml"]) if "xl/styles.xml" in members else {}
    surveys = {}
    for tag, found in elements:
        if tag == "sheet" and wanted(found["name"]):
            link = {local(key): value for key, value in found.items()}["id"]
            member = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
            sheet = _XlsxSheet(styles)
            parse(book, members[member.lower()], sheet.start, sheet.text)
            surveys[found["name"]] = sheet.finish(uncalculated)
    return surveys


def _styles(book: ZipFile, member: str) -> dict[str, list[Section]]:
    """The number format of each style that shows a unit or a date."""
    built_in = {str(number): sections("d-mmm") for number in BUILT_IN_DATES}
    formats: dict[str, list[Section]] = {}
    styles: list[list[Section]] = []

    def start(tag: str, found: Attributes) -> None:
        if local(tag) == "numFmt":
            formats.setdefault(found.get("numFmtId", ""), sections(found.get("formatCode", "")))
        elif local(tag) == "cellXfs":
            styles.clear()  # those before it are named styles, which no cell refers to
        elif local(tag) == "xf":
            number = found.get("numFmtId", "0")
            styles.append(formats.get(number, built_in.get(number, [])))

    parse(book, member, start)
    return {str(i): style for i, style in enumerate(styles) if style}


class _XlsxSheet:
    def __init__(self, styles: dict[str, list[Section]]) -> None:
        self.styles = styles
        self.style: list[Section] | None = None
        self.survey = Survey()
        self.r = self.c = -1
        self.tag = self.kind = ""
        self.formulas: dict[Corner, str] = {}

    def start(self, tag: str, found: Attributes) -> None:
        self.tag = tag = local(tag)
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
        at = self.r, self.c
        if self.kind != "n":  # a number stored as text has the unit of those around it
            if style[0].unit and not (style[0].condition or style[0].unclear):
                self.survey.units[at] = style[0].unit
            return
        value = float(text)
        shown = section_for(value, style)
        if shown.is_date and abs(value) < 367:  # calamine gives these as it gives durations
            self.survey.errors[at] = str((EXCEL_DAY_ZERO + dt.timedelta(value)).date())
        elif shown.unclear:
            self.survey.errors[at] = label(value) + UNCLEAR
        elif shown.unquoted:
            self.survey.errors[at] = label(with_unit(value, shown.unit))
        elif shown.unit:
            self.survey.units[at] = shown.unit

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
    return sum((ord(sign) - 64) * 26**i for i, sign in enumerate(letters.upper()[::-1])) - 1
