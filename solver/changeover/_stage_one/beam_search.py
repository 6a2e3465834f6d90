"""A good series under `before`, by beam search: a primal heuristic that needs no LP.

Many precedences leave a local search few moves, and make the LP slow. But they help a method that
builds the series from one end, since few parts can come next. A state is the set of parts that are
made, with the last of them. Of each layer, only so many states are kept: the beam.

States with different sets must be compared, so each is scored by an estimate of the whole series:

    the reduced costs of its arcs  +  the cheapest way into each part that is left
                                   +  the cheapest way out of each.

Reduced costs are those of the assignment problem, and a way counts only if its other end is left
too. The two sums punish a state that has used up the good neighbours of some other part.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices, Mask, largest

_WAYS = 5  # the cheapest ways into and out of a part that are looked at; more change little
_SHORTLIST = 3  # times the width: the best candidates, among which duplicates are looked for


class _Ways(NamedTuple):
    """The few cheapest ways into each node: a row for the first, the second, and so on."""

    other_end: Indices
    step_up: NDArray[np.float32]  # what it costs to fall back on the next way

    @classmethod
    def into_nodes(cls, costs: Matrix) -> "_Ways":
        other_end = np.argsort(costs, axis=0, kind="stable")[:_WAYS]
        ways = np.minimum(np.take_along_axis(costs, other_end, axis=0), largest(costs) + 1)
        return cls(other_end, np.diff(ways, axis=0).astype(np.float32))

    def lost(self, made: Mask) -> NDArray[np.float32]:
        """For each node that is left in each state, how much dearer its cheapest way now is."""
        gone, lost = ~made, np.zeros(made.shape, dtype=np.float32)
        for other_end, step_up in zip(self.other_end, self.step_up, strict=False):
            gone &= made[other_end]
            lost += gone * step_up[:, None]
        return lost


def beam_search(reduced: Matrix, before: Mask, groups: Mask, width: int, clock: Clock) -> list[int]:
    """A circuit from the dummy that keeps the rules; empty if every state meets a dead end."""
    n = len(reduced)
    ways_in, ways_out = _Ways.into_nodes(reduced), _Ways.into_nodes(reduced.T)
    # States are told apart by a sum of random numbers: one for each part made, one for the last.
    of_made, of_last = np.random.default_rng(0).integers(0, 2**63 // n, (2, n))
    released = before.astype(np.int16) - np.eye(n, dtype=np.int16)

    made = (np.arange(n) == n - 1)[:, None]  # a column for each state
    waits_for = (before.sum(axis=0) + made.T).astype(np.int16)  # 0 for the nodes that are ready
    last, cost, key = np.array([n - 1]), np.zeros(1), np.zeros(1, dtype=np.int64)
    trail = []  # for each layer: the state before each state, and its last part
    for _ in range(n - 1):
        clock.check()
        ready = (waits_for == 0) & np.isfinite(reduced[last])
        source, node = np.nonzero(ready & _within_groups(made, groups))
        if not len(source):
            return []
        costs, keys = cost[source] + reduced[last[source], node], key[source] + of_made[node]
        lost_in, lost_out = (
            ways_in.lost(made),
            ways_out.lost(made & (np.arange(n) < n - 1)[:, None]),
        )
        estimate = costs + (lost_in + lost_out)[:-1].sum(axis=0)[source] - lost_in[node, source]
        kept = _best_distinct(estimate, keys + of_last[node], width)
        source, last, cost, key = source[kept], node[kept], costs[kept], keys[kept]
        made, waits_for = made[:, source], waits_for[source] - released[last]
        made[last, np.arange(len(last))] = True
        trail.append((source, last))

    at, backwards = int((cost + reduced[last, -1]).argmin()), []
    for source, last in reversed(trail):
        backwards.append(int(last[at]))
        at = source[at]
    return [n - 1, *reversed(backwards)]


def _within_groups(made: Mask, groups: Mask) -> Mask | bool:
    """For each state, the nodes that lie in every group which it has begun and not finished."""
    if not len(groups):
        return True
    done = made.T.astype(np.float32) @ groups.T
    begun = ((done > 0) & (done < groups.sum(axis=1))).astype(np.float32)
    within: Mask = begun @ ~groups == 0
    return within


def _best_distinct(estimate: Matrix, keys: NDArray[np.int64], width: int) -> Indices:
    """The places of up to so many of the least estimates, with no key twice."""
    most = min(_SHORTLIST * width, len(estimate))
    best = np.sort(np.argpartition(estimate, most - 1)[:most])
    best = best[np.argsort(estimate[best], kind="stable")]
    _, firsts = np.unique(keys[best], return_index=True)
    return best[np.sort(firsts)[:width]]
