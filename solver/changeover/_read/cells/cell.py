"""What one cell says, before the rest of the file settles its separators and its unit."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from changeover._read.cells.units import convert, symbol
from changeover._read.files.grid import Cell, label

FORBIDDEN = {"x", "×", "✗", "inf", "+inf", "infinity", "∞", "forbidden", "zakaz", "verboten"}
BLANK = {"", "-", "--", "–", "—", "nan", "na", "n/a", "null", "none"}
CLOCK = "clock"

_PLAIN_SIGNS = str.maketrans(
    "\xa0\u202f\u2009\u2007−’０１２３４５６７８９．，：", "    -'0123456789.,:"
)
# Compiled on first use, since most files need none of them.
_SIMPLE = r"(?a)(\d*)([.,]?)(\d*)(e[+-]?\d+)?"
_GROUPED = r"(?a)([1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?:([.,])(\d+))?"
_CLOCK = r"(?a)(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?"
_WITH_UNIT = r"(.*[0-9]) ?([^\W\d_]+)\.?"
_TERM = r"([0-9]+) ?([^\W\d_]+)\.? ?"
_ISO = r"(?a)p(?:(\d{1,9})d)?t(?=\d)(?:(\d{1,9})h)?(?:(\d{1,9})m)?(?:(\d{1,9}(?:\.\d+)?)s)?"


class Code(str):
    """A word that --codes gives a time, so that it counts as one while the layout is sought."""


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
    return isinstance(cell, float | Code) or amount(cell) is not None


def is_text(cell: Cell) -> bool:
    return not is_blank(cell) and not is_time(cell)


def amount_in(cell: Cell) -> Amount | None:
    return amount(cell) if isinstance(cell, str) else Amount(cell)


def with_unit(cell: Cell, unit: Cell) -> Cell:
    """A bare number with the unit that stands elsewhere, written as if it had been typed so."""
    found = amount_in(cell)
    if unit == "" or not found or found.unit or math.isinf(found.value):
        return cell
    # A fourth decimal keeps a stored 1.234 from looking like a thousand.
    stored = isinstance(cell, float) and len(repr(cell).partition(".")[2]) == 3
    return f"{label(cell)}{'0' * stored} {label(unit)}"


def consecutive(cells: Sequence[Cell], *starts: str) -> bool:
    """Whether the cells count up by one, as numbered rows do: from any number, or from `starts`."""
    first = label(cells[0]) if cells else ""
    if not first.isdecimal() or len(first) >= 20 or (starts and first not in starts):
        return False
    return all(label(cell) == str(i) for i, cell in enumerate(cells, int(first)))


@lru_cache(maxsize=4096)
def amount(cell: str) -> Amount | None:
    """The number in a cell, `inf` for forbidden, or None."""
    if len(cell) > 400:
        return None
    if cell.isascii() and cell.isdecimal():
        return Amount(min(float(cell), 1e308))
    text = label(cell).removeprefix("'").casefold()
    if text in FORBIDDEN:
        return Amount(math.inf)
    if not any(map(str.isdecimal, text)):
        return None
    if not text.isascii():
        text = text.translate(_PLAIN_SIGNS)
    unsigned = text[1:] if text.startswith(("-", "+")) else text
    found = _number(unsigned) or _duration(unsigned)
    return found._replace(value=-found.value) if found and text.startswith("-") else found


def _number(text: str) -> Amount | None:
    if simple := re.fullmatch(_SIMPLE, text):
        whole, mark, fraction, exponent = simple.groups("")
        if not (whole or fraction) or (mark == "," and not fraction):
            return None
        # An overflow must not pass for forbidden.
        value = min(float(f"{whole}.{fraction}{exponent}"), 1e308)
        doubt = len(fraction) == 3 and 0 < len(whole) <= 3 and whole[0] != "0" and not exponent
        return Amount(value, mark, doubt)
    if grouped := re.fullmatch(_GROUPED, text):
        whole, separator, mark, fraction = grouped.groups("")
        if mark != separator:
            value = min(float(f"{whole.replace(separator, '')}.{fraction}"), 1e308)
            return Amount(value, mark or {",": ".", ".": ","}.get(separator, ""))
    return None


def _duration(text: str) -> Amount | None:
    if clock := re.fullmatch(_CLOCK, text) or re.fullmatch(_ISO, text):
        days, hours, minutes, seconds = (float(n.replace(",", ".")) for n in clock.groups("0"))
        total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
        return Amount(total / 60, unit=CLOCK if ":" in text else "min")
    single = re.fullmatch(_WITH_UNIT, text)
    if single and (unit := symbol(single[2])) and (found := _number(single[1].strip())):
        return found._replace(unit=unit)
    text = re.sub(r"(\dh ?[0-5]\d)$", r"\1m", text)  # 1h30
    terms = re.findall(_TERM, text)
    if len(terms) > 1 and not re.sub(_TERM, "", text):
        # "m" is minutes only beside another unit, as in 1h 30m; alone it could be metres.
        units = [symbol("min" if word == "m" else word) or "" for _, word in terms]
        if all(units) and len(set(units)) == len(units):
            each = (
                convert(float(n), unit, "min") for (n, _), unit in zip(terms, units, strict=True)
            )
            return Amount(min(sum(each), 1e308), unit="min")
    return None
