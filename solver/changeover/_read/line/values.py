"""One column of the table of parts: which parts share a value, and what the values mean."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._core.problem import Matrix
from changeover._read.cells.cell import amount, is_blank
from changeover._read.cells.times import Context, NotANumberFault, parse
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, label, listed, quoted
from changeover._read.options import DECIMAL_MARKS, Options

_NUMBER = re.compile(r"\+?(-?(?:0|[1-9][0-9]*))(?:[.,]([0-9]*?)0*)? ?([^\W\d_]*)")
_SIGNED = re.compile(r"([-−+]?)(.*\d)\s*(\D*)", re.DOTALL)
_ERROR = re.compile(r"#[A-Z][A-Z0-9/]*[!?]|#N/[AD]|#NV|###+")
_LONGEST = 400  # characters of a number
_LARGEST = 1e15  # so that no product of a difference and a time overflows
_DECIMAL_COMMA = re.compile(r"(?<![\w,])\d+,\d+(?!,?\d)")  # 3,5 but not 1,2,3 or C1,2
_OTHER_MARK = re.compile(r"\w ?[|+/&] ?\w|\d [A-Za-z]*\d")  # T1|T2, or T1 T2
_LIKE_A_LIST = re.compile(r"[;\n/|+&]|,(?!\d)|(?<!\d),| (?:and|und|i|oraz) ")


def identity(cell: Cell) -> str:
    """What equal values share: letter case and spacing do not count, and 1,5 is 1.50."""
    text = key(cell)
    if len(text) < _LONGEST and (number := _NUMBER.fullmatch(text)):
        whole, fraction, unit = number.groups()
        return f"{whole}.{fraction}{unit}" if fraction else f"{whole}{unit}"
    return text


class Column:
    """`place(i)` is where part i's cell stands. The keys say if it holds lists or numbers.

    `percents` are the parts whose cells a spreadsheet shows as percentages.
    """

    def __init__(
        self,
        name: str,
        cells: Sequence[Cell],
        place: Callable[[int], str],
        delimiter: str | None = None,
        decimal: str | None = None,
        percents: Sequence[int] = (),
    ) -> None:
        self.name, self.cells, self.place = name, cells, place
        self.percents = percents
        self.is_list = self.is_numeric = False
        self.notices: list[str] = []
        self._context, self._options = Context(delimiter=delimiter), Options(decimal=decimal)

    def read_as(self, is_list: bool, is_numeric: bool) -> None:
        """Two attributes may name one column, and read it in different ways."""
        self.is_list, self.is_numeric = is_list, is_numeric
        for cached in ("items", "groups", "spellings", "unsplit"):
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

    @cached_property
    def unsplit(self) -> dict[str, list[int]]:
        """The parts whose value looks like a list, such as "milk; nuts", by each piece of it."""
        having: dict[str, list[int]] = {}
        for part, items in enumerate(self.items):
            for text in filter(_LIKE_A_LIST.search, items.values()):
                for piece in filter(None, map(identity, _LIKE_A_LIST.split(text))):
                    having.setdefault(piece, []).append(part)
        return having

    def fault(self, part: int, predicate: str, suggestion: str = "") -> Fault:
        """A fault of one part's cell, such as that it "is not in the order"."""
        cause = f"{quoted(self.cells[part])} {predicate}."
        return Fault(cause, self.place(part), suggestion=suggestion)

    def check_cells(self, may_be_empty: bool = False) -> None:
        """Refuse the cells that hold no value, where one is needed."""
        faults = []
        for part, cell in enumerate(self.cells):
            if cell == "" and not may_be_empty:
                faults.append(Fault("the cell is empty, but a value is needed.", self.place(part)))
            elif isinstance(cell, str) and _ERROR.fullmatch(cell):
                faults.append(self.fault(part, "is a spreadsheet's error, or a bare formula"))
        if faults:
            raise InputError(*faults)

    def doubts(self) -> list[str]:
        """A notice for each thing that is valid, but may not be what was meant."""
        spelt = {value: text for items in self.items for value, text in items.items()}
        if not spelt:
            return [f"No part has any {'item' if self.is_list else 'value'} in this column."]
        first: dict[str, str] = {}
        alike = []
        for value, text in spelt.items():
            bare = unicodedata.normalize("NFKC", value).rstrip(".,;")
            if first.setdefault(bare, text) != text:
                alike.append(f"{quoted(first[bare])} and {quoted(text)}")
        found = [f"These were read as different values: {listed(alike, 3)}."] if alike else []
        return found + self._commas_in_doubt() + self._other_marks() if self.is_list else found

    def _other_marks(self) -> list[str]:
        """Items that may be lists themselves, such as "T1|T2", or that a bracket has stuck to."""
        is_parted = any(len(items) > 1 for items in self.items)
        for part, items in enumerate(self.items):
            for text in items.values():
                has_half_bracket = text.startswith("[") != text.endswith("]") and len(items) > 1
                if has_half_bracket or (not is_parted and _OTHER_MARK.search(text)):
                    return [
                        f"{self.place(part)}: {quoted(text)} was read as one item. Write a list "
                        "without brackets, and part its items with ;."
                    ]
        return []

    def _commas_in_doubt(self) -> list[str]:
        """In a list, 3,5 is two items. A spreadsheet may have made the one number 3.5 of them."""
        for part, cell in enumerate(self.cells):
            if isinstance(cell, float) and not cell.is_integer():
                return [
                    f"{self.place(part)}: the number {cell:g} was read as one item. If "
                    f"{label(cell).replace('.', ',')} was meant as two, part them with ;."
                ]
            found = _DECIMAL_COMMA.search(cell) if isinstance(cell, str) else None
            if found and DECIMAL_MARKS.get(self._options.decimal or "") != ".":
                whole, fraction = found[0].split(",")
                return [
                    f"{self.place(part)}: {quoted(found[0])} was read as two items, {whole} and "
                    f"{fraction}. Write {whole}.{fraction} for one item, or {whole};{fraction} "
                    "for two."
                ]
        return []

    def numbers(self, parts: Iterable[int]) -> Matrix:
        """The values of these parts as numbers; NaN for an empty cell."""
        values, faults = self._parsed
        parts = list(parts)
        if found := [faults[part] for part in parts if part in faults]:
            raise InputError(*found)
        return values[parts]

    @property
    def is_text(self) -> bool:
        """Whether no cell begins as a number does."""
        return not any(label(cell).lstrip("-−+.,")[:1].isdigit() for cell in self.cells)

    @cached_property
    def _parsed(self) -> tuple[Matrix, dict[int, Fault]]:
        """Unlike a time, a value may be negative, and may have any unit that the others share."""
        signs, digits, units = zip(*map(_split, self.cells), strict=True)
        first_unit = next(filter(None, units), "")
        read = parse(digits, self._context, self._options, self.notices)
        faults = {}
        for part, unit in enumerate(units):
            fault = read.faults.get(digits[part])
            if unit and key(unit) != key(first_unit):
                predicate = f"is not in {quoted(first_unit)}, like the first"
                faults[part] = self.fault(part, predicate, "Use one unit.")
            elif fault and not isinstance(fault, NotANumberFault):
                faults[part] = replace(fault, place=self.place(part))
            elif self.cells[part] != "" and not read.values[part] <= _LARGEST:
                faults[part] = self.fault(part, "is not a number")
        return read.values * signs, faults


class _Measure(NamedTuple):
    """A value such as "-18 °C" in its pieces."""

    sign: int
    digits: Cell
    unit: str = ""


def _split(cell: Cell) -> _Measure:
    """What only a time may be, such as 1:30 or x, gets the digits "?" and so is no number."""
    if isinstance(cell, float):
        return _Measure(-1 if cell < 0 else 1, abs(cell))
    if len(cell) < _LONGEST and (found := _SIGNED.fullmatch(label(cell))):
        digits = found[2].strip()
        if (number := amount(digits)) and not number.unit:
            return _Measure(-1 if found[1] in ("-", "−") else 1, digits, found[3])
        return _Measure(1, "?" if number else cell)
    return _Measure(1, "?" if cell and amount(cell[:_LONGEST]) else cell)
