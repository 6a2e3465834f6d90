"""Sequencing rules as a search takes them: on parts that are numbered from 0."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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

    def kept_by(self, order: Sequence[int]) -> bool:
        """Whether one series keeps `before` and `together`."""
        place = np.argsort(order)
        if (self.before & (place[:, None] > place)).any():
            return False
        inside = self.together[:, order]
        return bool((inside[:, 0] + (inside[:, 1:] > inside[:, :-1]).sum(axis=1) == 1).all())
