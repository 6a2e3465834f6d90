"""The best cycle of exactly l series, by branch and cut (the cardinality-constrained circuit).

The LP is `changeover_models.cycle_model` with cuts in place of its flow. A part that is no joint
takes the loop x[i, i] = 1 − joint[i], so that every part is left and entered once:

    leave[i], enter[i]:  Σ_j x[i, j] = Σ_j x[j, i] = 1
    counted:             Σ x[i, i] = m − l
    cut[S, k, h]:        Σ_{i ∈ S, j ∉ S} x[i, j] + x[k, k] + x[h, h] ≥ 1   for k ∈ S, h ∉ S

The cut is a generalised subtour elimination constraint: if k and h are both joints, the one cycle
must leave S. A set of fewer than l parts cannot hold the cycle, so its cut needs no h.

Bounds are computed from HiGHS's duals in integers, so they rest on none of its tolerances. The tree
is best-first, and branches on orbits: where parts are interchangeable, one stands for all.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._solvers import highs
from changeover._solvers.graph import (
    Indices,
    Mask,
    cheapest,
    circuits,
    closed_cost,
    largest,
    reduce,
)

_TINY = 1e-6  # an LP value below this counts as 0
_HUGE = 2**62  # stands for `inf` among 64-bit integers


@dataclass
class FixedLengthParameters:
    """The tuning values of this branch and cut. None of them can change an optimum."""

    first_arcs: int = 3
    """Arcs out of and into each part in the first LP. Pricing adds the rest that matter."""
    least_violation: float = 0.02
    """A cut that is violated by less would move the bound too little to repay its row."""
    sets_grown: int = 24
    """Sets that one round of separation grows. More find few new cuts."""
    idle_solves: int = 30
    """Solves after which a cut that none of them used may be dropped, to keep the LP small."""
    preference_for_known: float = 0.2
    """Ticks, over all parts, by which the LP prefers solved pairs. Below 1, it only breaks ties."""
    least_doubt: float = 0.01
    """How far from whole a joint must be to be branched on, in place of a series."""


FIXED_LENGTH = FixedLengthParameters()


@dataclass
class JointsRelaxation:
    """The LP's solution `x`. Every cycle costs at least  (floor + Σ excess) / 2^shift."""

    x: Matrix
    floor: int
    excess: NDArray[np.int64]
    shift: int

    @property
    def bound(self) -> int:
        """The least whole cost that a cycle can have."""
        return -(-self.floor >> self.shift)

    def within(self, limit: float) -> Mask:
        """The entries that a cycle cheaper than the limit can use (reduced-cost fixing)."""
        return self.excess <= (_HUGE if limit == np.inf else min(self._room(limit), _HUGE))

    def admits(self, allowed: Mask, limit: float) -> bool:
        """Whether these duals leave room below the limit for a cycle on the allowed entries."""
        least_excess = reduce(np.where(allowed, self.excess, np.inf))[0]
        return least_excess * (1 - _TINY) <= self._room(limit)

    def _room(self, limit: float) -> int:
        return ((int(limit) - 1) << self.shift) - self.floor


