"""What a spreadsheet's number format says of the number under it."""

import operator
import re
from typing import NamedTuple

from changeover._core.units import symbol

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
BUILT_IN_PERCENTS = (9, 10)


class Section(NamedTuple):
    """One of a format's parts between semicolons."""

    condition: tuple[str, float] | None
    unit: str = ""
    is_date: bool = False
    unclear: bool = False  # it shows a unit, but not of the number as stored
    unquoted: bool = False  # the unit's letters also pass for those of a clock
    is_percent: bool = False  # it shows a hundred times the number


def sections(code: str) -> list[Section]:
    """The sections that show numbers; none if they say nothing about them."""
    groups: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):
        if token == ";":
            groups.append([])
        else:
            groups[-1].append(token)
    found = [_section(tokens) for tokens in groups[:3]]
    return found if any(each.unit or each.is_date or each.is_percent for each in found) else []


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


class _Tokens(NamedTuple):
    """A section's tokens, by what they do."""

    condition: tuple[str, float] | None
    text: str  # what is shown as it stands, with a space for each code
    codes: str  # what stands for digits or for the fields of a date, in lower case


def _sorted(tokens: list[str]) -> _Tokens:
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
    return _Tokens(condition, text, codes)


def _section(tokens: list[str]) -> Section:
    condition, text, codes = _sorted(tokens)
    shows_digits = re.search(r"[0#?]", re.sub(r"s\]?[.,]0+", "s", codes))  # ss.00 is a clock
    if not shows_digits:
        return Section(condition, is_date=_shows_date(codes))
    units = shown_units(text)
    if not units:
        return Section(condition, is_percent="%" in codes)
    scaled = re.search(r"%|[0#?],+(?![0#?,])", codes)  # a last comma divides by a thousand
    unclear = bool(scaled) or len(set(map(symbol, units))) > 1
    return Section(condition, units[0], unclear=unclear, unquoted=units[0].lower() in codes)


def _shows_date(codes: str) -> bool:
    """An m is a month, except beside h or s. Within a clock, a d counts whole days."""
    codes = re.sub(r"am/pm|a/p", "", codes)
    is_clock = re.search("[hs]|\\[m", codes)
    without_minutes = re.sub(r"(?<=h)\W*mm?|mm?\W*(?=s)|\[m+\]", "", codes)
    return bool(re.search("[ym]" if is_clock else "[ymd]", without_minutes))
