"""Units of time, and how headings state them."""

import re
from collections.abc import Iterable

from changeover._read.grid import Cell, label
from changeover._read.words import UNIT, says

_SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
_SPELLINGS = {
    "ms": "ms msec millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunda sekundy sekund sekundach sekunde sekunden",
    "min": "min mins minute minutes minuta minuty minut minutach minuten",
    "h": "h hr hrs hour hours godz godzina godziny godzin godzinach std stunde stunden",
    "d": "d day days dzień dni dniach tag tage tagen",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in words.split()}

# In a heading these are more likely a tag, a date or a second line.
_ORDINARY_WORDS = {"tag", "day", "dzień", "second"}
_IN_PROSE = r"[(\[]\s*(\w+)\.?\s*[)\]]|(?i:\b(?:in|w|units?|jednostka|einheit)\W+(\w+))"


def symbol(unit: str | None) -> str | None:
    """The symbol of a known unit of time, such as "min" for "Minutes"."""
    return _SYMBOLS.get((unit or "").strip().rstrip(".").casefold())


def unit_factor(from_unit: str | None, to_unit: str | None) -> float | None:
    """What to multiply by to convert between two units of time; None unless both are known."""
    old, new = symbol(from_unit), symbol(to_unit)
    return _SECONDS[old] / _SECONDS[new] if old and new else None


def convert(value: float, old: str, new: str) -> float:
    """Convert between two symbols, dividing where that rounds better: 90 min is exactly 1.5 h."""
    ratio = _SECONDS[old] / _SECONDS[new]
    return value * ratio if ratio >= 1 else value / (_SECONDS[new] / _SECONDS[old])


def stated_unit(heading: str, captions: Iterable[str] = ()) -> str | None:
    """The one unit that a heading names anywhere, or else that titles and footnotes spell out."""
    # "h:mm" is a format, and a capital S or H is more likely the name of a line.
    heading = re.sub(r"\w+(:\w+)+", "", heading)
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))
    units = _units(words) or _units(
        word
        for text in captions
        for word in (*map("".join, re.findall(_IN_PROSE, text)), *_only_word(text))
    )
    return units.pop() if len(units) == 1 else None


def _only_word(text: str) -> set[str]:
    words = set(text.split())
    return words if len(words) == 1 else set()


def _units(words: Iterable[str]) -> set[str]:
    plain = (w for w in words if (len(w) > 1 or w.islower()) and w.lower() not in _ORDINARY_WORDS)
    return {unit for word in plain if (unit := symbol(word))}


def are_units(cells: Iterable[Cell], heading: Cell = "") -> bool:
    """Whether a column or a row gives the unit of the times beside it."""
    names = set(map(label, set(cells))) - {""}
    if says(heading, UNIT):
        return any(map(symbol, names))
    return all(map(symbol, names)) and bool(_units(name.rstrip(".") for name in names))
