"""A plan as people type it: one series a line, with anything sensible between the parts.

The matrix's own labels drive the reading, so a label may hold a space, a comma or an arrow.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import chain, count, groupby

from changeover._core.errors import FAULTS_SHOWN, did_you_mean
from changeover._read.cells.words import INDEX, LABELS, STEP, key
from changeover._read.cells.words import words as heading_words
from changeover._read.files.grid import quoted
from changeover._read.layouts.table import Remarks

_BETWEEN = r"\s,;|>→⇒➔»\"'“”‘’()\[\]=–—\-"
_NUMBER = r"\d{1,300}(?:[.,]\d{1,300})?(?:e[-+]?\d{1,2})?"
_UNIT = r"(?:\s?(?:min|minutes|h|hours|s|sec))?"
_HEADING = re.compile(r"[^:]{1,40}:(?!\d)|\d{1,5}[.)](?=\s)|[*•]\s")
_ROW_LABEL = r"parts?|products?|order|(?:series|week) ?\d+"
_COST_FIRST = re.compile(rf"({_NUMBER})  +(?=\S.* > )")  # as solve prints a series
_COST_LAST = re.compile(rf"(?:=\s*|\s\()({_NUMBER}){_UNIT}\)?[\s,;]*$")
_TOTAL = re.compile(rf"\"?(?:total|sum)\b[{_BETWEEN}:]*({_NUMBER}){_UNIT}[\s,;\"]*", re.I)


@dataclass(frozen=True)
class Stated:
    """A cost as written, which may be off by `rounding`."""

    value: float
    rounding: float = 0

    def fits(self, cost: float) -> bool:
        return abs(self.value - cost) <= self.rounding + 1e-14 * abs(cost)


@dataclass
class Typed:
    """The series, the costs stated for some of them by index, and a stated total."""

    series: list[list[str]] = field(default_factory=list)
    costs: dict[int, Stated] = field(default_factory=dict)
    total: Stated | None = None
    places: dict[str, str] = field(default_factory=dict)  # where each name first stands
    remarks: Remarks = field(default_factory=Remarks)

    @property
    def opened(self) -> list[list[str]]:
        """The series, without a return to the first part that ends a single one."""
        first, *others = self.series
        return [first[:-1]] if not others and first[1:][-1:] == first[:1] else self.series


def read_lines(lines: Sequence[str], scanner: "Scanner") -> Typed:
    """A name that is no part is kept as typed, for the check to name."""
    typed = Typed()
    for row, line in enumerate((_alike(line).strip() for line in lines), 1):
        total = _TOTAL.fullmatch(line)
        is_aside = (total or line.startswith("#")) and not scanner.known(scanner.words(line)[:1])
        if not is_aside:
            _take_line(typed, row, _without_row_label(line, typed, scanner), scanner)
        elif total:
            typed.total = _stated(total[1])
    return typed


def _without_row_label(line: str, typed: Typed, scanner: "Scanner") -> str:
    """The line without a first cell such as "Series 2", or the series' bare number."""
    found = re.match(rf"({len(typed.series) + 1}|{_ROW_LABEL})[\t,;]", line, re.IGNORECASE)
    return line[found.end() :] if found and scanner.part(found[1]) not in scanner.parts else line


def _take_line(typed: Typed, row: int, line: str, scanner: "Scanner") -> None:
    """Add a line as a series, as more of the last one, or as a title or a footer."""
    words, cost = _series(line, scanner)
    if not words:
        return
    for word in words:
        typed.places.setdefault(word, f"Row {row}")
    follows_series = bool(typed.series) and len(typed.series[-1]) > 1
    may_be_footer = follows_series and len(words) > 1 and not scanner.known(words)
    if (may_be_footer or not typed.series) and _is_title(words, scanner):
        if not {*heading_words(line)} <= LABELS | STEP | INDEX:
            typed.remarks.left_out.append(f"row {row} ({quoted(line, 60)})")
    elif typed.series and line.startswith("> "):  # a long series, continued
        typed.series[-1] += words
    else:
        typed.series.append(words)
        if cost:
            typed.costs[len(typed.series) - 1] = cost


def _is_title(words: list[str], scanner: "Scanner") -> bool:
    """A line as long as a series is taken for one, however badly it is spelt."""
    known, m = scanner.known(words), len(scanner.parts)
    if not known:
        return len(words) > 1 or not scanner.is_near(words[0])
    return 2 * known < min(len(words), m) and len(words) != m


