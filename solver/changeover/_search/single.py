"""The two modes of one series: the best path and the best tour.

Each is one asymmetric travelling-salesman problem, so it takes one Stage I search and not all of Z:

    path = min over i, j of  first[i] + Z[i, j] + last[j]      a circuit through a dummy as well
    tour = min over i, j of  Z[i, j] + P[j, i]                 a circuit through the parts alone

The same two equations let them exchange plans and bounds with the other modes, through L and U.
Only a tour under rules needs more, since a rule may depend on where the ring begins.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent
from changeover._search.parameters import PAIRS, TURNS
from changeover._search.turns import ModeSearch, Shared
from changeover._solvers.graph import Mask, components
from changeover._stage_one.circuit import with_dummy
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import construct, opening_kicks
from changeover._stage_two.mean_cycle import Multipliers


class CircuitSearch(ModeSearch):
    """The path or the tour, as the cheapest circuit. It has an engine of its own."""

    def __init__(self, shared: Shared, incumbent: Incumbent, *, path: bool) -> None:
        super().__init__(shared, incumbent)
        task, self._is_path = shared.task, path
        self._best = IncumbentCircuit()
        # What a series of each pair costs on top of its changeovers.
        self._extra: Matrix = task.first[:, None] + task.last if path else task.times.T
        costs = with_dummy(task.times, task.first, task.last) if path else task.times
        self._engine = shared.back_end.engine(costs, task.rules, dummy=path)
        self._engine.share_with(self._pairs.engine)
        self._allowed = np.isfinite(self._engine.costs)

    @property
    def circuit_is_settled(self) -> bool:
        """Whether the search for a circuit is over, be that circuit a valid series or not."""
        return not self._best.is_open(self._tolerance.cutoff(self.incumbent))

    def construct(self, clock: Clock) -> None:
        costs, rules = self._engine.costs, self._engine.rules
        construct(costs, rules, self._best, clock, opening_kicks(len(costs), rules, clock))

    def solve_root(self, clock: Clock) -> None:
        self._engine.solve_root(self._allowed, self._best, self._keeping_current(clock))

    def advance(self, clock: Clock) -> None:
        cutoff = self._tolerance.cutoff(self.incumbent)
        self._engine.advance(self._allowed, self._best, cutoff, self._keeping_current(clock))
        self._update_incumbent()

    def publish(self) -> None:
        self._update_incumbent()
        if circuit := self._best.circuit:
            self._z_bounds.record(circuit[1:] if self._is_path else circuit)
        self._z_bounds.raise_to(self.incumbent.bound, self._extra)

    def adopt(self, clock: Clock) -> None:
        if order := self._z_bounds.cheapest_order(self._extra):
            dummy = len(order)
            self._best.offer(self._engine.costs, (*order, dummy) if self._is_path else order)
        by_start = (self._z_bounds.lower + self._extra).min(axis=1)
        # Without rules a tour can begin anywhere, so the bound of every start holds for it.
        any_start = not self._is_path and not self._pairs.engine.rules
        self._best.raise_bound(float(by_start.max() if any_start else by_start.min()))
        if any_start or self._is_path:
            self._best.raise_bound(float(np.ceil(float(self.incumbent.bound))))
        self._update_incumbent()

    def _keeping_current(self, clock: Clock) -> Clock:
        """A clock that brings the incumbent up to date before it shows any progress.

        It also stops the work as soon as the plan is within the gap.
        """

        def on_check() -> None:
            self._update_incumbent()
            if clock.on_check:
                clock.on_check()
            if self._tolerance.share and self.finished:
                raise Stopped

        return clock.calling(on_check)

    def _update_incumbent(self) -> None:
        best, incumbent = self._best, self.incumbent
        incumbent.raise_bound(best.bound)
        if best.cost < incumbent.cost:
            order = best.circuit[1:] if self._is_path else self._z_bounds.opened(best.circuit)
            if order:
                incumbent.offer([order], best.cost)


class RuledTourSearch(ModeSearch):
    """The tour under rules.

    With groups alone, the best ring that keeps them can mostly be opened somewhere, and is then
    the tour. Otherwise each start is taken in turn, the one of least bound first. The tours from
    one start are one Stage I search, in which each end is charged its changeover back.
    """

    def __init__(self, shared: Shared, incumbent: Incumbent) -> None:
        super().__init__(shared, incumbent)
        rules = self._pairs.engine.rules
        self._ring: CircuitSearch | None = None
        if not rules.ordered and not shared.back_end.whole_models:
            self._ring = CircuitSearch(shared, incumbent, path=False)
        self._visits: Counter[int] = Counter()
        self._from_start: dict[int, IncumbentCircuit] = {}
        self._back: Matrix = self._z_bounds.times.T.copy()  # `inf` for a start that is not needed
        if rules.ordered:
            # Parts at the front that precede nothing can go to the end, a whole group at a time.
            linked = components(rules.groups.T @ rules.groups)[:-1]
            self._back[~np.isin(linked, linked[rules.before[:-1].any(axis=1)])] = np.inf

    def construct(self, clock: Clock) -> None:
        self._pairs.construct_any(clock)

    def solve_root(self, clock: Clock) -> None:
        if self._ring:
            self._ring.solve_root(clock)
        elif order := self._z_bounds.cheapest_order(self._back):
            # The start of the best tour so far is a good guess at that of the optimum.
            with self._tours_from(order[0], self.incumbent.cost) as (allowed, best):
                self._pairs.engine.solve_root(allowed, best, clock)
            self.adopt(clock)

    def advance(self, clock: Clock) -> None:
        if self._ring and not self._ring.circuit_is_settled:
            self._ring.advance(clock)
            self._ring.publish()
        else:
            self._visit_a_start(self._tolerance.cutoff(self.incumbent), clock)
        self.adopt(clock)

    def publish(self) -> None:
        if self._ring:
            self._ring.publish()

    def adopt(self, clock: Clock) -> None:
        z_bounds, times = self._z_bounds, self._z_bounds.times
        if self._ring:
            self._ring.adopt(clock)
        if order := z_bounds.cheapest_order(times.T):
            start, end = order[0], order[-1]
            self.incumbent.offer([order], float(z_bounds.upper[start, end] + times[end, start]))
        least = float((z_bounds.lower + self._back).min())
        self.incumbent.raise_bound(min(least, self.incumbent.cost))

    def _visit_a_start(self, cutoff: float, clock: Clock) -> None:
        """Work on the open start that has had least work: by its LP, more cuts, or in its tree."""
        engine, cut_rounds = self._pairs.engine, PAIRS.cut_rounds_of_start
        totals = self._z_bounds.lower + self._back
        starts = np.flatnonzero(totals.min(axis=1) < cutoff).tolist()
        visits = {start: min(self._visits[start], len(cut_rounds)) for start in starts}
        start = min(starts, key=lambda each: (visits[each], totals[each].min()))
        with self._tours_from(start, cutoff) as (allowed, best):
            if visits[start] < len(cut_rounds):
                engine.tighten_bound(allowed, best, cutoff, clock, cut_rounds[visits[start]])
            else:
                until = engine.effort.spent + TURNS.effort
                while best.is_open(cutoff) and engine.effort.spent < until:
                    engine.advance(allowed, best, cutoff, clock)
        self._visits[start] += 1

    @contextmanager
    def _tours_from(self, start: int, cutoff: float) -> Iterator[tuple[Mask, IncumbentCircuit]]:
        """The arcs and the state of the search from one start. What it finds is kept."""
        pairs, back = self._pairs, self._back[start]
        only_start, ends = (
            np.arange(len(back)) == start,
            self._z_bounds.lower[start] + back < cutoff,
        )
        best = self._from_start.setdefault(start, IncumbentCircuit())
        best.cost, best.circuit = cutoff, ()
        try:
            with pairs.under(Multipliers(1, np.zeros(len(ends)), np.where(ends, back, 0))):
                yield pairs.allowed((only_start, ends)), best
        finally:
            pairs.record(best)
            searched = np.outer(only_start, ends)
            self._z_bounds.raise_to(best.bound, np.where(searched, self._back, np.inf))
