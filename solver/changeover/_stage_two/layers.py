"""Stage II of a schedule by a recursion, with no solver: a shortest path through layers.

A schedule crosses Z of the first period, then one link, then Z of the second period, and so on. A
link is a changeover, or a joint. Let to_go[k][i] be the least cost from starting period k with part
i up to the end. Bellman's recursion, from the last period backwards, is

    to_go[k][i] = min over j of  Z_k[i, j] + min over h of  link[k + 1][j, h] + to_go[k + 1][h].

A schedule that repeats must end with the link to its own first part. That part is not known, so the
recursion is run once for each candidate. `schedule_model` states the same problem as a MILP.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.horizon import Horizon
from changeover._core.problem import Matrix
from changeover._core.task import Pair


class Crossing(NamedTuple):
    """The first and the last part of each period, and their total. Without any, that is `inf`."""

    cost: float
    pairs: list[Pair]


class Layers:
    """Shortest crossings of one horizon in whole ticks, for any Z of each period."""

    def __init__(self, horizon: Horizon) -> None:
        self._repeat = horizon.repeat
        self._links = [horizon.link(k) for k in range(len(horizon.periods))]
        self._first = horizon.first[horizon.periods[0].members]
        # With `repeat`: a lower bound on the crossings from each first part; see `shortest`.
        self._floors = np.zeros(len(self._first))

    @property
    def floor(self) -> float:
        """A lower bound on the shortest crossing, even if `shortest` was stopped midway."""
        return float(self._floors.min())

    def shortest(self, z: Sequence[Matrix], clock: Clock) -> Crossing:
        """The shortest crossing. No entry of `z` may be lower than in an earlier call.

        What a first part cost in an earlier call is then a lower bound on what it costs now. So the
        candidates are tried from the least such bound up, until one of them meets its bound.
        """
        if not self._repeat:
            return self.from_start(z, 0)
        any_way_back = self._links[0].min(axis=1)
        np.maximum(self._floors, self._to_go(z, any_way_back)[0][0], out=self._floors)
        tried: dict[int, Crossing] = {}
        while (start := int(self._floors.argmin())) not in tried:
            if tried:
                clock.check()
            tried[start] = self.from_start(z, start)
            self._floors[start] = tried[start].cost
        return tried[start]

    def from_start(self, z: Sequence[Matrix], start: int) -> Crossing:
        """The shortest crossing that repeats from this part. Made once, it may start with any."""
        if self._repeat:
            entering = np.where(np.arange(len(self._first)) == start, 0.0, np.inf)
            closing = self._links[0][:, start]
        else:
            entering, closing = self._first, np.zeros(len(z[-1]))
        to_go, after = self._to_go(z, closing)
        cost = float((entering + to_go[0]).min())
        if cost == math.inf:
            return Crossing(cost, [])
        pairs: list[Pair] = []
        for k in range(len(z)):
            if pairs:
                entering = self._links[k][pairs[-1][1]]
            first = int((entering + to_go[k]).argmin())
            pairs.append((first, int((z[k][first] + after[k]).argmin())))
        return Crossing(cost, pairs)

    def _to_go(self, z: Sequence[Matrix], closing: Matrix) -> tuple[list[Matrix], list[Matrix]]:
        """For each period, the least cost to the end from each first part, and from each last."""
        to_go, after = [], [closing]
        for k in reversed(range(len(z))):
            to_go.append((z[k] + after[-1]).min(axis=1))
            if k > 0:
                after.append((self._links[k] + to_go[-1]).min(axis=1))
        return to_go[::-1], after[::-1]
