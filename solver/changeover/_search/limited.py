"""The cycle whose number of series is fixed or capped.

Multipliers cannot prove such a cycle, since the least mean of all cycles may be lower. So this is
the bounded search pair by pair: solve Stage II on L, and tighten the pairs that it picks. Where
Stage II is a quick recursion, or a whole MILP, it is solved anew each time that L has risen. Where
it is our branch and cut, one tree is kept while L rises beneath it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.parameters import LIMITED, PAIRS
from changeover._search.turns import Tolerance
from changeover._search.twins import twin_numbers
from changeover._search.z_bounds import ZBounds
from changeover._stage_two.fixed_length import FixedLengthTree, Pick, Subproblem, all_entries, dive
from changeover._stage_two.heuristic import construct_cycle, ends_of, offer_cycle, pairs_of
from changeover._stage_two.mean_cycle import LeastMean, MeanCycleLP
from changeover._stage_two.select import select_cycle
from changeover._stage_two.walks import offer_best_walk, walks_suffice


def solve_stage_two(
    z: Matrix,
    least: LeastMean,
    lengths: range,
    incumbent: Incumbent,
    back_end: BackEnd,
    clock: Clock,
) -> None:
    """Make the incumbent the best cycle in `z` itself, with each series as its pair of ends."""
    if walks_suffice(lengths):
        offer_best_walk(z, least, lengths, incumbent, clock)
    elif back_end.whole_models:
        select_cycle(z, least, lengths[0], incumbent, back_end.milp_solver, clock)
    else:
        root = Subproblem(all_entries(z), twin_numbers(z))
        for pick in FixedLengthTree(z, lengths[0]).picks(root, lambda: incumbent.cost, clock):
            if pick.joints:
                offer_cycle(incumbent, z, pick.joints)


def offer_series(z_bounds: ZBounds, cycle: Sequence[Pair], incumbent: Incumbent) -> None:
    """Offer the cycle of the best known series for these pairs."""
    cost = _cost(z_bounds.upper, cycle) + joint_time(z_bounds, cycle)
    if cycle and incumbent.improved_by(cost, len(cycle)):
        incumbent.offer([z_bounds.order(*pair) for pair in cycle], cost)


def joint_time(z_bounds: ZBounds, cycle: Sequence[Pair]) -> float:
    """What the joints of this cycle cost together."""
    return float(sum(z_bounds.joint[end] for _, end in cycle))


def offer_rotations(pairs: Pairs, length: int, incumbent: Incumbent) -> None:
    """A quick plan of any length: neighbouring rotations of the best tour, and one series back.

    The rotation that starts at one part ends at the part before it, where the next can start. After
    l − 1 of them, the tour with one part moved to its end leads back to the first joint.
    """
    z_bounds = pairs.z_bounds
    if not (ring := z_bounds.cheapest_order(z_bounds.times.T)):
        return
    rotations = z_bounds.between_joints(z_bounds.upper)[np.roll(ring, -1), ring]
    in_a_row = np.convolve(np.tile(rotations, 2), np.ones(length - 1), "valid")[: len(ring)]
    at = int(in_a_row.argmin())
    ring = ring[at:] + ring[:at]
    z_bounds.record((*ring[: length - 1], *ring[length:], ring[length - 1]))
    if z_bounds.joints[list(ring[:length])].all():
        offer_series(z_bounds, pairs_of(ring[length - 1 :: -1]), incumbent)


class LimitedSearch(ABC):
    """Makes the incumbent the cycle of least mean within `lengths`, then of fewest series.

    `lengths` holds one number of series, or all from 2 up to some number.
    """

    def __init__(
        self, pairs: Pairs, lengths: range, incumbent: Incumbent, tolerance: Tolerance
    ) -> None:
        self._pairs, self._z_bounds, self._lengths = pairs, pairs.z_bounds, lengths
        self._incumbent, self._tolerance = incumbent, tolerance
        self.exhausted = False  # whether no cycle of interest is left

    def advance(self, clock: Clock) -> None:
        """Take one step. If it is stopped, make a plan from the series that are known."""
        try:
            self._step(clock)
        except Stopped:
            with suppress(Stopped):
                self._solve_on_upper(Clock.lasting(LIMITED.closing_seconds))
            raise

    @abstractmethod
    def _step(self, clock: Clock) -> None:
        """Solve Stage II on L, or a part of it, and tighten what it picks."""

    def _solve_on_upper(self, clock: Clock) -> None:
        """Make a plan from the series that are known: the best one, where walks suffice."""
        trial, upper = self._by_ends(), self._z_bounds.between_joints(self._z_bounds.upper)
        try:
            if not walks_suffice(self._lengths):
                construct_cycle(upper, self._lengths, trial, clock)
            elif least := MeanCycleLP().solve(upper, clock):
                offer_best_walk(upper, least, self._lengths, trial, clock)
        finally:
            offer_series(self._z_bounds, ends_of(trial), self._incumbent)

    def _by_ends(self) -> Incumbent:
        """The incumbent as Stage II takes it."""
        return Incumbent([*ends_of(self._incumbent)], self._incumbent.cost)

    def _cutoff(self, n_series: int) -> float:
        """The cost from which a cycle of so many series cannot win, or wins by too little."""
        incumbent = self._incumbent
        if not self._tolerance.share and n_series < len(incumbent.series):  # it wins a tie
            return math.floor(incumbent.mean * n_series) + 1
        return self._tolerance.cutoff(incumbent, n_series)


def limited_search(
    pairs: Pairs, lengths: range, back_end: BackEnd, incumbent: Incumbent, tolerance: Tolerance
) -> LimitedSearch:
    """The search that suits these lengths and this back end."""
    if back_end.whole_models or walks_suffice(lengths):
        return _InRounds(pairs, lengths, incumbent, tolerance, back_end)
    return _InOneTree(pairs, lengths, incumbent, tolerance)


class _InRounds(LimitedSearch):
    """Each step solves Stage II on L anew, and tightens its cycle until another may be better."""

    def __init__(
        self,
        pairs: Pairs,
        lengths: range,
        incumbent: Incumbent,
        tolerance: Tolerance,
        back_end: BackEnd,
    ) -> None:
        super().__init__(pairs, lengths, incumbent, tolerance)
        self._back_end, self._lp, self._begun = back_end, MeanCycleLP(), False

    def _step(self, clock: Clock) -> None:
        if not self._begun:
            self._solve_on_upper(clock)
            self._begun = True
        picked = self._solve_on_lower(clock)
        if not self._is_of_interest(picked):
            self.exhausted = True
            return
        z_bounds, cycle = self._z_bounds, ends_of(picked)
        joints = joint_time(z_bounds, cycle)
        # A recursion is repeated as soon as L rises; a MILP only once this cycle is ruled out.
        rise_to = picked.cost + 1 if walks_suffice(self._lengths) else math.inf
        offer_series(z_bounds, cycle, self._incumbent)
        while _cost(z_bounds.lower, cycle) + joints < min(rise_to, self._cutoff(len(cycle))):
            self._pairs.tighten(cycle, self._cutoff(len(cycle)) - joints, clock)
            offer_series(z_bounds, cycle, self._incumbent)

    def _solve_on_lower(self, clock: Clock) -> Incumbent:
        """Raise the bound, and return a cycle of interest on L if there is one."""
        lower, trial = self._z_bounds.between_joints(self._z_bounds.lower), self._by_ends()
        least = self._lp.solve(lower, clock)
        self._incumbent.raise_bound(least.floor if least else math.inf)
        if least:
            construct_cycle(lower, self._lengths, trial, clock)
            # The heuristic spares the MILP most rounds.
            if walks_suffice(self._lengths) or not self._is_of_interest(trial):
                solve_stage_two(lower, least, self._lengths, trial, self._back_end, clock)
                self._incumbent.raise_bound(trial.mean)
        return trial

    def _is_of_interest(self, trial: Incumbent) -> bool:
        return bool(trial.series) and trial.cost < self._cutoff(len(trial.series))


class _InOneTree(LimitedSearch):
    """A fixed number of series. Stage I works only on what the tree's best node picks."""

    def __init__(
        self, pairs: Pairs, lengths: range, incumbent: Incumbent, tolerance: Tolerance
    ) -> None:
        super().__init__(pairs, lengths, incumbent, tolerance)
        z_bounds, self._length = pairs.z_bounds, lengths[0]
        marks = z_bounds.joint[:, None]
        if z_bounds.rules:
            marks = np.column_stack([marks, z_bounds.rules.marks()])
        self._twins = twin_numbers(z_bounds.times, marks)
        # L and U as Stage II's costs, each the best among the pairs of twins. The tree reads them.
        self._lower, self._upper = np.zeros((2, *z_bounds.times.shape))
        self._refresh()
        self._tree = FixedLengthTree(self._lower, self._length, self._upper)
        self._tree.start(Subproblem(all_entries(self._lower), self._twins))
        self._visits = np.zeros(z_bounds.times.shape, dtype=int)
        self._visits_made = self._next_dive = 0

    def _step(self, clock: Clock) -> None:
        tree, cutoff = self._tree, self._cutoff(self._length)
        try:
            self._refresh()  # other modes may have had a turn
            pick = tree.next_pick(cutoff, clock)
        finally:
            bound = min(tree.bound, cutoff)
            self._incumbent.raise_bound(Fraction(bound) / self._length if bound < np.inf else bound)
        if not pick:
            self.exhausted = True
            return
        self._tighten(pick, clock)
        if pick.joints:
            self._offer(pairs_of(pick.joints), clock)
        if self._visits_made >= self._next_dive and tree.bound < self._cutoff(self._length):
            self._next_dive = 2 * self._visits_made + LIMITED.visits_between_dives * self._length
            self._dive(clock)

    def _tighten(self, pick: Pick, clock: Clock) -> None:
        """Work on the pairs of a pick, the least known first, until L rises for one of them.

        Each gets its LP, and at the root more cuts. Only a whole cycle is worth exact solves.
        """
        lower, used, visits = self._lower, pick.shares > 0, self._visits
        most_visits = len(PAIRS.cut_rounds) if pick.at_root else 1
        cost = cost_before = pick.shares[used] @ lower[used]
        while (unsolved := used & (lower < self._upper)).any():
            urgency = np.where(unsolved, visits - pick.shares / 2, np.inf)
            pair, cutoff = divmod(int(urgency.argmin()), len(lower)), self._cutoff(self._length)
            if cost > cost_before and (visits[pair] or cost >= cutoff):
                break
            if not pick.joints and visits[pair] >= most_visits:
                break
            rise_needed = (cutoff - cost) / pick.shares[pair]
            self._pairs.tighten([pair], self._z_bounds.lower[pair] + rise_needed, clock)
            visits[np.ix_(*(self._twins == self._twins[part] for part in pair))] += 1
            self._visits_made += 1
            self._refresh()
            cost = pick.shares[used] @ lower[used]

    def _offer(self, cycle: list[Pair], clock: Clock) -> None:
        z_bounds = self._z_bounds
        for pair in cycle:
            solved_by_twin = self._lower[pair] == self._upper[pair]
            if solved_by_twin and z_bounds.lower[pair] < z_bounds.upper[pair]:
                self._pairs.solve(pair, clock)  # which takes over that twin's series
        offer_series(z_bounds, cycle, self._incumbent)

    def _dive(self, clock: Clock) -> None:
        """Make a plan from a cycle that is good if each L is too low by a part of the gap."""
        gap = np.nan_to_num(self._incumbent.cost - self._tree.bound, posinf=0) / self._length
        error = np.where(self._visits, LIMITED.visited_error, LIMITED.unvisited_error)
        expected = np.minimum(self._lower + np.floor(gap * error), self._upper)
        if joints := dive(expected, self._length, clock):
            for pair in pairs_of(joints):
                self._pairs.solve_root(pair, clock)
            offer_series(self._z_bounds, pairs_of(joints), self._incumbent)

    def _refresh(self) -> None:
        """Give the pairs of twins the best L and U among them, and the tree its costs."""
        z_bounds, others = self._z_bounds, ~np.eye(len(self._twins), dtype=bool)
        lower = _best_of_twins(np.maximum, np.where(others, z_bounds.lower, 0), self._twins)
        upper = _best_of_twins(np.minimum, z_bounds.upper, self._twins)
        np.copyto(z_bounds.lower, lower, where=others)
        self._lower[:] = z_bounds.between_joints(z_bounds.lower)
        self._upper[:] = z_bounds.between_joints(np.where(others, upper, np.inf))


def _best_of_twins(best: np.ufunc, values: Matrix, twins: np.ndarray) -> Matrix:
    """For each pair, the best value among the pairs of its parts' twins."""
    order = np.argsort(twins)
    firsts = np.flatnonzero(np.diff(twins[order], prepend=-1))
    by_class = best.reduceat(best.reduceat(values[order], firsts)[:, order], firsts, axis=1)
    spread: Matrix = by_class[twins][:, twins]
    return spread


def _cost(z: Matrix, cycle: Sequence[Pair]) -> float:
    return float(sum(z[pair] for pair in cycle))
