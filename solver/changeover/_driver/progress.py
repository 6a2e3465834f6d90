"""Progress at a pace that people can read."""

import time
from collections.abc import Callable, Mapping
from typing import TypeVar

from changeover._core.clock import Clock

State = TypeVar("State")
# Hears, a few times a second, each mode's best cost per series and its bound.
Progress = Callable[[Mapping[str, tuple[float, float]]], None]

_QUIET = 0.4  # seconds before the first report, so that quick work shows none
_EVERY = 0.2


def reporting(
    clock: Clock, progress: Callable[[State], None] | None, state: Callable[[], State]
) -> Clock:
    """This clock, whose checks tell `progress` the state a few times a second."""
    due = time.monotonic() + _QUIET

    def report() -> None:
        nonlocal due
        if progress and time.monotonic() >= due:
            due = time.monotonic() + _EVERY
            progress(state())

    return clock.calling(progress and report)
