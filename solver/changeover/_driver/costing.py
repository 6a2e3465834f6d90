"""From what a search found in ticks to a plan in the user's parts and unit."""

import math
from collections import Counter
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction

from changeover._core.problem import Matrix
from changeover._core.result import Check, Plan, Status
from changeover._core.task import Incumbent, Mean, Order, Task
from changeover._core.ticks import TOLERANCE, Ticks

_EXACT = Context(prec=700)  # holds any sum of floats
_CLOSE = 1e-10  # relative; a gap this small is not worth a second search


def exact_sum(times: Matrix) -> Fraction:
    """Add times as they were typed, so that 0.1 + 0.2 is 0.3."""
    total = Decimal()  # decimals add several times as fast as fractions
    for time, n in Counter(times.tolist()).items():
        total = _EXACT.fma(Decimal(repr(time)), n, total)
    return Fraction(total)


def verdict(cost: float, bound: Mean, ticks: Ticks, *, proved: bool) -> tuple[Status, float]:
    """The status of a plan that really costs this, and its bound, from ticks to the user's unit.

    It is optimal if `proved` in ticks, unless rounding to ticks hid more than `TOLERANCE`.
    """
    least = ticks.time(bound)
    if proved and (ticks.exact or math.isclose(least, cost, rel_tol=1e-14)):
        least = cost
    optimal = proved and least >= cost * (1 - TOLERANCE)
    return "optimal" if optimal else "feasible", min(least, cost)


def bare_plan(task: Task, mode: str, orders: list[Order]) -> Plan:
    """Valid series with what they cost by the input, and no bound."""
    total = exact_sum(task.steps(mode, orders))
    return Plan(
        mode=mode,
        status="feasible",
        per_series=float(total / len(orders)),
        changeover=float(total),
        series=tuple(tuple(task.parts[part] for part in order) for order in orders),
    )


def as_plan(task: Task, ticks: Ticks, mode: str, found: Incumbent, check: Check = "none") -> Plan:
    """The costs are recomputed from the input, and the status follows from them."""
    if not found.series:
        if found.proved:
            return Plan(mode=mode, status="infeasible", check=check, reason=task.excluded.get(mode))
        return Plan(mode=mode, status="unknown", bound=ticks.time(found.bound))
    plan = bare_plan(task, mode, found.series)
    status, bound = verdict(plan.per_series or 0.0, found.bound, ticks, proved=found.proved)
    return replace(plan, status=status, bound=bound, check=check)


def finer_ceiling(plan: Plan, task: Task, ticks: Ticks) -> float | None:
    """If huge times made the ticks too coarse for this plan: a time to cap them at.

    No better plan uses the first candidate. For a long campaign that one is still huge, so a lower
    one follows: any cap leaves the bound true.
    """
    if ticks.exact or plan.per_series is None or (plan.gap or 0) <= _CLOSE:
        return None
    most = task.n_series(plan.mode)[-1]
    ceilings = (2 * n * plan.per_series for n in (most, min(most, len(task.times))))
    return next((ceiling for ceiling in ceilings if 4 * ceiling < ticks.longest), None)
