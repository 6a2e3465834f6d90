"""What one cell says, before the rest of the file settles its separators and its unit."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from changeover._read.grid import Cell, label
from changeover._read.units import convert, symbol

FORBIDDEN = {"x", "×", "✗", "inf", "+inf", "infinity", "∞", "forbidden", "zakaz", "verboten"}
BLANK = {"", "-", "--", "–", "—", "nan", "na", "n/a", "null", "none"}
CLOCK = "clock"

_PLAIN_SIGNS = str.maketrans(
    "\xa0\u202f\u2009\u2007−’０１２３４５６７８９．，：", "    -'0123456789.,:"
)
_SIMPLE = re.compile(r"(\d*)([.,]?)(\d*)(e[+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?", re.ASCII)
_WITH_UNIT = re.compile(r"(.*[0-9]) ?([^\W\d_]+)\.?")
_TERM = re.compile(r"([0-9]+) ?([^\W\d_]+)\.? ?")


class Amount(NamedTuple):
    """A number as written. With `doubt`, its `mark` may group thousands instead."""

    value: float
    mark: str = ""  # the decimal mark that the spelling shows
    doubt: bool = False
    unit: str | None = None


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in BLANK


def is_time(cell: Cell) -> bool:
    """Whether the cell could be a changeover: a number in any spelling, or forbidden."""
    return isinstance(cell, float) or amount(cell) is not None


def is_text(cell: Cell) -> bool:
    return not is_blank(cell) and not is_time(cell)


@lru_cache(maxsize=4096)
def amount(cell: str) -> Amount | None:
    """The number in a cell, `inf` for forbidden, or None."""
    if len(cell) > 400:
        return None
    text = label(cell).removeprefix("'").casefold()
    if text in FORBIDDEN:
        return Amount(math.inf)
    if not text.isascii():
        text = text.translate(_PLAIN_SIGNS)
    unsigned = text[1:] if text.startswith(("-", "+")) else text
    found = _number(unsigned) or _duration(unsigned)
    return found._replace(value=-found.value) if found and text.startswith("-") else found


def _number(text: str) -> Amount | None:
    if simple := _SIMPLE.fullmatch(text):
        whole, mark, fraction, exponent = simple.groups("")
        if not (whole or fraction) or (mark == "," and not fraction):
            return None
        # An overflow must not pass for forbidden.
        value = min(float(f"{whole}.{fraction}{exponent}"), 1e308)
        doubt = len(fraction) == 3 and 0 < len(whole) <= 3 and whole[0] != "0" and not exponent
        return Amount(value, mark, doubt)
    if grouped := _GROUPED.fullmatch(text):
        whole, separator, mark, fraction = grouped.groups("")
        if mark != separator:
            value = min(float(f"{whole.replace(separator, '')}.{fraction}"), 1e308)
            return Amount(value, mark or {",": ".", ".": ","}.get(separator, ""))
    return None


def _duration(text: str) -> Amount | None:
    if clock := _CLOCK.fullmatch(text):
        hours, minutes, seconds = clock.groups("0")
        total = int(hours) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))
        return Amount(total / 60, unit=CLOCK)
    single = _WITH_UNIT.fullmatch(text)
    if single and (unit := symbol(single[2])) and (found := _number(single[1].strip())):
        return found._replace(unit=unit)
    terms = _TERM.findall(text)
    if len(terms) > 1 and not _TERM.sub("", text):
        # "m" is minutes only beside another unit, as in 1h 30m; alone it could be metres.
        units = [symbol("min" if word == "m" else word) or "" for _, word in terms]
        if all(units) and len(set(units)) == len(units):
            each = (
                convert(float(n), unit, "min") for (n, _), unit in zip(terms, units, strict=True)
            )
            return Amount(min(sum(each), 1e308), unit="min")
    return None
