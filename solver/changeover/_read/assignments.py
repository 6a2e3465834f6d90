"""The values of --where and --codes: NAME=VALUE as text, a list of such texts, or a table."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from changeover._core.errors import InputError
from changeover._core.options.reading import Assignments
from changeover._core.problem import MAX_TIME
from changeover._read.cells.cell import amount
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, as_cell, label, quoted


def chosen_values(where: Assignments) -> dict[str, list[str]]:
    """Each column with the values of which a row must have one."""
    chosen: dict[str, list[str]] = {}
    spelt: dict[str, str] = {}
    for column, given in _pairs(where, "--where", "COLUMN=VALUE, such as machine=saw"):
        values = given if isinstance(given, list | tuple) else [given]
        if not values or any(isinstance(v, Mapping | list | None) for v in values):
            raise InputError(f"--where: {quoted(column)} needs a value, not {given!r}.")
        column = spelt.setdefault(key(column), column)
        chosen.setdefault(column, []).extend(label(as_cell(value)) for value in values)
    return chosen


def code_times(codes: Assignments) -> dict[str, Cell]:
    """The cell that each word stands for, by the word's key."""
    if isinstance(codes, str | list | tuple):
        text = codes if isinstance(codes, str) else ",".join(map(str, codes))
        # Only a comma before the next word parts two codes; any other is a decimal mark.
        codes = re.split(r"[,;](?=[^,;=]*=)", text.strip(",; ")) if text else None
    times: dict[str, Cell] = {}
    faults = []
    for word, given in _pairs(codes, "--codes", "WORD=TIME, such as CIP=90,Rinse=15"):
        cell = as_cell(given)
        found = amount(label(cell))
        if not found or found.value < 0 or MAX_TIME < found.value < math.inf:
            faults.append(f"--codes: {quoted(word)} needs a time or forbidden, not {quoted(cell)}.")
        elif found.doubt and found.mark == ",":
            faults.append(f"--codes: {quoted(cell)} is ambiguous. Write it without a comma.")
        elif times.setdefault(key(word), time := cell if found.unit else found.value) != time:
            faults.append(f"--codes: {quoted(word)} is given two times.")
    if faults:
        raise InputError(*faults)
    return times


def _pairs(given: object, flag: str, form: str) -> Iterator[tuple[str, object]]:
    if isinstance(given, Mapping):
        items: Sequence[Any] = [(label(as_cell(name)), "=", v) for name, v in given.items()]
    else:
        texts = given if isinstance(given, list | tuple) else [] if given is None else [given]
        items = [str(text).partition("=") for text in texts]
    for name, sign, value in items:
        if not (name.strip() and sign):
            raise InputError(f"{flag} takes {form}, not {quoted(f'{name}{sign}{value}')}.")
        yield name.strip(), value
