"""The cycle with l free, by prices on the first and the last part.

Around a cycle, prices π[start] − π[end] cancel. So if every series costs λ or more with such
prices, no cycle has a mean below λ, and one Stage I search proves that for all pairs at once. The
prices come from the LP of the mean series, moved just enough that no known series is below λ. A
series that is found below it joins U, which gives a better cycle or better prices.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import cast

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order
from changeover._search.pairs import Pairs
from changeover._search.parameters import CYCLE
from changeover._solvers.graph import Mask, largest, reduce
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import LocalSearch
from changeover._stage_one.relaxation import Relaxation
from changeover._stage_two.mean_cycle import Multipliers, multipliers_near

_KICKS = 30, 1  # for each part, compiled and not
_KICK_WORK = 250  # what those take, as the LP counts work
_PATIENCE = 0.15  # the share of all work that guessing may go on without a find
_FEWEST = 8  # tries in vain, once they are compiled
_BRIEF = 0.08  # of the kicks, from a series that was just found
_SETTING_UP = 0.3
_ALLOWANCE = 500  # of work for the search by pairs, for each pair
_SLACK = 1  # mean changeovers, by which a price leans to the LP's limit
EXACT_SUMS = 2.0**50  # whole floats below this add exactly, with room for a few more terms


def largest_scale(costs: Matrix) -> float:
    """The most by which these costs can be multiplied, multipliers included, for exact sums."""
    return EXACT_SUMS / (4 * len(costs) * max(largest(costs), 1))


def potential_limits(reduced: Matrix, allowed: Mask) -> tuple[Matrix, Matrix]:
    """The lowest and highest potential of each part at which the cycle relaxation's bound holds."""
    joints = allowed[-1, :-1] & allowed[:-1, -1]
    return np.where(joints, -reduced[-1, :-1], 0), np.where(joints, reduced[:-1, -1], 0)


class _Undercut(Exception):
    """A series is cheaper than the mean, so these prices prove nothing."""


@dataclass
class _First(IncumbentCircuit):
    def offer(self, costs: Matrix, circuit: Sequence[int] | None) -> None:
        super().offer(costs, circuit)
        if self.circuit:
            raise _Undercut


class LagrangianSearch:
    """Each step needs `found` to be the cycle of least mean in U."""

    def __init__(self, pairs: Pairs, found: Incumbent) -> None:
        self._pairs, self._z_bounds, self._found = pairs, pairs.z_bounds, found
        self._engine = cast(BranchAndCutEngine, pairs.engine)  # used only if it `fits`
        self._allowed = pairs.allowed((self._z_bounds.joints, self._z_bounds.joints))
        self._root: Relaxation | None = None
        self._proof: tuple[Multipliers, IncumbentCircuit] | None = None
        self._rounds, self._in_vain, self._guessed, self._first_asked = 0, 0.0, 0.0, math.inf
        self._finds: list[Order] = []  # the latest; with other ends they often serve again
        self._most = largest_scale(self._z_bounds.times + self._z_bounds.joint)

    def fits(self) -> bool:
        """Whether the engine has duals, a cycle is known, and sums of priced times stay exact."""
        if not self._engine.has_duals or not self._found.series:
            return False
        return Fraction(self._found.mean).denominator <= self._most

    def root(self, clock: Clock) -> Relaxation:
        if not self._root:
            with self._pairs.under(Multipliers(1, 0 * self._z_bounds.joint, self._z_bounds.joint)):
                self._root = self._engine.cycle_relaxation(self._allowed, clock)
        return self._root

    def is_due(self) -> bool:
        """Whether the search has had its allowance of work without a priced proof."""
        work, m = self._engine.lp.work - self._guessed, len(self._z_bounds.times)
        self._first_asked = min(self._first_asked, work)
        return work - self._first_asked > CYCLE.effort_by_pairs * max(m, 50) ** 2

    def guess(self, clock: Clock, share: float) -> bool:
        """Look for a series below the mean by local search, if that is worth its work; tell if so.

        All guessing together keeps within a share of the other work.
        """
        lp, m = self._engine.lp, len(self._z_bounds.times)
        patience = max(_PATIENCE * lp.work, _FEWEST * _KICK_WORK * m * lp.long)
        spent = self._guessed + _KICK_WORK * m > share * (lp.work - self._guessed)
        if self._in_vain >= patience or spent or (share < math.inf and not lp.long):
            return False
        root, (prices, mean), before = self.root(clock), self._prices(clock), lp.work
        best = IncumbentCircuit(cost=mean)
        with self._pairs.under(prices.with_joints(self._z_bounds.joint)):
            costs = np.where(self._allowed, self._engine.costs, np.inf)
            moves = LocalSearch(costs, self._engine.rules, clock, compiled=lp.long)
            excess = np.where(self._allowed, prices.on(root.solution.reduced), np.inf)
            self._rounds += 1
            moves.steer(reduce(excess)[1], root.flow, seed=self._rounds)
            kicks = int(m * _KICKS[not moves.compiled])
            series = self._found.series[self._rounds % len(self._found.series)]
            tries = [(start, _BRIEF) for start in self._finds[::-1]]
            tries += [(start, 1) for start in ((), (m, *series))[:: 1 if self._rounds % 2 else -1]]
            for start, effort in tries:
                if not best.circuit:
                    moves.improve(best, int(kicks * effort), start)
                    lp.work += _KICK_WORK * m * max(effort, _SETTING_UP)
        self._pairs.record(best)
        self._finds = [*self._finds[-2:], best.circuit] if best.circuit else []
        self._guessed += lp.work - before
        self._in_vain = 0 if best.circuit else self._in_vain + lp.work - before
        return True

    def prove(self, clock: Clock) -> None:
        """Prove the mean, or find a series below it. A proof that was stopped is taken up again."""
        prices, mean = self._prices(clock)
        if (
            self._proof
            and self._proof[1].cost == mean
            and np.array_equal(self._proof[0].first, prices.first)
        ):
            prices, best = self._proof
        else:
            best = _First(cost=mean)
        self._proof = prices, best
        try:
            with suppress(_Undercut), self._pairs.under(prices.with_joints(self._z_bounds.joint)):
                self._engine.minimise(self._allowed, best, math.inf, clock)
        finally:
            self._pairs.record(best)
            a = self._allowed
            full = prices.with_joints(self._z_bounds.joint)
            extra = np.where(a[-1, :-1, None] & a[:-1, -1], full.first[:, None] + full.last, np.inf)
            self._z_bounds.raise_to(best.bound, extra, prices.scale)
            spread = (prices.first + prices.last)[0]
            self._found.raise_bound(Fraction(best.bound - spread) / prices.scale)
        if best.circuit:
            self._finds, self._in_vain = [best.circuit], self._in_vain / 2
        else:
            self._found.potentials = prices.first, prices.scale

    def _prices(self, clock: Clock) -> tuple[Multipliers, float]:
        """Multipliers, none negative, under which no series in U is below the mean; and that mean."""
        mean, reduced = Fraction(self._found.mean), self.root(clock).solution.reduced
        # The LP's bound holds for any price between these two; a part that is no joint has none.
        joints = self._allowed[-1, :-1] & self._allowed[:-1, -1]
        low, high = (np.where(joints, side[:-1], 0) for side in (-reduced[-1], reduced[:, -1]))
        return multipliers_near(
            low, high, self._z_bounds.between_joints(self._z_bounds.upper), mean
        )
