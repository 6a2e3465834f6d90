"""One column of the table of parts: which parts share a value, and what the values mean."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from changeover._core.errors import InputError
from changeover._core.problem import Matrix
from changeover._read.cells.cell import amount, is_blank
from changeover._read.cells.times import Context, parse
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, label, listed, quoted
from changeover._read.options import Options

_NUMBER = re.compile(r"\+?(-?(?:0|[1-9][0-9]*))(?:[.,]([0-9]*?)0*)? ?([^\W\d_]*)")
_SIGNED = re.compile(r"([-−+]?)(.*\d)\s*(\D*)", re.DOTALL)
_ERROR = re.compile(r"#[A-Z][A-Z0-9/]*[!?]|#N/[AD]|#NV|###+")
_LONGEST = 400  # characters of a number


def identity(cell: Cell) -> str:
    """What equal values share: letter case and spacing do not count, and 1,5 is 1.50."""
    text = key(cell)
    if len(text) < _LONGEST and (number := _NUMBER.fullmatch(text)):
        return f"{number[1]}{'.' * bool(number[2])}{number[2] or ''}{number[3]}"
    return text


class Column:
    """`place(i)` is where part i's cell stands. The keys say if it holds lists or numbers."""

    def __init__(
        self,
        name: str,
        cells: Sequence[Cell],
        place: Callable[[int], str],
        delimiter: str | None = None,
        decimal: str | None = None,
    ) -> None:
        self.name, self.cells, self.place = name, cells, place
        self.is_list = self.is_numeric = False
        self.notices: list[str] = []
        self._context, self._options = Context(delimiter=delimiter), Options(decimal=decimal)

    def read_as(self, is_list: bool, is_numeric: bool) -> None:
        """Two attributes may name one column, and read it in different ways."""
        self.is_list, self.is_numeric = is_list, is_numeric
        for cached in ("items", "groups", "spellings"):
            vars(self).pop(cached, None)

    @cached_property
    def items(self) -> list[dict[str, str]]:
        """Each cell's items, by identity. Only a list has more than one, and "none" is no item."""
        if self.is_list:
            lists = (map(str.strip, re.split("[;,\n]", label(cell))) for cell in self.cells)
            return [{identity(item): item for item in each if not is_blank(item)} for each in lists]
        known = {cell: identity(cell) for cell in dict.fromkeys(self.cells)}
        doubtful = [c for c in known if isinstance(c, str) and (a := amount(c)) and a.doubt]
        if by_number := list(known) if self.is_numeric else doubtful:
            numbers = dict(zip(self.cells, self._parsed[0].tolist(), strict=True))
            known |= {c: identity(numbers[c]) for c in by_number if math.isfinite(numbers[c])}
        return [{known[cell]: label(cell)} if cell != "" else {} for cell in self.cells]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The parts that share each value, in the table's order."""
        found: dict[frozenset[str], list[int]] = {}
        for part, items in enumerate(self.items):
            found.setdefault(frozenset(items), []).append(part)
        return list(found.values())

    @cached_property
    def spellings(self) -> dict[str, list[int]]:
        """The parts that each spelling of a value, or of a list's item, stands for."""
        having: dict[str, list[int]] = {}
        spelt: dict[str, str] = {}
        for part, items in enumerate(self.items):
            for value, text in (items or {"": ""}).items():
                having.setdefault(value, []).append(part)
                spelt[text] = value
        return {key(text): having[value] for text, value in spelt.items()} | having

    def find(self, value: Cell) -> list[int]:
        """The parts that have a value."""
        return self.spellings.get(key(value)) or self.spellings.get(identity(value), [])

    def fault(self, part: int, cause: str) -> str:
        return f"{self.place(part)}: {quoted(self.cells[part])} {cause}."

    def check_filled(self) -> None:
        """Refuse the cells that hold no value, where one is needed."""
        faults = []
        for part, cell in enumerate(self.cells):
            if cell == "" and not self.is_list:
                faults.append(f"{self.place(part)}: the cell is empty, but a value is needed.")
            elif isinstance(cell, str) and _ERROR.fullmatch(cell):
                faults.append(self.fault(part, "is a spreadsheet's error, or a bare formula"))
        if faults:
            raise InputError(*faults)

    def doubts(self) -> list[str]:
        """What is valid, but more often a slip than meant."""
        spelt = {value: text for items in self.items for value, text in items.items()}
        if self.is_list and not spelt:
            return ["No part has any item in this column."]
        first: dict[str, str] = {}
        alike = []
        for value, text in spelt.items():
            bare = unicodedata.normalize("NFKC", value).rstrip(".,;")
            if first.setdefault(bare, text) != text:
                alike.append(f"{quoted(first[bare])} and {quoted(text)}")
        return [f"These were read as different values: {listed(alike, 3)}."] * bool(alike)

    def numbers(self, parts: Iterable[int]) -> Matrix:
        """The values of these parts as numbers; NaN for an empty cell."""
        values, causes = self._parsed
        parts = list(parts)
        if faults := [self.fault(part, causes[part]) for part in parts if part in causes]:
            raise InputError(*faults)
        return values[parts]

    @property
    def is_text(self) -> bool:
        """Whether no cell begins as a number does."""
        return not any(label(cell).lstrip("-−+.,")[:1].isdigit() for cell in self.cells)

    @cached_property
    def _parsed(self) -> tuple[Matrix, dict[int, str]]:
        """Unlike a time, a value may be negative, and may have any unit that the others share."""
        split = [_split(cell) for cell in self.cells]
        suffixes = [suffix for _, _, suffix in split if suffix]
        read = parse([digits for _, digits, _ in split], self._context, self._options, self.notices)
        causes = {}
        for part, (_, digits, suffix) in enumerate(split):
            if suffix and key(suffix) != key(suffixes[0]):
                causes[part] = f"is not in {quoted(suffixes[0])}, like the first. Use one unit"
            elif self.cells[part] != "" and not read.values[part] <= 1e15:
                causes[part] = read.causes.get(digits, "is not a number").partition("; write")[0]
        return read.values * [sign for sign, _, _ in split], causes


def _split(cell: Cell) -> tuple[int, Cell, str]:
    """The sign, the digits and what follows them."""
    if isinstance(cell, float):
        return -1 if cell < 0 else 1, abs(cell), ""
    if len(cell) < _LONGEST and (found := _SIGNED.fullmatch(label(cell))):
        digits = found[2].strip()
        if (number := amount(digits)) and not number.unit:
            return -1 if found[1] in ("-", "−") else 1, digits, found[3]
        return 1, cell if not number else "?", ""
    return 1, "?" if cell and amount(cell[:_LONGEST]) else cell, ""
