"""What a line file knows beyond its matrix: its table of parts, and why each time is what it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

from changeover._core.problem import Matrix


@dataclass(frozen=True)
class PartTable:
    """A line file's table of parts. Parts go by name, so this serves every sub-programme."""

    # Each column by its heading, with each part's cell as it was read: text, a number that a
    # workbook stored, or "" if it is empty. The column of names is among them.
    columns: Mapping[str, Mapping[str, str | float]]
    descriptions: Mapping[str, str]  # from the column that `describe` names; none is empty
    delimiter: str | None = None  # of a text file; it and `decimal` settle what 1,200 means
    decimal: str | None = None


class Cause(NamedTuple):
    """One item, such as ("shade", "shade black to white", 36, "down 20 + 4 × 4 per step")."""

    name: str  # an attribute, or "base time", "measured time" or "exceptions"
    words: str  # what changes; empty unless this is an attribute
    time: float  # 0 for a job done beside a longer one, or overruled by an exception
    working: str = ""


class Causes(Protocol):
    """Parts go by name, so this serves every sub-programme. Times are in the problem's unit."""

    @property
    def attributes(self) -> tuple[str, ...]: ...

    def values_of(self, part: str) -> dict[str, str]:
        """The part's value of each attribute, as the table of parts spells it."""

    def of(self, before: str, after: str) -> list[Cause]:
        """The items of one changeover. Their times add up to the changeover's."""

    def scaled(self, attribute: str, factor: float, parts: Sequence[str]) -> Matrix:
        """The matrix of these parts, with all the times of one attribute multiplied."""

    def converted(self, factor: Fraction) -> "Causes":
        """The same, with every time multiplied."""


def what_changes(causes: Causes, before: str, after: str) -> str:
    """As a run sheet says it: "shade black to white, pack 1 l to 5 l"."""
    return ", ".join(cause.words for cause in causes.of(before, after) if cause.words)
