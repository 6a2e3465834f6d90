"""Plans that are known before a solve: those of an earlier solve, and the order used today.

A search starts from them, so that even a stopped one gives no dearer answer. Today's order is also
costed as it is run, faults and all, to tell what the best plans save.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from changeover._core.errors import CrossCheckError, clipped, notice
from changeover._core.exact import exact_sum, meant
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.result import Current, Plan, Result
from changeover._core.task import Order, Task
from changeover._core.text import number
from changeover._driver.plans import Broken, Series, broken_rules, violations

Known = Mapping[str, Series]  # by mode

_ROUNDING = 1e-9  # relative; a bound may be this far above a cost, as both have been rounded


def starting_orders(task: Task, known: Known) -> list[Order]:
    """Each known series that, without the parts that are not made here, keeps the rules."""
    named = dict.fromkeys(tuple(names) for series in known.values() for names in series)
    orders = dict.fromkeys(task.numbered(named))
    whole = (order for order in orders if len(order) == len(set(order)) == len(task.parts))
    return [order for order in whole if not broken_rules(task, [order])]


def no_dearer(plan: Plan, known: Plan | None) -> Plan:
    """The cheaper of a solve's plan and a valid known one, with the solve's bound.

    The known plan is also a witness: a bound above its cost is false, and raises `CrossCheckError`.
    """
    if known is None or (cost := known.per_series) is None:
        return plan
    if plan.status == "infeasible" or (plan.bound or 0) > cost * (1 + _ROUNDING):
        claim = "no plan exists" if plan.bound is None else f"none is below {number(plan.bound)}"
        raise CrossCheckError(f"the base plan takes {number(cost)}, yet {claim}.")
    if plan.per_series is not None and plan.per_series <= cost:
        return plan
    known = replace(known, bound=min(plan.bound or 0, cost))
    return replace(known, status="optimal", check=plan.check) if plan.status == "optimal" else known


def todays_order(
    problem: Problem, programme: Problem, options: Options, mode: str, series: Series
) -> Current:
    """What these series cost as they are run, and where they are no valid plan.

    A broken rule or joint does not stop the machine, so such an order still has a cost. One that
    leaves a part out, or needs a forbidden changeover, has none.
    """
    n = len(series)
    task = replace(Task.of(problem, programme, options), lengths=range(n, n + 1), campaign=n)
    orders = task.numbered(series)
    faults = violations(task, mode, orders)
    sentences, per_series = [fault.sentence for fault in faults], None
    if all(len(set(order)) == len(task.parts) for order in set(orders)):
        spent = _as_run(problem, programme, options).spent(mode, orders)
        if math.inf not in spent:
            per_series = float(exact_sum(spent) / n)
        elif not any(fault.broken is Broken.CHANGEOVER for fault in faults):
            sentences.append(f"The {mode} needs a changeover that is forbidden.")
    return Current(
        mode=mode,
        per_series=per_series,
        series=tuple(tuple(names) for names in series),
        faults=tuple(clipped(sentence) for sentence in sentences),
    )


def _as_run(problem: Problem, programme: Problem, options: Options) -> Task:
    """The task in which any part may start or end, and may be made twice in a row."""
    task = Task.of(problem, programme, replace(options, start=None, end=None))
    times = task.times.copy()
    np.fill_diagonal(times, task.joint)
    return replace(task, times=times)


def saving(current: Current | None, plan: Plan) -> float | None:
    """What the plan saves per series against today's order; None if the two do not compare.

    What repeats is compared with what repeats, and what runs once with a run of as many series.
    """
    if current is None or current.per_series is None or plan.per_series is None:
        return None
    repeats = MODES[plan.mode].repeats
    if repeats != MODES[current.mode].repeats:
        return None
    if not repeats and len(plan.series) != len(current.series):
        return None
    return float(meant(current.per_series) - meant(plan.per_series))


def compared(result: Result, current: Current | None) -> Result:
    """The result with today's order, and with each plan's saving."""
    if current is None:
        return result
    plans: dict[str, Any] = {
        mode: replace(plan, saving=saving(current, plan)) for mode, plan in result.plans.items()
    }
    costs = [current.per_series, *(plan.per_series for plan in plans.values())]
    if None not in costs and all(plan.saving is None for plan in plans.values()):
        notice(f"--current is a {current.mode}, and no plan that was asked for compares with it.")
    return replace(result, current=current, **plans)
