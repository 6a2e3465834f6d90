"""Sequencing rules as the recursion meets them: which step may extend a path through a subset.

After a path that ends at p, part q is barred if the path holds a part that must follow q, or a
member of a group that q is in and p is not. So each step has a set of parts that bar it.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Bars = NDArray[np.int32]  # [p, q] is a set of nodes, as bits
Flags = NDArray[np.bool_]
Parts = Iterable[Hashable]

_BITS = 31


@dataclass(frozen=True, eq=False)
class StepRules:
    """`earlier[a, b]` puts a before b; each row of `groups` is made in one run."""

    earlier: Flags
    groups: Flags

    @classmethod
    def of(
        cls, parts: Sequence[Hashable], chains: Iterable[Iterable[Parts]], groups: Iterable[Parts]
    ) -> StepRules | None:
        """From the rules as stated; None if there are none."""
        number = {part: at for at, part in enumerate(parts)}

        def flags(members: Parts) -> Flags:
            row = np.zeros(len(parts), dtype=bool)
            row[[number[part] for part in members]] = True
            return row

        earlier = np.zeros((len(parts), len(parts)), dtype=bool)
        for chain in chains:
            for these, those in pairwise(map(flags, chain)):
                earlier[these] |= those
        if len(parts) <= _BITS:  # a subset's table keeps the order that absent parts imply
            for via in range(len(parts)):
                earlier |= earlier[:, via, None] & earlier[via]
        rows = np.array([*map(flags, groups)], dtype=bool).reshape(-1, len(parts))
        return cls(earlier, rows) if earlier.any() or len(rows) else None

    def backwards(self) -> StepRules:
        """For series that are read from the last part to the first."""
        return StepRules(self.earlier.T, self.groups)

    def bars(self, nodes: NDArray[np.intp]) -> Bars:
        """For a table over these parts. Further axes of `nodes` hold separate tables."""
        bit = (1 << np.arange(len(nodes), dtype=np.int32)).reshape(-1, *[1] * (nodes.ndim - 1))
        following = (self.earlier[nodes[:, None], nodes] * bit).sum(axis=1, dtype=np.int32)
        bars: Bars = np.repeat(following[None], len(nodes), axis=0)
        inside = self.groups[:, nodes]
        for held in inside[inside.any(axis=tuple(range(1, inside.ndim)))]:
            bars |= (~held[:, None] & held) * (held * bit).sum(axis=0, dtype=np.int32)
        before_itself = self.earlier[nodes, nodes]
        bars[before_itself[:, None] | before_itself] = -1
        return bars
