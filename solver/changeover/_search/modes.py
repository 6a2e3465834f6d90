"""The entry point of the default route: all the modes of one task, within one time limit.

Every mode first gets a plan, then its root relaxation, and then the modes take turns at their
proofs. Where the task has twins, a smaller task without most of them is searched in its place.
"""

import math
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from fractions import Fraction

from changeover._core.clock import Clock, Stopped
from changeover._core.exact import meant
from changeover._core.modes import MODES
from changeover._core.task import Incumbent, Order, Task
from changeover._core.ticks import total
from changeover._parallel.workers import local_processes
from changeover._search.campaign import CampaignSearch
from changeover._search.cycle import CycleSearch
from changeover._search.edited_models import require_unedited_models
from changeover._search.pairs import BackEnd, Pairs, solve_all
from changeover._search.parameters import TURNS
from changeover._search.single import CircuitSearch, RuledTourSearch
from changeover._search.turns import ModeSearch, Shared, Tolerance, Turns
from changeover._search.twins import Merged
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread

Incumbents = dict[str, Incumbent]  # by the name of the mode


def search(
    task: Task,
    back_end: BackEnd,
    incumbents: Incumbents,
    clock: Clock,
    *,
    all_pairs: bool = False,
    workers: int = 1,
    known: Sequence[Order] = (),
    merge: bool = True,
) -> ZBounds | None:
    """Fill in the incumbent of each mode of a task in ticks, of two parts or more.

    No plan is worse than what the `known` series make, as far as they are valid. With `all_pairs`,
    so many `workers` solve all of Z first. Returns the bounds on Z, or None if only a task with
    merged twins was searched.
    """
    require_unedited_models(task.parts)
    known = list(dict.fromkeys(known))
    kept_whole: set[int] = set()
    with one_thread():
        may_merge = merge and not all_pairs and not back_end.whole_models
        while may_merge and (merged := _merged(task, kept_whole, clock)):
            if known:
                _AllModes(task, back_end, incumbents, known).exchange(clock)
            _search_merged(merged, back_end, incumbents, clock, known)
            if not merged.exhausted or not clock.remaining():
                if not all(incumbents[mode].proved for mode in task.modes):
                    _AllModes(task, back_end, incumbents, known).exchange(clock)
                return None
            kept_whole |= merged.exhausted
        modes = _AllModes(task, back_end, incumbents, known)
        modes.construct(clock)
        if all_pairs:
            modes.solve_all_pairs(workers, clock)
        modes.solve(clock)
    for mode in task.modes:  # a bound from merged twins does not follow from L
        incumbents[mode].lower = None if kept_whole else modes.z_bounds.lower
    return modes.z_bounds


def _merged(task: Task, kept_whole: set[int], clock: Clock) -> Merged | None:
    """The task without its spare twins; None if it has none, or there is no time to find them."""
    with suppress(Stopped):
        merged = Merged(task, kept_whole, clock.at_least(TURNS.closing_seconds))
        if merged.is_smaller:
            return merged
    return None


def _search_merged(
    merged: Merged, back_end: BackEnd, incumbents: Incumbents, clock: Clock, known: Sequence[Order]
) -> None:
    """Search the smaller task, and lift its plans and bounds into the incumbents.

    Afterwards `merged.exhausted` is empty, unless a plan fell short for lack of spares.
    """
    small = {mode: Incumbent() for mode in merged.task.modes}
    lifted: dict[str, tuple[float, Fraction | float]] = {}

    def show_progress() -> None:
        if clock.on_check:
            for mode, each in small.items():
                if lifted.get(mode) != (each.cost, each.bound):
                    lifted[mode] = each.cost, each.bound
                    merged.lift(mode, each, incumbents[mode])
            clock.on_check()

    shortened = [merged.shortened(order) for order in (*known, *_series(incumbents))]
    modes = _AllModes(merged.task, back_end, small, shortened, merged.spare_time)
    watched = clock.calling(show_progress)
    modes.construct(watched)
    modes.solve(watched)
    merged.exhausted.clear()
    for mode, each in small.items():
        merged.lift(mode, each, incumbents[mode])
    tolerance = Tolerance(meant(merged.task.gap))
    if all(_is_as_good(incumbents[mode], small[mode], tolerance) for mode in small):
        merged.exhausted.clear()


