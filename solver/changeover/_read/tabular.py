"""From a file or an object that holds a table of changeovers to a problem."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from changeover._core.problem import Problem
from changeover._read.assemble import build
from changeover._read.cells.units import known_factor, symbol
from changeover._read.container import Container
from changeover._read.doubts import doubts, list_of_jobs
from changeover._read.files.content import naming
from changeover._read.files.json_text import is_json, parse_json
from changeover._read.files.other_toml import refuse_other_toml
from changeover._read.layouts.choose import check_long_options, find_table
from changeover._read.layouts.documents import document_table
from changeover._read.layouts.in_memory import python_table
from changeover._read.layouts.table import Table
from changeover._read.layouts.tsplib import is_tsplib, tsplib_table
from changeover._read.options import Options


class Understood(NamedTuple):
    """A problem, and how it was found in its source."""

    problem: Problem
    container: Container
    layout: str
    notices: list[str]
    left_out: list[str]
    unmade: dict[str, str]
    direction: tuple[str, str] = ("row", "column")


def from_table(source: object, options: Options) -> Understood:
    container = Container()
    with naming(source):
        table = find_in(source, container, options)
        check_long_options(table, replace(options, column=None))
        notices = container.notices + table.remarks.told()
        problem = build(table, replace(options, unit=options.unit or table.unit), notices)
    notices += doubts(problem, table.layout) + list_of_jobs(problem, container.other_sheets)
    origin, target = table.direction
    direction = (target, origin) if options.transpose else (origin, target)
    left_out, unmade = table.remarks.left_out, table.remarks.unmade
    return Understood(problem, container, table.layout, notices, left_out, unmade, direction)


def find_in(source: object, container: Container, options: Options) -> Table:
    """The table in a file or in an object. A unit that has a place of its own heads the times."""
    table = _table_in(source, container, options)
    if not table.unit:
        return table
    known_factor(table.unit, options.unit or table.unit)
    return table._replace(context=table.context._replace(heading=symbol(table.unit) or ""))


def _table_in(source: Any, container: Container, options: Options) -> Table:
    if not (isinstance(source, str | os.PathLike) or hasattr(type(source), "read")):
        records = isinstance(source, list | tuple) and source and isinstance(source[0], Mapping)
        if records or isinstance(source, Mapping):
            return document_table(source, options)[0]
        return python_table(source, options)
    content = container.open(source, options)
    if isinstance(content, str):
        if is_json(content):
            container.format = "json"
            table, container.sheet = document_table(parse_json(content), options)
            return table
        refuse_other_toml(content, line_file=True)
        if is_tsplib(content):
            return tsplib_table(content)
    return container.search(content, partial(find_table, options=options))
