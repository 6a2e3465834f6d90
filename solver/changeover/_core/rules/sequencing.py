"""Sequencing rules as a search takes them: on parts that are numbered from 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from changeover._core.rules.stated import unimplied

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Sequencing:
    """`before[a, b]` puts a somewhere before b, and each row of `together` is a group.

    `before` has no loop, and is closed: under transitivity, and in that a part outside a group
    that precedes or follows one member does so for all. A group has from 2 to m − 1 parts.
    """

    before: Mask
    together: Mask
    no_joint: Mask

    def marks(self) -> NDArray[np.uint8]:
        """A row for each part, the same for parts that `before` and `together` treat alike."""
        return np.packbits(np.hstack([self.before, self.before.T, self.together.T]), axis=1)

    def for_models(self, labels: Sequence[object]) -> dict[str, Any]:
        """The keywords of a Stage I model on these labels, with no pair that others imply."""
        return {
            "before": [(labels[a], labels[b]) for a, b in np.argwhere(unimplied(self.before))],
            "together": [list(compress(labels, group)) for group in self.together],
        }

    def possible_starts(self, ring: Sequence[int]) -> Mask:
        """The places at which a ring of all parts can begin, as a series that keeps the rules."""
        m, place = len(ring), np.argsort(ring)
        inside = self.together[:, ring]
        # Beginning at a place splits a group if that part and the one before it are both members.
        splits = inside & np.roll(inside, 1, axis=1)
        if (splits.sum(axis=1) + 1 < inside.sum(axis=1)).any():
            return np.zeros(m, dtype=bool)  # a group is in two runs, wherever the ring begins
        # With a before b, the places after a and up to b, going round, would put b first. A running
        # sum counts how many such stretches cover each place.
        a, b = (place[parts] for parts in np.nonzero(self.before))
        changes = np.bincount(a + 1, minlength=m + 1) - np.bincount(b + 1, minlength=m + 1)
        stretches = changes.cumsum()[:m] + (a > b).sum()
        possible: Mask = (stretches == 0) & ~splits.any(axis=0)
        return possible

    def kept_by(self, order: Sequence[int]) -> bool:
        """Whether one series keeps `before` and `together`."""
        return bool(self.possible_starts(order)[0])
