"""A problem's matrix as a CSV file or a workbook that reads back the same."""

import csv
import math
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from changeover._core.files import whole_file
from changeover._core.problem import Problem
from changeover._read.files.grid import Cell
from changeover._read.layouts.square import corner, guarded

SUFFIXES = (".csv", ".xlsx")


class _Exact(float):
    """A time that is written with all its digits, and that cannot pass for a thousand."""

    def __repr__(self) -> str:
        text = float.__repr__(self).removesuffix(".0")
        like_a_thousand = len(text.partition(".")[2]) == 3 and "e" not in text
        return f"{text}0" if like_a_thousand else text

    def __format__(self, _: str) -> str:  # XlsxWriter asks for 16 digits, and some need 17
        return repr(self)


def write_matrix(problem: Problem, path: Path) -> None:
    with whole_file(path) as draft:
        (_write_csv if path.suffix.lower() == ".csv" else _write_xlsx)(problem, draft)


def _rows(problem: Problem, parts: list[str]) -> Iterator[list[Cell]]:
    yield [corner(problem.unit), *parts]
    for part, times in zip(parts, problem.times.tolist(), strict=True):
        yield [part, *("x" if time == math.inf else _Exact(time) for time in times)]


def _write_csv(problem: Problem, path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(_rows(problem, list(map(guarded, problem.parts))))


def _write_xlsx(problem: Problem, path: Path) -> None:
    import xlsxwriter

    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes every time
        sheet = book.add_worksheet("Changeovers")
        heading = book.add_format({"bold": True, "text_wrap": True, "num_format": "@"})
        right = book.add_format({"align": "right"})
        widest = max(map(len, problem.parts))
        sheet.set_column(0, 0, min(max(widest, len(corner(problem.unit))) + 3, 70))
        sheet.set_column(1, len(problem.parts), min(max(widest + 2, 8), 16))
        sheet.freeze_panes(1, 1)
        for r, row in enumerate(_rows(problem, list(problem.parts))):
            for c, cell in enumerate(row):
                if isinstance(cell, float):
                    sheet.write_number(r, c, cell)
                elif cell.startswith("<r>"):  # whole, XlsxWriter takes it for its own markup
                    sheet.write_rich_string(r, c, "<", "r", cell[2:], heading)
                else:
                    sheet.write_string(r, c, cell, right if r and c else heading)
