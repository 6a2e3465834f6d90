"""Stage I on demand: work on a pair only as much as a search needs.

A series from i to j is a circuit through the parts and a dummy, in which the dummy leads only to i
and is reached only from j. One engine serves all pairs, so its LP and its cuts stay warm, and all
that it learns goes into the bounds on Z.

`solve_all` finds all of Z, row by row. A row is all the pairs with one start. Each begins with an
engine of its own, so its series do not depend on which process solved it, or on what came before.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order, Pair
from changeover._parallel.dividing import divided, divided_on
from changeover._search.edited_models import require_unedited_models
from changeover._search.parameters import PAIRS
from changeover._search.twins import Twins
from changeover._search.z_bounds import ZBounds
from changeover._solvers import milp
from changeover._solvers.graph import Mask
from changeover._solvers.highs import one_thread
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import with_dummy
from changeover._stage_one.engine import Engine, IncumbentCircuit
from changeover._stage_one.heuristics import construct, opening_kicks
from changeover._stage_one.whole_milp import MilpEngine
from changeover._stage_two.mean_cycle import Multipliers


@dataclass(frozen=True)
class BackEnd:
    """What solves a series: our branch and cut, unless a formulation or a solver is named."""

    formulation: str | None = None
    solver: str | None = None

    def __post_init__(self) -> None:
        milp.require(self.milp_solver)

    @property
    def whole_models(self) -> bool:
        """Whether each model goes whole to a MILP solver."""
        return bool(self.formulation or self.solver)

    @property
    def milp_solver(self) -> str:
        """The solver for whole models."""
        return self.solver or milp.HIGHS

    def engine(self, costs: Matrix, rules: Sequencing | None, *, dummy: bool) -> Engine:
        """A new engine for circuits on these costs, whose last node may be a dummy."""
        if not self.whole_models:
            return BranchAndCutEngine(costs, dummy=dummy, rules=rules)
        formulation, solver = self.formulation or "dfj", self.milp_solver
        return MilpEngine(costs, dummy=dummy, rules=rules, formulation=formulation, solver=solver)


class Pairs:
    """The bounds on Z of a matrix of two parts or more, and the engine that tightens them."""

    def __init__(
        self,
        times: Matrix,
        back_end: BackEnd,
        rules: Sequencing | None = None,
        joint: Matrix | None = None,
    ) -> None:
        require_unedited_models()
        self.z_bounds = ZBounds(times, rules, joint)
        free = np.zeros(len(times))
        self.engine = back_end.engine(with_dummy(times, free, free), rules, dummy=True)
        self.engine.on_duals = self.z_bounds.raise_all
        self._visits: Counter[Pair] = Counter()  # by `tighten`; pairs of twins count as one

    @cached_property
    def _twins(self) -> Twins:
        return Twins(self.z_bounds)

    def allowed(self, ends: Pair | tuple[Mask, Mask]) -> Mask:
        """The engine's arcs for a series of this pair, or of any of these starts and ends."""
        allowed = np.isfinite(self.engine.costs)
        for arcs, parts in zip((allowed, allowed.T), ends, strict=True):
            chosen = np.zeros(len(arcs), dtype=bool)
            chosen[:-1][np.asarray(parts)] = True
            if chosen.sum() == 1:  # no part can come before the only start, or after the only end
                arcs[:-1, chosen] = False
            arcs[-1] &= chosen
        return allowed

    @contextmanager
    def under(self, multipliers: Multipliers) -> Iterator[None]:
        """Let the engine work with these multipliers on its costs. Its duals still raise L."""
        engine, z_bounds, own_costs = self.engine, self.z_bounds, self.engine.costs
        taken_off = Multipliers(1, -multipliers.first, -multipliers.last)

        def on_duals(constant: float, reduced: Matrix) -> None:
            z_bounds.raise_all(constant, taken_off.on(reduced), multipliers.scale)

        engine.set_costs(multipliers.on(own_costs))
        engine.on_duals = on_duals
        try:
            yield
        finally:
            engine.set_costs(own_costs)
            engine.on_duals = z_bounds.raise_all

    def record(self, best: IncumbentCircuit) -> None:
        """Lower U by the series that a search has found, if it has found one."""
        if best.circuit:
            self.z_bounds.record(best.circuit[1:])

    def construct(self, pair: Pair, clock: Clock, kicks: int = 0) -> None:
        """Look for a good series of the pair by the construction heuristic, without any LP."""
        with self._working_on(pair, clock) as best:
            clock.check()
            costs = np.where(self.allowed(pair), self.engine.costs, np.inf)
            construct(costs, self.engine.rules, best, clock, kicks)

    def construct_all(self, pairs: Sequence[Pair], clock: Clock) -> None:
        """Construct a series for each pair. If they are few, each gets a share of local search."""
        if len(pairs) > PAIRS.most_improved:
            for pair in pairs:
                self.construct(pair, clock)
            return
        kicks = opening_kicks(len(self.z_bounds.times), self.engine.rules, clock)
        for done, pair in enumerate(pairs):
            self.construct(pair, clock.share(1 / (len(pairs) - done)), 1 + kicks // len(pairs))

    def construct_any(self, clock: Clock) -> None:
        """Construct a good series with any ends."""
        best, costs, rules = IncumbentCircuit(), self.engine.costs, self.engine.rules
        construct(costs, rules, best, clock, opening_kicks(len(costs), rules, clock))
        self.record(best)

    def solve_root(self, pair: Pair, clock: Clock) -> None:
        """Get a good series and a good bound from the pair's LP, without branching."""
        with self._working_on(pair, clock) as best:
            self.engine.solve_root(self.allowed(pair), best, clock)

    def solve(self, pair: Pair, clock: Clock) -> None:
        """Find Z for the pair, in the way that is quickest when many pairs are wanted."""
        with self._working_on(pair, clock) as best:
            self.engine.minimise_one_of_many(self.allowed(pair), best, clock)

    def tighten(self, chain: Sequence[Pair], target: float, clock: Clock) -> None:
        """Take one step towards solving a chain of pairs, or showing that it costs the target.

        The step goes to the unsolved pair that has had fewest. So every pair gets its LP before
        any is solved exactly, and each only until the sum of L over the chain reaches the target.
        """
        lower, upper, uses = self.z_bounds.lower, self.z_bounds.upper, Counter(chain)
        unsolved = (each for each in uses if lower[each] < upper[each])
        pair = min(unsolved, key=lambda each: self._visits[self._twins.first(each)])
        shortfall = target - sum(lower[each] * count for each, count in uses.items())
        cutoff = float(lower[pair] + max(1, np.ceil(shortfall / uses[pair])))
        visit = self._visits[self._twins.first(pair)]
        self._visits[self._twins.first(pair)] += 1
        allowed = self.allowed(pair)
        with self._working_on(pair, clock) as best:
            if visit >= len(PAIRS.cut_rounds):
                self.engine.minimise(allowed, best, cutoff, clock)
                return
            duals = self.engine.tighten_bound(allowed, best, cutoff, clock, PAIRS.cut_rounds[visit])
            if duals:
                self.z_bounds.raise_all(duals.constant, duals.reduced, thorough=True)

    @contextmanager
    def _working_on(self, pair: Pair, clock: Clock) -> Iterator[IncumbentCircuit]:
        """The pair's L and U as the state of a search. What it finds is kept, even if stopped."""
        z_bounds = self.z_bounds
        self._twins.borrow_series(pair)
        best = IncumbentCircuit(cost=float(z_bounds.upper[pair]), bound=float(z_bounds.lower[pair]))
        was_open = best.is_open()
        try:
            yield best
        finally:
            z_bounds.raise_one(pair, best.bound)
            self._twins.share_bound(pair)
            self.record(best)
            if was_open and z_bounds.lower[pair] >= z_bounds.upper[pair]:
                clock.tally.pairs_solved += 1


class _Job(NamedTuple):
    """All that is needed to solve one row."""

    times: Matrix
    rules: Sequencing | None
    start: int
    back_end: BackEnd


class _Row(NamedTuple):
    """L for the pairs with this start, and a series for each that has one."""

    start: int
    lower: Matrix
    orders: list[Order]


def solve_all(
    z_bounds: ZBounds,
    back_end: BackEnd,
    clock: Clock,
    pool: Executor | None = None,
    workers: int = 1,
) -> None:
    """Solve every pair into `z_bounds`, here or on so many workers of a pool.

    If the clock runs out it raises `Stopped`, and what was solved until then is kept.
    """
    starts = np.flatnonzero(np.isfinite(z_bounds.lower).any(axis=1)).tolist()
    jobs = [_Job(z_bounds.times, z_bounds.rules, start, back_end) for start in starts]
    if pool is None:
        rows = divided(_solve_row, jobs, clock)
    else:
        rows = divided_on(pool, _solve_row_alone, jobs, clock, workers)
    for start, lower, orders in rows:
        np.maximum(z_bounds.lower[start], lower, out=z_bounds.lower[start])
        for order in orders:
            z_bounds.record(order)
    if (z_bounds.lower < z_bounds.upper).any():
        raise Stopped


def _solve_row(job: _Job, clock: Clock) -> _Row:
    pairs = Pairs(job.times, job.back_end, job.rules)
    with suppress(Stopped):
        for end in range(len(job.times)):
            pairs.solve((job.start, end), clock)
    z_bounds = pairs.z_bounds
    ends = np.flatnonzero(np.isfinite(z_bounds.upper[job.start])).tolist()
    orders = [z_bounds.order(job.start, end) for end in ends]
    return _Row(job.start, z_bounds.lower[job.start].copy(), orders)


def _solve_row_alone(job: _Job, clock: Clock) -> _Row:
    with one_thread():
        return _solve_row(job, clock)
