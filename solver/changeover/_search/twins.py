"""Parts that can change places without changing any time. Their pairs have the same Z."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from changeover._core.problem import Matrix
from changeover._core.task import Pair
from changeover._search.z_bounds import ZBounds


class Twins:
    """Passes what is known of one pair on to the pairs of its parts' twins."""

    def __init__(self, z_bounds: ZBounds) -> None:
        self._ledger, m = z_bounds, len(z_bounds.times)
        marks = z_bounds.rules.marks() if z_bounds.rules else np.zeros((m, 0))
        of_part = {part: each for each in classes_of(z_bounds.times, marks) for part in each}
        self._groups = [of_part[part] for part in range(m)]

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


def classes_of(times: Matrix, marks: NDArray[Any]) -> list[list[int]]:
    """The parts in classes of twins, whose rows of `marks` are equal too."""
    alike: dict[bytes, list[list[int]]] = {}
    classes = []
    for part, signature in enumerate(np.hstack([np.sort(times), np.sort(times.T), marks])):
        candidates = alike.setdefault(signature.tobytes(), [])
        twins = next((c for c in candidates[:8] if _interchangeable(times, c[0], part)), [])
        if not twins:
            candidates.append(twins)
            classes.append(twins)
        twins.append(part)
    return classes


def twin_numbers(times: Matrix, marks: NDArray[Any] | None = None) -> NDArray[np.intp]:
    """For each part, the number of its class."""
    numbers = np.zeros(len(times), dtype=np.intp)
    for number, twins in enumerate(classes_of(times, times[:, :0] if marks is None else marks)):
        numbers[twins] = number
    return numbers


def _interchangeable(times: Matrix, a: int, b: int) -> bool:
    swapped = np.arange(len(times))
    swapped[[a, b]] = b, a
    return bool((times[a] == times[b, swapped]).all() and (times[:, a] == times[swapped, b]).all())
