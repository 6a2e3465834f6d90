"""Today's order: what it costs as it is run, and what the best plans save against it."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from changeover._core.errors import clipped, notice
from changeover._core.gaps import meant
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.result import Current, Plan, Result
from changeover._core.task import Task
from changeover._driver.costing import exact_sum
from changeover._driver.known import Series
from changeover._driver.validity import plan_faults


def costed(
    problem: Problem, programme: Problem, options: Options, mode: str, series: Series
) -> Current:
    """A broken rule or joint does not stop the machine, so such an order still has its cost."""
    parts, traits, n = programme.parts, MODES[mode], len(series)
    task = replace(Task.of(problem, programme, options), lengths=range(n, n + 1), campaign=n)
    orders = task.numbered(series)
    faults = plan_faults(task, mode, orders)
    per_series = None
    if all(len({*order}) == len(parts) for order in orders):
        made = [part for order in orders for part in order]
        steps = [programme.times[step] for step in pairwise(made + made[: traits.repeats])]
        if traits.has_ends:
            free = replace(options, start=None, end=None)
            steps.append(Task.of(problem, programme, free).first[made[0]])
        if math.inf not in steps:
            per_series = float(exact_sum(np.array(steps)) / n)
        elif not any("forbidden" in fault for fault in faults):
            faults.append(f"The {mode} needs a changeover that is forbidden.")
    return Current(
        mode=mode,
        per_series=per_series,
        series=tuple(map(tuple, series)),
        faults=tuple(map(clipped, faults)),
    )


def saving(current: Current | None, plan: Plan) -> float | None:
    """What repeats is compared with what repeats, and what runs once with as long a run."""
    if current is None or current.per_series is None or plan.per_series is None:
        return None
    ours, theirs = (
        None if MODES[each.mode].repeats else len(each.series) for each in (current, plan)
    )
    return float(meant(current.per_series) - meant(plan.per_series)) if ours == theirs else None


def compared(result: Result, current: Current | None) -> Result:
    """The result with today's order, and each plan's saving."""
    if current is None:
        return result
    plans = {mode: replace(p, saving=saving(current, p)) for mode, p in result.plans.items()}
    costs = [current.per_series, *(plan.per_series for plan in plans.values())]
    if None not in costs and all(plan.saving is None for plan in plans.values()):
        notice(f"--current is a {current.mode}, and no plan that was asked for compares with it.")
    return replace(result, current=current, **plans)  # type: ignore[arg-type]
