"""The bounded search for a schedule: the best order of each period, and where they meet.

Each different list of parts has its own bounds L ≤ Z ≤ U. The shortest crossing of the periods on L
is a lower bound, and any crossing on U is a schedule. While they differ, Stage I takes one step on
the pair that the crossing on L picks, in every period at once. That ends, since a crossing whose
pairs are all solved costs the same on both.

A round takes time in proportion to the number of periods, and a period needs about as many rounds
among many as it would among few. So the whole search grows in proportion to the horizon.

Between those steps, a local search on the same pairs lowers U, so that a search which is stopped
early has a good schedule.

The incumbent is that of a campaign: its bound is on the mean cost of a period.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.exact import meant
from changeover._core.horizon import Horizon, PartList
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order, Pair
from changeover._search.pairs import BackEnd, Pairs
from changeover._search.turns import Tolerance
from changeover._solvers.graph import reduce
from changeover._solvers.highs import one_thread
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.heuristics import LocalSearch
from changeover._stage_one.parameters import Effort
from changeover._stage_two.layers import Layers

_OPENING_CUT_ROUNDS = 2  # of general cuts in each list's first LP; more would delay a good schedule
_LOCAL_SEARCH_SHARE = 0.1  # of the LPs' effort; it brings good schedules early, but no proof
_KICKS_PER_PART = 100  # in one local search; fewer seldom get within 1% of the optimum

# The search of each list. One of a single part, or whose rules contradict, has none.
Searches = Mapping[PartList, Pairs]


def searches_for(horizon: Horizon, back_end: BackEnd, clock: Clock) -> Searches:
    """Bounds on Z for each list of a horizon in whole ticks, and a first series of each.

    The clock does not stop this, since a schedule that lacks one period is no schedule.
    """
    searches, effort = {}, Effort()
    for each in horizon.lists:
        if len(each.members) > 1 and not each.task.excluded:
            searches[each] = Pairs(each.task.times, back_end, each.task.rules)
            searches[each].engine.effort = effort  # whether compiling pays depends on all the work
            searches[each].construct_any(Clock(tally=clock.tally))
    return searches


class ScheduleSearch:
    """Improves the incumbent in place, so that it is valid whenever the search is stopped."""

    def __init__(self, horizon: Horizon, searches: Searches, incumbent: Incumbent) -> None:
        self._horizon, self._searches, self.incumbent = horizon, searches, incumbent
        self._layers = Layers(horizon)
        self._tolerance = Tolerance(meant(horizon.gap))
        self._picked: list[Pair] = []  # the shortest crossing on L
        self._searches_made = 0  # rounds of local search, each of which has its own seed
        # The searches change these matrices in place.
        self.lower: list[Matrix] = []
        self._upper: list[Matrix] = []
        for period in horizon.periods:
            if pairs := searches.get(period):
                self.lower.append(pairs.z_bounds.lower)
                self._upper.append(pairs.z_bounds.upper)
            else:
                self.lower.append(_z_without_search(period))
                self._upper.append(_z_without_search(period))

    def start_from(self, known: Sequence[Order]) -> None:
        """Lower U by the series of a known schedule, so that no answer is dearer than that."""
        for period, order in zip(self._horizon.periods, known, strict=False):
            if period in self._searches:
                self._searches[period].z_bounds.record(order)
        self._solve_on_upper(known[0][0] if known else 0)

    def run(self, clock: Clock) -> None:
        """Search until the schedule is within the gap of its bound, or the clock runs out."""
        with one_thread(), suppress(Stopped):
            self._solve_stage_two(clock)
            for round_ in self._rounds(has_time_limit=clock.deadline < math.inf):
                if self._tolerance.met_by(self.incumbent):
                    return
                try:
                    round_(clock)
                finally:  # a round that was cut short has still moved the bounds
                    self._solve_stage_two(clock)

    def _rounds(self, *, has_time_limit: bool) -> Iterator[Callable[[Clock], None]]:
        """The work between two runs of Stage II. The local search gets its share of the effort."""
        if has_time_limit:
            yield self._improve_each_list
        yield self._relax_each_list
        # All the lists count their effort together.
        effort = next((pairs.engine.effort for pairs in self._searches.values()), Effort())
        longest = max(map(len, self.lower))
        while True:
            is_due = effort.local_search < _LOCAL_SEARCH_SHARE * effort.lp
            if is_due and effort.repays_compiling(longest):
                yield self._improve_picked_pairs
            yield self._tighten_picked_pairs

    def _improve_each_list(self, clock: Clock) -> None:
        """Under a time limit the LPs may never be reached, so first do a little local search."""
        for period in self._horizon.lists:
            if pairs := self._searches.get(period):
                clock.check()
                pairs.construct_any(clock)

    def _relax_each_list(self, clock: Clock) -> None:
        """Solve each list's LP with free ends. Its duals raise L for all pairs at once."""
        for period in self._horizon.lists:
            if pairs := self._searches.get(period):
                best = IncumbentCircuit(cost=float(pairs.z_bounds.upper.min()))
                any_ends = np.isfinite(pairs.engine.costs)
                pairs.engine.tighten_bound(any_ends, best, math.inf, clock, _OPENING_CUT_ROUNDS)
                pairs.record(best)

    def _improve_picked_pairs(self, clock: Clock) -> None:
        """Look for a good series of each picked pair, by local search near its LP's solution."""
        self._searches_made += 1
        for pairs, pair in self._open_pairs():
            engine, allowed = pairs.engine, pairs.allowed(pair)
            if not isinstance(engine, BranchAndCutEngine):
                return  # a whole MILP has heuristics of its own
            z_bounds = pairs.z_bounds
            best = IncumbentCircuit(float(z_bounds.upper[pair]), bound=float(z_bounds.lower[pair]))
            try:
                root = engine.root_relaxation(allowed, best, math.inf, clock)
                if best.is_open():
                    costs = np.where(allowed, engine.costs, np.inf)
                    excess = reduce(np.where(allowed, root.solution.reduced, np.inf))[1]
                    search = LocalSearch(
                        costs, engine.rules, clock, compiled=True, effort=engine.effort
                    )
                    search.steer(excess, root.flow, seed=self._searches_made)
                    search.improve(best, _KICKS_PER_PART * len(costs), clock)
            finally:
                pairs.record(best)

    def _tighten_picked_pairs(self, clock: Clock) -> None:
        """Take one step on each open pair of the crossing on L.

        No pair needs to be raised by more than the whole crossing falls short of the schedule.
        """
        n_periods = len(self._picked)
        cutoff = self._tolerance.cutoff(self.incumbent, n_periods)
        shortfall = float(cutoff - self.incumbent.bound * n_periods)
        for pairs, pair in self._open_pairs():
            clock.check()
            pairs.tighten([pair], pairs.z_bounds.lower[pair] + shortfall, clock)

    def _open_pairs(self) -> Iterator[tuple[Pairs, Pair]]:
        """The pairs of the crossing on L that are not solved, each with its list's search."""
        for period, pair in dict.fromkeys(zip(self._horizon.periods, self._picked, strict=True)):
            pairs = self._searches.get(period)
            if pairs and pairs.z_bounds.lower[pair] < pairs.z_bounds.upper[pair]:
                yield pairs, pair

    def _solve_stage_two(self, clock: Clock) -> None:
        """Take the bound from L, and the best schedule from U."""
        try:
            cost, self._picked = self._layers.shortest(self.lower, clock)
            self._raise_bound(cost)
        except Stopped:
            self._raise_bound(self._layers.floor)
            raise
        finally:
            self._solve_on_upper(self._picked[0][0] if self._picked else 0)

    def _solve_on_upper(self, start: int) -> None:
        """Offer the best schedule of known series; if it repeats, the best from this first part."""
        cost, pairs = self._layers.from_start(self._upper, start)
        if cost < self.incumbent.cost:
            periods = zip(self._horizon.periods, pairs, strict=True)
            self.incumbent.offer([self._order(period, pair) for period, pair in periods], cost)

    def _order(self, period: PartList, pair: Pair) -> Order:
        return self._searches[period].z_bounds.order(*pair) if period in self._searches else (0,)

    def _raise_bound(self, cost: float) -> None:
        n_periods = len(self._horizon.periods)
        self.incumbent.raise_bound(Fraction(cost) / n_periods if cost < math.inf else math.inf)


def _z_without_search(period: PartList) -> Matrix:
    """Z of a single part, which is 0, or of a list that the rules leave no series."""
    return np.full(period.task.times.shape, np.inf if period.task.excluded else 0.0)


def has_schedule(horizon: Horizon, searches: Searches, clock: Clock) -> bool:
    """Whether any schedule exists. It raises `Stopped` if the time does not suffice to tell."""
    incumbent = Incumbent()
    ScheduleSearch(replace(horizon, gap=1.0), searches, incumbent).run(clock)
    if not incumbent.series and not incumbent.proved:
        raise Stopped
    return bool(incumbent.series)
