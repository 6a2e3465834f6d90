"""The whole way from a source to a problem."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias, Union, cast

from numpy.typing import NDArray

from changeover._core.errors import Fault, InputError, notice
from changeover._core.options.reading import Assignments
from changeover._core.problem import Problem, converted
from changeover._read.cells.units import known_factor
from changeover._read.container import Container
from changeover._read.files.content import naming
from changeover._read.line import is_line
from changeover._read.options import Options
from changeover._read.tabular import Understood, from_table, refuse_other_toml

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


def read(
    source: Source,
    *,
    blank: str | float | None = None,
    sheet: str | None = None,
    range: str | None = None,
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
    options = Options(
        blank=blank,
        sheet=sheet,
        range=range,
        encoding=encoding,
        transpose=transpose,
        unit=unit,
        column=column,
        layout=layout,
        decimal=decimal,
        where=where,
        repeats=repeats,
        symmetric=symmetric,
        codes=codes,
    )
    return told(source, options)[0]


def told(source: Source, options: Options) -> tuple[Problem, dict[str, Fault]]:
    """Read a source and give its notices. With the problem come the parts that cannot be made."""
    unmade: dict[str, Fault] = {}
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
    found = (_from_line if is_line(source) else from_table)(source, options)
    named = isinstance(source, str | os.PathLike) and source != "-"
    origin = [Path(cast(str, source)).name] if named else []
    if (sheet := found.container.sheet) is not None and found.container.format != "json":
        origin.append(f"sheet {sheet}")
    elif sheet is not None and options.sheet is not None:
        origin.append(sheet)
    if options.cell_range and found.layout != "line":
        origin.append(f"range {options.range}")
    origin += [f"{name} {' or '.join(values)}" for name, values in options.chosen_values.items()]
    return found._replace(problem=replace(found.problem, _origin=", ".join(origin) or None))


def _from_line(source: Source, options: Options) -> Understood:
    """A line file. Its modules are loaded only now, so that a plain matrix does not wait."""
    from changeover._read.line.line import read_line

    try:
        return read_line(source, options)
    except InputError:
        if isinstance(source, str | os.PathLike):
            with naming(source):
                refuse_other_toml(Container().open(source, options))
        raise


def _adjusted(problem: Problem, options: Options) -> tuple[Problem, list[str]]:
    """A problem that was read before, with --transpose and --unit applied, and the notices."""
    if options.transpose:
        problem = replace(problem, times=problem.times.T, _causes=None)
    if not options.unit or options.unit == problem.unit:
        return problem, []
    factor = known_factor(problem.unit, options.unit) if problem.unit else 1
    said = f"Times in {problem.unit}, the Problem's unit, were converted to {options.unit}."
    return converted(problem, factor, options.unit), [] if factor == 1 else [said]
