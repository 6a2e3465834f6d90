"""What reading any key of a line file takes: the options, and one unit for all its times."""

import math
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Matrix
from changeover._read.cells.times import Context, parse
from changeover._read.cells.units import known_factor, symbol
from changeover._read.files.grid import as_cell, listed
from changeover._read.line.file import LineFile
from changeover._read.line.times.exact import multiplied
from changeover._read.options import Options
from changeover._read.toml import Keys, shown

ANY_TABLE = ("encoding", "decimal")  # given once, these hold for every table
LARGEST = 1e15  # so that no product of a time and a difference overflows


class LineReader(LineFile):
    """Times are brought to `unit`. Without one, the units that they state are gathered."""

    def __init__(self, source: Any, options: Options, assumed: str | None) -> None:
        super().__init__(source)
        self.check()
        self.options = options
        self.unit: str | None = self.get("unit") or assumed or None
        self.stated: set[str] = set()
        self.has_bare = False
        self.table_cells = 0  # in the attributes' tables so far

    def options_for(self, own: dict[str, Any]) -> Options:
        """How to read one table: by its own keys, then the caller's, then the line's."""
        shared = {key: getattr(self.options, key) or self.get(key) for key in ANY_TABLE}
        return Options(**{**shared, "unit": self.unit, **own})

    def in_unit(self, times: Matrix, unit: str | None) -> Matrix:
        """A table may have a `unit` of its own."""
        self.note(times, unit)
        if self.unit in (None, unit):
            return times
        return multiplied(times, known_factor(unit, self.unit))

    def note(self, times: Matrix, unit: str | None) -> None:
        if unit:
            self.stated.add(symbol(unit) or unit)
        elif np.any((times > 0) & (times < math.inf)):
            self.has_bare = True

    def time(self, keys: Keys, given: object) -> float:
        """A key's time: a number, text such as "1.5 h" or "0:45", or "forbidden"."""
        with self.noting(*keys):
            notices: list[str] = []
            value = self._parsed(given, notices)
            if value == math.inf and keys[-1] in ("base", "per_step"):
                raise InputError("this must be a time, and cannot be forbidden.")
            # The key itself shows that it was converted.
            self.tell(keys, *(each for each in notices if "were converted" not in each))
            return value
        return 0

    def _parsed(self, given: object, notices: list[str]) -> float:
        kinds = int | float | str | time | timedelta | Decimal | Fraction
        if isinstance(given, bool) or not isinstance(given, kinds):
            raise InputError(f'{shown(given)} is not a time, such as 15 or "1.5 h".')
        cell = as_cell(given)
        read = parse([cell], Context(), self.options_for({}), notices)
        value = float(read.values[0])
        if math.isnan(value):
            raise InputError(f"{shown(given)} {read.causes.get(cell, 'is not a time')}.")
        if LARGEST < value < math.inf:
            raise InputError(f'{shown(given)} is above {LARGEST:g}. Write "forbidden".')
        self.note(read.values, read.unit)
        return value

    def settled(self) -> str | None:
        """The unit of a line that names none, by the rule that holds within one table."""
        if self.has_bare and self.stated - {"min"}:
            raise InputError(
                f"some times are in {listed(sorted(self.stated))}, and some have no unit. "
                'Give the unit of those on the first line, as in unit = "min".'
            )
        if self.has_bare and self.stated:
            self.remarks.notices.append("Times with no unit were taken as min, like the others.")
        return "min" if len(self.stated) > 1 else min(self.stated, default=None)
