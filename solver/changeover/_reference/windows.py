"""Evidence for plans too large for the whole recursion: no short stretch can be improved."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from changeover._reference.paths import Order, PathTable, Pause, Times, behind_start, no_pause
from changeover._reference.rules import StepRules

WIDTH = 10  # consecutive parts, of which the two outer ones stay in place
_TOGETHER = 128


def better_stretch(
    times: Times,
    orders: Iterable[Sequence[int]],
    pause: Pause = no_pause,
    rules: StepRules | None = None,
) -> tuple[Order, Order] | None:
    """A stretch of one of the orders, and a shorter order of it. The times must be whole.

    The orders must keep the rules. Then so does any new order of a stretch that keeps those among
    its own parts, since its outer parts stay in place.
    """
    seen: set[Order] = set()
    for order in orders:
        pause()
        width = min(WIDTH, len(order), len(times))
        every = (tuple(order[at : at + width]) for at in range(len(order) - width + 1))
        stretches = [stretch for stretch in every if stretch not in seen and width > 3]
        seen.update(stretches)
        for at in range(0, len(stretches), _TOGETHER):
            parts = np.array(stretches[at : at + _TOGETHER]).T
            least = _through(times, parts, rules, pause)[1].min(axis=0)
            saving = times[parts[:-1], parts[1:]].sum(axis=0) - least
            if saving.max() > 0:
                return _reordered(times, stretches[at + int(saving.argmax())], rules)
    return None


def _through(
    times: Times, parts: NDArray[np.intp], rules: StepRules | None, pause: Pause = no_pause
) -> tuple[PathTable, Times]:
    """The table of a stretch's inner parts, and the stretch's cost with each of them last."""
    steps, first, bars = behind_start(times, parts, rules)
    inner = None if bars is None else bars[:-1, :-1]
    table = PathTable(steps[:-1, :-1], first[:-1], inner, pause=pause)
    totals = table.least[:, -1] + steps[:-1, -1]
    if bars is not None:
        totals[bars[:-1, -1] & (table.least.shape[1] - 1) != 0] = np.inf
    return table, totals


def _reordered(times: Times, stretch: Order, rules: StepRules | None) -> tuple[Order, Order]:
    start, *inner, end = stretch
    table, totals = _through(times, np.array(stretch), rules)
    order = next(table.orders((1 << len(inner)) - 1, int(totals.argmin())))
    return stretch, (start, *(inner[node] for node in order), end)
