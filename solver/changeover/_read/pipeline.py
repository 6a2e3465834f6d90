"""The whole way from a source to a problem."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias, Union, cast

from numpy.typing import NDArray

from changeover._core.errors import InputError, notice
from changeover._core.problem import Problem
from changeover._read.cells.units import unit_factor
from changeover._read.container import Container, File, naming
from changeover._read.doubts import doubts
from changeover._read.files.grid import listed
from changeover._read.layouts.choose import find_table
from changeover._read.layouts.table import Table
from changeover._read.layouts.tsplib import is_tsplib, tsplib_table
from changeover._read.matrix import build
from changeover._read.options import Options

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = Union[
    Problem, str, os.PathLike[str], IO[Any], "pd.DataFrame", NDArray[Any], Sequence[Sequence[Any]]
]


class Understood(NamedTuple):
    """A problem, and how it was found in its source."""

    problem: Problem
    container: Container
    layout: str
    direction: tuple[str, str]
    left_out: list[str]
    notices: list[str]
    unmade: dict[str, str]


def read(
    source: Source,
    *,
    blank: str | float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    transpose: bool = False,
    unit: str | None = None,
    column: str | None = None,
    layout: str | None = None,
    decimal: str | None = None,
) -> Problem:
    """Read a matrix of changeover times.

    Args:
        source: A path ("-" is standard input), an open file, a DataFrame, an array, a list of
            rows, or a `Problem`.
        blank: What an empty cell or a missing pair means: "forbidden" or a time.
        sheet: The workbook's sheet, where several hold a table.
        encoding: The text's encoding, in place of a guess.
        transpose: Whether rows are the part after the changeover.
        unit: The unit of the result. Times that the file states in another are converted.
        column: The heading or number of a long table's column of times.
        layout: "square", "bare" or "long", where the file could be more than one.
        decimal: "point" or "comma", where the file does not settle what 1,200 is.

    Raises:
        InputError: With every fault found. What was assumed or left out is told in a
            `ChangeoverWarning`.
    """
    options = Options(blank, sheet, encoding, transpose, unit, column, layout, decimal)
    return told(source, options)[0]


def told(source: Source, options: Options) -> tuple[Problem, dict[str, str]]:
    """Read a source and give its notices. With the problem come the parts that cannot be made."""
    unmade: dict[str, str] = {}
    if isinstance(source, Problem):
        problem, notices = _adjusted(source, options)
    else:
        understood = understand(source, options)
        problem, notices, unmade = understood.problem, understood.notices, understood.unmade
    for message in notices:
        notice(message)
    return problem, unmade


def understand(source: Source, options: Options) -> Understood:
    """Read a source, and keep the notices instead of giving them."""
    container = Container()
    with naming(source):
        if isinstance(source, str | os.PathLike) or hasattr(type(source), "read"):
            table = _file_table(cast(File, source), container, options)
        else:
            from changeover._read.layouts.frames import python_table

            table = python_table(source, options)
        notices = container.notices + table.remarks.notices
        if left_out := table.remarks.left_out:
            notices.append(f"Left out: {listed(left_out)}.")
        problem = build(table, options, notices)
    problem = replace(problem, _origin=_origin(source, container))
    notices += doubts(problem, table.layout)
    origin, target = table.direction
    direction = (target, origin) if options.transpose else (origin, target)
    unmade = table.remarks.unmade
    return Understood(problem, container, table.layout, direction, left_out, notices, unmade)


def _origin(source: object, container: Container) -> str | None:
    """What a report calls its input."""
    named = isinstance(source, str | os.PathLike) and source != "-"
    words = [os.path.basename(cast(str, source))] if named else []
    words += [] if container.sheet is None else [f"sheet {container.sheet}"]
    return ", ".join(words) or None


def _file_table(file: File, container: Container, options: Options) -> Table:
    content = container.open(file, options)
    if isinstance(content, str) and is_tsplib(content):
        return tsplib_table(content)
    return container.search(content, partial(find_table, options=options))


def _adjusted(problem: Problem, options: Options) -> tuple[Problem, list[str]]:
    if options.transpose:
        problem = replace(problem, times=problem.times.T)
    if not options.unit or options.unit == problem.unit:
        return problem, []
    factor = unit_factor(problem.unit, options.unit) if problem.unit else 1
    if factor is None:
        raise InputError(f"Times in {problem.unit!r} cannot be converted to {options.unit!r}.")
    said = [f"Times in {problem.unit}, the Problem's unit, were converted to {options.unit}."]
    return replace(problem, times=problem.times * factor, unit=options.unit), said * (factor != 1)
