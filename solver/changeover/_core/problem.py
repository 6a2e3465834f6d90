"""The problem: the parts and their changeover times, validated once and never changed.

Every computation starts from a `Problem`, and none checks it again. This module also finds parts
by the names that users type, and cuts a problem down to the parts that are to be made.
"""

from __future__ import annotations

import csv
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import Fault, InputError, did_you_mean, faults_of, notice
from changeover._core.options.declaration import flag
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown

if TYPE_CHECKING:
    import pandas as pd

    from changeover._core.causes import Causes, PartTable

MAX_PARTS = 1000  # in one solve; the search's time and memory are measured up to this size
MAX_TIME = 1e300  # so that no sum of times overflows

_NAMES_SHOWN = 8  # as many as fit a line or two of a message

Matrix = NDArray[np.float64]
Names = str | Iterable[object] | None


@dataclass(frozen=True, eq=False, repr=False)
class Problem(Shown):
    """Parts, and `times[i, j]` to change over from part i to part j.

    A forbidden changeover is `inf`. The diagonal of `times` is stored as 0. What stood there counts
    only with `joint_time="diagonal"`.
    """

    parts: tuple[str, ...]
    times: Matrix
    unit: str | None = None
    _: KW_ONLY
    _rules: Rules = field(default_factory=Rules, repr=False)  # those that its file states
    _causes: Causes | None = field(default=None, repr=False)  # a line file knows them
    _part_table: PartTable | None = field(default=None, repr=False)  # if a line file names one
    # What its line file says of a joint: a time in `unit`, or "diagonal". The option overrides it.
    _joint_time: float | str | None = field(default=None, repr=False)
    _origin: str | None = field(default=None, repr=False)  # file and sheet, for a report to name
    # Each part's time to itself as it was read, in `unit`: NaN where that was no time, and None if
    # the source has no diagonal. Unless one is given for each part, it is taken from `times`.
    _diagonal: NDArray[np.float64] | None = field(default_factory=lambda: np.empty(0), repr=False)

    def __post_init__(self) -> None:
        parts, times = _as_square(self.parts, self.times)
        diagonal = self._diagonal
        if diagonal is not None and len(diagonal) != len(parts):
            # Attributes give times between different parts only.
            diagonal = times.diagonal() if self._causes is None else None
        object.__setattr__(self, "_diagonal", None if diagonal is None else _only_times(diagonal))

        np.fill_diagonal(times, 0)
        _check(parts, times)
        times += 0.0  # -0.0 would print with its sign
        times.flags.writeable = False
        object.__setattr__(self, "parts", parts)
        object.__setattr__(self, "times", times)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A problem that was pickled before diagonals were kept has none."""
        super().__setstate__({"_diagonal": None, **state})

    def to_frame(self) -> pd.DataFrame:
        """The times, with row = from and column = to."""
        import pandas as pd

        return pd.DataFrame(
            self.times.copy(),
            index=pd.Index(self.parts, name="from"),
            columns=pd.Index(self.parts, name="to"),
        )


def _as_square(parts: Iterable[object], times: object) -> tuple[tuple[str, ...], Matrix]:
    """The parts as text, and a copy of the times with a row and a column for each."""
    try:
        names = tuple(map(str, parts))
    except TypeError:
        raise InputError(f"The parts are a list of names, not {parts!r}.") from None
    try:
        matrix = np.array(times, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"The times are not a matrix of numbers: {error}") from None
    if not names:
        raise InputError("There are no parts.")
    if matrix.shape != (len(names), len(names)):
        raise InputError(f"{len(names)} parts need a square matrix, not {matrix.shape}.")
    return names, matrix


def _check(parts: Sequence[str], times: Matrix) -> None:
    """Refuse every repeated name, and every entry that is neither a time nor `inf`."""
    faults = [
        Fault(f"Part {part!r} is named {n} times.") for part, n in Counter(parts).items() if n > 1
    ]
    valid = (times >= 0) & ((times <= MAX_TIME) | np.isinf(times))
    for i, j in np.argwhere(~valid):
        cause = f"{times[i, j]:g} is not a time from 0 to {MAX_TIME:g}."
        faults.append(Fault(cause, place=f"From {parts[i]!r} to {parts[j]!r}"))
    if faults:
        raise InputError(*faults)


def _only_times(diagonal: NDArray[np.float64]) -> NDArray[np.float64]:
    """A read-only copy, with NaN in place of fillers such as -1 and `inf`."""
    values = np.asarray(diagonal, dtype=np.float64)
    kept = np.where((values >= 0) & (values <= MAX_TIME), values + 0.0, np.nan)
    kept.flags.writeable = False
    return kept


def converted(problem: Problem, factor: Fraction | float, unit: str | None) -> Problem:
    """The problem in another unit: every time that it holds is multiplied by `factor`."""
    ratio = Fraction(factor).limit_denominator(10**9)  # a sixtieth, and not the float nearest it
    diagonal, joint_time = problem._diagonal, problem._joint_time
    if isinstance(joint_time, int | float):
        joint_time = joint_time * ratio.numerator / ratio.denominator
    return replace(
        problem,
        times=problem.times * ratio.numerator / ratio.denominator,
        unit=unit,
        _joint_time=joint_time,
        _causes=problem._causes and problem._causes.converted(ratio),
        _diagonal=None if diagonal is None else diagonal * ratio.numerator / ratio.denominator,
    )


def folded(name: str) -> str:
    """A name without its letter case and its spacing."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def position(parts: Sequence[str], name: object, place: str) -> int:
    """Find a part as typed, or else ignoring spacing and case where that is unambiguous.

    `place` tells where the name was given, such as "--drop", if it proves to be no part's.
    """
    label = str(name)
    for typed in (label, label.strip()):
        if typed in parts:
            return parts.index(typed)
    sought = folded(label)
    alike = [i for i, part in enumerate(parts) if folded(part) == sought]
    if len(alike) == 1:
        return alike[0]
    hint = did_you_mean(label, parts)
    if not hint:
        full_stop = "" if len(parts) > _NAMES_SHOWN else "."
        hint = f"The parts are {_first_names(parts)}{full_stop}"
    raise InputError(Fault(f"there is no part {label!r}.", place=place, suggestion=hint))


