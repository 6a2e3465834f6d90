"""Cuts for `before` (Balas, Fischetti and Pulleyblank), found by maximum flows.

"last":     the last part of a set S in the series precedes no part of S, nor does the next node.
            So the series leaves S by an arc that touches no predecessor of a part of S.
"first":    likewise it enters S by an arc that touches no successor of a part of S.
"between":  from a to a later b it meets no predecessor of a, no successor of b, and no dummy. So
            it leaves any set that holds a and not b by an arc that touches none of those.
"""

import numpy as np

from changeover._core.clock import Clock
from changeover._solvers.compiled import Loop
from changeover._solvers.graph import Mask
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.cut_rows import Cuts, Origin
from changeover._stage_one.flows import narrow_places
from changeover._stage_one.subtour_cuts import Flow

_LEAST_VIOLATION = 0.02
_MOST = 30


class PrecedenceCuts:
    """A circuit that breaks `before` always yields a cut."""

    def __init__(self, rules: CircuitRules) -> None:
        self._before = before = rules.before
        dummy = len(before) - 1
        self._ends = [(a, dummy) for a in np.flatnonzero(before.any(axis=0)).tolist()]
        self._ends += [(dummy, b) for b in np.flatnonzero(before.any(axis=1)).tolist()]
        self._covers = np.argwhere(rules.covers)
        self._random = np.random.default_rng(0)

    def violated(self, flow: Flow, clock: Clock, *, compiled: bool) -> Cuts:
        before, n = self._before, len(self._before)
        pairs = np.concatenate([self._ends, self._random.permutation(self._covers)[: n // 2]])
        avoided = before.T[pairs[:, 0]] | before[pairs[:, 1]]
        avoided[:, -1] = (pairs < n - 1).all(axis=1)
        tails, heads, values = map(np.array, zip(*flow, strict=True))
        ends = np.concatenate([tails, heads])
        at_node = np.argsort(ends, kind="stable")
        graph = np.searchsorted(ends[at_node], np.arange(n + 1)), at_node, np.roll(ends, len(tails))
        loop = Loop(narrow_places, clock, compiled=compiled)
        given = (*graph, values, pairs, avoided)
        scratch = np.zeros(2 * len(tails)), np.zeros(2 * n, dtype=int)
        sides = loop.argument(np.zeros((len(pairs), n), dtype=int))
        loop.run(*map(loop.argument, given + scratch), sides, 1 - _LEAST_VIOLATION)
        sides = np.array(sides, dtype=bool)
        found = {}
        for pair in np.flatnonzero(sides.any(axis=1)).tolist():
            a, b = pairs[pair].tolist()
            sets, targets, origin = self._cut(a, b, avoided[pair], sides[pair])
            crossing = sets[tails] & targets[heads]
            found[crossing.tobytes()] = (crossing @ values, sets, targets, origin)
        deepest = sorted(found.values(), key=lambda cut: cut[0])[:_MOST]
        sets, targets = (np.array([cut[k] for cut in deepest], bool).reshape(-1, n) for k in (1, 2))
        return Cuts.between(sets, targets, [cut[3] for cut in deepest])

    def _cut(self, a: int, b: int, avoided: Mask, side: Mask) -> tuple[Mask, Mask, Origin]:
        before = self._before
        if b == len(side) - 1:
            avoided, origin = before @ side, Origin("last", side)
        elif a == len(side) - 1:
            avoided, origin = ~side @ before, Origin("first", ~side)
        else:
            origin = Origin("between", side, (a, b))
        return side & ~avoided, ~side & ~avoided, origin
