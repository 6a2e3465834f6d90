"""The `[attributes]` of a line file: what each says of its column of the parts."""

from functools import partial
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.options.reading import READING
from changeover._core.problem import Matrix
from changeover._read.files.grid import as_cell, label, listed, quoted
from changeover._read.files.limits import MAX_CELLS
from changeover._read.line.reader import LineReader
from changeover._read.line.tables import matched, value_table
from changeover._read.line.times.attributes import Attribute
from changeover._read.line.values import Column
from changeover._read.toml import Keys

MAX_ITEMS = 2_000  # that differ, in one column of lists

_RANKED = ("up", "down", "per_step", "max_step")
_LISTED = ("add", "remove")


def read_attribute(
    file: LineReader, name: str, keys: dict[str, Any], times: dict[str, float], column: Column
) -> Attribute:
    at = ("attributes", name)
    sound = {key: value for key, value in keys.items() if file.is_sound(*at, key)}
    ranked = [key for key in _RANKED if key in keys]
    column.read_as(any(key in keys for key in _LISTED), bool(ranked) and "order" not in keys)
    if column.is_list and (unfit := [k for k in (*_RANKED, "order", "table") if k in keys]):
        raise InputError(f"add and remove read a list, which {listed(unfit)} cannot.")
    if "order" in keys and not ranked:
        file.fault((*at, "order"), "it serves up, down, per_step or max_step; none is given.")
    elif not keys:
        raise InputError("say what a change takes, as in change = 15.")
    with file.noting(*at):
        column.check_filled()
    file.tell(at, *column.doubts())

    firsts = [group[0] for group in column.groups]
    of_part = np.zeros(len(column.cells), np.intp)
    for value, group in enumerate(column.groups):
        of_part[group] = value
    ranks = table = items = None
    if "order" in sound:
        with file.noting(*at, "order"):
            order = list(map(as_cell, sound["order"]))
            ranks = np.array(matched(column, order, "the order"), np.float64)
    elif column.is_numeric:
        with file.noting(*at):
            if column.is_text:
                raise InputError(
                    f"the column holds words, such as {quoted(column.cells[0])}. For "
                    f'{listed(ranked)}, list them from low to high: order = ["a", "b"].'
                )
            ranks = column.numbers(firsts)
            file.tell(at, *column.notices)
    if "table" in sound:
        with file.noting(*at, "table"):
            table = _table(file, (*at, "table"), sound["table"], column)
    if column.is_list:
        items = tuple(column.items[part] for part in firsts)
        if len({item for each in items for item in each}) > MAX_ITEMS:
            raise InputError(f"the lists hold more than {MAX_ITEMS:,} different items.")
    values = tuple(label(column.cells[part]) for part in firsts)
    return Attribute(name, values, of_part, times, ranks, sound.get("max_step"), table, items)


def _table(file: LineReader, keys: Keys, given: object, column: Column) -> Matrix:
    file.table_cells += len(column.groups) ** 2
    if file.table_cells > MAX_CELLS:
        raise InputError(f"the tables together are beyond the limit of {MAX_CELLS:,} cells.")
    source, own = file.source(given, READING)
    tell = partial(file.tell, keys)
    return file.in_unit(*value_table(source, file.options_for(own), column, tell))
