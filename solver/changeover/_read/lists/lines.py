"""A plan as people type it: one series a line, with anything sensible between the parts.

The matrix's own labels drive the reading, so a label may hold a space, a comma or an arrow.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field

from changeover._core.errors import InputError, notice
from changeover._read.lists.claims import Stated

_BETWEEN = r"\s,;|>→⇒➔»\"'“”‘’()\[\]=–—\-"
_NUMBER = r"\d{1,300}(?:[.,]\d{1,300})?(?:e[-+]?\d{1,2})?"
_UNIT = r"(?:\s?(?:min|minutes|h|hours|s|sec))?"
_HEADING = re.compile(r"[^:]{1,40}:(?!\d)|\d{1,5}[.)](?=\s)")
_COST_FIRST = re.compile(rf"({_NUMBER})  +(?=\S.* > )")  # as solve prints a series
_COST_LAST = re.compile(rf"(?:=\s*|\s\()({_NUMBER}){_UNIT}\)?[\s,;]*$")
_TOTAL = re.compile(rf"\"?(?:total|sum)\b[{_BETWEEN}:]*({_NUMBER}){_UNIT}[\s,;\"]*", re.I)


@dataclass
class Typed:
    """The series, the costs stated for some of them by index, and a stated total."""

    series: list[list[str]] = field(default_factory=list)
    costs: dict[int, Stated] = field(default_factory=dict)
    total: Stated | None = None


def read_series(text: str, parts: Sequence[str]) -> Typed:
    """A word that is no part is kept as typed, for the check to name."""
    scanner, typed = _Scanner(parts), Typed()
    for at, line in enumerate(map(str.strip, _alike(text).split("\n")), 1):
        if line.startswith("#") and not scanner.known(scanner.words(line)[:1]):
            continue
        if (total := _TOTAL.fullmatch(line)) and not scanner.known(scanner.words(line)[:1]):
            typed.total = _stated(total[1])
            continue
        words, cost = _series(line, scanner)
        if words and not typed.series and _is_title(scanner.known(words), len(words), len(parts)):
            notice(f"Line {at} of the plan was left out as a title: {line[:60]!r}.")
        elif words and typed.series and line.startswith("> "):  # a long series, continued
            typed.series[-1] += words
        elif words:
            typed.series.append(words)
            if cost:
                typed.costs[len(typed.series) - 1] = cost
    if not typed.series:
        some = ", ".join(map(repr, parts[:8])) + (", ..." if len(parts) > 8 else ".")
        raise InputError(f"No line is a series of the matrix's parts, which are {some}")
    if len(parts) > 1 and all(len(series) == 1 for series in typed.series):
        return Typed([[part for (part,) in typed.series]], total=typed.total)  # a column
    return typed


def _is_title(known: int, n_words: int, m: int) -> bool:
    """A line as long as a series is taken for one, however badly it is spelt."""
    return not known or (2 * known < min(n_words, m) and n_words != m)


def _series(line: str, scanner: "_Scanner") -> tuple[list[str], Stated | None]:
    """The words of a line, without a heading before them or a cost beside them."""
    words, cost = scanner.words(line), None
    # Where the parts are numbers, a cost can look like one; then it makes a part appear twice.
    if scanner.known(words) == len(words) == len(set(words)):
        return words, None
    if (heading := _HEADING.match(line)) and not scanner.holds_colon(line):
        line = line[heading.end() :].strip()
    if found := _COST_FIRST.match(line):
        line, cost = line[found.end() :], _stated(found[1])
    elif (found := _COST_LAST.search(line)) and ("=" in found[0] or not scanner.known([found[1]])):
        line, cost = line[: found.start()], _stated(found[1])
    return scanner.words(line), cost


def _stated(number: str) -> Stated:
    digits, _, exponent = number.lower().replace(",", ".").partition("e")
    last_place = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return Stated(float(f"{digits}e{exponent or 0}"), last_place / 2)


def _alike(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _key(label: str) -> str:
    return " ".join(_alike(label).split())


class _Scanner:
    """Finds the parts in a line, longest label first."""

    def __init__(self, parts: Sequence[str]) -> None:
        self._parts = set(parts)
        self._spelt = {_key(part).replace('"', '""'): part for part in parts}
        self._spelt |= {_key(part): part for part in parts}
        folded = [_key(part).lower() for part in parts]
        self._folded = {k: p for k, p in zip(folded, parts, strict=True) if folded.count(k) == 1}
        self._letters = all(len(label) == 1 for label in folded)
        labels = sorted(filter(None, self._spelt), key=len, reverse=True)
        known = "|".join(r"[^\S\t]+".join(map(re.escape, label.split())) for label in labels)
        self._word = re.compile(rf"(?:{known})(?![^{_BETWEEN}])|[^{_BETWEEN}]+", re.IGNORECASE)

    def words(self, line: str) -> list[str]:
        words = []
        for word in self._word.findall(line):
            word = self._part(word)
            bare = word if word in self._parts else self._part(word.rstrip("."))
            letters = [*map(self._part, bare)] if self._letters else []
            slips = len(letters) // 3 if len(letters) >= len(self._parts) else 0
            run_together = len(letters) > 1 and self.known(letters) + slips >= len(letters)
            words += letters if run_together else [bare] * bool(bare)
        return words

    def known(self, words: Sequence[str]) -> int:
        return sum(word in self._parts for word in words)

    def holds_colon(self, line: str) -> bool:
        """Whether the line begins with a label that has a colon of its own."""
        return any(":" in word and word in self._parts for word in self.words(line)[:1])

    def _part(self, word: str) -> str:
        key = _key(word)
        return self._spelt.get(key) or self._folded.get(key.lower(), word)
