"""The cycle of least mean by Lagrangian relaxation: one Stage I search for all pairs at once.

Give each part a potential π, and charge a series from i to j with π[i] − π[j]. These are the
Lagrange multipliers of the rule that each series starts where the last one ended, and around a
cycle they cancel. So if every series costs λ or more with that charge, no cycle has a mean below λ.
By the duality of Stage II, such potentials exist for the optimal λ.

They are found as in column generation. The first guess is the duals of the cycle relaxation, the
Stage I LP in which each part starts as often as it ends. They are moved just enough that no known
series is below the incumbent's mean. Then a series that is below it is sought, by local search and
by `lagrangian_tree`. Each one that is found joins U, which gives a better cycle or better
potentials. If there is none, the incumbent is optimal.
"""

import math
from fractions import Fraction
from typing import cast

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order
from changeover._search.lagrangian_tree import Claim, LagrangianTree, pairs_on
from changeover._search.pairs import Pairs
from changeover._search.parameters import CYCLE
from changeover._search.turns import Tolerance
from changeover._solvers.graph import Mask, largest, reduce
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import LocalSearch, Rounding
from changeover._stage_one.relaxation import Relaxation
from changeover._stage_two.mean_cycle import Multipliers, multipliers_near

EXACT_SUMS = 2.0**50  # whole floats below this add exactly, with room for a few more terms


def largest_scale(costs: Matrix) -> float:
    """The most by which these costs can be multiplied, multipliers included, for exact sums."""
    return EXACT_SUMS / (4 * len(costs) * max(largest(costs), 1))


def potential_limits(reduced: Matrix, allowed: Mask) -> tuple[Matrix, Matrix]:
    """The lowest and highest potential of each part at which the cycle relaxation's bound holds."""
    joints = allowed[-1, :-1] & allowed[:-1, -1]
    return np.where(joints, -reduced[-1, :-1], 0), np.where(joints, reduced[:-1, -1], 0)


