"""xlsx, xls and ods to grids of cells."""

import io
import os
import pickle
import subprocess
import sys
import zlib
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from changeover._errors import InputError, did_you_mean
from changeover._read.cells import is_time
from changeover._read.grid import Cell, Grid, as_cell, column_letters, listed
from changeover._read.limits import MAX_CELLS, check_bytes
from changeover._read.survey import Survey, survey_ods, survey_xlsx

_DAMAGED = "The workbook is damaged or cut short. Open it in a spreadsheet and save it again."
_MEMORY = {"xls": 400 << 20, "xlsx": 1500 << 20, "ods": 1500 << 20}

Corner = tuple[int, int]


def open_workbook(content: bytes, sheet: str | None) -> tuple[str, list[Grid], list[Grid]]:
    """The format, the visible sheets and the hidden ones; or only the sheet that is named."""
    only = None if sheet is None else str(sheet).strip().casefold()
    kind, surveys = _survey(content, only) if content.startswith(b"PK") else ("xls", {})
    for name, survey in surveys.items():
        if survey.too_large:
            far = {survey.lowest, survey.rightmost}
            cells = " and ".join(f"{column_letters(c)}{r + 1}" for r, c in sorted(far))
            raise InputError(
                f"Sheet {name!r} reaches to {cells}, which is beyond the limit for a table. "
                "Delete the stray cells, or choose another sheet with --sheet."
            )
    visible: list[Grid] = []
    hidden: list[Grid] = []
    sheets = _unpack(content, kind, only)
    for name, is_visible, rows, merged in sheets:
        if rows is not None:
            cells_of_sheet = _cells(rows, merged, surveys.get(name, Survey()))
            (visible if is_visible or only else hidden).append(Grid(cells_of_sheet, name))
    if only is not None and not visible:
        names = [name for name, *_ in sheets]
        raise InputError(
            f"--sheet: there is no sheet {sheet!r}.{did_you_mean(only, names)} "
            f"The sheets are {listed(map(repr, names), 20)}."
        )
    return kind, visible, hidden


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


def _cells(
    values: list[list[object]], merged: list[tuple[Corner, Corner]], survey: Survey
) -> list[list[Cell]]:
    rows = [list(map(as_cell, row)) for row in values]
    for (r, c), text in survey.errors.items():
        rows += [[] for _ in range(r + 1 - len(rows))]
        rows[r] += [""] * (c + 1 - len(rows[r]))
        rows[r][c] = text
    for (top, left), (bottom, right) in merged:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        # A merged time holds for every cell under it; merged text across columns is a title.
        if is_time(cell := rows[top][left]) or left == right:
            for row in rows[top : bottom + 1]:
                row[left : right + 1] = [cell] * len(row[left : right + 1])
    return rows
