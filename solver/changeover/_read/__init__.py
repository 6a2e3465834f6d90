"""Matrices in: bytes, then a grid of cells, then a layout, then a validated problem."""

import csv
import os
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from changeover._problem import Problem

Source = Any


class Reading(TypedDict, total=False):
    """The keywords of `read`, which every function that takes a matrix passes on."""

    blank: str | float | None
    sheet: str | None
    encoding: str | None
    transpose: bool
    unit: str | None


def read(
    source: Source,
    *,
    blank: Any = None,
    sheet: Any = None,
    encoding: Any = None,
    transpose: bool = False,
    unit: str | None = None,
) -> Problem:
    """Read a clean labelled CSV or an array."""
    if isinstance(source, Problem):
        return source
    if isinstance(source, str | os.PathLike):
        text = Path(source).read_text(encoding="utf-8")
        if "EDGE_WEIGHT_SECTION" in text:
            words = text.partition("EDGE_WEIGHT_SECTION")[2].partition("DISPLAY")[0].split()
            flat = np.array([word for word in words if word != "EOF"], dtype=float)
            return read(flat.reshape(round(len(flat) ** 0.5), -1), unit=unit)
        if text.startswith("-1;"):
            bare = np.array([line.strip(";").split(";") for line in text.split()], dtype=float)
            return read(np.where(bare == -1, np.inf, bare), unit=unit)
        head, *rows = csv.reader(text.splitlines())
        cells = [[np.inf if c in ("", "x", "X") else float(c) for c in row[1:]] for row in rows]
        return Problem(tuple(head[1:]), np.array(cells), unit)
    return Problem(tuple(str(i + 1) for i in range(len(source))), source, unit)


def stand_ins(problem: Problem) -> float | None:
    """The time from which times look like a stand-in for forbidden."""
    return None
