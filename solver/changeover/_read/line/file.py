"""The keys of a line file, and what reading any of them takes. A released key keeps its meaning.

All the times of a line are brought to one unit while they are read. If the file names none, a
first reading gathers the units that its times state, and `settled_unit` chooses from them.
"""

import datetime as dt
import math
from collections.abc import Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from changeover._core.errors import Fault, InputError
from changeover._core.exact import multiplied
from changeover._core.problem import Matrix
from changeover._core.units import symbol
from changeover._read.cells.times import Context, NotANumberFault, parse
from changeover._read.cells.units import known_factor
from changeover._read.files.grid import as_cell, listed
from changeover._read.layouts.in_memory import is_frame
from changeover._read.layouts.table import Remarks
from changeover._read.line import layers_of
from changeover._read.options import Options
from changeover._read.toml_file import TomlFile, as_reading_key, plain_copy
from changeover._read.toml_keys import Keys, ReadingKeys, Table, dotted, shown

MOST = {"attributes": 100, "exceptions": 100_000}  # so that any line is read within seconds
ANY_TABLE = ("encoding", "decimal")  # given once, these hold for every table
_LARGEST = 1e15  # so that no product of a time and a difference overflows
_NEVER_FORBIDDEN = ("base", "per_step", "joint_time")

# Times, selectors and tables have several forms. Those who read them name what is wrong.
Given = Any


class AttributeKeys(Table):
    """What a change in one column of the parts takes."""

    change: Given = None
    up: Given = None
    down: Given = None
    per_step: Given = None
    add: Given = None
    remove: Given = None
    per_add: Given = None
    per_remove: Given = None
    order: Annotated[list[str | float], Field(min_length=1, max_length=10_000)] | None = None
    max_step: Annotated[float, Field(ge=0)] | None = None
    table: Given = None


class ExceptionKeys(Table):
    """The time of the changeovers from the parts of one selector to those of another."""

    origin: Given = Field(None, alias="from")
    target: Given = Field(None, alias="to")
    time: Given


class SelectorRuleKeys(Table):
    """The sequencing rules, with selectors in place of names."""

    before: list[list[Given]] | None = None
    together: list[Given] | None = None
    together_by: list[str] | str | None = None
    no_joint: Given = None


class FileKeys(ReadingKeys):
    """A table's file, and how to read it. `name` and `describe` are columns of the parts."""

    file: Given
    name: str | None = None
    describe: str | None = None


class LineKeys(ReadingKeys):
    """The top of the file."""

    parts: Given = None
    changeovers: Given = None
    base: Given = None
    joint_time: Given = None
    combine: Literal["sum", "max"] = "sum"
    attributes: dict[str, AttributeKeys] | None = None
    exceptions: Given = None
    rules: SelectorRuleKeys | None = None


class _ListingLineKeys(LineKeys):
    """The same, where the exceptions stand in the file itself."""

    exceptions: list[ExceptionKeys]


class NamedTable(NamedTuple):
    """A path or a table in memory, and the keys that stand beside it."""

    source: Any
    keys: dict[str, Any]


