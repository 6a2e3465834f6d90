"""How low the optimum can go if one changeover is shortened by δ, without solving that case.

With prices on its first and last part, let every series cost p or more, and every series that uses
the changeover c or more. A plan that uses it in a share t of its series then costs at least
p + t·(c − p) − t·δ, and at least λ − t·δ, where λ is the optimum as it is. Reduced costs give a c
for all changeovers at once, and a search with the changeover forced gives a better one.

A cycle's prices cancel, so they may be chosen anew for each changeover. Every series that the
search finds moves them, until c rules the changeover out, or the best cycle with it is known.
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
from changeover._search.back_end import BackEnd
from changeover._search.bounded import CycleSearch
from changeover._search.pairs import Pairs, Prices
from changeover._search.priced import prices_near
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import largest
from changeover._solvers.highs import one_thread
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.fast import FastEngine
from changeover._stage_one.model import with_dummy
from changeover._stage_two.guess import pairs_of
from changeover._stage_two.lp import MeanCycleLP

_WORK = 400  # for each arc, as the LP counts work; a bound that takes more is left to a solve
_OPENING = 10  # times as much for what all changeovers share
_ROUNDS = 50  # of Gomory cuts
_EXACT = 2.0**50


class Shortening:
    """Bounds for a task in ticks with one mode, given a plan of it and a bound on all plans."""

    def __init__(self, task: Task, plan: list[Order], bound: Mean) -> None:
        self._task, self._plan, self._bound = task, plan, Fraction(bound)
        self._mode = mode = MODES[task.modes[0]]
        self._mean = Fraction(total(task.steps(mode.name, plan))) / len(plan)
        self._pairs = Pairs(task.times, BackEnd(), task.rules)
        self._ledger, self._stage_two = self._pairs.z_bounds, MeanCycleLP()
        free = np.zeros(len(task.times))
        ends = np.where(self._ledger.joints | mode.has_ends, free, np.inf)
        first, last = (ends, ends) if mode.has_joints else (task.first, task.last)
        costs = _ring(self._pairs) if mode.closes else with_dummy(task.times, first, last)
        self._engine = FastEngine(costs, dummy=not mode.closes, rules=task.rules)
        self._costs, self._allowed = self._engine.costs, np.isfinite(self._engine.costs)
        self._limits = free, free  # that suit the LP, for a cycle's prices
        # A series counts as  cost / scale − offset,  and none as less than the floor.
        self._scale, self._offset, self._floor = 1, Fraction(), Fraction()
        if mode.has_ends and mode.has_joints:
            self._offset -= Fraction(task.first.min()) / task.campaign

    def of_all(self, cuts: Matrix, clock: Clock) -> Matrix:
        """A bound for each changeover, if it alone is shortened by its entry of `cuts`."""
        forced, m = np.zeros(cuts.shape), len(cuts)
        with self._working(clock, _OPENING) as limited:
            self._open(limited)
        with self._working(clock, _OPENING) as limited:
            if self._mode.wraps:
                self._reprice(self._ledger.between_joints(self._ledger.lower), self._mean, limited)
            root = self._engine.bound(self._allowed, IncumbentCircuit(), math.inf, limited, _ROUNDS)
            forced = np.ceil(root.value + root.excess[:m, :m]) / self._scale - float(self._offset)
        return self._mixed(forced, cuts)

    def of_one(self, arc: Pair, cut: float, target: Mean, clock: Clock) -> Incumbent:
        """A bound, pursued as far as the target, and series that may be a plan below it."""
        found, target = Incumbent(), min(Fraction(target), self._mean)
        times = self._task.times.copy()
        times[arc] -= cut
        with self._working(clock) as limited:
            if not self._mode.wraps:
                self._force(arc, cut, target, found, limited)
                return found
            changed = ZBounds(times, self._task.rules)
            self._reprice(self._ledger.between_joints(self._ledger.lower), target, limited)
            while order := self._force(arc, cut, target, found, limited):
                changed.record(order)
                z, target = self._settle(changed, target, found, limited)
                if found.bound >= target:
                    break
                self._reprice(z, target, limited)
        return found

    def _open(self, clock: Clock) -> None:
        """Find what is known of every series."""
        if self._mode.wraps:
            reduced = self._engine.balanced(self._allowed, clock).solution.reduced
            joints = self._allowed[-1, :-1] & self._allowed[:-1, -1]
            low, high = -reduced[-1, :-1], reduced[:-1, -1]
            self._limits = np.where(joints, low, 0), np.where(joints, high, 0)
            for order in self._plan:
                self._ledger.record(order)
            free = replace(self._task, lengths=range(2, len(joints) + 1))
            search = CycleSearch(free, BackEnd(), Incumbent(), self._pairs)
            for step in (search.take, search.start, search.run):
                step(clock)
        elif self._mode.has_joints:
            best = IncumbentCircuit()
            try:
                self._engine.minimise(self._allowed, best, math.inf, clock)
            finally:
                self._floor = Fraction(best.bound) - self._offset

    def _force(
        self, arc: Pair, cut: float, target: Fraction, found: Incumbent, clock: Clock
    ) -> Order:
        """Raise the bound by the best series with this arc, and return it if it is of interest."""
        needed = target + Fraction(cut)
        if self._mode.has_joints and self._floor < target < self._bound:
            stretch = Fraction(cut) / (self._bound - target)
            needed = max(needed, self._floor + (self._bound - self._floor) * stretch)
        allowed = self._allowed.copy()
        allowed[arc[0]] = allowed[:, arc[1]] = False
        allowed[arc] = True
        best = IncumbentCircuit(
            cost=float(min(math.ceil((needed + self._offset) * self._scale), _EXACT))
        )
        try:
            self._engine.minimise(allowed, best, math.inf, clock)
        finally:
            forced = Fraction(best.bound) / self._scale - self._offset
            found.raise_bound(Fraction(float(self._mixed(np.array(float(forced)), np.array(cut)))))
        if not best.circuit:
            return ()
        order = self._ledger.opened(best.circuit) if self._mode.closes else best.circuit[1:]
        if order and not self._mode.has_joints:
            found.offer([order], best.cost - cut)
        return order

    def _mixed(self, forced: Matrix, cuts: Matrix) -> Matrix:
        """The least cost over all shares t. It is at t = 1, or where the two bounds meet."""
        bound = float(self._bound)
        floor = min(float(self._floor), bound)
        least: Matrix = np.minimum(np.maximum(forced, bound) - cuts, bound)
        if self._mode.has_joints:
            above = forced > bound
            share = np.where(above, (bound - floor) / np.where(above, forced - floor, 1), 1)
            least = np.minimum(least, bound - share * cuts)
        return least

    def _settle(
        self, changed: ZBounds, target: Fraction, found: Incumbent, clock: Clock
    ) -> tuple[Matrix, Fraction]:
        """L with the series found, and a target that none of its cycles is below.

        A cycle below the target has its pairs tightened, or else is real and lowers the target.
        """
        z_bounds = self._ledger
        while True:
            z = z_bounds.between_joints(np.minimum(z_bounds.lower, changed.upper))
            least = self._stage_two.solve(z, clock)
            if not least or least.mean >= target:
                return z, target
            cycle = pairs_of(least.joints)
            whose = {
                pair: changed if changed.upper[pair] == z[pair] else z_bounds for pair in cycle
            }
            if unsolved := [pair for pair in cycle if z[pair] < whose[pair].upper[pair]]:
                rest = sum(z[pair] for pair in cycle if pair not in unsolved)
                self._pairs.tighten(unsolved, math.ceil(target * len(cycle)) - rest, clock)
            else:
                series = [whose[pair].order(*pair) for pair in cycle]
                found.offer(series, sum(z[pair] for pair in cycle))
                return z, least.mean

    def _reprice(self, z: Matrix, target: Fraction, clock: Clock) -> None:
        """Take prices that keep the cheapest entry of z as high as can be."""
        least = self._stage_two.solve(z, clock)
        assert least  # the plan is a cycle
        scale = target.denominator
        if scale * 4 * len(self._costs) * largest(self._costs) >= _EXACT:
            scale = 1
        prices, _ = prices_near(*self._limits, z, Fraction(math.floor(least.floor * scale), scale))
        self._engine.reprice(prices.on(self._costs))
        self._scale, self._offset = prices.scale, Fraction(prices.first.max()) / prices.scale
        self._floor = _cheapest(self._ledger.between_joints(self._ledger.lower), prices)

    @contextmanager
    def _working(self, clock: Clock, shares: int = 1) -> Iterator[Clock]:
        """Stop after so much work, or with the clock. What was found until then stays true."""
        engines = (self._engine, self._pairs.engine)

        def work() -> float:
            return sum(each.lp.work for each in engines if isinstance(each, FastEngine))

        def check() -> None:
            if clock.on_check:
                clock.on_check()
            if work() > most:
                raise Stopped

        with one_thread(), suppress(Stopped):
            most = work() + shares * _WORK * max(len(self._costs), 30) ** 2
            yield clock.calling(check)


def _cheapest(z: Matrix, prices: Prices) -> Fraction:
    priced = z * prices.scale + prices.first[:, None] - prices.first
    return Fraction(priced.min()) / prices.scale


def _ring(pairs: Pairs) -> Matrix:
    """The changeovers of a tour: those of a series, and those from a last part to a first."""
    costs = pairs.engine.costs
    closing = np.isfinite(costs[:-1, -1, None] + costs[-1, :-1])
    return np.where(closing, pairs.z_bounds.times, costs[:-1, :-1])
