"""One task by the chosen method, cross-checked as far as the options and the clock allow."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import notice
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.result import Check, Plan
from changeover._core.task import Incumbent, Order, Task
from changeover._core.ticks import Ticks
from changeover._driver.by_dp import AUTO_PARTS
from changeover._driver.costing import as_plan, finer_ceiling
from changeover._driver.crosscheck import Checker
from changeover._driver.progress import Progress, reporting
from changeover._search.back_end import BackEnd
from changeover._search.modes import search
from changeover._search.z_bounds import ZBounds

_GRACE = 0.2  # seconds past the limit in which a quick check may finish


def solve_task(
    task: Task,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    ceiling: float = math.inf,
    *,
    fine: bool = False,
    known: Sequence[Order] = (),
    proved: list[tuple[str, Ticks, Incumbent]] | None = None,
) -> dict[str, Plan]:
    """The plan of each mode. Of the options, only those on how to solve are read.

    The search starts from the `known` series. Each search that ends is added to `proved`.
    """
    ticks = Ticks.fitting(task.all_times, len(task.parts), ceiling, fine=fine)
    found = {mode: Incumbent(bound=math.inf if mode in task.excluded else 0) for mode in task.modes}
    watched = reporting(
        clock,
        progress,
        lambda: {m: (ticks.time(f.mean), ticks.time(f.bound)) for m, f in found.items()},
    )
    plans = {}
    for mode, check in _attempt(task, ticks, options, found, watched, known).items():
        plans[mode] = plan = as_plan(task, ticks, mode, found[mode], check)
        if found[mode].proved and proved is not None:
            proved.append((mode, ticks, found[mode]))
        if found[mode].proved and not fine:
            alone = replace(task, modes=(mode,))
            again = partial(solve_task, alone, options, clock, progress, known=known, proved=proved)
            if finer := finer_ceiling(plan, task, ticks):
                plans[mode] = _closer(plan, again(finer)[mode])
            chained = MODES[mode].has_ends and MODES[mode].has_joints
            if plans[mode].status == "feasible" and chained:  # rounding adds up
                plans[mode] = _closer(plans[mode], again(ceiling, fine=True)[mode])
    return plans


def _closer(plan: Plan, other: Plan) -> Plan:
    return other if other.gap is not None and other.gap <= (plan.gap or 0) else plan


def _attempt(
    task: Task,
    ticks: Ticks,
    options: Options,
    found: dict[str, Incumbent],
    clock: Clock,
    known: Sequence[Order],
) -> dict[str, Check]:
    counted = ticks.counted(task)
    checker = Checker(task, ticks, clock.extended(_GRACE))
    open_modes = tuple(mode for mode in task.modes if mode not in task.excluded)
    if len(task.parts) == 1:
        found |= {mode: _one_part(counted, mode) for mode in open_modes}
        return dict.fromkeys(task.modes, "none")
    by_dp = {}
    if options.method == "dp":
        with suppress(Stopped):
            for mode in open_modes:
                by_dp[mode] = checker.reference.best(mode)
                checker.plan(mode, by_dp[mode], measured=True)
    z_bounds = None
    if open_modes and (options.method == "milp" or options.check != "off"):
        route = BackEnd(options.formulation, options.solver)
        solving = clock.share(0.5 if options.check == "full" else 0.95)
        searched = {mode: found[mode] for mode in open_modes}
        z_bounds = search(
            replace(counted, modes=open_modes),
            route,
            searched,
            solving,
            all_pairs=options.all_pairs,
            workers=options.workers,
            known=known,
        )
        found |= searched
    for mode in task.modes:
        checker.plan(mode, found[mode])
    checks: dict[str, Check] = dict.fromkeys(task.modes, "none")
    if options.check != "off":
        in_full = len(task.parts) <= AUTO_PARTS or options.check == "full" or options.method == "dp"
        _cross_check(checker, found, z_bounds, checks, in_full)
    found |= by_dp
    return checks


def _cross_check(
    checker: Checker,
    found: Mapping[str, Incumbent],
    z_bounds: ZBounds | None,
    checks: dict[str, Check],
    in_full: bool,
) -> None:
    try:
        for mode, each in found.items():
            if each.series and not (in_full and each.proved):
                checks[mode] = "windows" if checker.windows(mode, each) else "none"
        if z_bounds and "cycle" in found:
            checker.stage_two(found["cycle"], z_bounds.lower)
        if in_full:
            if z_bounds:
                checker.entries(z_bounds)
            for mode, each in found.items():
                checker.optimum(mode, each)
                if each.proved:
                    checks[mode] = "dp"
    except Stopped:
        if any(each.proved for each in found.values()):
            notice("The cross-check was stopped before its end; see each mode's check.")


def _one_part(task: Task, mode: str) -> Incumbent:
    """There is nothing to decide, and at most the first set-up to pay."""
    found = Incumbent()
    series = [(0,)] * task.n_series(mode)[0]
    found.offer([*series], float(task.steps(mode, [*series]).sum()))
    found.bound = found.mean
    return found
