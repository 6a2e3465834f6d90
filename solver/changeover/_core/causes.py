"""Why a changeover takes its time, where the matrix was made from attributes."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, Protocol

from changeover._core.problem import Matrix, Problem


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

    def of(self, before: str, after: str) -> list[Cause]:
        """The items of one changeover. Their times add up to the changeover's."""

    def scaled(self, attribute: str, factor: float, parts: Sequence[str]) -> Matrix:
        """The matrix of these parts, with all the times of one attribute multiplied."""

    def converted(self, factor: Fraction) -> "Causes":
        """The same, with every time multiplied."""


def what_changes(causes: Causes, before: str, after: str) -> str:
    """As a run sheet says it: "shade black to white, pack 1 l to 5 l"."""
    return ", ".join(cause.words for cause in causes.of(before, after) if cause.words)


def converted(problem: Problem, factor: Fraction | float, unit: str | None) -> Problem:
    """The problem in another unit, with its rules and causes."""
    ratio = Fraction(factor).limit_denominator(10**9)  # a sixtieth, and not the float nearest it
    times = problem.times * ratio.numerator / ratio.denominator
    causes = problem._causes and problem._causes.converted(ratio)
    return replace(problem, times=times, unit=unit, _causes=causes)