def _series(line: str, scanner: "Scanner") -> tuple[list[str], Stated | None]:
    """The words of a line, without a heading before them or a cost beside them."""
    words, cost = scanner.words(line), None
    # Where the parts are numbers, a cost can look like one; then it makes a part appear twice.
    if scanner.known(words) == len(words) == len(set(words)):
        return words, None
    in_label = words[0].casefold() if scanner.known(words[:1]) else ""
    if (heading := _HEADING.match(line)) and heading[0].strip('"').casefold() not in in_label:
        line = line[heading.end() :].strip()
    if found := _COST_FIRST.match(line):
        line, cost = line[found.end() :], _stated(found[1])
    elif (found := _COST_LAST.search(line)) and ("=" in found[0] or not scanner.known([found[1]])):
        line, cost = line[: found.start()], _stated(found[1])
    return scanner.words(line), cost


def _stated(number: str) -> Stated:
    """A cost, which may be off by half of its last digit."""
    digits, _, exponent = number.lower().replace(",", ".").partition("e")
    last_place = 10.0 ** (int(exponent or 0) - len(digits.partition(".")[2]))
    return Stated(float(f"{digits}e{exponent or 0}"), last_place / 2)


def _alike(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _key(label: str) -> str:
    return " ".join(_alike(label).split())


class Scanner:
    """Finds the parts in a line, longest label first."""

    def __init__(self, parts: Sequence[str]) -> None:
        self.labels, self.parts = parts, set(parts)
        self._spelt = {_key(part).replace('"', '""'): part for part in parts}
        self._spelt |= {_key(part): part for part in parts}
        folded = Counter(map(key, parts))
        self._folded = {key(part): part for part in parts if folded[key(part)] == 1}
        self._letters = all(len(label) == 1 for label in folded)
        self._searches = count()  # for a nearest name, which are slow
        labels = sorted(filter(None, self._spelt), key=len, reverse=True)
        known = "|".join(r"[^\S\t]+".join(map(re.escape, label.split())) for label in labels)
        self._word = re.compile(rf"(?:{known})(?![^{_BETWEEN}])|[^{_BETWEEN}]+", re.IGNORECASE)
        # Where labels hold spaces or dashes, so may a misspelt one; other marks end any name.
        held = set("".join(labels))
        self._compound = any(re.search(f"[{_BETWEEN}]", label) for label in labels)
        self._mark = re.compile(f"[\t{''.join(set(',;|>→⇒➔»') - held)}]")

    def words(self, line: str) -> list[str]:
        """The parts, and whatever stands between them."""
        return [word for piece in self._mark.split(line) for word in self._names(piece)]

    def known(self, words: Sequence[str]) -> int:
        """How many of the words are parts."""
        return sum(word in self.parts for word in words)

    def part(self, name: str) -> str:
        """The part as the matrix spells it, or else the name itself."""
        if name in self.parts:
            return name
        return self._spelt.get(_key(name)) or self._folded.get(key(name), name)

    def is_near(self, name: str) -> bool:
        """Whether a name is a misspelt part, and not a title."""
        labels = self._folded if next(self._searches) < FAULTS_SHOWN else ()
        return bool(get_close_matches(key(name), labels, n=1, cutoff=0.75))

    def hint(self, name: str) -> str:
        """The nearest part, for the first few names only."""
        return did_you_mean(name, self.labels) if next(self._searches) < FAULTS_SHOWN else ""

    def _names(self, piece: str) -> list[str]:
        """The names in a piece of a line. Unknown words in a row are one misspelt name."""
        spans = [(found, self._parts_in(found[0])) for found in self._word.finditer(piece)]
        words = [word for _, words in spans for word in words]
        if not self._compound or self.known(words) == len(words):
            return words
        if self.known(words) == 1 and self._is_longer(whole := _trimmed(piece), words):
            return [whole]
        words = []
        for known, run in groupby(spans, lambda span: bool(self.known(span[1]))):
            found, parts = zip(*run, strict=True)
            text = piece[found[0].start() : found[-1].end()]
            if known:
                words += chain(*parts)
            elif any(parts):
                words.append(f"{text})" if text.count("(") > text.count(")") else text)
        return words

    def _is_longer(self, piece: str, words: list[str]) -> bool:
        """Whether one label was found only as a piece of another, which is misspelt."""
        found = next(key(word) for word in words if word in self.parts)
        holders = [label for label in self._folded if found in label]
        return get_close_matches(key(piece), holders, n=1, cutoff=0.75) not in ([], [found])

    def _parts_in(self, word: str) -> list[str]:
        """The part that a word is, or its letters if those are parts, as in "ABCDEF"."""
        word = self.part(word)
        bare = word if word in self.parts else self.part(word.rstrip("."))
        letters = [*map(self.part, bare)] if self._letters else []
        slips = len(letters) // 3 if len(letters) >= len(self.parts) else 0
        run_together = len(letters) > 1 and self.known(letters) + slips >= len(letters)
        if run_together:
            return letters
        return [bare] if bare else []


def _trimmed(text: str) -> str:
    return text.strip(" \"'“”‘’[]-–—=,;")