def _is_as_good(whole: Incumbent, small: Incumbent, tolerance: Tolerance) -> bool:
    """Whether a plan of the given task is all that the smaller task has shown possible."""
    return len(whole.series) == len(small.series) if whole.proved else tolerance.met_by(whole)


def _series(incumbents: Incumbents) -> list[Order]:
    return [order for each in incumbents.values() for order in dict.fromkeys(each.series)]


class _AllModes:
    """The searches of a task's modes, which share one pair of bounds on Z."""

    def __init__(
        self,
        task: Task,
        back_end: BackEnd,
        incumbents: Incumbents,
        known: Sequence[Order],
        hidden_cost: int = 0,
    ) -> None:
        pairs = Pairs(task.times, back_end, task.rules, task.joint)
        self._shared = Shared(task, back_end, pairs, Tolerance(meant(task.gap), hidden_cost))
        self._incumbents, self.z_bounds = incumbents, pairs.z_bounds
        for order in (*known, *_series(incumbents)):
            self.z_bounds.record(order)
        self._searches = [self._search_for(mode) for mode in task.modes]

    def _search_for(self, name: str) -> ModeSearch:
        mode, shared, incumbent = MODES[name], self._shared, self._incumbents[name]
        if mode.wraps:
            return CycleSearch(shared, incumbent)
        if mode.has_joints:
            return CampaignSearch(shared, incumbent)
        if mode.closes and shared.pairs.engine.rules:
            return RuledTourSearch(shared, incumbent)
        return CircuitSearch(shared, incumbent, path=not mode.closes)

    def construct(self, clock: Clock) -> None:
        """Give every mode a plan before any gets a proof, however short the limit."""
        left = clock.remaining()
        seconds = max(left * TURNS.construction_share, min(left, TURNS.construction_seconds))
        seconds = max(seconds / len(self._searches), TURNS.least_construction_seconds)
        for each in self._searches:
            with suppress(Stopped):
                each.construct(clock.allowing(seconds))
            each.publish()

    def solve_all_pairs(self, workers: int, clock: Clock) -> None:
        """Solve all of Z, as far as the clock allows."""
        processes = local_processes(workers) if workers > 1 else nullcontext()
        with suppress(Stopped), processes as pool:
            share = clock.share(TURNS.all_pairs_share)
            solve_all(self.z_bounds, self._shared.back_end, share, pool, workers)

    def solve(self, clock: Clock) -> None:
        """Search until every mode is finished, or the clock runs out."""
        for each in self._searches:
            each.run(each.solve_root, clock.share(TURNS.root_share))
        turns = Turns(self._searches, self._shared.pairs)
        turns.run(clock)
        if not all(each.incumbent.proved for each in self._searches):
            self._exchange(clock)
            turns.run(clock)  # a cycle that this has proved may still tie with a shorter one
        for each in self._searches:
            each.incumbent.stopped = not each.finished

    def exchange(self, clock: Clock) -> None:
        """Only let every mode's plan and bound serve the others, without any search."""
        before = [(each.incumbent.proved, each.incumbent.stopped) for each in self._searches]
        self._exchange(clock)
        for each, (was_proved, was_stopped) in zip(self._searches, before, strict=True):
            ties_are_open = each.incumbent.proved and not was_proved and not each.finished
            each.incumbent.stopped = was_stopped or ties_are_open

    def _exchange(self, clock: Clock) -> None:
        # A new clock, which Ctrl-C has not stopped.
        closing = Clock(tally=clock.tally).allowing(clock.remaining() + TURNS.closing_seconds)
        for _ in range(2):  # the second pass hands on what the first has brought
            for each in self._searches:
                each.publish()
            for each in self._searches:
                with suppress(Stopped):
                    each.adopt(closing)
            self._bound_tour_by_cycle()

    def _bound_tour_by_cycle(self) -> None:
        """The m rotations of a tour are a cycle, so  m · cycle ≤ (m − 1) · tour + Σ joint."""
        task, m = self._shared.task, len(self._shared.task.times)
        if task.rules or m not in task.lengths or not {"tour", "cycle"} <= set(task.modes):
            return
        if (cycle := self._incumbents["cycle"].bound) < math.inf:
            least = (Fraction(cycle) * m - Fraction(total(task.joint))) / (m - 1)
            self._incumbents["tour"].raise_bound(math.ceil(least))
