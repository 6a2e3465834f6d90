"""Sequencing rules as the recursion meets them: which step may extend a path through a subset.

The recursion knows two things of a path: the subset of parts that it holds, and its last part p.
That is enough to keep both kinds of rule. The step from p to q breaks a rule if the path holds

- a part that must come after q, or
- a member of a group that q is in and p is not, since the group would then be split.

So each step has a set of parts that bar it, and one bitwise "and" with the subset decides.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Bars = NDArray[np.int32]  # [p, q] is the set of nodes, as bits, that bar the step from p to q
Flags = NDArray[np.bool_]
Parts = Iterable[Hashable]

_MOST_NODES = 31  # that the bits of one entry of `Bars` hold
_EVERY_NODE = -1  # all bits set


@dataclass(frozen=True, eq=False)
class StepRules:
    """`earlier[a, b]` puts a somewhere before b, and each row of `groups` is made in one run."""

    earlier: Flags
    groups: Flags

    @classmethod
    def of(
        cls, parts: Sequence[Hashable], chains: Iterable[Iterable[Parts]], groups: Iterable[Parts]
    ) -> StepRules | None:
        """The rules as the user stated them, or None if there are none.

        A chain is a list of sets of parts, each of which comes before the next.
        """
        number = {part: at for at, part in enumerate(parts)}

        def flags(members: Parts) -> Flags:
            row = np.zeros(len(parts), dtype=bool)
            row[[number[part] for part in members]] = True
            return row

        earlier = np.zeros((len(parts), len(parts)), dtype=bool)
        for chain in chains:
            for these, those in pairwise(map(flags, chain)):
                earlier[these] |= those
        # "A before B before C" still puts A before C in a subset without B, so take the transitive
        # closure. Longer programmes only meet windows, where the outer parts keep that order.
        if len(parts) <= _MOST_NODES:
            for via in range(len(parts)):
                earlier |= earlier[:, via, None] & earlier[via]
        rows = np.array([flags(group) for group in groups], dtype=bool).reshape(-1, len(parts))
        return cls(earlier, rows) if earlier.any() or len(rows) else None

    def backwards(self) -> StepRules:
        """The same rules for series that are read from the last part to the first."""
        return StepRules(self.earlier.T, self.groups)

    def bars(self, nodes: NDArray[np.intp]) -> Bars:
        """What bars each step in a table whose node k is the part `nodes[k]`.

        Further axes of `nodes` hold separate tables.
        """
        further_axes = tuple(range(1, nodes.ndim))
        bit = np.expand_dims(1 << np.arange(len(nodes), dtype=np.int32), further_axes)
        must_follow = (self.earlier[nodes[:, None], nodes] * bit).sum(axis=1, dtype=np.int32)
        bars: Bars = np.repeat(must_follow[None], len(nodes), axis=0)
        for inside in self.groups[:, nodes]:
            if inside.any():
                enters_the_group = ~inside[:, None] & inside
                members = (inside * bit).sum(axis=0, dtype=np.int32)
                bars |= np.where(enters_the_group, members, 0)
        # Rules that contradict each other put a part before itself. No path can hold such a part.
        impossible = self.earlier[nodes, nodes]
        bars[impossible[:, None] | impossible] = _EVERY_NODE
        return bars
