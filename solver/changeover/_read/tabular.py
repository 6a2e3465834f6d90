"""From a file or an object that holds a table of changeovers to a problem."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from changeover._core.errors import Fault, InputError, faults_of
from changeover._core.options.declaration import flag
from changeover._core.problem import Problem
from changeover._core.units import symbol
from changeover._read.assemble import build
from changeover._read.cells.units import known_factor
from changeover._read.container import Container, SheetsError
from changeover._read.doubts import doubts, list_of_jobs
from changeover._read.files.content import LimitError, TooManyPartsFault, naming
from changeover._read.files.json_text import is_flat_list, is_json, parse_json
from changeover._read.layouts.choose import check_long_options, find_table
from changeover._read.layouts.documents import document_table
from changeover._read.layouts.in_memory import python_table
from changeover._read.layouts.table import Table
from changeover._read.layouts.tsplib import is_tsplib, tsplib_table
from changeover._read.options import Options

# The tables by which a TOML file of another kind is known, if it is given in place of a matrix.
_PLANT = r"\[(machines|products)\b[^\n,;]*\]"
_SCENARIOS = r"\[(base|scenarios)\b[^\n,;]*\]"
_LINE = r"\[attributes\b[^\n,;]*\]|\[\[exceptions\]\]|(parts|changeovers) = [\"'\[{].*"


class Understood(NamedTuple):
    """A problem, and how it was found in its source."""

    problem: Problem
    container: Container
    layout: str
    notices: list[str]
    left_out: list[str]
    unmade: dict[str, Fault]  # parts that nothing changes over to, and the fault of making each
    direction: tuple[str, str] = ("row", "column")


def from_table(source: object, options: Options) -> Understood:
    """Find the table, read its cells, and look at the finished matrix for signs of a slip."""
    container = Container()
    with naming(source):
        table = find_in(source, container, options)
        check_long_options(table, replace(options, column=None))
        notices = container.notices + table.remarks.told()
        with explaining(container, options, table):
            problem = build(table, replace(options, unit=options.unit or table.unit), notices)
    notices += doubts(problem, table.layout) + list_of_jobs(problem, container.other_sheets)
    origin, target = table.direction
    direction = (target, origin) if options.transpose else (origin, target)
    left_out, unmade = table.remarks.left_out, table.remarks.unmade
    return Understood(problem, container, table.layout, notices, left_out, unmade, direction)


def find_in(source: object, container: Container, options: Options) -> Table:
    """The table in a file or in an object. A unit that has a place of its own heads the times."""
    if isinstance(source, str | os.PathLike) or hasattr(type(source), "read"):
        table = _in_file(source, container, options)
    else:
        _refuse_range(options, "an object in Python")
        are_records = isinstance(source, list | tuple) and source and isinstance(source[0], Mapping)
        is_document = are_records or isinstance(source, Mapping)
        table = document_table(source, options)[0] if is_document else python_table(source, options)
    if not table.unit:
        return table
    known_factor(table.unit, options.unit or table.unit)
    return table._replace(context=table.context._replace(heading=symbol(table.unit) or ""))


def _in_file(source: Any, container: Container, options: Options) -> Table:
    content = container.open(source, options)
    if isinstance(content, str):
        if is_json(content) or is_flat_list(content):
            _refuse_range(options, "JSON")
            container.format = "json"
            table, container.sheet = document_table(parse_json(content), options)
            return table
        refuse_other_toml(content, line_file=True)
        if is_tsplib(content):
            return tsplib_table(content)
    with explaining(container, options):
        return container.search(content, partial(find_table, options=options))


def _refuse_range(options: Options, kind: str) -> None:
    if options.range is not None:
        cause = f"{flag('range')} chooses the cells of a sheet or a text, but this is {kind}."
        raise InputError(Fault(cause, option="range"))


@contextmanager
def explaining(
    container: Container, options: Options, table: Table | None = None
) -> Iterator[None]:
    """If this block fails, and the `table` is in doubt, say what else the file may be."""
    try:
        yield
    except SheetsError:
        raise
    except InputError as error:
        is_sure = table is not None and not table.remarks.faults and not table.is_guessed
        is_too_large = isinstance(error, LimitError) and not any(
            isinstance(fault, TooManyPartsFault) for fault in faults_of(error)
        )
        if is_sure or is_too_large or container.format == "json":
            raise
        from changeover._read.layouts.mistaken import explained

        grids = [grid for grid in container.grids() if container.sheet in (None, grid.sheet)]
        raise InputError(*explained(faults_of(error), grids, options)) from None


def refuse_other_toml(content: object, line_file: bool = False) -> None:
    """Refuse a plant or a scenario file. With `line_file`, also a line file that has no folder.

    That is one that is piped in, or whose name does not end in .toml.
    """

    def has(line: str) -> bool:
        return bool(re.search(rf"(?m)^[ \t]*({line})[ \t]*(#.*)?$", str(content)[:20_000]))

    if not (isinstance(content, str) and "=" in content[:20_000]):
        return
    if has(_PLANT):
        raise InputError("This is a plant file, not a matrix. Give it to changeover plan.")
    if has(_SCENARIOS):
        raise InputError("This is a scenario file, not a matrix. Give it to changeover run.")
    if line_file and has(_LINE):
        raise InputError("This looks like a line file. Give its path, which must end in .toml.")
