"""The best cycle of exactly l series, by branch and cut."""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._solvers.graph import Indices, Mask, circuits, closed_cost
from changeover._stage_two.joints_lp import TINY, JointsLP


class Case(NamedTuple):
    """The series that a cycle may use, and on the diagonal the parts that need not be joints.

    Parts of one orbit, which are numbered below m, can change places in any cycle at no cost.
    """

    allowed: Mask
    orbits: Indices


class Pick(NamedTuple):
    """The LP of a case: its use of each series, and its joints if it is whole."""

    shares: Matrix
    joints: Order
    at_root: bool


def entries(z: Matrix) -> Mask:
    """All that a case may allow."""
    allowed: Mask = np.isfinite(z) | np.eye(len(z), dtype=bool)
    return allowed


class FixedLength:
    """One tree serves while `z` rises in place, since a bound on lower costs stays true."""

    def __init__(self, z: Matrix, length: int, known: Matrix | None = None) -> None:
        self._z, self.lp = z, JointsLP(z, length, known)
        self.bound = 0.0  # on the cycles that are cheaper than the limit

    def picks(self, root: Case, limit: Callable[[], float], clock: Clock) -> Iterator[Pick]:
        """The LP of the most promising case, again and again, until none is below the limit.

        A case is divided unless the caller raises `z` for its pick. For a cycle, the caller must
        do that or lower the limit to its cost.
        """
        m, serial = len(self._z), itertools.count()
        # Newer cases go first among equals, which keeps the search deep and the LP warm.
        waiting: list[Any] = [(0.0, 0, True, np.packbits(root.allowed), root.orbits)]
        while waiting and waiting[0][0] < limit():
            self.bound, _, at_root, packed, orbits = heapq.heappop(waiting)
            allowed = np.unpackbits(packed, count=m * m).reshape(m, m).view(bool)
            if not (relaxed := self.lp.solve(allowed, limit(), clock)):
                continue
            x, bound, cycle = relaxed.x, max(self.bound, relaxed.bound), _cycle(relaxed.x)
            if cycle and allowed.sum(axis=1).max() == 1:
                bound = closed_cost(self._z, cycle)
            self.bound = min(bound, waiting[0][0]) if waiting else bound
            used = (x > TINY) & ~np.eye(m, dtype=bool)
            before = self._z[used]
            again = bool(cycle) and bound > self.bound
            if bound <= self.bound:
                yield Pick(np.where(used, x, 0), cycle, at_root)
                again = (self._z[used] > before).any()
            if bound < limit():
                case = Case(allowed & (relaxed.within(limit()) | (x > TINY)), orbits)
                for part in [case] if again else _halves(case, x):
                    entry = at_root and again, np.packbits(part.allowed), part.orbits
                    heapq.heappush(waiting, (bound, -next(serial), *entry))
        self.bound = limit()


def dive(z: Matrix, length: int, clock: Clock) -> Order:
    """The joints of a good cycle, from rounding the LP series by series; () if that fails."""
    lp, allowed = JointsLP(z, length), entries(z)
    while relaxed := lp.solve(allowed, math.inf, clock):
        if joints := _cycle(relaxed.x):
            return joints
        shares = np.where(relaxed.x < 1 - TINY, relaxed.x, 0) - np.eye(len(z))
        tail, head = divmod(int(shares.argmax()), len(z))
        allowed[tail] = allowed[:, head] = False
        allowed[tail, head] = True
    return ()


def _cycle(x: Matrix) -> Order:
    """The joints, if the solution is whole. The cuts then leave it one cycle."""
    if x.max(axis=1).min() < 1 - TINY:
        return ()
    after = {part: to for part, to in enumerate(x.argmax(axis=1).tolist()) if part != to}
    (joints,) = circuits(after)
    return tuple(joints)


def _halves(case: Case, x: Matrix) -> tuple[Case, Case]:
    """Whether a part is a joint, if that is in doubt, or else whether a series is made.

    If one of several twins is chosen it may as well be this one, so the other half has none.
    """
    (allowed, orbits), m = case, len(x)
    doubt, loops, chosen = np.minimum(x, 1 - x), np.eye(m, dtype=bool), allowed.copy()
    if doubt.diagonal().max() > 0.01:
        part = int(doubt.diagonal().argmax())
        alike, chosen[part, part] = orbits == orbits[part], False
        without = Case(allowed & (loops | np.outer(~alike, ~alike)), orbits)
        return without, Case(chosen, orbits + m * loops[part])  # with its twins that are joints
    # Even a whole solution is divided, where the duals were too blunt to prove it.
    choice = (x > TINY) & (allowed.sum(axis=1) > 1)[:, None]
    tail, head = divmod(int(np.where(choice, doubt, -1).argmax()), m)
    block = np.outer(orbits == orbits[tail], orbits == orbits[head]) & (loops == (tail == head))
    chosen[tail] = chosen[:, head] = False
    chosen[tail, head] = True
    apart = orbits.copy()
    apart[[tail, head]] = -1, -2
    # Numbered anew, since orbits whose arcs differ must not be joined later.
    orbits, apart = (np.unique(each, return_inverse=True)[1] for each in (orbits, apart))
    return Case(allowed & ~block, orbits), Case(chosen, apart)
