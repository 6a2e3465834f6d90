"""The LP of a cycle of exactly l series, kept warm in HiGHS.

It is `cycle_model` with cuts in place of the flow, and x[i, i] = 1 − joint[i]:

    leave[i], enter[i]:  Σ_j x[i, j] = Σ_j x[j, i] = 1
    counted:             Σ x[i, i] = m − l
    cut[S, k, h]:        Σ_{i ∈ S, j ∉ S} x[i, j] + x[k, k] + x[h, h] ≥ 1   for k ∈ S, h ∉ S

A set of fewer than l parts cannot hold the cycle, so its cut needs no h.
"""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._solvers import highs
from changeover._solvers.graph import Indices, Mask, cheapest, largest, reduce

TINY = 1e-6
_VIOLATION = 0.02
_DOUBT = 0.2  # ticks, over all parts, by which the LP prefers the series that are known
_SEEDS = 24  # sets grown in one look for cuts
_IDLE = 30  # solves after which a cut that none of them used is dropped


@dataclass
class Relaxed:
    """A cycle costs at least  (floor + Σ excess) / 2^shift,  all in whole numbers."""

    x: Matrix
    floor: int
    excess: NDArray[np.int64]
    shift: int

    @property
    def bound(self) -> int:
        return -(-self.floor >> self.shift)

    def within(self, limit: float) -> Mask:
        """The entries that a cycle cheaper than the limit can use."""
        room = 2**62 if limit == np.inf else ((int(limit) - 1) << self.shift) - self.floor
        return self.excess <= min(room, 2**62)

    def admits(self, allowed: Mask, limit: float) -> bool:
        """Whether these prices leave room below the limit for a cycle on fewer entries."""
        more = reduce(np.where(allowed, self.excess, np.inf))[0] * (1 - TINY)
        return more <= ((int(limit) - 1) << self.shift) - self.floor


class JointsLP:
    """Z may rise between solves. Arcs are loaded when their reduced cost asks for it."""

    def __init__(self, z: Matrix, length: int, known: Matrix | None = None) -> None:
        self._z, self._length, m = z, length, len(z)
        self._known = z if known is None else known
        self._base = float(z.min(where=np.isfinite(z), initial=largest(z)))
        self._scale = highs.cost_scale(largest(z) - self._base)
        self._sides = np.append(np.ones(2 * m, dtype=np.int64), m - length)
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.set_options(self._highs, **highs.LP_OPTIONS)
        self._highs.addRows(2 * m + 1, self._sides, self._sides, 0, [], [], [])
        self._sets = self._loops = np.zeros((0, m), dtype=bool)
        self._tails = self._heads = self._idle = np.zeros(0, dtype=np.intp)
        self._loaded = np.zeros((m, m), dtype=bool)
        self._priced = np.zeros(0)  # each column's cost as HiGHS has it; `inf` if it is closed
        self._load(cheapest(z, 3) | np.eye(m, dtype=bool))

    def solve(self, allowed: Mask, limit: float, clock: Clock) -> Relaxed | None:
        """None if no cycle on the allowed entries is cheaper than the limit."""
        costs = self._z - self._base
        np.fill_diagonal(costs, 0)
        allowed = allowed & np.isfinite(costs)
        if not (allowed.any(axis=0).all() and allowed.any(axis=1).all()):
            return None
        costs[~allowed] = 0
        self._drop_idle_cuts()
        restarted, doubt = False, (self._z < self._known) * (_DOUBT / len(costs))
        while True:
            self._set_costs(np.where(allowed, costs + doubt, np.inf)[self._tails, self._heads])
            if feasible := highs.solve_lp(self._highs, clock):
                solution = self._highs.getSolution()
                duals = np.array(solution.row_dual) / self._scale
                self._idle = np.where(duals[len(self._sides) :] > 0, 0, self._idle + 1)
                relaxed, reduced = self._bounded(costs, allowed, duals)
                relaxed.floor += int(self._base) * self._length << relaxed.shift
                relaxed.x[self._tails, self._heads] = solution.col_value
            else:  # with all costs taken as 0, a bound above 0 shows that there is no cycle
                ray = np.array(self._highs.getDualRay()[2])
                relaxed, reduced = self._bounded(0 * costs, allowed, ray)
            if relaxed.bound >= (limit if feasible else 1):
                return None
            wanted = allowed & ~self._loaded & (reduced + doubt * feasible < -TINY)
            if wanted.any():
                self._load(cheapest(np.where(wanted, reduced, np.inf), 1))
            elif not feasible:
                if restarted:
                    raise SolverFailure("HiGHS calls Stage II infeasible, and gives no proof.")
                restarted = True
                self._highs.clearSolver()
            elif not self._cut(relaxed.x):
                return relaxed

    def _bounded(self, costs: Matrix, allowed: Mask, duals: Matrix) -> tuple[Relaxed, Matrix]:
        """Any duals give a true bound. Rounded to whole numbers, they give it exactly."""
        m, rows = len(costs), len(self._sides)
        most = costs.max() + 3 * np.abs(duals[:rows]).max() + 3 * np.abs(duals[rows:]).sum()
        shift = max(0, 60 - int(most + 1).bit_length())
        whole = np.rint(duals * 2.0**shift).astype(np.int64)
        used = whole[rows:] > 0
        weights, sets = whole[rows:][used], self._sets[used]
        reduced = (costs.astype(np.int64) << shift) - whole[:m, None] - whole[m : 2 * m]
        reduced -= (sets.T * weights) @ ~sets
        reduced[np.diag_indices(m)] -= whole[2 * m] + weights @ self._loops[used]
        lowest = reduced.min(axis=1, where=allowed, initial=2**61)
        floor = sum(np.concatenate([whole[: 2 * m], weights, lowest]).tolist())
        floor += int(whole[2 * m]) * (m - self._length)
        relaxed = Relaxed(np.zeros((m, m)), floor, reduced - lowest[:, None], shift)
        return relaxed, reduced / 2.0**shift

    def _set_costs(self, costs: Matrix) -> None:
        changed = np.flatnonzero(costs != self._priced).astype(np.int32)
        if count := len(changed):
            allowed = np.isfinite(costs[changed])
            opened = changed[allowed]
            self._highs.changeColsCost(len(opened), opened, costs[opened] * self._scale)
            upper = np.where(allowed, np.inf, 0)
            self._highs.changeColsBounds(count, changed, np.zeros(count), upper)
        self._priced = costs

    def _load(self, entries: Mask) -> None:
        tails, heads = np.nonzero(entries)
        parts = np.arange(len(entries))[:, None]
        on_cuts = _on_cuts(self._sets, self._loops, tails, heads)
        columns = np.vstack([tails == parts, heads == parts, tails == heads, on_cuts]).T
        highs.add_columns(self._highs, np.zeros(len(tails)), columns)
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        self._priced = np.append(self._priced, np.zeros(len(tails)))
        self._loaded |= entries

    def _cut(self, x: Matrix) -> bool:
        sets, loops = _violated(x, self._length)
        if count := len(sets):
            rows = _on_cuts(sets, loops, self._tails, self._heads)
            highs.add_rows(self._highs, np.ones(count), rows)
            self._sets, self._loops = np.vstack([self._sets, sets]), np.vstack([self._loops, loops])
            self._idle = np.append(self._idle, np.zeros(count, dtype=np.intp))
        return bool(count)

    def _drop_idle_cuts(self) -> None:
        if (self._idle > 2 * _IDLE).sum() > _SEEDS:
            kept = (self._idle < _IDLE) | ~highs.basic(self._highs)[1][len(self._sides) :]
            gone = (len(self._sides) + np.flatnonzero(~kept)).astype(np.int32)
            self._highs.deleteRows(len(gone), gone)
            self._sets, self._loops = self._sets[kept], self._loops[kept]
            self._idle = self._idle[kept]


