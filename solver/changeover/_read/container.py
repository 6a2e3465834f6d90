"""From a file to the one table in it, whichever sheet or delimiter holds it.

The caller says what it looks for with a function `find`, which is given each grid that the file
could be. That function raises `NoTableError` for a grid that holds nothing of the kind, and any
other `InputError` for one that holds the table, but with a fault.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import IO, Any, NamedTuple, TypeVar

from changeover._core.errors import Fault, InputError, faults_of
from changeover._core.options.declaration import flag
from changeover._read.files import delimited
from changeover._read.files.content import LimitError, decode, load
from changeover._read.files.grid import CellRange, Grid, listed
from changeover._read.files.json_text import is_json
from changeover._read.layouts.table import NoTableError, Remarks
from changeover._read.options import Options

File = str | os.PathLike[str] | IO[Any]
Found = TypeVar("Found")

WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")  # how their files begin


class Sheets(NamedTuple):
    """A workbook's sheets. A hidden one is read only if no visible one holds the table."""

    visible: list[Grid]
    hidden: list[Grid]


@dataclass
class Container:
    """What is learnt of a file on the way to its table."""

    format: str = "python"
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    notices: list[str] = field(default_factory=list)
    other_sheets: list[Grid] = field(default_factory=list)
    content: str | Sheets | None = None  # as `open` gave it
    _range: CellRange | None = None

    def open(self, file: File, options: Options) -> str | Sheets:
        """The file's text or its sheets, without the rows that --range leaves out."""
        content, self._range = load(file), options.cell_range
        if isinstance(content, bytes) and content.startswith(WORKBOOK):
            self.content = self._open_workbook(content, options)
        else:
            self.content = self._open_text(content, options)
        return self.content

    def _open_workbook(self, content: bytes, options: Options) -> Sheets:
        from changeover._read.files.workbook import open_workbook

        self.format, visible, hidden = open_workbook(content, options.sheet)
        if self.format == "xls" and options.blank is not None:
            self.notices.append(
                "In an xls file an error value such as #N/A looks blank. "
                "Save it as xlsx to have such cells reported."
            )
        return Sheets(list(map(self._in_range, visible)), list(map(self._in_range, hidden)))

    def _open_text(self, content: bytes | str, options: Options) -> str:
        self.format = "text"
        if isinstance(content, bytes):
            content, self.encoding = decode(content, options.encoding, self.notices)
        text = delimited.tidy(content)
        if options.sheet is not None and not is_json(text):
            self.notices.append(f"{flag('sheet')} was ignored: the file is text, not a workbook.")
        if self._range is None or is_json(text):
            return text
        text = delimited.only_rows(text, self._range.rows)
        if not text.strip():
            raise self._empty()
        return text

    def _in_range(self, grid: Grid) -> Grid:
        return grid if self._range is None else grid.cut_to(self._range)

    def _empty(self) -> InputError:
        if self._range is None:
            return InputError("The sheet is empty.")
        return InputError(Fault("these cells are empty.", flag("range"), option="range"))

    def split(self, text: str, delimiter: str) -> Grid:
        """The text's cells within --range."""
        return self._in_range(delimited.split(text, delimiter))

    def search(self, content: str | Sheets, find: Callable[[Grid], Found]) -> Found:
        """What `find` finds. Faults in its `remarks` make another delimiter worth trying."""
        if isinstance(content, str):
            return self._search_text(content, find)
        return self._search_sheets(content, find)

    def _search_text(self, text: str, find: Callable[[Grid], Found]) -> Found:
        """The first delimiter that gives a table without faults, or else the likeliest one."""
        text, delimiters = delimited.delimiters(text)
        misses: list[InputError] = []
        faulty: dict[str, Found | InputError] = {}
        is_other_table = False
        for delimiter in delimiters:
            grid = None
            try:
                found = find(grid := self.split(text, delimiter))
            except NoTableError as error:
                misses.append(error)
                is_other_table |= grid is not None and delimited.is_evenly_split(grid)
                continue
            except InputError as error:
                if isinstance(error, delimited.UnsplitError) and delimiter.isspace() and misses:
                    continue  # the quotes belong to the delimiter that was tried before
                faulty[delimiter] = error
            else:
                if not getattr(found, "remarks", Remarks()).faults:
                    self.delimiter = delimiter
                    return found
                faulty[delimiter] = found
            # Commas and spaces also occur inside cells, so faults may only mean a wrong split.
            if delimiter not in (",", delimited.SPACE) or isinstance(faulty[delimiter], LimitError):
                break
        likeliest = [*_plausible(faulty, text, is_other_table), *misses][0]
        if isinstance(likeliest, InputError):
            raise likeliest
        return likeliest

    def _search_sheets(self, sheets: Sheets, find: Callable[[Grid], Found]) -> Found:
        """The only visible sheet that holds a table, or else the only hidden one."""
        misses: list[Fault] = []
        for grids in sheets:
            hits = _hits(grids, find, misses)
            if len(hits) > 1:
                cause = f"Several sheets hold a table: {listed(map(repr, hits), 20)}."
                raise SheetsError(Fault(cause, suggestion=f"Choose one with {flag('sheet')}."))
            if hits:
                self.sheet, hit = hits.popitem()
                if isinstance(hit, InputError):
                    raise hit
                self._tell_of_sheets(sheets, is_hidden=grids is sheets.hidden)
                return hit
        raise NoTableError(*misses) if misses else self._empty()

    def _tell_of_sheets(self, sheets: Sheets, is_hidden: bool) -> None:
        grids = [*sheets.visible, *sheets.hidden]
        self.other_sheets = [grid for grid in grids if grid.filled and grid.sheet != self.sheet]
        if others := [repr(grid.sheet) for grid in self.other_sheets]:
            kind = "the hidden sheet" if is_hidden else "sheet"
            self.notices.append(f"Read {kind} {self.sheet!r}, and left out {listed(others)}.")
        self.notices += next(grid.hidden_notice for grid in grids if grid.sheet == self.sheet)

    def grids(self) -> list[Grid]:
        """Each visible sheet that holds anything, or the text split at each plausible mark."""
        if not isinstance(self.content, str):
            return [grid for grid in self.content.visible if grid.filled] if self.content else []
        text, delimiters = delimited.delimiters(self.content)
        grids = []
        for delimiter in delimiters:
            with suppress(InputError):
                grids.append(self.split(text, delimiter))
        return [grid for grid in grids if grid.filled]


class SheetsError(InputError):
    """Several sheets hold a table, and --sheet must choose."""


def _plausible(
    faulty: dict[str, Found | InputError], text: str, is_other_table: bool
) -> list[Found | InputError]:
    """The faulty outcomes by delimiter, without those that only come of splitting at spaces."""
    if is_other_table:  # such as a list of orders, whose names would fall apart at their spaces
        return [each for mark, each in faulty.items() if not mark.startswith(" ")]
    if {delimited.SPACE, delimited.GAP} <= faulty.keys() and delimited.gaps_fit_better(text):
        return [each for mark, each in faulty.items() if mark != delimited.SPACE]
    return list(faulty.values())


def _hits(
    grids: list[Grid], find: Callable[[Grid], Found], misses: list[Fault]
) -> dict[str | None, Found | InputError]:
    """By sheet, its table or that table's fault. Why another holds none is added to `misses`."""
    hits: dict[str | None, Found | InputError] = {}
    for grid in (grid for grid in grids if grid.filled):
        try:
            hits[grid.sheet] = find(grid)
        except NoTableError as error:
            misses += [replace(f, place=f.place or grid.place()) for f in faults_of(error)]
        except InputError as error:
            hits[grid.sheet] = error
    return hits
