"""Where a horizon has no schedule, find the first period or stretch of periods that is the cause.

If some periods in a row have no schedule, neither has any longer stretch that holds them. So two
bisections find the cause: for the first period up to which there is none, and then for the latest
period from which there is still none.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.horizon import Horizon
from changeover._core.rules.stated import listed
from changeover._search.pairs import BackEnd
from changeover._search.schedule import has_schedule, searches_for

_BARRED = "is forbidden or breaks a rule"
_LEAST_SECONDS = 1.0  # for the cause, even if the proof has used up the time limit


def cause_of_no_schedule(horizon: Horizon, set_for: str | None, clock: Clock) -> str:
    """A sentence for a horizon in whole ticks that is proved to have no schedule."""
    try:
        return _cause(horizon, set_for, clock.at_least(_LEAST_SECONDS))
    except Stopped:
        return "No schedule exists. The search for the period that is the cause was stopped."


def _cause(horizon: Horizon, set_for: str | None, clock: Clock) -> str:
    """Find the shortest stretch without a schedule, of those that end first, and name it."""
    searches, names = searches_for(horizon, BackEnd(), clock), horizon.names
    # A stretch of a schedule that repeats may run past the last period into the first ones.
    row = list(range(len(names))) * (2 if horizon.repeat else 1)

    def fails(stretch: Sequence[int], *, set_up: bool = False) -> bool:
        return not has_schedule(horizon.stretch(stretch, set_up=set_up), searches, clock)

    last = bisect_left(range(len(row)), True, key=lambda k: fails(row[: k + 1], set_up=True))
    if last == len(row):
        return (
            f"The schedule cannot repeat: no way through the periods ends {names[-1]!r} with a "
            f"part from which {names[0]!r} can start as it did before."
        )
    row = row[: last + 1]
    if not fails(row):
        up_to = "" if last == 0 else f" that leads through to {names[last]!r}"
        return (
            f"The period {names[0]!r} cannot start from {set_for!r}, which the machine is set up "
            f"for: the changeover to the first part of every order{up_to} is forbidden."
        )
    length = 1 + bisect_left(range(len(row)), True, key=lambda k: fails(row[-k - 1 :]))
    return _sentence(horizon, row[-length:])


def _sentence(horizon: Horizon, stretch: Sequence[int]) -> str:
    """Say that these periods have no schedule, though any fewer of them have."""
    first, last = horizon.names[stretch[0]], horizon.names[stretch[-1]]
    if len(stretch) == 1:
        task = horizon.periods[stretch[0]].task
        why = task.excluded.get("path") or f"Every order of {listed(task.parts)} {_BARRED}."
        return f"The period {first!r} has no order. {why}"
    if len(stretch) > 2:
        return (
            f"The periods from {first!r} to {last!r} cannot follow each other: every way through "
            f"them {_BARRED}."
        )
    earlier, later = (horizon.periods[k].members for k in stretch)
    shared = np.intersect1d(earlier, later).tolist()
    no_joint = [horizon.parts[at] for at in shared if horizon.between[at, at] == np.inf]
    joints = f" The rules allow no joint at {listed(no_joint)}." if no_joint else ""
    return (
        f"The period {last!r} cannot follow {first!r}: every step from a part that can end "
        f"{first!r} to one that can start {last!r} {_BARRED}.{joints}"
    )