class JointsLP:
    """The LP, kept warm in HiGHS. It reads `z` anew at each solve, so `z` may rise in place.

    `upper`, if given, holds the costs of real series, which tell what entries of `z` are solved.
    """

    def __init__(self, z: Matrix, length: int, upper: Matrix | None = None) -> None:
        self._z, self._length, m = z, length, len(z)
        self._upper = z if upper is None else upper
        self._base = float(z.min(where=np.isfinite(z), initial=largest(z)))
        self._scale = highs.cost_scale(largest(z) - self._base)
        self._n_equations = 2 * m + 1
        sides = np.append(np.ones(2 * m), m - length)
        self._highs: highs.Highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.set_options(self._highs, **highs.LP_OPTIONS)
        self._highs.addRows(self._n_equations, sides, sides, 0, [], [], [])
        # For each cut: its set S, its parts k and h, and the solves since it last had a dual.
        self._sets = self._loops = np.zeros((0, m), dtype=bool)
        self._idle = np.zeros(0, dtype=np.intp)
        # For each column: its entry, and its cost as HiGHS has it, or `inf` if it is closed.
        self._tails = self._heads = np.zeros(0, dtype=np.intp)
        self._column_costs = np.zeros(0)
        self._loaded = np.zeros((m, m), dtype=bool)
        self._load(cheapest(z, FIXED_LENGTH.first_arcs) | np.eye(m, dtype=bool))

    def solve(self, allowed: Mask, limit: float, clock: Clock) -> JointsRelaxation | None:
        """Price and cut until neither helps. None if no allowed cycle is below the limit."""
        costs = self._z - self._base
        np.fill_diagonal(costs, 0)
        allowed = allowed & np.isfinite(costs)
        if not (allowed.any(axis=0).all() and allowed.any(axis=1).all()):
            return None
        costs[~allowed] = 0
        self._drop_idle_cuts()
        tie_break = (self._z < self._upper) * (FIXED_LENGTH.preference_for_known / len(costs))
        while self._solve_loaded(np.where(allowed, costs + tie_break, np.inf), clock):
            solution = self._highs.getSolution()
            duals = np.array(solution.row_dual) / self._scale
            self._idle = np.where(duals[self._n_equations :] > 0, 0, self._idle + 1)
            relaxation, reduced = self._exact_bound(costs, allowed, duals)
            relaxation.floor += int(self._base) * self._length << relaxation.shift
            relaxation.x[self._tails, self._heads] = solution.col_value
            if relaxation.bound >= limit:
                return None
            if self._price(allowed & (reduced + tie_break < -_TINY), reduced):
                continue
            if not self._separate(relaxation.x, clock):
                return relaxation
        return None

    def _solve_loaded(self, costs: Matrix, clock: Clock) -> bool:
        """Solve the LP, loading entries until it is feasible. False if it is proved not to be.

        The proof is Farkas's: with all costs taken as 0, the dual ray gives a bound above 0.
        """
        allowed, restarted = np.isfinite(costs), False
        while True:
            self._set_costs(costs[self._tails, self._heads])
            if highs.solve_lp(self._highs, clock):
                return True
            ray = np.array(self._highs.getDualRay()[2])
            relaxation, reduced = self._exact_bound(np.zeros(costs.shape), allowed, ray)
            if relaxation.bound > 0:
                return False
            if not self._price(allowed & (reduced < -_TINY), reduced):
                if restarted:
                    raise SolverFailure("HiGHS calls Stage II infeasible, and gives no proof.")
                restarted = True
                self._highs.clearSolver()

    def _exact_bound(
        self, costs: Matrix, allowed: Mask, duals: Matrix
    ) -> tuple[JointsRelaxation, Matrix]:
        """The bound from these duals, and the reduced costs.

        Any duals give a true bound. They are scaled by 2^shift and rounded to integers, with the
        shift as large as lets every reduced cost fit 64 bits.
        """
        m, rows = len(costs), self._n_equations
        most = costs.max() + 3 * np.abs(duals[:rows]).max() + 3 * np.abs(duals[rows:]).sum()
        shift = max(0, 60 - int(most + 1).bit_length())
        whole = np.rint(duals * 2.0**shift).astype(np.int64)
        leave, enter, counted = whole[:m], whole[m : 2 * m], whole[2 * m]
        used = whole[rows:] > 0
        weights, sets = whole[rows:][used], self._sets[used]
        reduced = (costs.astype(np.int64) << shift) - leave[:, None] - enter
        reduced -= (sets.T * weights) @ ~sets
        reduced[np.diag_indices(m)] -= counted + weights @ self._loops[used]
        lowest = reduced.min(axis=1, where=allowed, initial=_HUGE // 2)
        floor = sum(np.concatenate([leave, enter, weights, lowest]).tolist())
        floor += int(counted) * (m - self._length)
        relaxation = JointsRelaxation(np.zeros((m, m)), floor, reduced - lowest[:, None], shift)
        return relaxation, reduced / 2.0**shift

    def _set_costs(self, costs: Matrix) -> None:
        changed = np.flatnonzero(costs != self._column_costs).astype(np.int32)
        if count := len(changed):
            allowed = np.isfinite(costs[changed])
            opened = changed[allowed]
            self._highs.changeColsCost(len(opened), opened, costs[opened] * self._scale)
            upper = np.where(allowed, np.inf, 0)
            self._highs.changeColsBounds(count, changed, np.zeros(count), upper)
        self._column_costs = costs

    def _price(self, gaining: Mask, reduced: Matrix) -> bool:
        """Load the best gaining entry of each row and column. Tell whether there was any."""
        missing = gaining & ~self._loaded
        if missing.any():
            self._load(cheapest(np.where(missing, reduced, np.inf), 1))
        return bool(missing.any())

    def _load(self, entries: Mask) -> None:
        tails, heads = np.nonzero(entries)
        parts = np.arange(len(entries))[:, None]
        on_cuts = _on_cuts(self._sets, self._loops, tails, heads)
        columns = np.vstack([tails == parts, heads == parts, tails == heads, on_cuts]).T
        highs.add_columns(self._highs, np.zeros(len(tails)), columns)
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        self._column_costs = np.append(self._column_costs, np.zeros(len(tails)))
        self._loaded |= entries

    def _separate(self, x: Matrix, clock: Clock) -> bool:
        """Add cuts that `x` violates. Tell whether there were any."""
        sets, loops = _violated_cuts(x, self._length)
        if count := len(sets):
            rows = _on_cuts(sets, loops, self._tails, self._heads)
            highs.add_rows(self._highs, np.ones(count), rows)
            self._sets, self._loops = np.vstack([self._sets, sets]), np.vstack([self._loops, loops])
            self._idle = np.append(self._idle, np.zeros(count, dtype=np.intp))
            clock.tally.cuts += count
        return bool(count)

    def _drop_idle_cuts(self) -> None:
        """Drop the slack cuts that have long been unused, once there are enough to repay it."""
        idle = FIXED_LENGTH.idle_solves
        if (self._idle > 2 * idle).sum() > FIXED_LENGTH.sets_grown:
            kept = (self._idle < idle) | ~highs.basic(self._highs)[1][self._n_equations :]
            gone = (self._n_equations + np.flatnonzero(~kept)).astype(np.int32)
            self._highs.deleteRows(len(gone), gone)
            self._sets, self._loops = self._sets[kept], self._loops[kept]
            self._idle = self._idle[kept]


def _on_cuts(sets: Mask, loops: Mask, tails: Indices, heads: Indices) -> Mask:
    """The coefficients of these entries, one row for each cut."""
    on: Mask = (sets[:, tails] & ~sets[:, heads]) | (loops[:, tails] & (tails == heads))
    return on


def _violated_cuts(x: Matrix, length: int) -> tuple[Mask, Mask]:
    """A heuristic separation: for each cut its set S, and its parts k and h.

    It may miss a cut, but none that a whole solution of several cycles violates.
    """
    joints = np.flatnonzero(x.diagonal() < 1 - _TINY)
    order, inside = _grown_sets((x + x.T)[np.ix_(joints, joints)])
    # Row s of these is for the set of the first s + 1 joints, and each column for one seed.
    shares = (1 - x.diagonal()[joints])[order]
    leaving = (shares - inside).cumsum(axis=0)
    best_k, best_h = np.maximum.accumulate(shares), np.maximum.accumulate(shares[::-1])[::-1]
    violation = (best_k - leaving)[:-1]
    violation[length - 1 :] -= 1 - best_h[length:]
    cuts = {}
    for seed in np.flatnonzero(violation.max(axis=0) > FIXED_LENGTH.least_violation).tolist():
        size = int((violation[:, seed] > violation[:, seed].max() - _TINY).argmax()) + 1
        grown = joints[order[:, seed]]
        members, loops = cut = np.zeros((2, len(x)), dtype=bool)
        members[grown[:size]] = True
        loops[grown[shares[:size, seed].argmax()]] = True
        if size >= length:
            loops[grown[size + shares[size:, seed].argmax()]] = True
        cuts[members.tobytes()] = cut
    distinct = np.array([*cuts.values()], dtype=bool).reshape(-1, 2, len(x))
    return distinct[:, 0], distinct[:, 1]


def _grown_sets(edges: Matrix) -> tuple[Indices, Matrix]:
    """From each of a few seeds, add the node most attached to the set, until all are in.

    Returns, with a column for each seed, the nodes in that order and the weight that each had to
    those before it.
    """
    n = len(edges)
    np.fill_diagonal(edges, -np.inf)  # so no node is added twice
    order = np.zeros((n, min(n, FIXED_LENGTH.sets_grown)), dtype=np.intp)
    order[0] = np.linspace(0, n - 1, order.shape[1])
    attached, inside, each = edges[order[0]], np.zeros(order.shape), np.arange(order.shape[1])
    for size in range(1, n):
        order[size] = attached.argmax(axis=1)
        inside[size] = attached[each, order[size]]
        attached += edges[order[size]]
    return order, inside


class Subproblem(NamedTuple):
    """The series that a cycle may use, and on the diagonal the parts that need not be joints.

    `orbits` has a number below m for each part. Parts with the same number can change places in
    any cycle of the subproblem at no cost.
    """

    allowed: Mask
    orbits: Indices


class Pick(NamedTuple):
    """What the LP of the most promising node picks."""

    shares: Matrix  # its use of each series
    joints: Order  # of the cycle, if the solution is whole
    at_root: bool


class _Node(NamedTuple):
    bound: float
    age: int  # newer nodes go first among equals, which keeps the search deep and the LP warm
    at_root: bool
    allowed_bits: NDArray[np.uint8]
    orbits: Indices


class _Solved(NamedTuple):
    """A node whose LP is solved, with the entries of z that it uses and their costs then."""

    subproblem: Subproblem
    at_root: bool
    bound: float
    relaxation: JointsRelaxation
    used: Mask
    costs: Matrix


def all_entries(z: Matrix) -> Mask:
    """All that a subproblem may allow: every pair that has a series, and every loop."""
    allowed: Mask = np.isfinite(z) | np.eye(len(z), dtype=bool)
    return allowed


class FixedLengthTree:
    """The branch-and-bound tree. `z` may rise in place, since a bound on lower costs stays true.

    So one tree serves the whole bounded search: the caller sees what each node picks, and may
    tighten those pairs before the node is divided.
    """

    def __init__(self, z: Matrix, length: int, upper: Matrix | None = None) -> None:
        self._z, self.lp = z, JointsLP(z, length, upper)
        self.bound = 0.0  # on the cycles that are cheaper than the limit
        self._waiting: list[_Node] = []
        self._picked: _Solved | None = None
        self._serial = itertools.count()

    def start(self, root: Subproblem) -> None:
        """Begin a new tree on the same warm LP."""
        self._waiting, self._picked = [], None
        self._push(root, 0.0, at_root=True)

    def next_pick(self, limit: float, clock: Clock) -> Pick | None:
        """Solve nodes until one has the least bound of all; None if none is left below the limit.

        The node of the last pick is solved again if the caller has raised `z` for it, and is
        divided otherwise. For a whole cycle, the caller must do that or lower the limit to its
        cost. A call that the clock stops loses nothing.
        """
        if picked := self._picked:
            self._picked = None
            self._put_back(picked, limit, whole=bool((self._z[picked.used] > picked.costs).any()))
        while self._waiting and self._waiting[0].bound < limit:
            self.bound = self._waiting[0].bound
            solved = self._solve(self._waiting[0], limit, clock)
            heapq.heappop(self._waiting)
            if not solved:
                continue
            x = solved.relaxation.x
            self.bound = min([solved.bound, *(node.bound for node in self._waiting[:1])])
            if solved.bound <= self.bound:
                self._picked = solved
                return Pick(np.where(solved.used, x, 0), _whole_cycle(x), solved.at_root)
            self._put_back(solved, limit, whole=bool(_whole_cycle(x)))
        self.bound = limit
        return None

    def picks(self, root: Subproblem, limit: Callable[[], float], clock: Clock) -> Iterator[Pick]:
        """Every pick of a new tree, under a limit that may fall meanwhile."""
        self.start(root)
        while pick := self.next_pick(limit(), clock):
            yield pick

    def _solve(self, node: _Node, limit: float, clock: Clock) -> _Solved | None:
        m = len(self._z)
        allowed = np.unpackbits(node.allowed_bits, count=m * m).reshape(m, m).view(bool)
        relaxation = self.lp.solve(allowed, limit, clock)
        clock.tally.nodes += 1
        if not relaxation:
            return None
        bound = max(node.bound, relaxation.bound)
        if allowed.sum(axis=1).max() == 1 and (only_cycle := _whole_cycle(relaxation.x)):
            bound = closed_cost(self._z, only_cycle)
        used = (relaxation.x > _TINY) & ~np.eye(m, dtype=bool)
        subproblem = Subproblem(allowed, node.orbits)
        return _Solved(subproblem, node.at_root, bound, relaxation, used, self._z[used])

    def _put_back(self, solved: _Solved, limit: float, *, whole: bool) -> None:
        """Let a node wait again, whole or in two halves, without the entries that are too dear."""
        if solved.bound >= limit:
            return
        x = solved.relaxation.x
        allowed = solved.subproblem.allowed & (solved.relaxation.within(limit) | (x > _TINY))
        narrowed = Subproblem(allowed, solved.subproblem.orbits)
        if whole:
            self._push(narrowed, solved.bound, at_root=solved.at_root)
        else:
            for half in _halves(narrowed, x):
                self._push(half, solved.bound, at_root=False)

    def _push(self, subproblem: Subproblem, bound: float, *, at_root: bool) -> None:
        bits = np.packbits(subproblem.allowed)
        node = _Node(bound, -next(self._serial), at_root, bits, subproblem.orbits)
        heapq.heappush(self._waiting, node)


def dive(z: Matrix, length: int, clock: Clock) -> Order:
    """A primal heuristic: fix the LP's largest fractional series until it is whole; () if not."""
    lp, allowed = JointsLP(z, length), all_entries(z)
    while relaxation := lp.solve(allowed, math.inf, clock):
        if joints := _whole_cycle(relaxation.x):
            return joints
        fractional = np.where(relaxation.x < 1 - _TINY, relaxation.x, 0) - np.eye(len(z))
        allowed = _with_entry(allowed, *divmod(int(fractional.argmax()), len(z)))
    return ()


def _whole_cycle(x: Matrix) -> Order:
    """The joints if the solution is whole, in which case the cuts leave it one cycle; or ()."""
    if x.max(axis=1).min() < 1 - _TINY:
        return ()
    after = {part: to for part, to in enumerate(x.argmax(axis=1).tolist()) if part != to}
    (joints,) = circuits(after)
    return tuple(joints)


def _with_entry(allowed: Mask, tail: int, head: int) -> Mask:
    """The allowed entries once this one is fixed to 1."""
    fixed = allowed.copy()
    fixed[tail] = fixed[:, head] = False
    fixed[tail, head] = True
    return fixed


def _halves(subproblem: Subproblem, x: Matrix) -> tuple[Subproblem, Subproblem]:
    """Branch on whether a part is a joint, if that is in doubt, or else on a series.

    If one of an orbit is chosen it may as well be this one, so the other half has none of them.
    """
    (allowed, orbits), m = subproblem, len(x)
    doubt, loops = np.minimum(x, 1 - x), np.eye(m, dtype=bool)
    if doubt.diagonal().max() > FIXED_LENGTH.least_doubt:
        part = int(doubt.diagonal().argmax())
        others = orbits != orbits[part]
        no_joint = Subproblem(allowed & (loops | np.outer(others, others)), orbits)
        as_joint = allowed.copy()
        as_joint[part, part] = False
        # The part moves to the orbit of those of its twins that are already joints.
        return no_joint, Subproblem(as_joint, orbits + m * loops[part])
    # Even a whole solution is divided, where the duals were too blunt to prove it.
    undecided = (x > _TINY) & (allowed.sum(axis=1) > 1)[:, None]
    tail, head = divmod(int(np.where(undecided, doubt, -1).argmax()), m)
    alike = np.outer(orbits == orbits[tail], orbits == orbits[head]) & (loops == (tail == head))
    apart = orbits.copy()
    apart[[tail, head]] = -1, -2
    # Numbered anew, since orbits whose arcs differ must not be joined later.
    orbits, apart = (np.unique(each, return_inverse=True)[1] for each in (orbits, apart))
    return Subproblem(allowed & ~alike, orbits), Subproblem(_with_entry(allowed, tail, head), apart)
