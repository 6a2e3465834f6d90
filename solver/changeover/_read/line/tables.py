"""The matrices that a line file names: measured times, and times between an attribute's values."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from changeover._core.errors import InputError, did_you_mean
from changeover._core.problem import Matrix
from changeover._read.cells.times import parse
from changeover._read.container import Container, naming
from changeover._read.files.grid import listed, quoted
from changeover._read.layouts.choose import find_table
from changeover._read.layouts.table import Table
from changeover._read.line.values import Column
from changeover._read.matrix import build
from changeover._read.options import Options

_SUGGESTED = 20


def matched(column: Column, labels: Sequence[Any], where: str) -> list[int]:
    """For each value of the column, its place among the labels; -1 for an empty cell."""
    places: dict[int, list[int]] = {}
    for at, name in enumerate(labels):
        for part in column.find(name):
            places.setdefault(part, []).append(at)
    found, faults = [], []
    for part, *_ in column.groups:
        at_all = places.get(part, [])
        found.append(at_all[0] if at_all else -1)
        if len(at_all) > 1:
            faults.append(column.fault(part, f"is {len(at_all)} times in {where}"))
        elif not at_all and column.cells[part] != "":
            known = [str(name)[:60] for name in labels] if len(faults) < _SUGGESTED else []
            hint = did_you_mean(str(column.cells[part])[:60], known)
            faults.append(column.fault(part, f"is not in {where}") + hint)
    if faults:
        raise InputError(*faults)
    return found


def value_table(
    source: Any, options: Options, column: Column, tell: Callable[[str], None]
) -> tuple[Matrix, str | None]:
    """The times between the column's values, and their unit. Here the diagonal counts."""
    container = Container()
    with naming(source):
        if hasattr(source, "open"):
            find = partial(find_table, options=options)
            table = container.search(container.open(source, options), find)
        else:
            from changeover._read.layouts.frames import python_table

            table = python_table(source, options)
        if table.remarks.faults:
            raise InputError(*table.remarks.faults)
    try:
        places, faults = matched(column, table.parts, "the table"), []
    except InputError as error:
        places, faults = [], list(error.faults)
    try:
        with naming(source):
            times, unit, notices = _times(table, options, [at for at in places if at >= 0])
    except InputError as error:
        raise InputError(*faults, *error.faults) from None
    if faults:
        raise InputError(*faults)
    if table.remarks.left_out:
        notices.append(f"Left out: {listed(table.remarks.left_out)}.")
    shared = [at for at, group in zip(places, column.groups, strict=True) if group[1:] and at >= 0]
    if barred := [quoted(table.parts[at]) for at in shared if np.isinf(times[at, at])]:
        notices.append(
            f"The diagonal forbids changeovers between parts that share {listed(barred)}. "
            "Leave it empty if they take no time."
        )
    for message in container.notices + table.remarks.notices + notices:
        tell(message)
    return times[np.ix_(places, places)], unit


def _times(table: Table, options: Options, used: list[int]) -> tuple[Matrix, str | None, list[str]]:
    """A pair of values that no part has may lack its time."""
    notices: list[str] = []
    try:
        problem = build(table, options, notices)
        times = problem.times.copy()
    except InputError:
        if not used or len(used) == len(table.parts):
            raise
        notices = []
        problem = build(_only(table, used), options, notices)
        times = np.zeros((len(table.parts), len(table.parts)))
        times[np.ix_(used, used)] = problem.times
    notices = [each for each in notices if not each.startswith("The diagonal holds")]

    own = np.flatnonzero((table.origins == table.targets) & np.isin(table.origins, used)).tolist()
    # With all the cells, so that the same decimal mark and the same unit hold on the diagonal.
    read = parse(
        table.cells, table.context, replace(options, unit=options.unit or problem.unit), []
    )
    faults, first = [], dict[int, int]()
    for k in own:
        at, cell = int(table.origins[k]), table.cells[k]
        where = f"{table.place(k)} (within {quoted(table.parts[at])}): {quoted(cell)}"
        if cell in read.causes:
            faults.append(f"{where} {read.causes[cell]}.")
        elif not np.isnan(read.values[k]):
            times[at, at] = read.values[first.setdefault(at, k)]
            if times[at, at] != read.values[k]:
                faults.append(f"{where} contradicts {quoted(table.cells[first[at]])}.")
    if faults:
        raise InputError(*faults)
    return times, read.unit, notices


def _only(table: Table, used: list[int]) -> Table:
    number = np.full(len(table.parts), -1, np.int32)
    number[used] = range(len(used))
    origins, targets = number[table.origins], number[table.targets]
    kept = np.flatnonzero((origins >= 0) & (targets >= 0)).tolist()
    return table._replace(
        parts=[table.parts[at] for at in used],
        origins=origins[kept],
        targets=targets[kept],
        cells=[table.cells[k] for k in kept],
        place=lambda k: table.place(kept[k]),
    )
