"""xlsx, xls and ods to grids of cells.

The library calamine reads the cells, in a process of its own (`unpack`). A `survey` of the file's
XML first refuses a sheet that is too large, and afterwards adds what calamine misses.
"""

import datetime as dt
import io
import os
import pickle
import subprocess
import sys
import zlib
from bisect import bisect_left
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.options.declaration import flag
from changeover._read.cells.cell import is_time
from changeover._read.files.content import MAX_CELLS, check_bytes
from changeover._read.files.grid import (
    EXCEL_DAY_ZERO,
    Grid,
    Position,
    as_cell,
    column_letters,
    listed,
)
from changeover._read.files.survey import Survey, survey_ods, survey_xlsx

_DAMAGED = "The workbook is damaged or cut short. Open it in a spreadsheet and save it again."
_MEMORY = {"xls": 400 << 20, "xlsx": 1500 << 20, "ods": 1500 << 20}  # bytes for that process


def open_workbook(content: bytes, sheet: str | None) -> tuple[str, list[Grid], list[Grid]]:
    """The format, the visible sheets and the hidden ones; or only the sheet that is named."""
    only = None if sheet is None else str(sheet).strip().casefold()
    kind, surveys = _survey(content, only) if content.startswith(b"PK") else ("xls", {})
    _check_sizes(surveys, kind)
    visible: list[Grid] = []
    hidden: list[Grid] = []
    sheets = _unpack(content, kind, only)
    for name, is_visible, rows, merged in sheets:
        if rows is not None:
            if kind == "xlsx":
                rows = [list(map(_as_duration, row)) for row in rows]
            grid = _grid(name, rows, merged, surveys.get(name, Survey()))
            (visible if is_visible or only else hidden).append(grid)
    if only is not None and not visible:
        names = [name for name, *_ in sheets]
        hint = f"{did_you_mean(only, names)} The sheets are {listed(map(repr, names), 20)}."
        raise InputError(Fault(f"there is no sheet {sheet!r}.", flag("sheet"), suggestion=hint))
    return kind, visible, hidden


def _check_sizes(surveys: dict[str, Survey], kind: str) -> None:
    for name, survey in surveys.items():
        if survey.too_large:
            far = {survey.lowest, survey.rightmost}
            cells = " and ".join(f"{column_letters(c)}{r + 1}" for r, c in sorted(far))
            # Calamine loads all of an ods file, whichever sheet is asked for.
            other = f", or choose another sheet with {flag('sheet')}" if kind == "xlsx" else ""
            cause = f"Sheet {name!r} reaches to {cells}, which is beyond the limit for a table."
            raise InputError(Fault(cause, suggestion=f"Delete the stray cells{other}."))


def _survey(content: bytes, only: str | None) -> tuple[str, dict[str, Survey]]:
    try:
        with ZipFile(io.BytesIO(content)) as book:
            check_bytes(sum(member.file_size for member in book.infolist()))
            members = {name.lower() for name in book.namelist()}
            if "content.xml" in members:
                return "ods", survey_ods(book)
            if "xl/workbook.xml" in members:
                return "xlsx", survey_xlsx(book, lambda s: only in (None, s.strip().casefold()))
    except InputError:
        raise
    except (
        *(BadZipFile, zlib.error, ExpatError, EOFError, OSError),
        *(LookupError, ValueError, RuntimeError, OverflowError),
    ):
        raise InputError(_DAMAGED) from None
    raise InputError("This archive is not an xlsx or ods workbook. Unpack it, or save it as xlsx.")


def _unpack(content: bytes, kind: str, only: str | None) -> list[Any]:
    """The sheets as `unpack.py` gives them. If that process dies, its output tells why."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", str(Path(__file__).with_name("unpack.py"))],
            input=pickle.dumps((content, only, _MEMORY[kind], MAX_CELLS)),
            capture_output=True,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
        )
    except OSError as error:
        raise InputError(f"The process that opens workbooks did not start: {error}.") from None
    if child.returncode == 0:
        return list(pickle.loads(child.stdout))
    if b"ModuleNotFoundError" in child.stderr:
        raise InputError("Reading a workbook needs the package python-calamine.")
    if b"PasswordError" in child.stderr or "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError("The workbook has a password. Save a copy without one.")
    if b"memory" in child.stderr.lower():
        raise InputError(
            "The workbook is damaged, or has stray cells that put it beyond the limit on memory. "
            "Copy the table to a new workbook."
        )
    raise InputError(_DAMAGED)


def _as_duration(value: object) -> object:
    """24 hours or more, formatted as a time of day. The survey has marked the true dates."""
    if isinstance(value, dt.date) and value.year <= 1900:
        return dt.datetime.fromisoformat(value.isoformat()) - EXCEL_DAY_ZERO
    return value


def _grid(
    name: str, values: list[list[object]], merged: list[tuple[Position, Position]], survey: Survey
) -> Grid:
    """One sheet's cells, corrected and completed by its survey."""
    rows = [list(map(as_cell, row)) for row in values]
    for (r, c), text in survey.errors.items():
        rows += [[] for _ in range(r + 1 - len(rows))]
        rows[r] += [""] * (c + 1 - len(rows[r]))
        rows[r][c] = text
    grid = Grid(rows, name, units=survey.units, percents=survey.percents)
    merged = merged + survey.merged
    if not (merged or survey.hidden_rows or survey.hidden_columns):
        return grid
    filled, used = grid.filled, grid.used_columns(grid.filled)
    copies: set[Position] = set()
    for (top, left), (bottom, right) in merged:
        # A merged time holds for every cell under it; merged text across columns is a title.
        if top < len(rows) and (is_time(cell := grid.cell(top, left)) or left == right):
            # Rows and columns with nothing of their own were merged only to make room.
            down = _within(filled, [range(top, bottom + 1)])
            across = _within(used, [range(left, right + 1)])
            for r, c in product(down, across):
                if c < len(rows[r]) and (r, c) != (top, left):
                    copies.add((r, c))
                    rows[r][c] = cell
                    if (top, left) in survey.units:
                        survey.units[r, c] = survey.units[top, left]
    return replace(
        grid,
        merged=copies,
        hidden_rows=_within(filled, survey.hidden_rows),
        hidden_columns=_within(used, survey.hidden_columns),
    )


def _within(ordered: list[int], spans: list[range]) -> list[int]:
    """Those of the sorted numbers that lie in one of the spans."""
    ends = ((bisect_left(ordered, span.start), bisect_left(ordered, span.stop)) for span in spans)
    return [at for first, last in ends for at in ordered[first:last]]
