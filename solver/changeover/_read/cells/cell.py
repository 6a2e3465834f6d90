"""What one cell says, before the rest of the file settles its decimal mark and its unit.

A cell is blank, a time, or text. A time is a number in any spelling, a duration such as "1h 30m" or
"1:30", or a sign for forbidden. The layouts use these three classes to find a table, and `times`
then turns its cells into numbers.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from changeover._core.units import symbol
from changeover._read.cells.units import convert
from changeover._read.files.grid import Cell, label

FORBIDDEN = {"x", "×", "✗", "inf", "+inf", "infinity", "∞", "forbidden", "zakaz", "verboten"}
BLANK = {"", "-", "--", "–", "—", "nan", "na", "n/a", "null", "none"}
CLOCK = "clock"  # the unit of 1:30, whose value is in minutes unless the heading says "mm:ss"
UNCLEAR = " (formatted)"  # ends the text of a workbook's cell whose format cannot be followed
LARGEST = 1e308  # numbers are capped here, since an overflow to `inf` would pass for forbidden

_LONGEST_NUMBER = 400  # characters; the largest float has 309 digits
_LONGEST_COUNT = 19  # digits of a row's number

_PLAIN_SIGNS = str.maketrans(
    "\xa0\u202f\u2009\u2007−’０１２３４５６７８９．，：", "    -'0123456789.,:"
)
_DATE = re.compile(r"\d+[-/]\d+[-/]|\d\d?\.\d\d?\.\d")  # fills a log, so it is ruled out first
# These patterns are compiled on first use, since most files need none of them.
_SIMPLE = r"(?a)(\d*)([.,]?)(\d*)(e[+-]?\d+)?"  # 12,5 or 1.5e3
_GROUPED = r"(?a)([1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?"  # 1 200 or 1.200,5
_CLOCK = r"(?a)(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?"
_ISO = r"(?a)p(?:(\d{1,9})d)?t(?=\d)(?:(\d{1,9})h)?(?:(\d{1,9})m)?(?:(\d{1,9}(?:\.\d+)?)s)?"
_WITH_UNIT = r"(.*[0-9]) ?([^\W\d_]+)\.?"  # 45 min
_TERM = r"([0-9]+) ?([^\W\d_]+)\.? ?"  # either half of 1h 30m


class Code(str):
    """A word that --codes gives a time, so that it counts as one while the layout is sought."""


class Amount(NamedTuple):
    """A number as written. With `doubt`, its `mark` may group thousands instead."""

    value: float
    mark: str = ""  # the decimal mark that the spelling shows
    doubt: bool = False
    unit: str | None = None


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds a sign for nothing, such as a dash."""
    return isinstance(cell, str) and cell.casefold() in BLANK


def is_time(cell: Cell) -> bool:
    """Whether the cell could be a changeover: a number in any spelling, or forbidden."""
    return isinstance(cell, float | Code) or amount(cell) is not None


def is_text(cell: Cell) -> bool:
    """Whether the cell is neither blank nor a time, as most labels and headings are."""
    return not is_blank(cell) and not is_time(cell)


def amount_in(cell: Cell) -> Amount | None:
    """As `amount`, also for a cell that was stored as a number."""
    return amount(cell) if isinstance(cell, str) else Amount(cell)


def with_unit(cell: Cell, unit: Cell) -> Cell:
    """A bare number with the unit that stands elsewhere, written as if it had been typed so."""
    found = amount_in(cell)
    if unit == "" or not found or found.unit or math.isinf(found.value):
        return cell
    digits = label(cell)
    if isinstance(cell, float) and len(repr(cell).partition(".")[2]) == 3:
        digits += "0"  # or a stored 1.234 would look like a thousand
    return f"{digits} {label(unit)}"


def consecutive(cells: Sequence[Cell], *starts: str) -> bool:
    """Whether the cells count up by one, as numbered rows do: from any number, or from `starts`."""
    first = label(cells[0]) if cells else ""
    if not first.isdecimal() or len(first) > _LONGEST_COUNT or (starts and first not in starts):
        return False
    return all(label(cell) == str(i) for i, cell in enumerate(cells, int(first)))


@lru_cache(maxsize=4096)
def amount(cell: str) -> Amount | None:
    """The number in a cell, `inf` for forbidden, or None if it holds neither."""
    if len(cell) > _LONGEST_NUMBER or _DATE.match(cell):
        return None
    if cell.isascii() and cell.isdecimal():
        return Amount(min(float(cell), LARGEST))
    text = label(cell).removeprefix("'").casefold()
    if text in FORBIDDEN:
        return Amount(math.inf)
    if not any(map(str.isdecimal, text)):
        return None
    if not text.isascii():
        text = text.translate(_PLAIN_SIGNS)
    unsigned = text[1:] if text.startswith(("-", "+")) else text
    found = _number(unsigned) or _clock(unsigned) or _with_units(unsigned)
    if found and text.startswith("-"):
        return found._replace(value=-found.value)
    return found


def _number(text: str) -> Amount | None:
    """A number with no unit. One mark before exactly three digits, as in 1,200, is in doubt."""
    if simple := re.fullmatch(_SIMPLE, text):
        whole, mark, fraction, exponent = simple.groups("")
        if not (whole or fraction) or (mark == "," and not fraction):
            return None
        value = min(float(f"{whole}.{fraction}{exponent}"), LARGEST)
        doubt = len(fraction) == 3 and 0 < len(whole) <= 3 and whole[0] != "0" and not exponent
        return Amount(value, mark, doubt)
    if grouped := re.fullmatch(_GROUPED, text):
        whole, separator, mark, fraction = grouped.groups("")
        if mark != separator:
            value = min(float(f"{whole.replace(separator, '')}.{fraction}"), LARGEST)
            # Whoever groups with commas has a decimal point, and the reverse.
            return Amount(value, mark or {",": ".", ".": ","}.get(separator, ""))
    return None


def _clock(text: str) -> Amount | None:
    """A duration written as 1:30, as 2 days, 1:30:00 or as PT1H30M, in minutes."""
    clock = re.fullmatch(_CLOCK, text) or re.fullmatch(_ISO, text)
    if not clock:
        return None
    days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in clock.groups("0"))
    total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return Amount(total / 60, unit=CLOCK if ":" in text else "min")


def _with_units(text: str) -> Amount | None:
    """A number with its unit, or a sum of several such as 1h 30m, which is given in minutes."""
    single = re.fullmatch(_WITH_UNIT, text)
    if single and (unit := symbol(single[2])) and (found := _number(single[1].strip())):
        return found._replace(unit=unit)
    text = re.sub(r"(\dh ?[0-5]\d)$", r"\1m", text)  # 1h30
    terms = re.findall(_TERM, text)
    if len(terms) < 2 or re.sub(_TERM, "", text):
        return None
    minutes: dict[str, float] = {}
    for number, word in terms:
        # "m" is minutes only beside another unit; alone it could be metres.
        unit = "min" if word == "m" else symbol(word)
        if unit is None or unit in minutes:
            return None
        minutes[unit] = convert(float(number), unit, "min")
    return Amount(min(sum(minutes.values()), LARGEST), unit="min")
