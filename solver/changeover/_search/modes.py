"""All the modes of one task by the models, within one time limit."""

import math
from contextlib import nullcontext, suppress
from typing import Protocol

from changeover._core.clock import Clock, Stopped
from changeover._core.task import Found, Task
from changeover._parallel.workers import local_processes
from changeover._search.all_pairs import solve_all
from changeover._search.bounded import CycleSearch
from changeover._search.campaign import CampaignSearch
from changeover._search.ledger import Ledger
from changeover._search.pairs import Pairs
from changeover._search.route import Route
from changeover._search.single import SeriesSearch
from changeover._solvers.highs import one_thread

_SKETCHING = 0.3  # of a time limit, at most


class _Search(Protocol):
    def sketch(self, clock: Clock) -> None: ...
    def run(self, clock: Clock) -> None: ...


def search(
    task: Task,
    route: Route,
    found: dict[str, Found],
    clock: Clock,
    *,
    all_pairs: bool = False,
    workers: int = 1,
) -> Ledger | None:
    """Fill `found` for each mode of a task in ticks, and return what was learnt of Z."""
    needs_z = all_pairs or "cycle" in task.modes or "campaign" in task.modes
    pairs = Pairs(task.times, route) if needs_z else None
    searches: dict[str, _Search] = {}
    for mode in task.modes:
        if pairs and mode == "cycle":
            searches[mode] = CycleSearch(pairs, task.lengths, route, found[mode])
        elif pairs and mode == "campaign":
            searches[mode] = CampaignSearch(pairs, task, found[mode])
        else:
            searches[mode] = SeriesSearch(mode, task, route, found[mode], pairs)

    with one_thread():
        # Every mode gets a plan before any gets a proof, however short the limit.
        seconds = max(clock.remaining() * _SKETCHING, min(clock.remaining(), 2)) / len(searches)
        for each in searches.values():
            with suppress(Stopped):
                each.sketch(clock.allowing(max(seconds, 0.1)))
        if pairs and all_pairs:
            processes = local_processes(workers) if workers > 1 else nullcontext()
            with suppress(Stopped), processes as pool:
                solve_all(pairs.ledger, route, clock.share(0.9), pool, workers)
        waiting = list(searches.values())
        for _ in range(2):  # time that the later modes leave goes back to the earlier ones
            waiting = _take_turns(waiting, clock)
    for mode, each in searches.items():
        found[mode].stopped = each in waiting
    return pairs.ledger if pairs else None


def _take_turns(searches: list[_Search], clock: Clock) -> list[_Search]:
    """Run each on a share of the time; return those that were stopped. Z's users get more."""
    shares = [1 if isinstance(each, SeriesSearch) else 3 for each in searches]
    stopped = []
    for at, each in enumerate(searches):
        try:
            each.run(clock.share(shares[at] / math.fsum(shares[at:])))
        except Stopped:
            stopped.append(each)
    return stopped
