"""The `[attributes]` of a line file: what each says of its column of the parts.

A column holds plain values, values in an order (numbers, or words that `order` ranks), or lists.
The attribute's keys tell which. It may also name a table of the times between its values.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from changeover._core.errors import Fault, InputError, did_you_mean, faults_of
from changeover._core.options.reading import READING
from changeover._core.problem import Matrix, folded
from changeover._read.assemble import Assembled, assemble
from changeover._read.container import Container
from changeover._read.files.content import MAX_CELLS, naming
from changeover._read.files.grid import Cell, as_cell, label, listed, quoted
from changeover._read.layouts.table import LoneLabelFault, Table, percent_as_read
from changeover._read.line.file import LineFile
from changeover._read.line.parts import Parts
from changeover._read.line.times import TIMED, Attribute
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.tabular import explaining, find_in
from changeover._read.toml_keys import Keys

MAX_ITEMS = 2_000  # that differ, in one column of lists

_RANKED = ("up", "down", "per_step", "max_step")
_LISTED = ("add", "remove", "per_add", "per_remove")
_SUGGESTED = 20  # faults that get the nearest label, since the search for it is slow


def attribute_times(file: LineFile) -> dict[str, dict[str, float]]:
    """By attribute and key, each time. These can be checked even if the parts cannot be read."""
    return {
        name: {key: file.time(("attributes", name, key), keys[key]) for key in TIMED if key in keys}
        for name, keys in file.entries("attributes")
        if isinstance(keys, dict)
    }


def read_attributes(
    file: LineFile, times: dict[str, dict[str, float]], parts: Parts
) -> tuple[Attribute, ...]:
    """Each attribute that is sound enough to be read."""
    found, n_table_cells = [], 0
    for name, own_times in times.items():
        with file.noting("attributes", name):
            reader = _AttributeReader(file, name, parts.column(name))
            if "table" in reader.sound:
                n_table_cells += len(reader.column.groups) ** 2
            found.append(reader.attribute(own_times, n_table_cells))
    return tuple(found)


class _AttributeReader:
    """Reads one attribute. Making it checks that its keys go together, and fit the column."""

    def __init__(self, file: LineFile, name: str, column: Column) -> None:
        self.file, self.name, self.column = file, name, column
        self.at: Keys = ("attributes", name)
        keys = file.document["attributes"][name]
        self.sound = {key: value for key, value in keys.items() if file.is_sound(*self.at, key)}
        self.ranked = [key for key in _RANKED if key in keys]
        of_lists = [key for key in _LISTED if key in keys]
        column.read_as(bool(of_lists), bool(self.ranked) and "order" not in keys)
        if of_lists and (unfit := [key for key in (*_RANKED, "order", "table") if key in keys]):
            raise InputError(f"{of_lists[0]} reads a list, which {listed(unfit)} cannot.")
        if not keys:
            raise InputError("say what a change takes, as in change = 15.")
        if "order" in keys and not self.ranked:
            cause = "it serves up, down, per_step or max_step; none is given."
            file.fault((*self.at, "order"), cause)
        self._check_cells(only_changes=keys.keys() == {"change"})
        self._tell_of_other_spelling()

    def _tell_of_other_spelling(self) -> None:
        """A scenario that writes "pack" for the file's "Pack" adds to it, and replaces nothing."""
        first = next(n for n in self.file.document["attributes"] if folded(n) == folded(self.name))
        if first != self.name:
            self.file.tell(
                self.at,
                f"{first!r} is an attribute too, so both count. To have one, spell them alike.",
            )

    def _check_cells(self, only_changes: bool) -> None:
        """Where values are only compared, an empty cell is a value like any other."""
        column = self.column
        with self.file.noting(*self.at):
            column.check_cells(may_be_empty=column.is_list or only_changes)
        self.file.tell(self.at, *column.doubts())
        if only_changes and (empty := column.find("")):
            others = f", as are {len(empty) - 1:,} more" if empty[1:] else ""
            self.file.tell(
                self.at,
                f"{column.place(empty[0])}: the cell is empty{others}. That was read as a value "
                "like any other, so a change to or from it takes its time.",
            )

    def attribute(self, times: dict[str, float], n_table_cells: int) -> Attribute:
        """`n_table_cells` counts the cells of all the attributes' tables so far."""
        column = self.column
        firsts = [group[0] for group in column.groups]
        of_part = np.zeros(len(column.cells), np.intp)
        for value, group in enumerate(column.groups):
            of_part[group] = value
        ranks, table = self._ranks(firsts), self._table(n_table_cells)
        items = tuple(column.items[part] for part in firsts) if column.is_list else None
        if len(set(chain(*items or ()))) > MAX_ITEMS:
            raise InputError(f"the lists hold more than {MAX_ITEMS:,} different items.")
        values = tuple(label(column.cells[part]) for part in firsts)
        max_step = self.sound.get("max_step")
        return Attribute(self.name, values, of_part, times, ranks, max_step, table, items)

    def _ranks(self, firsts: list[int]) -> Matrix | None:
        """Each value as a number, or as its place in `order`."""
        if "order" in self.sound:
            with self.file.noting(*self.at, "order"):
                order = list(map(as_cell, self.sound["order"]))
                return np.array(_matched(self.column, order, "the order"), np.float64)
        elif self.column.is_numeric:
            with self.file.noting(*self.at):
                return self._numbers(firsts)
        return None

    def _numbers(self, firsts: list[int]) -> Matrix:
        column = self.column
        if column.is_text:
            raise InputError(
                f"the column holds words, such as {quoted(column.cells[0])}. For "
                f'{listed(self.ranked)}, list them from low to high: order = ["a", "b"].'
            )
        numbers = column.numbers(firsts)
        self.file.tell(self.at, *column.notices)
        for part in column.percents[:1]:
            self.file.tell(
                self.at,
                f"{column.place(part)}: {percent_as_read(column.cells[part])}. So one step is "
                "100%. For steps of 1%, hold the percentages as plain numbers.",
            )
        return numbers

    def _table(self, n_table_cells: int) -> Matrix | None:
        if "table" not in self.sound:
            return None
        file, at = self.file, (*self.at, "table")
        with file.noting(*at):
            if n_table_cells > MAX_CELLS:
                cause = f"the tables together are beyond the limit of {MAX_CELLS:,} cells."
                raise InputError(cause)
            source, keys = file.named_table(self.sound["table"], READING)
            options = file.options_for(keys | {"uses_diagonal": True})
            notices: list[str] = []
            times, unit = _value_table(source, options, self.column, notices)
            file.tell(at, *notices)
            return file.in_unit(times, unit)
        return None