class LineFile(TomlFile):
    """A line's keys, from a file or a dictionary, with all that has to be told of them.

    Args:
        source: The path, perhaps a `ChangedLine`, or the dictionary.
        options: The caller's reading options.
        assumed_unit: That of the bare times, if the file has no key `unit`.
    """

    def __init__(
        self, source: Any, options: Options | None = None, assumed_unit: str | None = None
    ) -> None:
        super().__init__(source, self._spelt)
        for layer in layers_of(source):
            self.document = laid_over(self.document, plain_copy(layer))
        self.options = options or Options()
        self.remarks = Remarks()
        self.stated_units: set[str] = set()
        self._assumed_unit = assumed_unit
        self._has_bare_times = False

    def _spelt(self, option: str, value: str | None) -> str | None:
        """Options are named as keys, but a unit that the caller asked for is the caller's."""
        if option == "unit" and value is not None and "unit" not in self.document:
            return None
        return as_reading_key(option, value)

    def check(self) -> None:
        """Note the faults of the keys. Whatever is sound can still be read."""
        for key, most in MOST.items():
            if isinstance(given := self.document.get(key), dict | list) and len(given) > most:
                self.fault((), too_many(len(given), key))
                self.raise_faults()
        is_listing = isinstance(self.document.get("exceptions"), list)
        self.validate(_ListingLineKeys if is_listing else LineKeys)
        for keys, given in self.tables():
            if isinstance(given, dict):
                self.validate(FileKeys, keys)

    def tables(self) -> Iterator[tuple[Keys, Any]]:
        """Each key that names a table, with its value."""
        for key in ("parts", "changeovers", "exceptions"):
            if key in self.document and not isinstance(self.document[key], list):
                yield (key,), self.document[key]
        for name, keys in self.entries("attributes"):
            if isinstance(keys, dict) and "table" in keys:
                yield ("attributes", name, "table"), keys["table"]

    def entries(self, key: str) -> list[tuple[str, Any]]:
        """The keys and values of a table at the top of the file."""
        given = self.document.get(key)
        return list(given.items()) if isinstance(given, dict) else []

    def sound(self, key: str) -> Any:
        """The value of a key at the top, or None if anything in it is at fault."""
        return self.document.get(key) if self.is_sound(key) else None

    def named_table(self, given: Any, known: Collection[str]) -> NamedTable:
        """The table that a key names, either alone or as `{ file = ... }` with `known` keys."""
        keys = dict(given) if isinstance(given, dict) else {"file": given}
        source = keys.pop("file")
        if unfit := [key for key in keys if key not in known]:
            raise InputError(
                f"{', '.join(unfit)} cannot be used here. The keys are file, {', '.join(known)}."
            )
        if isinstance(source, str) and source.strip():
            return NamedTable(self.named(source), keys)
        is_matrix = "layout" in known
        if is_frame(source) or (is_matrix and isinstance(source, list | np.ndarray)):
            return NamedTable(source, keys)
        raise InputError(f"{shown(source)} is not the path of a table.")

    def options_for(self, own: dict[str, Any]) -> Options:
        """How to read one table: by its own keys, then the caller's, then the line's."""
        shared = {key: getattr(self.options, key) or self.sound(key) for key in ANY_TABLE}
        return Options(**{**shared, "unit": self.unit, **own})

    def tell(self, keys: Keys, *messages: str) -> None:
        """Keep notices about a key."""
        self.remarks.notices += [f"{dotted(*keys)}: {each}" for each in messages]

    def remark(self, keys: Keys, remarks: Remarks) -> None:
        """Take over what was found in the table that a key names."""
        for fault in remarks.faults:
            self.fault(keys, fault)
        self.remarks.left_out += [f"{each} of {dotted(*keys)}" for each in remarks.left_out]
        self.tell(keys, *remarks.notices)

    @property
    def unit(self) -> str | None:
        """The unit in which all times are kept."""
        return self.sound("unit") or self._assumed_unit or None

    def in_unit(self, times: Matrix, unit: str | None) -> Matrix:
        """A table's times in the line's unit. The table may have a key `unit` of its own."""
        self.note_unit(times, unit)
        if self.unit in (None, unit):
            return times
        return multiplied(times, known_factor(unit, self.unit))

    def note_unit(self, times: Matrix, unit: str | None) -> None:
        """Remember that some times state this unit, or none although it matters."""
        if unit:
            self.stated_units.add(symbol(unit) or unit)
        elif np.any((times > 0) & (times < math.inf)):
            self._has_bare_times = True

    def settled_unit(self) -> str | None:
        """The unit of a line that names none, by the rule that holds within one table."""
        stated = self.stated_units
        if self._has_bare_times and stated - {"min"}:
            raise InputError(
                f"some times are in {listed(sorted(stated))}, and some have no unit. "
                'Give the unit of those on the first line, as in unit = "min".'
            )
        if self._has_bare_times and stated:
            self.remarks.notices.append("Times with no unit were taken as min, like the others.")
        return "min" if len(stated) > 1 else min(stated, default=None)

    def time(self, keys: Keys, given: object) -> float:
        """A key's time: a number, text such as "1.5 h" or "0:45", or "forbidden". 0 if at fault."""
        with self.noting(*keys):
            notices: list[str] = []
            value = self._parsed(given, notices)
            if value == math.inf and keys[-1] in _NEVER_FORBIDDEN:
                raise InputError("this must be a time, and cannot be forbidden.")
            self.tell(keys, *notices)
            return value
        return 0

    def _parsed(self, given: object, notices: list[str]) -> float:
        kinds = int | float | str | dt.time | dt.timedelta | Decimal | Fraction
        no_time = Fault(f'{shown(given)} is not a time, such as 15 or "1.5 h".')
        if isinstance(given, bool) or not isinstance(given, kinds):
            raise InputError(no_time)
        cell = as_cell(given)
        if isinstance(cell, float) and cell < 0:
            raise InputError(f"{shown(given)} is negative.")
        read = parse([cell], Context(tells_of_conversion=False), self.options_for({}), notices)
        value = float(read.values[0])
        if math.isnan(value):
            fault = read.faults.get(cell, no_time)
            raise InputError(no_time if isinstance(fault, NotANumberFault) else fault)
        if _LARGEST < value < math.inf:
            raise InputError(f'{shown(given)} is above {_LARGEST:g}. Write "forbidden".')
        self.note_unit(read.values, read.unit)
        return value


def laid_over(own: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    """The keys of both. Tables merge, `false` takes a key away, and other values replace."""
    merged = dict(own)
    for key, value in layer.items():
        below = merged.get(key)
        if value is False:
            merged.pop(key, None)
        elif not isinstance(value, dict):
            merged[key] = value
        elif isinstance(below, str):  # a path is short for { file = path }
            merged[key] = laid_over({"file": below}, value)
        else:
            merged[key] = laid_over(below if isinstance(below, dict) else {}, value)
    return merged


def too_many(n: int, key: str) -> str:
    """The cause of a fault at one of the limits in `MOST`."""
    return f"{n:,} {key} are more than the limit of {MOST[key]:,}."


def files_in(source: Any) -> list[Path]:
    """The tables that a line file names; none if it cannot be read."""
    try:
        file = LineFile(source)
    except InputError:
        return []
    names = [given.get("file") if isinstance(given, dict) else given for _, given in file.tables()]
    usable = (name for name in names if isinstance(name, str) and name.isprintable())
    return list(dict.fromkeys(map(file.resolve, usable)))
