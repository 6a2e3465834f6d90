"""Plans from an earlier solve: a search starts from them, and no answer is dearer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from changeover._core.errors import CrossCheckError
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._core.text import number
from changeover._driver.costing import bare_plan
from changeover._driver.validity import broken_rules, plan_faults

Series = Sequence[Sequence[str]]
Known = Mapping[str, Series]  # by mode


def starting_orders(task: Task, known: Known) -> list[Order]:
    """Each known series that, without the parts that are not made here, keeps the rules."""
    named = dict.fromkeys(tuple(order) for series in known.values() for order in series)
    orders = dict.fromkeys(task.numbered(named))
    whole = (order for order in orders if len(order) == len(set(order)) == len(task.parts))
    return [order for order in whole if not broken_rules(task, [order])]


def priced(task: Task, mode: str, series: Series) -> Plan | None:
    """These series with their cost here, and no bound; None unless they are a valid plan."""
    if not series or not set(task.parts).issuperset(part for names in series for part in names):
        return None
    orders = task.numbered(series)
    return None if plan_faults(task, mode, orders) else bare_plan(task, mode, orders)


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
