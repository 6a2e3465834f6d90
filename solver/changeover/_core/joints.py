"""What a joint costs: the time to go on with the same part from one series to the next.

In the paper that is 0, which is the cycle's whole gain. `--joint-time` states another time, either
one for all parts or each part's own, from the diagonal of the matrix.
"""

from collections.abc import Sequence

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.options import DIAGONAL, flag
from changeover._core.problem import MAX_TIME, Matrix, Problem
from changeover._core.rules.stated import listed
from changeover._core.text import plain
from changeover._core.units import Duration

JointTime = float | str | None  # a time in the matrix's unit, DIAGONAL, or None for no time


def stated_joint_time(given: float | str | None, unit: str | None) -> JointTime:
    """The option's value as it stands under a result's `constraints`: "0.5 h" becomes 30."""
    duration = Duration.read(given)
    if duration is None:
        return given
    return plain(duration.in_unit(unit, flag("joint_time"))) if duration.value else None


def joint_time_of(problem: Problem, given: float | str | None) -> JointTime:
    """The joint time that holds: the option's, and otherwise the line file's.

    A 0 that overrules the file's time stays 0, so that a result's `constraints` show it.
    """
    stated = stated_joint_time(problem._joint_time if given is None else given, problem.unit)
    return 0 if stated is None and problem._joint_time else stated


def joint_times(problem: Problem, parts: Sequence[str], stated: JointTime) -> Matrix:
    """The time of a joint at each of these parts of the problem."""
    if stated == DIAGONAL:
        return _diagonal_of(problem, parts)
    time = float(stated or 0)
    if time > MAX_TIME:
        raise InputError(
            Fault(f"{time:g} is above the limit of {MAX_TIME:g}.", place=flag("joint_time"))
        )
    return np.full(len(parts), time)


def _diagonal_of(problem: Problem, parts: Sequence[str]) -> Matrix:
    """Each part's time on the diagonal. A cell without one is refused rather than guessed."""
    diagonal = problem._diagonal
    if diagonal is None:
        cause = "this input has no times on a diagonal."
        way_out = f"Give one time for all parts, as in {flag('joint_time', '10')}."
        raise InputError(Fault(cause, place=flag("joint_time", DIAGONAL), suggestion=way_out))
    place = {part: at for at, part in enumerate(problem.parts)}
    times = diagonal[[place[part] for part in parts]]
    lacking = [part for part, time in zip(parts, times, strict=True) if not 0 <= time <= MAX_TIME]
    if lacking:
        cause = f"the diagonal has no time for {listed(lacking)}."
        way_out = f"Write 0 where a joint is free. To bar a joint, use {flag('no_joint')}."
        raise InputError(Fault(cause, place=flag("joint_time", DIAGONAL), suggestion=way_out))
    return times
