"""Evidence for plans too large for the whole recursion: no short stretch can be improved."""

from collections.abc import Iterable, Sequence

import numpy as np

from changeover._reference.paths import Order, PathTable, Pause, Times, no_pause

WIDTH = 10  # consecutive parts, of which the two outer ones stay in place
_TOGETHER = 128


def better_stretch(
    times: Times, orders: Iterable[Sequence[int]], pause: Pause = no_pause
) -> tuple[Order, Order] | None:
    """A stretch of one of the orders, and a shorter order of it. The times must be whole."""
    seen: set[Order] = set()
    for order in orders:
        pause()
        width = min(WIDTH, len(order), len(times))
        every = (tuple(order[at : at + width]) for at in range(len(order) - width + 1))
        stretches = [stretch for stretch in every if stretch not in seen and width > 3]
        seen.update(stretches)
        for at in range(0, len(stretches), _TOGETHER):
            parts = np.array(stretches[at : at + _TOGETHER]).T
            start, inner, end = parts[0], parts[1:-1], parts[-1]
            table = PathTable(times[inner[:, None], inner], times[start, inner], pause)
            least = (table.least[:, -1] + times[inner, end]).min(axis=0)
            saving = times[parts[:-1], parts[1:]].sum(axis=0) - least
            if saving.max() > 0:
                return _reordered(times, stretches[at + int(saving.argmax())])
    return None


def _reordered(times: Times, stretch: Order) -> tuple[Order, Order]:
    start, *inner, end = stretch
    table = PathTable(times[np.ix_(inner, inner)], times[start, inner])
    last = int((table.least[:, -1] + times[inner, end]).argmin())
    order = next(table.orders((1 << len(inner)) - 1, last))
    return stretch, (start, *(inner[node] for node in order), end)
