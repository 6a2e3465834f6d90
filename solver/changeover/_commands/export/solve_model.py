"""Solve a model that an analyst has added to, and decode it.

The objective is restated in ticks for the solver's sake, and put back afterwards.
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

import pyomo.core as pyo

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import InputError, SolverFailure
from changeover._core.modes import MODES
from changeover._core.result import Plan
from changeover._core.task import Incumbent, Order, Task
from changeover._core.ticks import TOLERANCE, Ticks
from changeover._driver.costing import as_plan
from changeover._driver.validity import plan_faults
from changeover._solvers import milp
from changeover._solvers.graph import largest
from changeover._solvers.highs import Outcome, one_thread
from changeover._stage_one.plain import solve_series
from changeover._stage_two.select import joints_of

Arc = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Origin:
    """What a model was built from. `orders` holds the series behind each arc of Stage II."""

    task: Task
    orders: Mapping[Arc, tuple[str, ...]]
    objective: Any

    def numbered(self, labels: Any) -> Order:
        return tuple(map(self.task.parts.index, labels))


def solve_built(model: Any, origin: Origin, solver: str, clock: Clock) -> Plan:
    """Huge times blunt a solver, so once a plan does without them they are cut down."""
    active = list(model.component_data_objects(pyo.Objective, active=True))
    own = len(active) == 1 and active[0] is model.component("changeover")
    if not own or active[0].expr is not origin.objective or not active[0].is_minimizing():
        raise InputError(
            "solve_model minimises changeover, but this model's objective was changed. "
            "Hand it to a Pyomo solver yourself."
        )
    for rule in model.component_data_objects(pyo.Constraint, active=True):
        if rule.body.polynomial_degree() not in (0, 1):
            raise InputError(f"The constraint {rule.name} is not linear.")
    task, (mode,), m = origin.task, origin.task.modes, len(origin.task.parts)
    shortest = float(task.times[task.times > 0].min(initial=math.inf))
    ceiling, series = math.inf, list[Order]()
    while True:
        ticks = Ticks.fitting(task.times, m, ceiling)
        counted, found = ticks.counted(task), Incumbent()
        if series:
            found.offer(series, float(counted.steps(mode, series).sum()))
        with one_thread(), suppress(Stopped):
            solve = _cycle if MODES[mode].has_joints else _series
            solve(model, origin, counted, found, solver, clock)
        series = found.series
        if series and (faults := plan_faults(task, mode, series)):
            raise SolverFailure(f"The model's solution is no {mode}. {' '.join(faults)}")
        plan = as_plan(task, ticks, mode, found)
        ceiling = 2 * m * max(plan.per_series or 0, shortest)
        margin = 1000 if plan.status == "optimal" else 4
        if not series or not found.proved or ceiling * margin > ticks.longest:
            size = max(largest(counted.times), found.cost)
            blunt = solver != milp.HIGHS and ticks.exact and size > milp.resolution(milp.HIGHS)
            return _unproved(plan) if blunt else plan


def _unproved(plan: Plan) -> Plan:
    """The plan, if the solver's tolerances may have hidden a slightly better one."""
    if plan.status != "optimal" or not plan.bound:
        return plan
    return replace(plan, status="feasible", bound=plan.bound * (1 - TOLERANCE))


def _series(
    model: Any, origin: Origin, task: Task, found: Incumbent, solver: str, clock: Clock
) -> None:
    costs = {arc: float(task.times[origin.numbered(arc)]) for arc in model.follows}
    spent = [model.follows, *([model.closes] if hasattr(model, "closes") else [])]
    with _minimising(model, spent, costs) as scale:
        outcome, labels, bound = solve_series(model, solver, clock, [])
    if labels:
        series = [origin.numbered(labels)]
        found.offer(series, float(task.steps(task.modes[0], series).sum()))
    if outcome is not Outcome.STOPPED:
        found.raise_bound(found.mean)
    else:
        floor = milp.sure_bound(bound / scale, max(costs.values(), default=0), solver)
        found.raise_bound(min(floor, found.mean))


def _cycle(
    model: Any, origin: Origin, task: Task, found: Incumbent, solver: str, clock: Clock
) -> None:
    """Dinkelbach's iteration, in whole numbers; among equal means, fewer series cost less."""
    orders = {arc: origin.numbered(origin.orders[arc]) for arc in model.series}
    z = {arc: int(task.within(order).sum()) for arc, order in orders.items()}
    while True:
        mean = Fraction(found.mean if found.series else min(z.values()))
        weight = len(task.parts)  # so that no number of series outweighs a better mean
        costs = {a: (s * mean.denominator - mean.numerator) * weight + 1.0 for a, s in z.items()}
        with _minimising(model, [model.series], costs):
            answer = milp.solve(model, solver, clock)
        joints: list[Any] = [*joints_of(model)] if answer.loaded else []
        if joints:
            at = joints.index(min(joints, key=task.parts.index))
            arcs = list(pairwise(joints[at:] + joints[: at + 1]))
            cycle = Incumbent([orders[arc] for arc in arcs], float(sum(z[arc] for arc in arcs)))
            if cycle.mean <= found.mean:  # even at a tie, so that the variables hold the plan
                found.series, found.cost = cycle.series, cycle.cost
        elif answer.outcome is Outcome.SOLVED:
            raise SolverFailure(f"The solver {solver} returned something that is no cycle.")
        if answer.outcome is Outcome.STOPPED:
            found.raise_bound(min(z.values()))
            return
        if found.mean in (mean, math.inf):
            found.raise_bound(found.mean)
            return


@contextmanager
def _minimising(model: Any, families: list[Any], costs: Mapping[Arc, float]) -> Iterator[float]:
    """Give each family of variables these costs for a while, times the scale that is yielded."""
    scale = milp.scale(max(map(abs, costs.values()), default=0))
    objective = model.changeover
    own = objective.expr
    objective.expr = pyo.quicksum(
        cost * scale * family[arc] for family in families for arc, cost in costs.items()
    )
    try:
        yield scale
    finally:
        objective.expr = own
