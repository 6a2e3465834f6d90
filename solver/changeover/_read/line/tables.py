"""A table of the times between the values of an attribute."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from changeover._core.errors import InputError, did_you_mean
from changeover._core.problem import Matrix
from changeover._read.cells.units import unit_factor
from changeover._read.container import Container
from changeover._read.files.content import naming
from changeover._read.files.grid import listed, quoted
from changeover._read.layouts.table import Table
from changeover._read.line.times.exact import multiplied
from changeover._read.line.values import Column
from changeover._read.matrix.assemble import build
from changeover._read.matrix.entries import Entries
from changeover._read.matrix.repeats import time_of_pairs
from changeover._read.options import Options
from changeover._read.tabular import find_in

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
    source: Any, options: Options, column: Column, tell: Callable[..., None]
) -> tuple[Matrix, str | None]:
    """The times between the column's values, and their unit. Here the diagonal counts."""
    container = Container()
    with naming(source):
        table = find_in(source, container, options)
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
    shared = [at for at, group in zip(places, column.groups, strict=True) if group[1:] and at >= 0]
    if barred := [quoted(table.parts[at]) for at in shared if np.isinf(times[at, at])]:
        notices.append(
            f"The diagonal forbids changeovers between parts that share {listed(barred)}. "
            "Leave it empty if they take no time."
        )
    tell(*container.notices, *table.remarks.told(), *notices)
    return times[np.ix_(places, places)], unit


def _times(table: Table, options: Options, used: list[int]) -> tuple[Matrix, str | None, list[str]]:
    """A pair of values that no part has may lack its time."""
    notices: list[str] = []
    n_labels, at = len(table.parts), np.arange(len(table.parts))
    try:
        problem = build(table, options, notices)
    except InputError:
        if not used or len(used) == len(table.parts):
            raise
        table, at, notices = _only(table, used), np.array(used), []
        problem = build(table, options, notices)
    # Left to itself `build` skips the diagonal, so that is read as a column of its own.
    m = len(table.parts)
    moved = (table.origins == table.targets) & np.isin(at[table.origins], used)
    table = table._replace(
        parts=[*table.parts, "itself"], targets=np.where(moved, m, table.targets)
    )
    entries = Entries(table, options, [])
    flat, clashes = time_of_pairs(entries, options.repeats, [])
    if faults := [*entries.faults(), *clashes]:
        raise InputError(*faults)
    within = flat.reshape(m + 1, m + 1)[:m, m]
    times = np.zeros((n_labels, n_labels))
    factor = unit_factor(problem.unit, entries.unit) or 1
    times[np.ix_(at, at)] = multiplied(problem.times, factor)
    times[at, at] = np.where(np.isnan(within), 0, within)
    return times, entries.unit, [each for each in notices if not each.startswith("The diagonal")]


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
        other_columns=list,
    )
