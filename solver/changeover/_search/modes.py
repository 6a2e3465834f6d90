"""All the modes of one task by the models, within one time limit."""

import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from fractions import Fraction
from functools import partial
from typing import Protocol

from changeover._core.clock import Clock, Stopped
from changeover._core.task import Incumbent, Order, Task
from changeover._parallel.workers import local_processes
from changeover._search.all_pairs import solve_all
from changeover._search.back_end import BackEnd
from changeover._search.bounded import CycleSearch
from changeover._search.campaign import CampaignSearch
from changeover._search.merged import Merged
from changeover._search.pairs import Pairs
from changeover._search.single import RuledTour, SeriesSearch
from changeover._search.z_bounds import ZBounds
from changeover._solvers.highs import one_thread

_SKETCHING = 0.1  # of a time limit, at most
_SETTLING = 0.5  # seconds past the limit, at most


class _Search(Protocol):
    """One mode. It may be stopped at any check of the clock, and run again."""

    def sketch(self, clock: Clock) -> None:
        """Get a first plan and a first bound, without any LP."""

    def start(self, clock: Clock) -> None:
        """Get a good plan and a good bound, without any tree."""

    def run(self, clock: Clock) -> None:
        """Find and prove the best plan."""

    def give(self) -> None:
        """Put the plan and the bound into the z_bounds, for the other modes."""

    def take(self, clock: Clock) -> None:
        """Take the best plan and bound that the z_bounds holds."""


def search(
    task: Task,
    route: BackEnd,
    found: dict[str, Incumbent],
    clock: Clock,
    *,
    all_pairs: bool = False,
    workers: int = 1,
    known: Sequence[Order] = (),
    merge: bool = True,
) -> ZBounds | None:
    """Fill `found` for each mode of a task in ticks; return the z_bounds, unless twins were merged.

    No plan is worse than what the `known` series make, as far as they are valid.
    """
    with one_thread():
        whole: set[int] = set()
        while merge and not (all_pairs or route.plain) and (merged := Merged(task, whole)):
            if known:
                _Modes(task, route, found, known).settle(clock)
            _search_merged(merged, route, found, clock, known)
            if not merged.overdrawn or not clock.remaining():
                _Modes(task, route, found, [*known, *_series(found)]).settle(clock, if_open=True)
                return None
            whole |= merged.overdrawn
        modes = _Modes(task, route, found, [*known, *_series(found)])
        modes.solve(clock, workers if all_pairs else 0)
        for mode in task.modes:  # a bound from merged twins does not follow from the z_bounds
            found[mode].lower = None if whole else modes.pairs.z_bounds.lower
        return modes.pairs.z_bounds


def _series(found: dict[str, Incumbent]) -> list[Order]:
    return [order for each in found.values() for order in dict.fromkeys(each.series)]


def _search_merged(
    merged: Merged,
    route: BackEnd,
    found: dict[str, Incumbent],
    clock: Clock,
    known: Sequence[Order],
) -> None:
    small = {mode: Incumbent() for mode in merged.task.modes}
    seen: list[object] = []

    def lift() -> None:
        if seen != (now := [(each.cost, each.bound, each.stopped) for each in small.values()]):
            seen[:] = now
            for mode, each in small.items():
                merged.lift(mode, each, found[mode])

    def lift_and_tell() -> None:
        if clock.on_check:
            lift()
            clock.on_check()

    known = [merged.shortened(order) for order in (*known, *_series(found))]
    _Modes(merged.task, route, small, known).solve(clock.calling(lift_and_tell))
    merged.overdrawn.clear()
    seen.clear()
    lift()
    if all(
        found[mode].proved and len(found[mode].series) == len(small[mode].series) for mode in small
    ):
        merged.overdrawn.clear()


class _Modes:
    """The searches of a task, which share one z_bounds."""

    def __init__(
        self, task: Task, route: BackEnd, found: dict[str, Incumbent], known: Sequence[Order]
    ) -> None:
        self._task, self._route, self._found = task, route, found
        self.pairs = pairs = Pairs(task.times, route, task.rules)
        for order in known:
            pairs.z_bounds.record(order)
        tour = RuledTour if pairs.engine.rules else partial(SeriesSearch, path=False)
        kinds: dict[str, Callable[[Task, BackEnd, Incumbent, Pairs], _Search]] = {
            "path": partial(SeriesSearch, path=True),
            "tour": tour,
            "cycle": CycleSearch,
            "campaign": CampaignSearch,
        }
        self._searches = {mode: kinds[mode](task, route, found[mode], pairs) for mode in task.modes}

    def solve(self, clock: Clock, all_pairs: int = 0) -> None:
        """With `all_pairs`, so many workers solve all of Z first."""
        searches = self._searches
        # Every mode gets a plan before any gets a proof, however short the limit.
        seconds = max(clock.remaining() * _SKETCHING, min(clock.remaining(), 2)) / len(searches)
        for each in searches.values():
            with suppress(Stopped):
                each.sketch(clock.allowing(max(seconds, 0.1)))
            each.give()
        if all_pairs:
            processes = local_processes(all_pairs) if all_pairs > 1 else nullcontext()
            with suppress(Stopped), processes as pool:
                solve_all(self.pairs.z_bounds, self._route, clock.share(0.9), pool, all_pairs)
        for each in searches.values():
            self._turn(each, each.start, clock.share(0.6))
        waiting = list(searches)
        while waiting and clock.remaining():
            # Time that the later modes leave goes back to the earlier ones.
            shares = [1 if mode in ("path", "tour") else 2 for mode in waiting]
            before = clock.remaining()
            for at, mode in enumerate(list(waiting)):
                share = clock.share(shares[at] / math.fsum(shares[at:]))
                if self._turn(searches[mode], searches[mode].run, share):
                    waiting.remove(mode)
            if len(waiting) == len(shares) and clock.remaining() > 0.9 * before:
                break  # what is left does not suffice for a step that cannot be stopped
        for mode in searches:
            self._found[mode].stopped = mode in waiting
        self.settle(clock, if_open=True)

    def settle(self, clock: Clock, *, if_open: bool = False) -> None:
        """Let every mode's plan and bound serve the others."""
        task, found = self._task, self._found
        if if_open and all(found[mode].proved for mode in task.modes):
            return
        grace, m = Clock.lasting(clock.remaining() + _SETTLING), len(task.times)
        for _ in range(2):
            for each in self._searches.values():
                each.give()
            for each in self._searches.values():
                with suppress(Stopped):
                    each.take(grace)
            rotates = not task.rules and m in task.lengths
            if rotates and {"tour", "cycle"} <= set(task.modes) and found["cycle"].bound < math.inf:
                found["tour"].raise_bound(math.ceil(Fraction(found["cycle"].bound) * m / (m - 1)))

    @staticmethod
    def _turn(search: _Search, step: Callable[[Clock], None], clock: Clock) -> bool:
        try:
            clock.check()
            search.take(clock)
            step(clock)
        except Stopped:
            return False
        finally:
            search.give()
        return True
