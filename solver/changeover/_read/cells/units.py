"""Units of time, and how headings state them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from changeover._core.errors import InputError
from changeover._read.cells.words import CHANGEOVER, PART, UNIT, is_duration, says
from changeover._read.files.grid import Cell, label, quoted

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
_PLURAL = re.compile(r"\b([^\W\d_]\w+)(?:\.?( ?)[(\[]s[)\]]|/s\b)")
_NOUNS = PART | {"product", "sku", "article", "colour", "color", "grade", "job", "order"}


class Stated(NamedTuple):
    """A unit, and the words that state it."""

    unit: str
    source: str


def symbol(unit: str | None) -> str | None:
    """The symbol of a known unit of time, such as "min" for "Minutes"."""
    return _SYMBOLS.get((unit or "").strip().rstrip(".").casefold())


def unit_factor(from_unit: str | None, to_unit: str | None) -> float | None:
    """What to multiply by to convert between two units of time; None unless both are known."""
    old, new = symbol(from_unit), symbol(to_unit)
    return _SECONDS[old] / _SECONDS[new] if old and new else None


def known_factor(old: str | None, new: str | None) -> float:
    """The same, where units that cannot be converted are a fault."""
    if (factor := 1 if old == new else unit_factor(old, new)) is None:
        raise InputError(f"Times in {old!r} cannot be converted to {new!r}.")
    return factor


def unconvertible(stated: str, asked: str) -> str:
    return (
        f"The file's times are in {stated}, which cannot be converted to --unit {asked!r}. "
        "The known units are ms, s, min, h and d."
    )


def convert(value: float, old: str, new: str) -> float:
    """Convert between two symbols, dividing where that rounds better: 90 min is exactly 1.5 h."""
    ratio = _SECONDS[old] / _SECONDS[new]
    return value * ratio if ratio >= 1 else value / (_SECONDS[new] / _SECONDS[old])


def stated_unit(heading: str, captions: Iterable[str] = ()) -> Stated | None:
    """The one unit that a heading names anywhere, or else that titles and footnotes spell out."""
    # "h:mm" is a format, and a capital S or H is more likely the name of a line.
    plain = re.sub(r"\w+(:\w+)+", "", _without_endings(heading))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain))
    found = dict.fromkeys(_units(words), f"the heading {quoted(heading)}")
    for text in () if found else captions:
        plain = _without_endings(text)
        for unit in _units((*map("".join, re.findall(_IN_PROSE, plain)), *_only_word(plain))):
            found.setdefault(unit, f"the line {quoted(text)}")
    return Stated(*found.popitem()) if len(found) == 1 else None


def doubtful_plural(texts: Iterable[str]) -> str | None:
    """A word such as "setup(s)", which is read as a plural but may have meant seconds."""
    found = (each for text in texts for each in _PLURAL.finditer(text))
    return next((f[0] for f in found if _is_plural(f) and says(f[1], CHANGEOVER)), None)


def _without_endings(text: str) -> str:
    """The s of "Product(s)" or of "Anna's" is no unit."""
    text = _PLURAL.sub(lambda found: f"{found[1]}s" if _is_plural(found) else found[0], text)
    return re.sub(r"(?<=\w)['’`´][sd]\b|\b[sdh][/'’](?=\w)", "", text)


def _is_plural(found: re.Match[str]) -> bool:
    word, spaced = found[1], found[2]
    if symbol(word):
        return bool(symbol(f"{word}s"))
    return not is_duration(word) and (not spaced or word.casefold() in _NOUNS)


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
