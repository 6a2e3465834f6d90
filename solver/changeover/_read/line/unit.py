"""One unit for the times of a line file and of all its tables."""

import math
from dataclasses import dataclass, field
from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Matrix
from changeover._read.cells.times import Context, parse
from changeover._read.cells.units import symbol
from changeover._read.files.grid import as_cell, listed
from changeover._read.options import Options
from changeover._read.toml import shown

LARGEST = 1e15  # so that no product of a time and a difference overflows


@dataclass
class Unit:
    """Times are brought to `name`. Without one, the units that they state are gathered."""

    name: str | None
    decimal: str | None = None
    stated: set[str] = field(default_factory=set)
    has_bare: bool = False

    def note(self, times: Matrix, unit: str | None) -> None:
        if unit:
            self.stated.add(symbol(unit) or unit)
        elif np.any((times > 0) & (times < math.inf)):
            self.has_bare = True

    def time(self, given: object, notices: list[str]) -> float:
        """A key's time: a number, text such as "1.5 h" or "0:45", or "forbidden"."""
        kinds = int | float | str | time | timedelta | Decimal | Fraction
        if isinstance(given, bool) or not isinstance(given, kinds):
            raise InputError(f'{shown(given)} is not a time, such as 15 or "1.5 h".')
        cell = as_cell(given)
        options = Options(unit=self.name, decimal=self.decimal)
        read = parse([cell], Context(), options, notices)
        value = float(read.values[0])
        if math.isnan(value):
            raise InputError(f"{shown(given)} {read.causes.get(cell, 'is not a time')}.")
        if LARGEST < value < math.inf:
            raise InputError(f'{shown(given)} is above {LARGEST:g}. Write "forbidden".')
        self.note(read.values, read.unit)
        return value

    def settled(self, notices: list[str]) -> str | None:
        """The unit of a line that names none, by the rule that holds within one table."""
        if self.has_bare and self.stated - {"min"}:
            raise InputError(
                f"some times are in {listed(sorted(self.stated))}, and some have no unit. "
                'Give the unit of those on the first line, as in unit = "min".'
            )
        if self.has_bare and self.stated:
            notices.append("Times with no unit were taken as min, like the others.")
        return "min" if len(self.stated) > 1 else min(self.stated, default=None)
