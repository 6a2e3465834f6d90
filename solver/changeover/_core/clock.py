"""One deadline for a whole command, which Ctrl-C brings forward to now."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace


class Stopped(Exception):
    """Time ran out, or the user pressed Ctrl-C. What was found so far stays valid."""


@dataclass
class Tally:
    """What a solve has done so far, for `--stats` and `--log`. No decision depends on it."""

    lp_solves: int = 0
    milp_solves: int = 0
    nodes: int = 0  # of all branch-and-bound trees
    cuts: int = 0  # rows added to an LP or a MILP
    pairs_solved: int = 0  # entries of Z that a Stage I search or MILP of their own has proved


@dataclass(frozen=True)
class Clock:
    """Long work calls `check` often. Derived clocks share their interrupt and their tally."""

    deadline: float = math.inf
    on_check: Callable[[], None] | None = None
    interrupt: threading.Event = field(default_factory=threading.Event)
    tally: Tally = field(default_factory=Tally)
    started: float = field(default_factory=time.monotonic)

    @classmethod
    def lasting(cls, seconds: float | None) -> Clock:
        """A clock that runs out `seconds` from now, or never."""
        return cls(math.inf if seconds is None else time.monotonic() + float(seconds))

    @property
    def interrupted(self) -> bool:
        return self.interrupt.is_set()

    def elapsed(self) -> float:
        """The seconds since the first clock of this family was made."""
        return time.monotonic() - self.started

    def remaining(self) -> float:
        """The seconds that are left: 0 after Ctrl-C, and `inf` without a limit."""
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    def check(self) -> None:
        """Raise `Stopped` if the work must end."""
        if self.on_check:
            self.on_check()
        if not self.remaining():
            raise Stopped

    def share(self, fraction: float) -> Clock:
        """A clock for a fraction of the time that is left."""
        return self.allowing(self.remaining() * fraction)

    def allowing(self, seconds: float) -> Clock:
        """A clock that runs out so many seconds from now, whatever this one has left."""
        return replace(self, deadline=time.monotonic() + float(seconds))

    def at_least(self, seconds: float) -> Clock:
        """This clock, lengthened if need be: for small work without which there is no answer."""
        return replace(self, deadline=max(self.deadline, time.monotonic() + seconds))

    def extended(self, seconds: float) -> Clock:
        return replace(self, deadline=self.deadline + seconds)

    def afford(self, seconds: float) -> None:
        """Raise `Stopped` rather than begin a step that cannot be stopped and would overrun."""
        self.check()
        if seconds > self.remaining() + 0.5:
            raise Stopped

    def calling(self, on_check: Callable[[], None] | None) -> Clock:
        """This clock, calling `on_check` at each check; that is how progress gets shown."""
        return replace(self, on_check=on_check)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Let the first Ctrl-C stop the clock, and a second raise as usual."""
        ours = threading.current_thread() is threading.main_thread()
        if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def stop(*_: object) -> None:
            self.interrupt.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
