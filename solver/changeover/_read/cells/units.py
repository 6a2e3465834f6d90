"""Units of time: their spellings, their conversion, and how a heading or a title states one.

A unit is known by its symbol: ms, s, min, h or d. A heading such as "bottles/h" holds a unit too,
but it heads a rate and not a time, and `rate_unit` tells the two apart.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._core.options.declaration import flag
from changeover._core.units import SECONDS, symbol
from changeover._read.cells.words import (
    CHANGEOVER,
    FROM,
    PART,
    TO,
    UNIT,
    is_duration,
    says,
    vocabulary,
)
from changeover._read.files.grid import Cell, label, quoted

_AFTER_PER = {"sekundę": "s", "minutę": "min", "godzinę": "h", "dobę": "d"}  # Polish, after "na"

# In a heading these are more likely a tag, a date or a second line.
_ORDINARY_WORDS = {"tag", "day", "dzień", "second"}
# A unit in a sentence stands in brackets, or after a word such as "in".
_IN_PROSE = r"[(\[]\s*(\w+)\.?\s*[)\]]|(?i:\b(?:in|w|units?|jednostka|einheit)\W+(\w+))"
# A word, perhaps a space, and then "(s)" or "/s".
_PLURAL = re.compile(r"\b([^\W\d_]\w+)(?:\.?( ?)[(\[]s[)\]]|/s\b)")
_NOUNS = PART | {"product", "sku", "article", "colour", "color", "grade", "job", "order"}

# What is counted, a sign or word for "per", and the word after it.
_PER = re.compile(r"([^\W_]*)[\s.(\[]*(?:/|\b(?:per|pro|je|na|an?)\b)\s*([^\W\d_]+)", re.IGNORECASE)
# After "s/" or "h/", three letters or a number make that a unit, unlike in "s/n" or "h/w".
_A_PIECE = r"(?:\d|\w{3}|(?i:pc|st|ea|kg)\b)"
# "min per 100 pcs", "1000 pcs/h", or the word for a thousand.
_IN_BULK = re.compile(
    r"(?:/|\bper|\bpro|\bje|\bna) ?(10+|1[ ,.]000)\b(?! ?(?:h|min|s)\b)"
    r"|\b(10+|1[ ,.]000) ?\w*\.? ?(?:/|per\b)|thousand|\btsd\b|\btys\b",
    re.IGNORECASE,
)
_RATE_ABBREVIATIONS = {
    "h": vocabulary("bph uph pph cph jph hourly"),  # bottles, units, pieces, cases or jobs
    "min": vocabulary("bpm upm cpm"),  # not ppm, which also means parts per million
}


@dataclass(frozen=True)
class UnitFault(Fault):
    """Times cannot be converted to the unit that is asked for."""

    stated: str = ""  # the unit that they have


class NoUnitFault(Fault):
    """Some times have a unit, and nothing tells that of the others."""


class Stated(NamedTuple):
    """A unit, and the words that state it."""

    unit: str
    source: str


def unit_factor(from_unit: str | None, to_unit: str | None) -> float | None:
    """What to multiply by to convert between two units of time; None unless both are known."""
    old, new = symbol(from_unit), symbol(to_unit)
    return SECONDS[old] / SECONDS[new] if old and new else None


def known_factor(old: str | None, new: str | None) -> float:
    """As `unit_factor`, but units that differ and cannot be converted are a fault."""
    factor = 1 if old == new else unit_factor(old, new)
    if factor is None:
        cause = f"Times in {old!r} cannot be converted to {new!r}."
        raise InputError(UnitFault(cause, option="unit", stated=old or ""))
    return factor


def unconvertible(stated: str, asked: str) -> UnitFault:
    """The fault of a file whose times cannot be converted to the unit that the caller asks for."""
    return UnitFault(
        f"The file's times are in {stated}, which cannot be converted to "
        f"{flag('unit', repr(asked))}.",
        suggestion="The known units are ms, s, min, h and d.",
        option="unit",
        stated=stated,
    )


def convert(value: float, old: str, new: str) -> float:
    """Convert between two symbols, dividing where that rounds better: 90 min is exactly 1.5 h."""
    ratio = SECONDS[old] / SECONDS[new]
    return value * ratio if ratio >= 1 else value / (SECONDS[new] / SECONDS[old])


def rate_unit(heading: Cell) -> str | None:
    """The unit of time that a rate is counted in: "h" for "Rate (bottles/h)" or "pcs per hour".

    None if the heading is not that of a rate. "min/piece" is a time, and so is "time / min", in
    which the stroke only sets off the unit.
    """
    text = label(heading).replace("_", " ")
    for counted, per in _PER.findall(re.sub(r"(?<=[a-z])Per(?=[A-Z])", " per ", text)):
        unit = symbol(per) or _AFTER_PER.get(per.casefold())
        names_a_time = is_duration(counted) or symbol(counted) or says(counted, CHANGEOVER)
        # "Product/s" is a plural, and "to / min" ends the corner of a matrix.
        is_ending = (per == "s" and counted.casefold() in _NOUNS) or says(counted, FROM | TO)
        if unit and not names_a_time and not is_ending:
            return unit
    for unit, abbreviations in _RATE_ABBREVIATIONS.items():
        if says(text, abbreviations) and not is_duration(text):
            return unit
    return None


def pieces_per_figure(heading: Cell, notices: list[str]) -> int:
    """How many pieces a time or a rate under this heading counts as one: 100 for "min/100 pcs"."""
    found = _IN_BULK.search(label(heading))
    if not found:
        return 1
    pieces = int(re.sub(r"\D", "", found[1] or found[2] or "1000"))
    notices.append(f"The numbers under {quoted(heading)} were read as those of {pieces:,} pieces.")
    return pieces


def stated_unit(heading: str, captions: Iterable[str] = ()) -> Stated | None:
    """The one unit that a heading names anywhere, or else that titles and footnotes spell out.

    None if they name several, or if the heading is that of a rate.
    """
    if rate_unit(heading):
        return None
    # "h:mm" is a format, and no unit.
    plain = re.sub(r"\w+(:\w+)+", "", _without_endings(heading))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain))
    sources = dict.fromkeys(_units(words), f"the heading {quoted(heading)}")
    if not sources:
        for caption in captions:
            for unit in _units_in_prose(caption):
                sources.setdefault(unit, f"the line {quoted(caption)}")
    return Stated(*sources.popitem()) if len(sources) == 1 else None


def doubtful_plural(texts: Iterable[str]) -> str | None:
    """A word such as "setup(s)", which is read as a plural but may have meant seconds."""
    for text in texts:
        for found in _PLURAL.finditer(text):
            if _is_plural(found) and says(found[1], CHANGEOVER):
                return found[0]
    return None


def are_units(cells: Iterable[Cell], heading: Cell = "") -> bool:
    """Whether a column or a row gives the unit of the times beside it."""
    names = set(map(label, set(cells))) - {""}
    if says(heading, UNIT):
        return any(map(symbol, names))
    return all(map(symbol, names)) and bool(_units(name.rstrip(".") for name in names))


def _units_in_prose(caption: str) -> set[str]:
    """The units that a title sets off, or that it consists of, as a row of "min" does."""
    plain = _without_endings(caption)
    candidates = ["".join(groups) for groups in re.findall(_IN_PROSE, plain)]
    words = set(plain.split())
    if len(words) == 1:
        candidates += words
    return _units(candidates)


def _units(words: Iterable[str]) -> set[str]:
    """The units among some words. A capital S or H is more likely the name of a line."""
    plain = (w for w in words if (len(w) > 1 or w.islower()) and w.lower() not in _ORDINARY_WORDS)
    return {unit for word in plain if (unit := symbol(word))}


def _without_endings(text: str) -> str:
    """The text without the s of "Product(s)" or of "Anna's", which is no unit."""
    text = _PLURAL.sub(lambda found: f"{found[1]}s" if _is_plural(found) else found[0], text)
    return re.sub(rf"(?<=\w)['’`´][sd]\b|\b[sdh](?:['’]|/(?!{_A_PIECE}))(?=\w)", "", text)


def _is_plural(found: re.Match[str]) -> bool:
    """Whether the "(s)" after a word makes a plural. After "time", or a space, it is seconds."""
    word, spaced = found[1], found[2]
    if symbol(word):
        return bool(symbol(f"{word}s"))
    return not is_duration(word) and (not spaced or word.casefold() in _NOUNS)
