"""Progress on standard error, shown only on a terminal and wiped when the work ends."""

import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from changeover._core.text import number, visible

if TYPE_CHECKING:
    from rich.text import Text

_WAY_OUT = "Ctrl-C stops and keeps the best plan so far"
_PATIENCE = 3.0  # seconds, before a terminal that cannot be redrawn is told of it


class _Lines:
    """Drawn anew with each turn of the spinner, so the seconds go on in a step that is silent."""

    def __init__(self, way_out: str) -> None:
        self.began, self.text, self._way_out = time.monotonic(), "", way_out

    def __rich__(self) -> "Text":
        from rich.text import Text

        heading = f"{time.monotonic() - self.began:.0f} s; {self._way_out}"
        return Text("\n".join([heading, *map(visible, self.text.split("\n"))]))


@contextmanager
def status_lines(way_out: str = _WAY_OUT) -> Iterator[Callable[[str], None]]:
    """Give a function that shows its text under a spinner, in place of the last."""
    lines, shown = _Lines(way_out), False

    def show(text: str) -> None:
        nonlocal shown
        lines.text = text
        if shown or not sys.stderr.isatty():
            return
        from rich.console import Console

        console = Console(stderr=True)
        if shown := console.is_interactive:
            stack.enter_context(console.status(lines))
        elif shown := time.monotonic() - lines.began >= _PATIENCE:
            print(f"{way_out}.", file=sys.stderr)

    with ExitStack() as stack:
        yield show


def search_words(state: Mapping[str, tuple[float, float]]) -> str:
    """Each mode's best plan, bound and gap."""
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
