"""Parts that can change places without changing any time. Their pairs have the same Z."""

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.task import Pair
from changeover._search.ledger import Ledger


class Twins:
    """Passes what is known of one pair on to the pairs of its parts' twins."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, times = ledger, ledger.times
        alike: dict[bytes, list[list[int]]] = {}
        self._groups: list[list[int]] = []
        for part, signature in enumerate(np.hstack([np.sort(times), np.sort(times.T)])):
            groups = alike.setdefault(signature.tobytes(), [])
            group = next((g for g in groups[:8] if _interchangeable(times, g[0], part)), [])
            if not group:
                groups.append(group)
            group.append(part)
            self._groups.append(group)

    def first(self, pair: Pair) -> Pair:
        """The same two parts for all pairs that are twins."""
        return self._groups[pair[0]][0], self._groups[pair[1]][0]

    def share_bound(self, pair: Pair) -> None:
        lower, block = self._ledger.lower, np.ix_(self._groups[pair[0]], self._groups[pair[1]])
        if pair[0] != pair[1]:
            lower[block] = np.maximum(lower[block], lower[pair])

    def borrow_series(self, pair: Pair) -> None:
        """Give the pair the best series of its twins, with their ends swapped for its own."""
        starts, ends = self._groups[pair[0]], self._groups[pair[1]]
        upper = self._ledger.upper[np.ix_(starts, ends)]
        if pair[0] != pair[1] and upper.min() < self._ledger.upper[pair]:
            row, column = divmod(int(upper.argmin()), len(ends))
            order = list(self._ledger.order(starts[row], ends[column]))
            for place, part in zip((0, -1), pair, strict=True):
                order[order.index(part)], order[place] = order[place], part
            self._ledger.record(tuple(order))


def _interchangeable(times: Matrix, a: int, b: int) -> bool:
    swapped = np.arange(len(times))
    swapped[[a, b]] = b, a
    return bool((times[a] == times[b, swapped]).all() and (times[:, a] == times[swapped, b]).all())
