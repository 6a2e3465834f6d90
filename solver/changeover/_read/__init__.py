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
        head, *rows = csv.reader(Path(source).read_text(encoding="utf-8").splitlines())
        cells = [[np.inf if c in ("", "x", "X") else float(c) for c in row[1:]] for row in rows]
        return Problem(tuple(head[1:]), np.array(cells), unit)
    return Problem(tuple(str(i + 1) for i in range(len(source))), source, unit)
