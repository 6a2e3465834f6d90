"""Hand a whole Pyomo model to a MILP solver, and say what its answer proves.

A solver works in floating point, within tolerances. Costs here are whole numbers of ticks, and the
solver's "optimal" is a proof only while one tick is larger than what those tolerances can hide.
`resolution` says up to which size that holds.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import highspy
import pyomo.core as pyo

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import Fault, InputError, SolverFailure, did_you_mean
from changeover._core.options import flag
from changeover._solvers import highs, outside
from changeover._solvers.highs import Model, Outcome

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
    if solver == HIGHS:
        return 1e7
    return 5e4 if outside.family(solver) else 5e3


def sure_bound(bound: float, largest: float, solver: str) -> float:
    """A solver's bound in ticks, less what its tolerances can have added."""
    if not math.isfinite(bound):
        return -math.inf
    return float(math.floor(bound - max(1e-6 * largest, abs(bound) / resolution(solver))))


def require(solver: str) -> None:
    """Refuse a solver that Pyomo cannot run here."""
    if solver != HIGHS and not outside.interface(solver):
        usable = [name for name in outside.DIALECTS if name == HIGHS or outside.interface(name)]
        suggestion = f"{did_you_mean(solver, usable)} Available: {', '.join(usable)}."
        cause = f"{solver!r} is not available here."
        raise InputError(Fault(cause, flag("solver"), suggestion=suggestion, option="solver"))


def solve(
    model: Model, solver: str, clock: Clock, *, confirm: bool = True, gap: float = 0.0
) -> Answer:
    """Solve a model that minimises, until it is proved or the clock stops.

    With a `gap`, HiGHS calls a model solved once its bound is within that share of the objective;
    the answer's `bound` tells how near it came. Outside solvers always go on to the optimum.

    HiGHS confirms an optimum that is beyond an outside solver's resolution, unless the caller will.
    """
    clock.check()
    clock.tally.milp_solves += 1
    if solver == HIGHS:
        return _by_highs(model, clock, gap)
    try:
        outcome, loaded = outside.run(model, solver, clock)
    except outside.NoVerdict:  # as from GLPK, when its preprocessor finds the model infeasible
        if _by_highs(model, clock, 1.0).outcome is Outcome.INFEASIBLE:
            return Answer(Outcome.INFEASIBLE)
        raise
    if outcome is not Outcome.SOLVED:
        return Answer(outcome, loaded)
    if confirm and _magnitude(model) > resolution(solver):
        return _confirmed(model, solver, clock)
    return Answer(outcome, loaded, pyo.value(highs.objective_of(model)))


def _magnitude(model: Model) -> float:
    """The largest cost, or the solution's total with no term cancelling another."""
    objective = highs.objective_of(model)
    form = highs.linear_form(objective.expr, objective)
    terms = zip(form.coefficients, form.variables, strict=True)
    total = abs(form.constant) + sum(abs(cost * (x.value or 0)) for cost, x in terms)
    return float(max([total, *map(abs, form.coefficients)]))


def _confirmed(model: Model, solver: str, clock: Clock) -> Answer:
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


def _by_highs(model: Model, clock: Clock, gap: float) -> Answer:
    # Pyomo's own interface to HiGHS cannot be stopped by Ctrl-C without losing the answer.
    instance, variables = highs.load(model, relaxed=False)
    outcome = highs.solve_milp(instance, clock, gap)
    if outcome is Outcome.INFEASIBLE:
        return Answer(outcome)
    if not variables:
        return Answer(outcome, True, instance.getLp().offset_)
    info = instance.getInfo()
    loaded = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if loaded:
        for variable, value in zip(variables, instance.getSolution().col_value, strict=True):
            variable.set_value(value, skip_validation=True)
    if any(variable.is_integer() for variable in variables):
        return Answer(outcome, loaded, info.mip_dual_bound)
    solved = outcome is Outcome.SOLVED  # as an LP, which has no bound until then
    return Answer(outcome, loaded, info.objective_function_value if solved else -math.inf)
