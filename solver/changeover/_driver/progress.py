"""Telling how far the work is: on a status line that is redrawn, and in the log.

Long work calls `clock.check()` often. The two functions here give a clock whose checks also look at
the state of the work, so no search has to know who is listening:

- `following` is for a search, whose state is each mode's best plan and bound;
- `reporting` is for any other work, whose state is a few words.

Both write to the logger `changeover`, at level INFO. It is silent unless `--log`, or the user's own
set-up of `logging`, asks for that level.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from changeover._core.clock import Clock
from changeover._core.log import LOGGER
from changeover._core.text import number, visible

_QUIET_AT_FIRST = 0.4  # seconds before the first status line, so that quick work shows none
_REDRAW_EVERY = 0.2  # seconds; faster than this, nobody can read it
_LOG_EVERY = 5.0  # seconds without news, after which the log shows that the work goes on

_subject: ContextVar[str] = ContextVar("subject", default="")


class Standing(NamedTuple):
    """The best plan's cost so far and the bound, in the user's unit.

    `cost` is `inf` while there is no plan, and `bound` is `inf` once it is proved that none exists.
    """

    cost: float = math.inf
    bound: float = 0.0


Standings = Mapping[str, Standing]  # by mode
Progress = Callable[[Standings], None]  # draws the status line of a search


class _Timer:
    """Tells when something that recurs is due."""

    def __init__(self, every: float, at_first: float | None = None) -> None:
        self._every = every
        self._due = time.monotonic() + (every if at_first is None else at_first)

    def restart(self) -> None:
        self._due = time.monotonic() + self._every

    def is_due(self) -> bool:
        """Whether it is time. If so, the next period starts."""
        due = time.monotonic() >= self._due
        if due:
            self.restart()
        return due


def reporting(clock: Clock, show: Callable[[str], None] | None, words: Callable[[], str]) -> Clock:
    """This clock, whose checks give the `words` to `show` often, and to the log now and then."""
    logs = LOGGER.isEnabledFor(logging.INFO)
    redraw, heartbeat = _Timer(_REDRAW_EVERY, _QUIET_AT_FIRST), _Timer(_LOG_EVERY)

    def look() -> None:
        if show and redraw.is_due():
            show(words())
        if logs and heartbeat.is_due():
            log(clock, words())

    return _also_calling(clock, look) if show or logs else clock


@contextmanager
def following(
    clock: Clock, progress: Progress | None, standings: Callable[[], Standings]
) -> Iterator[Clock]:
    """This clock, whose checks give the standings to `progress`, and log each that has improved.

    The standings are looked at once more when the block ends, so the log ends with the answer.
    """
    search_log = _SearchLog(clock) if LOGGER.isEnabledFor(logging.INFO) else None
    redraw = _Timer(_REDRAW_EVERY, _QUIET_AT_FIRST)

    def look() -> None:
        if progress and redraw.is_due():
            progress(standings())
        if search_log:
            search_log.update(standings())

    yield _also_calling(clock, look) if progress or search_log else clock
    if search_log:
        search_log.update(standings())


@contextmanager
def logging_about(subject: str) -> Iterator[None]:
    """Name the subject in each line of the log, for a command that solves many things in turn."""
    token = _subject.set(subject)
    try:
        yield
    finally:
        _subject.reset(token)


def log(clock: Clock, words: str, **fields: object) -> None:
    """Log one line, after the seconds that the command has taken. `fields` go into the record."""
    seconds, subject = clock.elapsed(), _subject.get()
    line = "; ".join(words.splitlines())
    if subject:
        line = f"{subject}: {line}"
    fields |= {"seconds": seconds, "subject": subject}
    LOGGER.info("%7.2f s  %s", seconds, visible(line), extra=fields)


class _SearchLog:
    """Logs each standing that has changed, and those that are still open when nothing has."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._heartbeat = clock, _Timer(_LOG_EVERY)
        self._logged: dict[str, Standing] = {}

    def update(self, standings: Standings) -> None:
        modes = [m for m, now in standings.items() if now != self._logged.get(m, Standing())]
        if modes:
            self._heartbeat.restart()
        elif self._heartbeat.is_due():
            still_open = [mode for mode, now in standings.items() if now.bound < now.cost]
            modes = still_open or list(standings)  # while all are proved, the check is running
        for mode in modes:
            self._logged[mode] = standings[mode]
            self._write(mode, *standings[mode])

    def _write(self, mode: str, cost: float, bound: float) -> None:
        nodes, gap = self._clock.tally.nodes, None
        if bound == math.inf:
            state = "no plan exists"
        elif cost == math.inf:
            state = f"plan {'none yet':<10} bound {number(bound):<10}"
        else:
            gap = max(0.0, 1 - bound / cost) if cost else 0.0
            state = f"plan {number(cost):<10} bound {number(bound):<10} gap {gap:.2%}"
        fields = {"mode": mode, "plan": cost, "bound": bound, "gap": gap, "nodes": nodes}
        log(self._clock, f"{mode:<9} {state:<44} nodes {nodes:,}", **fields)


def _also_calling(clock: Clock, look: Callable[[], None]) -> Clock:
    """Whoever already watches this clock goes on watching."""
    outer = clock.on_check
    if outer is None:
        return clock.calling(look)

    def both() -> None:
        outer()
        look()

    return clock.calling(both)
