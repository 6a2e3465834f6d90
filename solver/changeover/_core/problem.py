"""The validated, immutable input of every computation."""

from __future__ import annotations

import csv
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import InputError, did_you_mean, notice
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown

if TYPE_CHECKING:
    import pandas as pd

    from changeover._core.causes import Causes

MAX_PARTS = 1000  # in one solve
MAX_TIME = 1e300  # so that no sum of times overflows

Matrix = NDArray[np.float64]
Names = str | Iterable[object] | None


@dataclass(frozen=True, eq=False, repr=False)
class Problem(Shown):
    """Parts, and `times[i, j]` to change over from part i to part j.

    A forbidden changeover is `inf`. The diagonal is ignored and stored as 0.
    """

    parts: tuple[str, ...]
    times: Matrix
    unit: str | None = None
    _: KW_ONLY
    _rules: Rules = field(default_factory=Rules, repr=False)  # those that its file states
    _causes: Causes | None = field(default=None, repr=False)  # a line file knows them
    _origin: str | None = field(default=None, repr=False)  # file and sheet, for a report to name

    def __post_init__(self) -> None:
        try:
            parts = tuple(map(str, self.parts))
        except TypeError:
            raise InputError(f"The parts are a list of names, not {self.parts!r}.") from None
        try:
            times = np.array(self.times, dtype=np.float64, order="C")
        except (TypeError, ValueError) as error:
            raise InputError(f"The times are not a matrix of numbers: {error}") from None
        if not parts:
            raise InputError("There are no parts.")
        if times.shape != (len(parts), len(parts)):
            raise InputError(f"{len(parts)} parts need a square matrix, not {times.shape}.")
        np.fill_diagonal(times, 0)
        faults = [
            f"Part {part!r} is named {n} times." for part, n in Counter(parts).items() if n > 1
        ]
        valid = (times >= 0) & ((times <= MAX_TIME) | np.isinf(times))
        faults += [
            f"From {parts[i]!r} to {parts[j]!r}: {times[i, j]:g} is not a time "
            f"from 0 to {MAX_TIME:g}."
            for i, j in np.argwhere(~valid)
        ]
        if faults:
            raise InputError(*faults)
        times += 0.0  # -0.0 would print with its sign
        times.flags.writeable = False
        object.__setattr__(self, "parts", parts)
        object.__setattr__(self, "times", times)

    def to_frame(self) -> pd.DataFrame:
        """The times, with row = from and column = to."""
        import pandas as pd

        return pd.DataFrame(
            self.times.copy(),
            index=pd.Index(self.parts, name="from"),
            columns=pd.Index(self.parts, name="to"),
        )


def folded(name: str) -> str:
    """A name without its letter case and its spacing."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def position(parts: Sequence[str], name: object, place: str) -> int:
    """Find a part as typed, or else ignoring spacing and case where that is unambiguous."""
    label = str(name)
    for typed in (label, label.strip()):
        if typed in parts:
            return parts.index(typed)
    sought = folded(label)
    alike = [i for i, part in enumerate(parts) if folded(part) == sought]
    if len(alike) == 1:
        return alike[0]
    some = ", ".join(map(repr, parts[:8])) + (", ..." if len(parts) > 8 else ".")
    hint = did_you_mean(label, parts) or f" The parts are {some}"
    raise InputError(f"{place}: there is no part {label!r}.{hint}")


def positions(parts: Sequence[str], names: str | Iterable[object], place: str) -> list[int]:
    """Find several parts, given as a list or as one CSV line; all faults are raised together."""
    if isinstance(names, str):
        names = [names] if names in parts else _split(names)
    found: list[int] = []
    faults: list[str] = []
    for name in names:
        try:
            found.append(position(parts, name, place))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return found


def names_in(names: Names) -> tuple[str, ...]:
    """Every label that `positions` could look for."""
    if isinstance(names, str):
        return (names, *_split(names))
    return () if names is None else tuple(map(str, names))


def tell_of_repeats(named: Iterable[str], place: str) -> None:
    """A part that is listed twice was probably meant to be made twice."""
    if repeated := [repr(part) for part, n in Counter(named).items() if n > 1]:
        some = ", ".join(repeated[:8]) + ", ..." * (len(repeated) > 8)
        notice(
            f"{place} names {some} more than once, but a series makes each part once. "
            "To make a part twice, give it a second row and column under another name, "
            "or a second row in a line file's parts."
        )


def _split(line: str) -> list[str]:
    rows = csv.reader(line.splitlines(), skipinitialspace=True)
    return [name for row in rows for name in row if name.strip()]


def sub_programme(problem: Problem, parts: Names = None, drop: Names = None) -> Problem:
    """The problem on `parts` without `drop`, in the problem's own order, ready for one solve."""
    everything = range(len(problem.parts))
    chosen = everything if parts is None else positions(problem.parts, parts, "--parts")
    tell_of_repeats((problem.parts[i] for i in chosen), "--parts")
    kept = sorted(
        set(chosen) - set(() if drop is None else positions(problem.parts, drop, "--drop"))
    )
    if not kept:
        raise InputError("--parts and --drop leave no part to make.")
    if len(kept) > MAX_PARTS:
        raise InputError(
            f"{len(kept):,} parts are more than the {MAX_PARTS:,} that one solve takes. "
            "Choose a sub-programme with --parts."
        )
    if len(kept) == len(everything):
        return problem
    labels = tuple(problem.parts[i] for i in kept)
    times, rules = problem.times[np.ix_(kept, kept)], problem._rules.among(labels)
    return replace(problem, parts=labels, times=times, _rules=rules)