class LagrangianSearch:
    """Improves and bounds a cycle. Before each step, that must be the cycle of least mean in U."""

    def __init__(self, pairs: Pairs, cycle: Incumbent, tolerance: Tolerance) -> None:
        self._pairs, self._z_bounds, self._cycle = pairs, pairs.z_bounds, cycle
        self._tolerance, self._effort = tolerance, pairs.engine.effort
        self._engine = cast(BranchAndCutEngine, pairs.engine)  # used only if the search `applies`
        self._allowed = pairs.allowed((self._z_bounds.joints, self._z_bounds.joints))
        self._joint_pairs = pairs_on(self._allowed)
        self._largest_scale = largest_scale(self._z_bounds.times + self._z_bounds.joint)
        self._root: Relaxation | None = None
        self._tree: LagrangianTree | None = None
        self._rounding: Rounding | None = None  # of the tree, under its present multipliers
        self._finds: list[Order] = []  # the latest; with other ends they often serve again
        self._runs = 0  # of the local search
        self.effort_in_vain = 0.0  # of the local search, since it last found a series

    @property
    def applies(self) -> bool:
        """Whether the engine has duals, a cycle is known, and the charged times add exactly."""
        if not self._engine.has_duals or not self._cycle.series:
            return False
        return Fraction(self._cycle.mean).denominator <= self._largest_scale

    @property
    def has_finds(self) -> bool:
        """Whether a series was found that the local search has not yet tried in vain to vary."""
        return bool(self._finds)

    def solve_root(self, clock: Clock) -> Relaxation:
        """The cycle relaxation, in which each series pays for the joint at its end."""
        if not self._root:
            joint = self._z_bounds.joint
            with self._pairs.under(Multipliers(1, np.zeros(len(joint)), joint)):
                self._root = self._engine.cycle_relaxation(self._allowed, clock)
        return self._root

    def search_locally(self, clock: Clock) -> None:
        """Look for a series below the mean, starting from the last finds, the LP and the cycle."""
        m, before = len(self._z_bounds.times), self._effort.spent
        root, claim = self.solve_root(clock), self._claim(Fraction(self._cycle.mean), clock)
        best = IncumbentCircuit(cost=claim.threshold)
        search = LocalSearch(
            self._charged_costs(claim),
            self._engine.rules,
            clock,
            compiled=self._effort.repays_compiling(m + 1),
            effort=self._effort,
        )
        self._runs += 1
        search.steer(self._charged_excess(claim, root), root.flow, seed=self._runs)
        kicks = m * CYCLE.kicks if search.compiled else m
        series = self._cycle.series[self._runs % len(self._cycle.series)]
        starts = [(), (m, *series)] if self._runs % 2 else [(m, *series), ()]
        tries = [(start, int(kicks * CYCLE.kicks_from_find)) for start in reversed(self._finds)]
        try:
            for start, its_kicks in (*tries, *((start, kicks) for start in starts)):
                if not best.circuit:
                    search.improve(best, its_kicks, clock, start)
        finally:
            self._pairs.record(best)
        if best.circuit:
            self._finds, self.effort_in_vain = [*self._finds[-2:], best.circuit], 0.0
        else:
            self._finds = []
            self.effort_in_vain += self._effort.spent - before

    def search_tree(self, clock: Clock) -> None:
        """Solve some leaves of the tree, and stop early at a series that refutes its claim."""
        tree, rounding = self._current_tree(clock)
        claim, until = tree.claim, self._effort.spent + CYCLE.effort_of_step
        best = IncumbentCircuit(cost=claim.threshold)
        try:
            with self._pairs.under(claim.multipliers):
                while tree.bound < claim.threshold and not best.circuit:
                    tree.advance(self._engine.lp, rounding, best, clock)
                    if self._effort.spent >= until:
                        break
        finally:
            self._pairs.record(best)
            self._publish(tree)
        if best.circuit:
            self._finds = [best.circuit]

    def _publish(self, tree: LagrangianTree) -> None:
        """Raise L, and the cycle's bound, by what the tree has proved."""
        z_bounds, (multipliers, threshold) = self._z_bounds, tree.claim
        scale, first, last = multipliers
        z_bounds.raise_to(
            tree.bound, np.where(self._joint_pairs, first[:, None] + last, np.inf), scale
        )
        self._cycle.raise_bound(Fraction(tree.bound - first.max()) / scale)
        if tree.bound >= threshold:
            np.maximum(z_bounds.lower, tree.lower(), out=z_bounds.lower)
            self._cycle.potentials = first, scale

    def _current_tree(self, clock: Clock) -> tuple[LagrangianTree, Rounding]:
        """The tree, with a new claim if the mean has fallen or a known series refutes the old."""
        tree, target = self._tree, self._target()
        if tree and self._rounding:
            (scale, first, _), threshold = tree.claim
            refuted = (tree.claim.charged(self._z_bounds.upper) < threshold)[
                self._joint_pairs
            ].any()
            if Fraction(threshold - first.max()) / scale == target and not refuted:
                return tree, self._rounding
        claim = self._claim(target, clock)
        if tree:
            tree.set_claim(claim)
        self._tree = tree or LagrangianTree(self._z_bounds, self._allowed, claim)
        excess = self._charged_excess(claim, self.solve_root(clock))
        costs = self._charged_costs(claim)
        self._rounding = Rounding(costs, excess, self._engine.rules, self._effort)
        return self._tree, self._rounding

    def _target(self) -> Fraction:
        """The bound that is to be proved: the mean or, with a gap, a plain fraction below it."""
        mean, enough = Fraction(self._cycle.mean), self._tolerance.sufficient_bound(self._cycle)
        return max(Fraction(math.ceil(enough * mean.denominator), mean.denominator), Fraction(0))

    def _claim(self, mean: Fraction, clock: Clock) -> Claim:
        """That no series is below this mean, under multipliers for which no known series is."""
        z_bounds = self._z_bounds
        low, high = potential_limits(self.solve_root(clock).solution.reduced, self._allowed)
        upper = z_bounds.between_joints(z_bounds.upper)
        multipliers, threshold = multipliers_near(low, high, upper, mean, clock)
        return Claim(multipliers.with_joints(z_bounds.joint), threshold)

    def _charged_costs(self, claim: Claim) -> Matrix:
        return np.where(self._allowed, claim.multipliers.on(self._engine.costs), np.inf)

    def _charged_excess(self, claim: Claim, root: Relaxation) -> Matrix:
        """The root's reduced costs under the multipliers. They hold the joints already."""
        multipliers = claim.multipliers.with_joints(-self._z_bounds.joint)
        return reduce(np.where(self._allowed, multipliers.on(root.solution.reduced), np.inf))[1]