def positions(parts: Sequence[str], names: str | Iterable[object], place: str) -> list[int]:
    """Find several parts, given as a list or as one CSV line; all faults are raised together."""
    if isinstance(names, str):
        names = [names] if names in parts else _split(names)
    found: list[int] = []
    faults: list[Fault] = []
    for name in names:
        try:
            found.append(position(parts, name, place))
        except InputError as error:
            faults += faults_of(error)
    if faults:
        raise InputError(*faults)
    return found


def names_in(names: Names) -> tuple[str, ...]:
    """Every label that `positions` could look for."""
    if isinstance(names, str):
        return (names, *_split(names))
    return () if names is None else tuple(map(str, names))


def tell_of_repeats(named: Iterable[str], place: str) -> None:
    """Give a notice if a part is listed twice, since it was probably meant to be made twice."""
    if repeated := [part for part, n in Counter(named).items() if n > 1]:
        notice(
            f"{place} names {_first_names(repeated)} more than once, but a series makes each part "
            "once. To make a part twice, give it a second row and column under another name, "
            "or a second row in a line file's parts."
        )


def _first_names(names: Sequence[str]) -> str:
    shown = ", ".join(map(repr, names[:_NAMES_SHOWN]))
    return f"{shown}, ..." if len(names) > _NAMES_SHOWN else shown


def _split(line: str) -> list[str]:
    rows = csv.reader(line.splitlines(), skipinitialspace=True)
    return [name for row in rows for name in row if name.strip()]


def restricted(problem: Problem, kept: Sequence[int]) -> Problem:
    """The problem on the parts at these positions, with their times and the rules among them."""
    labels = tuple(problem.parts[i] for i in kept)
    return replace(
        problem,
        parts=labels,
        times=problem.times[np.ix_(kept, kept)],
        _rules=problem._rules.among(labels),
        _diagonal=None if problem._diagonal is None else problem._diagonal[list(kept)],
    )


def sub_programme(problem: Problem, parts: Names = None, drop: Names = None) -> Problem:
    """The problem on `parts` without `drop`, in the problem's own order, ready for one solve."""
    everything = range(len(problem.parts))
    chosen = everything if parts is None else positions(problem.parts, parts, flag("parts"))
    tell_of_repeats((problem.parts[i] for i in chosen), flag("parts"))
    dropped = [] if drop is None else positions(problem.parts, drop, flag("drop"))
    kept = sorted(set(chosen) - set(dropped))
    if not kept:
        raise InputError(f"{flag('parts')} and {flag('drop')} leave no part to make.")
    if len(kept) > MAX_PARTS:
        cause = f"{len(kept):,} parts are more than the {MAX_PARTS:,} that one solve takes."
        raise InputError(Fault(cause, suggestion=f"Choose a sub-programme with {flag('parts')}."))
    return problem if len(kept) == len(everything) else restricted(problem, kept)
