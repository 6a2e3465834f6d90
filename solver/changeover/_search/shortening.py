"""How low the optimum can go if one changeover is shortened by δ, without solving that case.

This is a sensitivity analysis, which lets `savings` leave most changeovers unsolved. Let λ be the
optimum as things are, let every series cost p or more, and every series that uses the changeover c
or more. A plan that uses it in a share t of its series then costs, per series, at least

    max(p + t · (c − p), λ) − t · δ.

A path or a tour has t = 1. The reduced costs of one LP give a c for all changeovers at once, and a
search with the changeover forced gives a better one.

For a cycle, p and c are counted under Lagrange multipliers, which cancel around it. So they may be
chosen anew for each changeover. Every series that the search finds moves them, until c rules the
changeover out, or the best cycle with it is known.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Mean, Order, Pair, Task
from changeover._core.ticks import total
from changeover._search.cycle import CycleSearch
from changeover._search.lagrangian import EXACT_SUMS, largest_scale, potential_limits
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.parameters import SHORTENING
from changeover._search.turns import Shared, Tolerance, within_effort
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import with_dummy
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_two.heuristic import pairs_of
from changeover._stage_two.mean_cycle import MeanCycleLP, multipliers_near


class Shortening:
    """Bounds for a task in ticks with one mode, given a plan of it and a bound on all plans."""

    def __init__(self, task: Task, plan: list[Order], bound: Mean) -> None:
        self._task, self._plan, self._bound = task, plan, Fraction(bound)
        self._mode = mode = MODES[task.modes[0]]
        self._mean = Fraction(total(task.spent(mode.name, plan))) / len(plan)
        self._pairs = Pairs(task.times, BackEnd(), task.rules, task.joint)
        self._z_bounds, self._stage_two = self._pairs.z_bounds, MeanCycleLP()
        self._engine = BranchAndCutEngine(
            self._circuit_costs(), dummy=not mode.closes, rules=task.rules
        )
        self._engine.share_with(self._pairs.engine)
        self._costs, self._allowed = self._engine.costs, np.isfinite(self._engine.costs)
        # For a cycle: the potentials between which the root relaxation's bound holds.
        self._lowest = self._highest = np.zeros(len(task.times))
        # A circuit of the engine counts as  cost / scale − offset.  None is below the floor, p.
        self._scale, self._offset, self._floor = 1, Fraction(), Fraction()
        if mode.has_ends and mode.has_joints:
            # Each series of a campaign bears its share of the cheapest set-up and joints.
            around = Fraction(task.first.min()) + Fraction(task.joint.min()) * (task.campaign - 1)
            self._offset = -around / task.campaign

    def of_all(self, savings: Matrix, clock: Clock) -> Matrix:
        """A bound for each changeover, if it alone is shortened by its entry of `savings`."""
        forced, m = np.zeros(savings.shape), len(savings)
        with self._limited(clock, SHORTENING.opening_shares) as limited:
            self._bound_every_series(limited)
        with self._limited(clock, SHORTENING.opening_shares) as limited:
            if self._mode.wraps:
                self._move_multipliers(self._lower(), self._mean, limited)
            root = self._engine.root_relaxation(
                self._allowed, IncumbentCircuit(), math.inf, limited, SHORTENING.cut_rounds
            )
            forced = np.ceil(root.value + root.excess[:m, :m]) / self._scale - float(self._offset)
        return self._over_all_shares(forced, savings)

    def of_one(self, arc: Pair, saving: float, target: Mean, clock: Clock) -> Incumbent:
        """A bound, pursued as far as the target, and series that may be a plan below it."""
        incumbent, target = Incumbent(), min(Fraction(target), self._mean)
        with self._limited(clock) as limited:
            if self._mode.wraps:
                self._search_cycles(arc, saving, target, incumbent, limited)
            else:
                self._force(arc, saving, target, incumbent, limited)
        return incumbent

    def _circuit_costs(self) -> Matrix:
        """Stage I's costs for any series of a plan. In a cycle, each pays the joint at its end."""
        task, mode = self._task, self._mode
        if mode.closes:
            # The changeovers of a series, and those from a last part back to a first.
            costs = self._pairs.engine.costs
            closing = np.isfinite(costs[:-1, -1, None] + costs[-1, :-1])
            return np.where(closing, task.times, costs[:-1, :-1])
        if mode.wraps:
            at_joints = np.where(self._z_bounds.joints, 0.0, np.inf)
            return with_dummy(task.times, at_joints, at_joints + task.joint)
        if mode.has_joints:
            anywhere = np.zeros(len(task.times))
            return with_dummy(task.times, anywhere, anywhere)
        return with_dummy(task.times, task.first, task.last)

    def _lower(self) -> Matrix:
        return self._z_bounds.between_joints(self._z_bounds.lower)

    def _bound_every_series(self, clock: Clock) -> None:
        """Find p for a campaign. For a cycle, raise L until multipliers can make p the optimum."""
        if self._mode.wraps:
            root = self._engine.cycle_relaxation(self._allowed, clock)
            self._lowest, self._highest = potential_limits(root.dual_bound.reduced, self._allowed)
            for order in self._plan:
                self._z_bounds.record(order)
            free = replace(self._task, lengths=range(2, len(self._task.times) + 1))
            search = CycleSearch(Shared(free, BackEnd(), self._pairs, Tolerance()), Incumbent())
            search.adopt(clock)
            search.solve_root(clock)
            while not search.incumbent.proved:
                search.advance(clock)
        elif self._mode.has_joints:
            best = IncumbentCircuit()
            try:
                self._engine.minimise(self._allowed, best, math.inf, clock)
            finally:
                self._floor = Fraction(best.bound) - self._offset

    def _force(
        self, arc: Pair, saving: float, target: Fraction, incumbent: Incumbent, clock: Clock
    ) -> Order:
        """Raise the bound by the best series with this arc, and return it if it is of interest."""
        needed = target + Fraction(saving)  # the c that rules the arc out
        if self._mode.has_joints and self._floor < target < self._bound:
            stretch = Fraction(saving) / (self._bound - target)
            needed = max(needed, self._floor + (self._bound - self._floor) * stretch)
        allowed = self._allowed.copy()
        allowed[arc[0]] = allowed[:, arc[1]] = False
        allowed[arc] = True
        cutoff = min(math.ceil((needed + self._offset) * self._scale), EXACT_SUMS)
        best = IncumbentCircuit(cost=float(cutoff))
        try:
            self._engine.minimise(allowed, best, math.inf, clock)
        finally:
            forced = np.array(float(Fraction(best.bound) / self._scale - self._offset))
            incumbent.raise_bound(Fraction(float(self._over_all_shares(forced, np.array(saving)))))
        if not best.circuit:
            return ()
        order = self._z_bounds.opened(best.circuit) if self._mode.closes else best.circuit[1:]
        if order and not self._mode.has_joints:
            incumbent.offer([order], best.cost - saving)
        return order

    def _over_all_shares(self, forced: Matrix, savings: Matrix) -> Matrix:
        """The least bound for any t, given c. It is at t = 1, or where the two terms meet."""
        bound = float(self._bound)
        floor = min(float(self._floor), bound)
        least: Matrix = np.minimum(np.maximum(forced, bound) - savings, bound)
        if self._mode.has_joints:
            above = forced > bound
            share = np.where(above, (bound - floor) / np.where(above, forced - floor, 1), 1)
            least = np.minimum(least, bound - share * savings)
        return least

    def _search_cycles(
        self, arc: Pair, saving: float, target: Fraction, incumbent: Incumbent, clock: Clock
    ) -> None:
        """Force the arc, and move the multipliers past each series that this finds."""
        times = self._task.times.copy()
        times[arc] -= saving
        shortened = ZBounds(times, self._task.rules, self._task.joint)
        self._move_multipliers(self._lower(), target, clock)
        while order := self._force(arc, saving, target, incumbent, clock):
            shortened.record(order)
            z, target = self._without_cycles_below(shortened, target, incumbent, clock)
            if incumbent.bound >= target:
                return
            self._move_multipliers(z, target, clock)

    def _without_cycles_below(
        self, shortened: ZBounds, target: Fraction, incumbent: Incumbent, clock: Clock
    ) -> tuple[Matrix, Fraction]:
        """L with the shortened series that were found, and a target that no cycle there is below.

        A cycle below the target has its pairs tightened, or else is real and lowers the target.
        """
        z_bounds = self._z_bounds
        while True:
            z = np.minimum(z_bounds.lower, shortened.upper)
            with_joints = z_bounds.between_joints(z)
            least = self._stage_two.solve(with_joints, clock)
            if not least or least.mean >= target:
                return with_joints, target
            cycle, cost = pairs_of(least.joints), least.mean * len(least.joints)
            source = {
                pair: shortened if shortened.upper[pair] == z[pair] else z_bounds for pair in cycle
            }
            unsolved = [pair for pair in cycle if z[pair] < source[pair].upper[pair]]
            if not unsolved:
                incumbent.offer([source[pair].order(*pair) for pair in cycle], float(cost))
                return with_joints, least.mean
            shortfall = math.ceil(target * len(cycle) - cost)
            self._pairs.tighten(unsolved, sum(z[pair] for pair in unsolved) + shortfall, clock)

    def _move_multipliers(self, z: Matrix, target: Fraction, clock: Clock) -> None:
        """Take multipliers that keep the cheapest entry of z as high as can be."""
        least = self._stage_two.solve(z, clock)
        assert least  # the plan is a cycle
        scale = target.denominator if target.denominator <= largest_scale(self._costs) else 1
        mean = Fraction(math.floor(least.floor * scale), scale)
        multipliers, _ = multipliers_near(self._lowest, self._highest, z, mean, clock)
        self._engine.set_costs(multipliers.on(self._costs))
        scale, potentials = multipliers.scale, multipliers.first
        self._scale, self._offset = scale, Fraction(potentials.max()) / scale
        cheapest = (self._lower() * scale + potentials[:, None] - potentials).min()
        self._floor = Fraction(cheapest) / scale

    @contextmanager
    def _limited(self, clock: Clock, shares: int = 1) -> Iterator[Clock]:
        """Stop after so many shares of effort, or with the clock. What was found stays true."""
        effort, size = self._engine.effort, max(len(self._costs), SHORTENING.least_parts)
        most = shares * SHORTENING.effort_per_arc * size**2
        with one_thread(), suppress(Stopped), within_effort(most, effort, clock) as limited:
            yield limited
