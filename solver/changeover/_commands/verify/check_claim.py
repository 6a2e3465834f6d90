"""One claim against the matrix, and then against the optimum."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from changeover._commands.verify.plan_forms import Case
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._core.text import order as as_text
from changeover._core.ticks import TOLERANCE, Ticks
from changeover._driver.costing import exact_sum
from changeover._driver.current import costed, saving
from changeover._driver.known import priced
from changeover._driver.validity import plan_faults
from changeover._read.lists.claims import Claim
from changeover._read.lists.lines import Scanner

_ROUNDING = 1e-14  # relative


def recosted(claim: Claim, task: Task, parts: Sequence[str]) -> tuple[Plan | None, list[str]]:
    """The plan with its real cost, or None if it is no plan; and what is false so far."""
    mode, number_of = claim.mode, {part: at for at, part in enumerate(parts)}
    faults = []
    if claim.status and bool(claim.series) != (claim.status in ("optimal", "feasible")):
        faults.append(f"It is called {claim.status}, but has {len(claim.series) or 'no'} series.")
    if not claim.series:
        if claim.changeover or claim.per_series:
            faults.append("It states a cost, but has no series.")
        return Plan(mode=mode, status="unknown"), faults
    scanner = Scanner(parts)
    first_in: dict[str, int] = {}
    for at, series in enumerate(claim.series, 1):
        first_in |= {label: at for label in series if label not in first_in}
    if strangers := [
        f"Series {at} makes {label!r}, which is not one of the parts.{scanner.hint(label)}"
        for label, at in first_in.items()
        if label not in number_of
    ]:
        return None, faults + strangers
    orders = [tuple(number_of[label] for label in series) for series in claim.series]
    if (plan := priced(task, mode, claim.series)) is None:
        return None, faults + plan_faults(task, mode, orders)
    return plan, [*faults, *_false_costs(claim, plan, task, orders)]


def _false_costs(claim: Claim, plan: Plan, task: Task, orders: list[Order]) -> Iterator[str]:
    sums = [
        ("The changeover", claim.changeover, plan.changeover),
        ("The changeover per series", claim.per_series, plan.per_series),
    ]
    for at, stated in claim.costs.items():
        steps = task.times_before(claim.mode, orders)[at]
        sums.append((f"Series {at + 1}", stated, float(exact_sum(steps))))
    for what, said, cost in sums:
        if said and cost is not None and not said.fits(cost):
            yield f"{what} is stated as {said.value:.15g}, but the times add up to {cost:.15g}."


def false_savings(case: Case, plans: Mapping[str, Plan]) -> Iterator[str]:
    """What a saved result states falsely of today's order, and of the savings against it."""
    today, current = case.current, None
    if today and today.series and set().union(*today.series) <= {*case.programme.parts}:
        terms = case.options(today)
        current = costed(case.problem, case.programme, terms, today.mode, today.series)
    cost = current.per_series if current else None
    sums = [("Current: The changeover per series", today.per_series if today else None, cost)]
    sums += [
        (f"{claim.mode.capitalize()}: The saving", claim.saving, saving(current, plan))
        for claim in case.claims
        if (plan := plans.get(claim.mode))
    ]
    for what, said, true in sums:
        if said and (true is None or not said.fits(true)):
            real = "there is none" if true is None else f"the times give {true:.15g}"
            yield f"{what} is stated as {said.value:.15g}, but {real}."


def against_optimum(
    claim: Claim, given: Plan, found: Plan, task: Task
) -> tuple[list[str], list[str]]:
    """The claims of optimum, bound and impossibility that are false, and those left open."""
    exact = Ticks.fitting(np.append(task.times, task.first), len(task.times)).exact
    floors = {}  # each claim, as a cost below which no plan can be
    if claim.status == "infeasible":
        floors["It is called infeasible"] = math.inf
    if claim.status == "optimal" and given.per_series is not None:
        slack = _ROUNDING if exact else TOLERANCE
        floors[f"It is called optimal at {given.per_series:.15g}"] = given.per_series * (1 - slack)
    if claim.bound is not None:
        floors[f"Its bound is stated as {claim.bound:.15g}"] = claim.bound * (1 - _ROUNDING)
    best = min(
        given, found, key=lambda plan: math.inf if plan.per_series is None else plan.per_series
    )
    proved = math.inf if found.bound is None else found.bound
    false, left_open = [], []
    for said, floor in floors.items():
        if best.per_series is not None and best.per_series < floor:
            shown = " | ".join(map(as_text, best.series[:3])) + " | ..." * (best.n_series > 3)
            false.append(f"{said}, but this takes {best.per_series:.15g} per series: {shown}.")
        elif proved < floor and found.status != "optimal":
            left_open.append(f"{said}; the search has proved only {proved:.15g}.")
    return false, left_open
