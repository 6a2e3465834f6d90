"""Evidence for a plan that is too large for the whole recursion: no short stretch can be improved.

A window is a stretch of consecutive parts of a series. Its two outer parts stay in place, and the
recursion finds the best order of those between them. A shorter order refutes a claim of optimality.
That there is none proves nothing, but a search with a fault seldom passes.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._reference.paths import (
    Order,
    PathTable,
    Pause,
    StepRules,
    Times,
    behind_start,
    no_pause,
)

WIDTH = 10  # parts in a window; each one more doubles the work, which is now small beside a search
_NARROWEST = 4  # parts; a narrower window has only one order
_AT_ONCE = 128  # windows in one table, which then still fits the cache


class Improvement(NamedTuple):
    """A stretch of a series, and a shorter order of the same parts with the same ends."""

    stretch: Order
    shorter: Order


def better_stretch(
    times: Times,
    orders: Iterable[Sequence[int]],
    pause: Pause = no_pause,
    rules: StepRules | None = None,
) -> Improvement | None:
    """A window of one of the orders that can be improved, if there is one. Times must be whole.

    The orders must keep the rules. Then so does any new order of a window that keeps the rules
    among its own parts, since its outer parts stay in place.
    """
    seen: set[Order] = set()
    for order in orders:
        pause()
        width = min(WIDTH, len(order), len(times))
        if width < _NARROWEST:
            continue
        every = (tuple(order[at : at + width]) for at in range(len(order) - width + 1))
        stretches = [stretch for stretch in every if stretch not in seen]
        seen.update(stretches)
        for at in range(0, len(stretches), _AT_ONCE):
            parts = np.array(stretches[at : at + _AT_ONCE]).T  # a column for each window
            _, by_last_inner = _solve_windows(times, parts, rules, pause)
            saving = times[parts[:-1], parts[1:]].sum(axis=0) - by_last_inner.min(axis=0)
            if saving.max() > 0:
                return _improved(times, stretches[at + int(saving.argmax())], rules)
    return None


def _solve_windows(
    times: Times, parts: NDArray[np.intp], rules: StepRules | None, pause: Pause = no_pause
) -> tuple[PathTable, Times]:
    """The table of a window's inner parts, and the window's cost with each of them last."""
    steps, first, bars = behind_start(times, parts, rules)
    inner_bars = None if bars is None else bars[:-1, :-1]
    table = PathTable(steps[:-1, :-1], first[:-1], inner_bars, pause=pause)
    all_inner = table.least.shape[1] - 1
    totals = table.least[:, all_inner] + steps[:-1, -1]
    if bars is not None:
        totals[bars[:-1, -1] & all_inner != 0] = np.inf
    return table, totals


def _improved(times: Times, stretch: Order, rules: StepRules | None) -> Improvement:
    start, *inner, end = stretch
    table, totals = _solve_windows(times, np.array(stretch), rules)
    order = next(table.orders((1 << len(inner)) - 1, int(totals.argmin())))
    return Improvement(stretch, (start, *(inner[node] for node in order), end))
