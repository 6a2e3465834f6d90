"""What a command shows on standard error while it works: a spinner, and the lines of --log.

The spinner appears only on a terminal, and is wiped when the work ends. Log lines stay, and
scroll up above it.
"""

import logging
import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from changeover._core.text import number, visible
from changeover._shell.console import tell

if TYPE_CHECKING:
    from rich.text import Text

_WAY_OUT = "Ctrl-C stops and keeps the best plan so far"
_PATIENCE = 3.0  # seconds, before a terminal that cannot be redrawn is told the way out


class _Status:
    """The text beside the spinner: the seconds so far, the way out, and the latest state."""

    def __init__(self, way_out: str, stack: ExitStack) -> None:
        self._way_out = way_out
        self._stack = stack  # ends the spinner
        self._began = time.monotonic()
        self._text = ""
        self._announced = False

    def show(self, text: str) -> None:
        """Put this text in the place of the last. The first call starts the spinner."""
        self._text = text
        if self._announced or not sys.stderr.isatty():
            return
        from rich.console import Console

        console = Console(stderr=True)
        if console.is_interactive:
            self._stack.enter_context(console.status(self))
            self._announced = True
        elif time.monotonic() - self._began >= _PATIENCE:
            tell(f"{self._way_out}.")
            self._announced = True

    def __rich__(self) -> "Text":
        """Rich calls this at each turn of the spinner, so the seconds go on in a silent step."""
        from rich.text import Text

        heading = f"{time.monotonic() - self._began:.0f} s; {self._way_out}"
        return Text("\n".join([heading, *map(visible, self._text.split("\n"))]))


@contextmanager
def status_lines(way_out: str = _WAY_OUT) -> Iterator[Callable[[str], None]]:
    """Give a function that shows its text under a spinner, in place of the last."""
    with ExitStack() as stack:
        yield _Status(way_out, stack).show


def search_words(state: Mapping[str, tuple[float, float]]) -> str:
    """A line for each mode, from the cost of its best plan so far and its bound."""
    lines = []
    for mode, (best, bound) in state.items():
        if bound == math.inf:
            lines.append(f"{mode:<9}none exists")
        elif best == math.inf:
            lines.append(f"{mode:<9}no plan yet, bound {number(bound)}")
        else:
            gap = max(0.0, 1 - bound / best) if best else 0.0
            lines.append(f"{mode:<9}best {number(best)}, bound {number(bound)}, gap {gap:.2%}")
    return "\n".join(lines)


class LogLines(logging.Handler):
    """Prints the records of --log on whatever standard error is at that moment.

    While the spinner turns, Rich stands in for that stream and prints above the spinner. A
    `StreamHandler` would hold on to the real stream, and write across it.
    """

    def emit(self, record: logging.LogRecord) -> None:
        tell(self.format(record))
