"""From a file to the one table in it, whichever sheet or delimiter holds it."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO, Any, TypeVar

from changeover._core.errors import InputError
from changeover._read.files import delimited
from changeover._read.files.content import load
from changeover._read.files.encoding import decode
from changeover._read.files.grid import Grid, listed
from changeover._read.files.json_text import is_json
from changeover._read.files.limits import LimitError
from changeover._read.layouts.table import NoTableError, Remarks
from changeover._read.options import Options

File = str | os.PathLike[str] | IO[Any]

WORKBOOK = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


Found = TypeVar("Found")


@dataclass
class Container:
    """What is learnt of a file on the way to its table."""

    format: str = "python"
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    notices: list[str] = field(default_factory=list)
    other_sheets: list[Grid] = field(default_factory=list)

    def open(self, file: File, options: Options) -> str | list[list[Grid]]:
        """The file's text, or its visible and its hidden sheets."""
        content = load(file)
        if isinstance(content, bytes) and content.startswith(WORKBOOK):
            from changeover._read.files.workbook.sheets import open_workbook

            self.format, visible, hidden = open_workbook(content, options.sheet)
            if self.format == "xls" and options.blank is not None:
                self.notices.append(
                    "In an xls file an error value such as #N/A looks blank. "
                    "Save it as xlsx to have such cells reported."
                )
            return [visible, hidden]
        self.format = "text"
        if isinstance(content, bytes):
            content, self.encoding = decode(content, options.encoding, self.notices)
        text = delimited.tidy(content)
        if options.sheet is not None and not is_json(text):
            self.notices.append("--sheet was ignored: the file is text, not a workbook.")
        return text

    def search(self, content: str | list[list[Grid]], find: Callable[[Grid], Found]) -> Found:
        """What `find` finds. Faults in its `remarks` make another delimiter worth trying."""
        if isinstance(content, str):
            return self._search_text(content, find)
        return self._search_sheets(content[0], content[1], find)

    def _search_text(self, text: str, find: Callable[[Grid], Found]) -> Found:
        misses: list[InputError] = []
        faulty: dict[str, Found | InputError] = {}
        text, delimiters = delimited.delimiters(text)
        grid, other_table = None, False
        for delimiter in delimiters:
            try:
                found = find(grid := delimited.split(text, delimiter))
            except NoTableError as error:
                misses.append(error)
                other_table |= grid is not None and delimited.is_evenly_split(grid)
                continue
            except InputError as error:
                faulty[delimiter] = error
                if isinstance(error, LimitError):
                    break
            else:
                if not getattr(found, "remarks", Remarks()).faults:
                    self.delimiter = delimiter
                    return found
                faulty[delimiter] = found
            # Commas and spaces also occur inside cells, so faults may only mean a wrong split.
            if delimiter not in (",", delimited.SPACE):
                break
        if {delimited.SPACE, delimited.GAP} <= faulty.keys() and delimited.gaps_fit_better(text):
            del faulty[delimited.SPACE]
        if other_table:  # such as a list of orders, whose names would fall apart at their spaces
            faulty = {mark: each for mark, each in faulty.items() if not mark.startswith(" ")}
        first = next(iter(faulty.values())) if faulty else misses[0]
        if isinstance(first, InputError):
            raise first
        return first

    def _search_sheets(
        self, visible: list[Grid], hidden: list[Grid], find: Callable[[Grid], Found]
    ) -> Found:
        misses: list[str] = []
        for grids in (visible, hidden):
            hits: dict[str | None, Found | InputError] = {}
            for grid in (grid for grid in grids if grid.filled):
                try:
                    hits[grid.sheet] = find(grid)
                except NoTableError as error:
                    where = grid.place()
                    misses += [f if f.startswith(where) else f"{where}: {f}" for f in error.faults]
                except InputError as error:
                    hits[grid.sheet] = error
            if len(hits) > 1:
                raise InputError(
                    f"Several sheets hold a table: {listed(map(repr, hits), 20)}. "
                    "Choose one with --sheet."
                )
            for self.sheet, hit in hits.items():
                if isinstance(hit, InputError):
                    raise hit
                self._tell_of_sheets([*visible, *hidden], is_hidden=grids is hidden)
                return hit
        raise InputError(*misses or ["The sheet is empty."])

    def _tell_of_sheets(self, grids: list[Grid], is_hidden: bool) -> None:
        self.other_sheets = [grid for grid in grids if grid.filled and grid.sheet != self.sheet]
        if others := [repr(grid.sheet) for grid in self.other_sheets]:
            kind = "the hidden sheet" if is_hidden else "sheet"
            self.notices.append(f"Read {kind} {self.sheet!r}, and left out {listed(others)}.")
        self.notices += next(grid.hidden_notice for grid in grids if grid.sheet == self.sheet)
