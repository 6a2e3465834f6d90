"""Plans from an earlier solve: a search starts from them, and no answer is dearer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from changeover._core.errors import CrossCheckError
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._core.text import number
from changeover._driver.costing import exact_sum
from changeover._driver.validity import broken_rules, plan_faults

Series = Sequence[Sequence[str]]
Known = Mapping[str, Series]  # by mode


def starting_orders(task: Task, known: Known) -> list[Order]:
    """Each known series that, without the parts that are not made here, keeps the rules."""
    place = {part: at for at, part in enumerate(task.parts)}
    named = dict.fromkeys(tuple(order) for series in known.values() for order in series)
    orders = dict.fromkeys(tuple(place[part] for part in each if part in place) for each in named)
    whole = (order for order in orders if len(order) == len(set(order)) == len(place))
    return [order for order in whole if not broken_rules(task.stated, [order], task.parts)]


def priced(task: Task, mode: str, series: Series) -> Plan | None:
    """These series with their cost here, and no bound; None unless they are a valid plan."""
    place = {part: at for at, part in enumerate(task.parts)}
    if not series or any(part not in place for order in series for part in order):
        return None
    orders = [tuple(place[part] for part in order) for order in series]
    if plan_faults(task, mode, orders, task.parts):
        return None
    total = exact_sum(task.steps(mode, orders))
    return Plan(
        mode=mode,
        status="feasible",
        per_series=float(total / len(orders)),
        changeover=float(total),
        series=tuple(map(tuple, series)),
    )


def no_dearer(plan: Plan, known: Plan | None) -> Plan:
    """The cheaper of the two. A valid plan is also a witness against a bound above its cost."""
    if known is None or (cost := known.per_series) is None:
        return plan
    if plan.status == "infeasible" or (plan.bound or 0) > cost * (1 + 1e-9):
        claim = "no plan exists" if plan.bound is None else f"none is below {number(plan.bound)}"
        raise CrossCheckError(f"the base plan takes {number(cost)}, yet {claim}.")
    if plan.per_series is not None and plan.per_series <= cost:
        return plan
    known = replace(known, bound=min(plan.bound or 0, cost))
    return replace(known, status="optimal", check=plan.check) if plan.status == "optimal" else known
