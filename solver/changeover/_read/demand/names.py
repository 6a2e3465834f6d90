"""The ways in which a demand may name a line's parts."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from changeover._core.errors import did_you_mean
from changeover._core.problem import Problem
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, label


@dataclass(frozen=True, eq=False)
class Naming:
    """One name for every part: its label, or its cell in one column of the line's parts."""

    heading: str  # of that column; empty for the labels of a matrix
    _exact: Mapping[str, str]
    _loose: Mapping[str, str | None]  # None where a loose spelling fits several parts

    @classmethod
    def of(cls, heading: str, names: Mapping[str, Cell]) -> "Naming":
        """From each part's name."""
        loose: dict[str, str | None] = {}
        for part, name in names.items():
            loose[loosely(name)] = None if loosely(name) in loose else part
        return cls(heading, {label(name): part for part, name in names.items()}, loose)

    def part(self, cell: Cell) -> str | None:
        """The part of this name. Case, spacing and leading zeros count only to tell parts apart."""
        return self._exact.get(label(cell)) or self._loose.get(loosely(cell))

    def n_parts(self, cells: Iterable[Cell]) -> int:
        """How many different parts these cells name."""
        return len({self.part(cell) for cell in set(cells)} - {None})

    def suggestion(self, cell: Cell) -> str:
        """The nearest name to one that is unknown, or else what the names look like."""
        example = next(iter(self._exact))
        return did_you_mean(label(cell), self._exact) or f"Its parts have names like {example!r}."


def namings_of(problem: Problem) -> list[Naming]:
    """The parts' labels, and then each column of a line file's table that tells them all apart."""
    labels: dict[str, Cell] = {part: part for part in problem.parts}
    own_heading, others = "", []
    for heading, column in problem._part_table.columns.items() if problem._part_table else ():
        names = {part: column.get(part, "") for part in problem.parts}
        distinct = {key(name) for name in names.values()} - {""}
        if all(label(name) == part for part, name in names.items()):
            own_heading = heading
        elif len(distinct) == len(names):
            others.append(Naming.of(heading, names))
    return [Naming.of(own_heading, labels), *others]


def loosely(cell: Cell) -> str:
    """A name without what exports change: case, spacing, and zeros as in 007100 or 7100.0."""
    name = unicodedata.normalize("NFKC", key(cell))
    whole_number = re.fullmatch(r"0*(\d+)(?:\.0)?", name)
    return whole_number[1] if whole_number else name
