"""Hand a whole Pyomo model to a MILP solver, and say what its answer proves."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import highspy
import pyomo.core as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn import generate_standard_repn

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import InputError, SolverFailure, did_you_mean
from changeover._solvers import highs, outside
from changeover._solvers.highs import Outcome

HIGHS = "highs"
SECONDS_PER_ARC = 1.5e-4  # to build and compile a model, which cannot be stopped midway


class Answer(NamedTuple):
    """If `loaded`, the model's variables hold a solution. `bound` is on the objective."""

    outcome: Outcome
    loaded: bool = False
    bound: float = -math.inf


def scale(largest: float) -> float:
    """The power of two that keeps a MILP's costs where solvers can still tell them apart."""
    return highs.cost_scale(largest / 2**10)


def resolution(solver: str) -> float:
    """The most ticks, in one cost or in a total, among which the solver cannot miss one.

    An outside solver may take a value within 1e-5 for whole. One whose options are not known may
    also keep a relative cutoff of 1e-4.
    """
    return 1e7 if solver == HIGHS else 5e4 if outside.family(solver) else 5e3


def sure_bound(bound: float, largest: float, solver: str) -> float:
    """A solver's bound in ticks, less what its tolerances can have added."""
    if not math.isfinite(bound):
        return -math.inf
    return float(math.floor(bound - max(1e-6 * largest, abs(bound) / resolution(solver))))


def require(solver: str) -> None:
    """Refuse a solver that Pyomo cannot run here."""
    if solver != HIGHS and not outside.interface(solver):
        usable = [name for name in outside.DIALECTS if name == HIGHS or outside.interface(name)]
        raise InputError(
            f"--solver: {solver!r} is not available here.{did_you_mean(solver, usable)} "
            f"Available: {', '.join(usable)}."
        )


def solve(model: Any, solver: str, clock: Clock, *, confirm: bool = True) -> Answer:
    """Solve to a gap of zero, or until the clock stops.

    HiGHS confirms an optimum that is beyond an outside solver's resolution, unless the caller will.
    """
    clock.check()
    if solver == HIGHS:
        return _by_highs(model, clock)
    outcome, loaded = outside.run(model, solver, clock)
    if outcome is not Outcome.SOLVED:
        return Answer(outcome, loaded)
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    if confirm and _size(objective) > resolution(solver):
        return _confirmed(model, solver, clock)
    return Answer(outcome, loaded, pyo.value(objective))


def _size(objective: Any) -> float:
    """The largest cost, or the solution's total with no term cancelling another."""
    form = generate_standard_repn(objective.expr)
    terms = list(zip(form.linear_coefs, form.linear_vars, strict=True))
    total = abs(form.constant) + sum(abs(cost * (x.value or 0)) for cost, x in terms)
    return float(max([total, *(abs(cost) for cost, _ in terms)]))


def _confirmed(model: Any, solver: str, clock: Clock) -> Answer:
    """HiGHS's optimum; or, if time runs out, the solution that the model holds, as unproved."""
    held = [(variable, variable.value) for variable in model.component_data_objects(pyo.Var)]
    answer = Answer(Outcome.STOPPED)
    with suppress(Stopped):
        answer = solve(model, HIGHS, clock)
    if answer.outcome is Outcome.INFEASIBLE:
        raise SolverFailure(f"The solver {solver} solved a model that HiGHS calls infeasible.")
    if answer.outcome is not Outcome.SOLVED:
        for variable, value in held:
            variable.set_value(value, skip_validation=True)
    return answer._replace(loaded=True)


def _by_highs(model: Any, clock: Clock) -> Answer:
    # Pyomo's own interface to HiGHS cannot be stopped by Ctrl-C without losing the answer.
    try:
        instance, variables = highs.load(model, relaxed=False)
    except InfeasibleConstraintException:  # fixed variables alone break a constraint
        return Answer(Outcome.INFEASIBLE)
    outcome = highs.solve_milp(instance, clock)
    info = instance.getInfo()
    loaded = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if loaded:
        for variable, value in zip(variables, instance.getSolution().col_value, strict=True):
            variable.set_value(value, skip_validation=True)
    return Answer(outcome, loaded, info.mip_dual_bound)
