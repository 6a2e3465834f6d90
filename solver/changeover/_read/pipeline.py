"""The whole way from a source to a problem."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, NamedTuple, TypeAlias, Union, cast

from numpy.typing import NDArray

from changeover._core.causes import converted
from changeover._core.errors import InputError, notice
from changeover._core.options.reading import READING, Assignments
from changeover._core.problem import Problem
from changeover._read.cells.units import symbol, unit_factor
from changeover._read.container import Container, File
from changeover._read.files.content import naming
from changeover._read.files.json_text import is_json, parse_json
from changeover._read.files.other_toml import refuse_other_toml
from changeover._read.layouts.choose import check_long_options, find_table
from changeover._read.layouts.documents import document_table
from changeover._read.layouts.in_memory import python_table
from changeover._read.layouts.table import Table
from changeover._read.layouts.tsplib import is_tsplib, tsplib_table
from changeover._read.line import Line, is_line, read_line
from changeover._read.matrix import build
from changeover._read.matrix.doubts import doubts, list_of_jobs
from changeover._read.options import Options

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = Union[
    Problem,
    str,
    os.PathLike[str],
    IO[Any],
    "pd.DataFrame",
    NDArray[Any],
    Mapping[Any, Any],
    Sequence[Sequence[Any]],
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
    line: Line | None = None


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
    where: Assignments = None,
    repeats: str | None = None,
    symmetric: bool = False,
    codes: Assignments = None,
) -> Problem:
    """Read a matrix of changeover times.

    Args:
        source: A path ("-" is standard input), an open file, a DataFrame, an array, a list of
            rows, a dictionary in the form of a JSON or a line file, or a `Problem`.

    Raises:
        InputError: With every fault found. What was assumed or left out is told in a
            `ChangeoverWarning`.
    """
    given = locals()
    options = Options(**{name: given[name] for name in READING})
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
    found = _from_line(source, options) if _is_line(source) else _from_table(source, options)
    named = isinstance(source, str | os.PathLike) and source != "-"
    origin = [Path(cast(str, source)).name] if named else []
    if (sheet := found.container.sheet) is not None and found.container.format != "json":
        origin.append(f"sheet {sheet}")
    elif sheet is not None and options.sheet is not None:
        origin.append(sheet)
    origin += [f"{name} {' or '.join(values)}" for name, values in options.chosen_values.items()]
    return found._replace(problem=replace(found.problem, _origin=", ".join(origin) or None))


def _is_line(source: Source) -> bool:
    """A dictionary of `parts` and rows of times is not one."""
    if isinstance(source, Mapping) and "parts" in source:
        others = (
            value
            for name, value in source.items()
            if name not in ("parts", "changeovers", "exceptions")
        )
        if any(isinstance(value, list) or hasattr(value, "shape") for value in others):
            return False
    return is_line(source)


def _from_line(source: Source, options: Options) -> Understood:
    try:
        line = read_line(source, options, understand)
    except InputError:
        if isinstance(source, str | os.PathLike):
            with naming(source):
                refuse_other_toml(Container().open(source, options))
        raise
    return Understood(
        line.problem,
        Container("toml"),
        "line",
        ("row", "column"),
        line.left_out,
        line.notices,
        line.unmade,
        line,
    )


def _from_table(source: Source, options: Options) -> Understood:
    container = Container()
    with naming(source):
        table = find_in(source, container, options)
        check_long_options(table, replace(options, column=None))
        notices = container.notices + table.remarks.told()
        if unit := table.unit:
            if options.unit and options.unit != unit:
                _factor(unit, options.unit)
            stated = table.context._replace(heading=symbol(unit) or "")
            table = table._replace(context=stated)
            options = replace(options, unit=options.unit or unit)
        problem = build(table, options, notices)
    notices += doubts(problem, table.layout) + list_of_jobs(problem, container.other_sheets)
    origin, target = table.direction
    direction = (target, origin) if options.transpose else (origin, target)
    left_out, unmade = table.remarks.left_out, table.remarks.unmade
    return Understood(problem, container, table.layout, direction, left_out, notices, unmade)


def find_in(source: Source, container: Container, options: Options) -> Table:
    """The table in a file or in an object."""
    if not (isinstance(source, str | os.PathLike) or hasattr(type(source), "read")):
        records = isinstance(source, list | tuple) and source and isinstance(source[0], Mapping)
        if records or isinstance(source, Mapping):
            return document_table(source, options)[0]
        return python_table(source, options)
    content = container.open(cast(File, source), options)
    if isinstance(content, str):
        if is_json(content):
            container.format = "json"
            table, container.sheet = document_table(parse_json(content), options)
            return table
        refuse_other_toml(content, line_file=True)
        if is_tsplib(content):
            return tsplib_table(content)
    return container.search(content, partial(find_table, options=options))


def _adjusted(problem: Problem, options: Options) -> tuple[Problem, list[str]]:
    if options.transpose:
        problem = replace(problem, times=problem.times.T, _causes=None)
    if not options.unit or options.unit == problem.unit:
        return problem, []
    factor = _factor(problem.unit, options.unit) if problem.unit else 1
    said = [f"Times in {problem.unit}, the Problem's unit, were converted to {options.unit}."]
    return converted(problem, factor, options.unit), said * (factor != 1)


def _factor(old: str, new: str) -> float:
    if (factor := unit_factor(old, new)) is None:
        raise InputError(f"Times in {old!r} cannot be converted to {new!r}.")
    return factor
