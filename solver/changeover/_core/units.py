"""Units of time, and a time that an option gives with its unit, such as "120 h"."""

import math
import re
from numbers import Real
from typing import NamedTuple

from changeover._core.errors import Fault, InputError

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}  # in each unit
_SPELLINGS = {  # English, Polish and German
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunda sekundy sekund sekundach sekunde sekunden",
    "min": "min mins minute minutes minuta minuty minut minutach minuten",
    "h": "h hr hrs hour hours godz godzina godziny godzin godzinach std stunde stunden",
    "d": "d day days dzień dni dniach tag tage tagen",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)(?!\d{3}(?!\d))")  # but 1,200 could be 1200
_NUMBER_AND_UNIT = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\W\d_]+\.?)?\s*")


def symbol(unit: str | None) -> str | None:
    """The symbol of a known unit of time, such as "min" for "Minutes"."""
    return _SYMBOLS.get((unit or "").strip().rstrip(".").casefold())


class Duration(NamedTuple):
    """A time as an option gives it. Without a unit of its own, it is in that of the matrix."""

    value: float
    unit: str | None = None

    @classmethod
    def read(cls, given: object) -> "Duration | None":
        """From a number, or from text such as "25", "1.5 h" or "1,5 h"; None if that is no time."""
        if isinstance(given, Real) and not isinstance(given, bool):
            return cls(float(given)) if 0 <= float(given) < math.inf else None
        if not isinstance(given, str):
            return None
        match = _NUMBER_AND_UNIT.fullmatch(_DECIMAL_COMMA.sub(".", given))
        if not match or float(match[1]) == math.inf or (match[2] and not symbol(match[2])):
            return None
        return cls(float(match[1]), symbol(match[2]))

    def in_unit(self, unit: str | None, flag: str) -> float:
        """The time in the matrix's unit. `flag` names the option, should that be unknown."""
        if self.unit is None:
            return self.value
        if (target := symbol(unit)) is None:
            known = f"are in {unit!r}, which is no unit of time" if unit else "have no unit"
            raise InputError(
                Fault(
                    f"{self.value:g} {self.unit} cannot be converted: the matrix's times {known}.",
                    place=flag,
                    suggestion="Give their unit with --unit, or write a bare number.",
                )
            )
        from changeover._core.exact import meant  # which loads NumPy, and --help needs none

        return float(meant(self.value) * meant(SECONDS[self.unit]) / meant(SECONDS[target]))
