"""Progress on standard error, shown only on a terminal and wiped when the work ends."""

import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager

from changeover._core.text import number, visible


@contextmanager
def status_lines() -> Iterator[Callable[[str], None]]:
    """Give a function that shows its text under a spinner, in place of the last."""
    began, status = time.monotonic(), None

    def show(text: str) -> None:
        nonlocal status
        if not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.text import Text

        heading = f"{time.monotonic() - began:.0f} s; Ctrl-C stops and keeps what was found"
        lines = Text("\n".join([heading, *map(visible, text.split("\n"))]))
        status = status or stack.enter_context(Console(stderr=True).status(lines))
        status.update(lines)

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
