"""What a spreadsheet's number format says of the number under it."""

import operator
import re
from typing import NamedTuple

from changeover._read.cells.units import symbol

# Quoted text, an escaped sign, padding or a fill, a bracket, a word, or any one sign.
_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]?|(?i:general|e[+-])|[^\W\d_]+|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_HOLDS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
# Formats that a file names by number alone; those from 27 up are East Asian and Thai.
BUILT_IN_DATES = (*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58, *range(71, 75))
UNCLEAR = " (formatted)"  # ends the text of a cell whose format cannot be followed


class Section(NamedTuple):
    """One of a format's parts between semicolons."""

    condition: tuple[str, float] | None
    unit: str = ""
    is_date: bool = False
    unclear: bool = False  # it shows a unit, but not of the number as stored
    unquoted: bool = False  # the unit's letters also pass for those of a clock


def sections(code: str) -> list[Section]:
    """The sections that show numbers; none if they say nothing about them."""
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    found = [_section(tokens) for tokens in groups[:3]]
    return found if any(each.unit or each.is_date for each in found) else []


def section_for(value: float, found: list[Section]) -> Section:
    """The section that shows a time. With no conditions, the first is for positive numbers."""
    for each in found:
        if each.condition is None or _HOLDS[each.condition[0]](value, each.condition[1]):
            return each
    return Section(None)


def shown_units(text: str) -> list[str]:
    """The units of time among the words that are shown beside a number."""
    words = re.findall(r"(?<![/\w])[^\W\d_]+", re.sub(r"\d", " ", text))
    return [word for word in words if symbol(word)]


def _section(tokens: list[str]) -> Section:
    condition, text, codes = None, "", ""
    for token in tokens:
        if limit := _CONDITION.fullmatch(token):
            condition = limit[1], float(limit[2])
        elif token.startswith("[$"):  # a currency sign, which may be any text, and a locale
            text += token[2:].rstrip("]").partition("-")[0]
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif token[0] not in "[_*" or re.fullmatch(r"(?i)\[(h+|m+|s+)\]", token):
            codes += "0" if token.lower() in ("general", "e+", "e-") else token.lower()
            text += token if symbol(token) or token == "/" else " "
    # The zeros of ss.00 are a clock's.
    if not re.search(r"[0#?]", re.sub(r"s\]?[.,]0+", "s", codes)):
        codes = re.sub(r"am/pm|a/p", "", codes)
        clock = re.search("[hs]|\\[m", codes)
        no_minutes = re.sub(r"(?<=h)\W*mm?|mm?\W*(?=s)|\[m+\]", "", codes)
        return Section(condition, is_date=bool(re.search("[ym]" if clock else "[ymd]", no_minutes)))
    units = shown_units(text)
    if not units:
        return Section(condition)
    scaled = re.search(r"%|[0#?],+(?![0#?,])", codes)
    unclear = bool(scaled) or len(set(map(symbol, units))) > 1
    return Section(condition, units[0], unclear=unclear, unquoted=units[0].lower() in codes)