def _matched(column: Column, labels: Sequence[Cell], where: str) -> list[int]:
    """For each value of the column, its place among the labels; -1 for an empty cell."""
    places: dict[int, list[int]] = {}
    for at, name in enumerate(labels):
        for part in column.find(name):
            places.setdefault(part, []).append(at)
    found: list[int] = []
    faults: list[Fault] = []
    for part, *_ in column.groups:
        at_all = places.get(part, [])
        found.append(at_all[0] if at_all else -1)
        if len(at_all) > 1:
            faults.append(column.fault(part, f"is {len(at_all)} times in {where}"))
        elif not at_all and column.cells[part] != "":
            known = [label(name)[:60] for name in labels] if len(faults) < _SUGGESTED else []
            hint = did_you_mean(label(column.cells[part])[:60], known)
            faults.append(column.fault(part, f"is not in {where}", hint))
    if faults:
        raise InputError(*faults)
    return found


def _value_table(source: Any, options: Options, column: Column, notices: list[str]) -> Assembled:
    """The times between the column's values. The diagonal counts, as parts may share a value."""
    table = _found_table(source, options, notices)
    places: list[int] = []
    faults: list[Fault] = []
    try:
        places = _matched(column, table.parts, "the table")
    except InputError as error:
        faults += faults_of(error)
    try:
        with naming(source):
            times, unit = _among_used(table, options, [at for at in places if at >= 0], notices)
    except InputError as error:
        faults += faults_of(error)
    if faults:
        raise InputError(*faults)
    shared = [at for at, group in zip(places, column.groups, strict=True) if group[1:] and at >= 0]
    if barred := [quoted(table.parts[at]) for at in shared if np.isinf(times[at, at])]:
        notices.append(
            f"The diagonal forbids changeovers between parts that share {listed(barred)}. "
            "Leave it empty if they take no time."
        )
    return Assembled(times[np.ix_(places, places)], unit)


def _found_table(source: Any, options: Options, notices: list[str]) -> Table:
    container = Container()
    try:
        with naming(source):
            table = find_in(source, container, options)
            with explaining(container, options, table):
                if table.remarks.faults:
                    raise InputError(*table.remarks.faults)
    except InputError as error:
        raise InputError(*map(_without_drop, faults_of(error))) from None
    notices += container.notices + table.remarks.told()
    return table


def _without_drop(fault: Fault) -> Fault:
    """A value is no part, so it cannot be dropped as one."""
    return replace(fault, suggestion="") if isinstance(fault, LoneLabelFault) else fault


def _among_used(table: Table, options: Options, used: list[int], notices: list[str]) -> Assembled:
    """The table's times, 0 where the diagonal is empty. Values that no part has may lack theirs."""
    read, told = list(range(len(table.parts))), list[str]()
    try:
        found = assemble(table, options, told)
    except InputError:
        if not used or len(used) == len(read):
            raise
        read, told = used, []
        found = assemble(_only(table, used), options, told)
    notices += told
    times = np.zeros((len(table.parts), len(table.parts)))
    times[np.ix_(read, read)] = np.where(np.isnan(found.times), 0, found.times)
    return Assembled(times, found.unit)


def _only(table: Table, used: list[int]) -> Table:
    """The table among some of its labels."""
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