def _on_cuts(sets: Mask, loops: Mask, tails: Indices, heads: Indices) -> Mask:
    on: Mask = (sets[:, tails] & ~sets[:, heads]) | (loops[:, tails] & (tails == heads))
    return on


def _violated(x: Matrix, length: int) -> tuple[Mask, Mask]:
    """Sets grown from a few joints, by the most attached joint each time, and their k and h.

    It may miss a cut, but none that a whole solution of several cycles violates.
    """
    joints = np.flatnonzero(x.diagonal() < 1 - TINY)
    share, n = 1 - x.diagonal()[joints], len(joints)
    edges = (x + x.T)[np.ix_(joints, joints)]
    np.fill_diagonal(edges, -np.inf)
    order = np.zeros((n, min(n, _SEEDS)), dtype=np.intp)
    order[0] = np.linspace(0, n - 1, order.shape[1])
    attached, inside, each = edges[order[0]], np.zeros(order.shape), np.arange(order.shape[1])
    for size in range(1, n):
        order[size] = attached.argmax(axis=1)
        inside[size] = attached[each, order[size]]
        attached += edges[order[size]]
    shares = share[order]
    violation = (np.maximum.accumulate(shares) - (shares - inside).cumsum(axis=0))[:-1]
    violation[length - 1 :] -= 1 - np.maximum.accumulate(shares[::-1])[::-1][length:]
    cuts = {}
    for seed in np.flatnonzero(violation.max(axis=0) > _VIOLATION).tolist():
        size = int((violation[:, seed] > violation[:, seed].max() - TINY).argmax()) + 1
        grown, cut = joints[order[:, seed]], np.zeros((2, len(x)), dtype=bool)
        cut[0, grown[:size]] = cut[1, grown[shares[:size, seed].argmax()]] = True
        cut[1, grown[size + shares[size:, seed].argmax()]] = size >= length
        cuts[cut[0].tobytes()] = cut
    found = np.array([*cuts.values()], dtype=bool).reshape(-1, 2, len(x))
    return found[:, 0], found[:, 1]
