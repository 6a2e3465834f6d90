"""The cycle whose number of series is fixed or capped: Stage II on L, and Stage I on its picks."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._search.back_end import BackEnd
from changeover._search.pairs import Pairs
from changeover._search.twins import twin_numbers
from changeover._stage_two.fixed import Case, FixedLength, Pick, dive, entries
from changeover._stage_two.guess import guess_cycle, offer_cycle, pairs_of
from changeover._stage_two.lp import Least, MeanCycleLP
from changeover._stage_two.select import select_cycle
from changeover._stage_two.walks import offer_best_walk, walks_suffice

_GRACE = 0.2  # seconds in which a stopped search makes a plan from the series that it has
_LOOKS = 3  # at a pair before `Pairs.tighten` solves it exactly


def search_limited(
    pairs: Pairs, lengths: range, route: BackEnd, found: Incumbent, clock: Clock
) -> None:
    """Make `found` the cycle of least mean, then of fewest series, and prove it.

    `lengths` holds one number of series, or all from 2 up to some number.
    """
    if not lengths:
        return
    try:
        if route.plain or walks_suffice(lengths):
            _in_rounds(pairs, lengths, route, found, clock)
        else:
            _OneTree(pairs, lengths[0], found).search(clock)
    except Stopped:
        with suppress(Stopped):
            _use_upper(pairs, lengths, found, Clock.lasting(_GRACE))
        raise


def solve_stage_two(
    z: Matrix, least: Least, lengths: range, found: Incumbent, route: BackEnd, clock: Clock
) -> None:
    """Make `found` the best cycle in `z` itself, by the ends of its series."""
    if walks_suffice(lengths):
        offer_best_walk(z, least, lengths, found, clock)
    elif route.plain:
        select_cycle(z, least, lengths[0], found, route.milp_solver, clock)
    else:
        root = Case(entries(z), twin_numbers(z))
        for pick in FixedLength(z, lengths[0]).picks(root, lambda: found.cost, clock):
            if pick.joints:
                offer_cycle(found, z, pick.joints)


def offer_rotations(pairs: Pairs, length: int, found: Incumbent) -> None:
    """A quick plan of any length: neighbouring rotations of the best tour, and one series back."""
    z_bounds = pairs.z_bounds
    tours = z_bounds.upper + z_bounds.times.T
    if tours.min() < math.inf:
        ring = z_bounds.order(*divmod(int(tours.argmin()), len(tours)))
        costs = z_bounds.between_joints(z_bounds.upper)[np.roll(ring, -1), ring]
        at = int(np.convolve(np.tile(costs, 2), np.ones(length - 1), "valid")[: len(ring)].argmin())
        ring = ring[at:] + ring[:at]
        z_bounds.record((*ring[: length - 1], *ring[length:], ring[length - 1]))
        if z_bounds.joints[list(ring[:length])].all():
            _offer(pairs, pairs_of(ring[length - 1 :: -1]), found)


def _use_upper(pairs: Pairs, lengths: range, found: Incumbent, clock: Clock) -> None:
    """Make a plan from the series that are known: the best one, where walks suffice."""
    trial, upper = _by_ends(found), pairs.z_bounds.between_joints(pairs.z_bounds.upper)
    try:
        if not walks_suffice(lengths):
            guess_cycle(upper, lengths, trial, clock)
        elif least := MeanCycleLP().solve(upper, clock):
            offer_best_walk(upper, least, lengths, trial, clock)
    finally:
        _offer(pairs, _ends(trial), found)


def _in_rounds(
    pairs: Pairs, lengths: range, route: BackEnd, found: Incumbent, clock: Clock
) -> None:
    """Solve Stage II anew each time that L has risen."""
    z_bounds, lp, quick = pairs.z_bounds, MeanCycleLP(), walks_suffice(lengths)
    _use_upper(pairs, lengths, found, clock)
    while least := lp.solve(lower := z_bounds.between_joints(z_bounds.lower), clock):
        found.raise_bound(least.floor)
        trial = _by_ends(found)
        before = trial.series
        guess_cycle(lower, lengths, trial, clock)
        if quick or trial.series is before:  # guesses spare the MILP most rounds
            solve_stage_two(lower, least, lengths, trial, route, clock)
            found.raise_bound(trial.mean)
        if trial.series is before:
            return
        cycle, most = _ends(trial), trial.cost if quick else math.inf
        _offer(pairs, cycle, found)
        while (cost := _cost(z_bounds.lower, cycle)) <= most and found.improved_by(
            cost, len(cycle)
        ):
            pairs.tighten(cycle, _target(found, len(cycle)), clock)
            _offer(pairs, cycle, found)
    found.raise_bound(math.inf)


class _OneTree:
    """A fixed number of series. Stage I works only on what the tree's best case picks."""

    def __init__(self, pairs: Pairs, length: int, found: Incumbent) -> None:
        self._pairs, self._ledger, self._length, self._found = pairs, pairs.z_bounds, length, found
        times, rules = pairs.z_bounds.times, pairs.z_bounds.rules
        self._twins = twin_numbers(times, rules.marks() if rules else None)
        self._known = np.full(times.shape, np.inf)  # U, with what the series of twins give
        self._looks = np.zeros(times.shape, dtype=int)
        self._steps = 0

    def search(self, clock: Clock) -> None:
        found, z_bounds, due = self._found, self._ledger, 0
        self._share()
        tree = FixedLength(z_bounds.lower, self._length, self._known)
        root = Case(entries(z_bounds.between_joints(z_bounds.lower)), self._twins)
        try:
            for pick in tree.picks(root, lambda: found.cost, clock):
                self._raise_bound(tree.bound)
                self._tighten(pick, clock)
                if self._steps >= due and tree.bound < found.cost:
                    due = 2 * self._steps + 3 * self._length
                    self._guess(tree.bound, clock)
        finally:
            self._raise_bound(tree.bound)

    def _raise_bound(self, total: float) -> None:
        total = min(total, self._found.cost)
        self._found.raise_bound(Fraction(total) / self._length if total < math.inf else total)

    def _tighten(self, pick: Pick, clock: Clock) -> None:
        """Work on the pairs of a pick, the least known first, until L rises for one of them.

        Each gets its LP, and at the root more cuts. Only a whole cycle is worth exact solves.
        """
        lower, used, looks = self._ledger.lower, pick.shares > 0, self._looks
        cost = before = pick.shares[used] @ lower[used]
        while (unknown := used & (lower < self._known)).any():
            urgency = np.where(unknown, looks - pick.shares / 2, np.inf)
            pair = divmod(int(urgency.argmin()), len(lower))
            if cost > before and (looks[pair] or cost >= self._found.cost):
                break
            if not pick.joints and looks[pair] >= (_LOOKS if pick.at_root else 1):
                break
            spare = (self._found.cost - cost) / pick.shares[pair]
            self._pairs.tighten([pair], lower[pair] + spare, clock)
            looks[np.ix_(*(self._twins == self._twins[part] for part in pair))] += 1
            self._steps += 1
            self._share()
            cost = pick.shares[used] @ lower[used]
        if pick.joints:
            for pair in (cycle := pairs_of(pick.joints)):
                if lower[pair] == self._known[pair] < self._ledger.upper[pair]:
                    self._pairs.solve(pair, clock)  # which takes its twin's series
            _offer(self._pairs, cycle, self._found)

    def _guess(self, bound: float, clock: Clock) -> None:
        """Make a plan from a cycle that is good if L is off by a part of the gap."""
        z_bounds, gap = self._ledger, np.nan_to_num(self._found.cost - bound, posinf=0)
        likely = z_bounds.lower + gap // (self._length * np.where(self._looks, 8, 2))
        likely = z_bounds.between_joints(np.minimum(likely, self._known))
        if joints := dive(likely, self._length, clock):
            for pair in pairs_of(joints):
                self._pairs.start(pair, clock)
            _offer(self._pairs, pairs_of(joints), self._found)
            self._share()

    def _share(self) -> None:
        """Give the pairs of twins the best L and the best U among them."""
        z_bounds, twins = self._ledger, self._twins
        order, others = np.argsort(twins), ~np.eye(len(twins), dtype=bool)
        firsts = np.flatnonzero(np.diff(twins[order], prepend=-1))
        for best, given, shared in (
            (np.maximum, np.where(others, z_bounds.lower, 0), z_bounds.lower),
            (np.minimum, z_bounds.upper, self._known),
        ):
            blocks = best.reduceat(best.reduceat(given[order], firsts)[:, order], firsts, axis=1)
            np.copyto(shared, blocks[twins][:, twins], where=others)


def _target(found: Incumbent, n_series: int) -> float:
    """The cost from which a cycle of so many series cannot win."""
    if not found.series:
        return math.inf
    tie = Fraction(found.mean) * n_series
    return math.floor(tie) + 1 if n_series < len(found.series) else math.ceil(tie)


def _offer(pairs: Pairs, cycle: Sequence[Pair], found: Incumbent) -> None:
    if cycle and found.improved_by(cost := _cost(pairs.z_bounds.upper, cycle), len(cycle)):
        found.offer([pairs.z_bounds.order(*pair) for pair in cycle], cost)


def _cost(z: Matrix, cycle: Sequence[Pair]) -> float:
    return float(sum(z[pair] for pair in cycle))


def _ends(cycle: Incumbent) -> list[Pair]:
    return [(series[0], series[-1]) for series in cycle.series]


def _by_ends(cycle: Incumbent) -> Incumbent:
    return Incumbent([*_ends(cycle)], cycle.cost)
