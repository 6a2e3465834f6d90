"""Hand a whole Pyomo model to a MILP solver, and say what its answer proves."""

import logging
import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import highspy
from pyomo.common.errors import InfeasibleConstraintException

from changeover._clock import Clock, Stopped
from changeover._errors import InputError, SolverFailure, did_you_mean
from changeover._stages import highs
from changeover._stages.highs import Outcome

HIGHS = "highs"
SECONDS_PER_ARC = 1.5e-4  # to build and compile a model, which cannot be stopped midway
SHARP = 1e7  # ticks; in costs above this, solvers have been seen to miss one

# Solvers stop at a relative gap of about 1e-4 unless told otherwise, each in its own words.
_NO_GAP: dict[str, dict[str, float]] = {
    "appsi_highs": {"mip_rel_gap": 0},
    "cbc": {"ratioGap": 0, "allowableGap": 0},
    "cplex": {"mip_tolerances_mipgap": 0},
    "glpk": {"mipgap": 0},
    "gurobi": {"MIPGap": 0},
    "scip": {"limits/gap": 0},
    "xpress": {"miprelstop": 0},
}
# GLPK ignores gains below 1e-7 of the objective, and has no option for that. Above this, it solves
# again with the objective shifted to 0.
_GLPK_SHARP = 1e5
_OUTCOMES = {
    "optimal": Outcome.SOLVED,
    "globallyOptimal": Outcome.SOLVED,
    "infeasible": Outcome.INFEASIBLE,
    "infeasibleOrUnbounded": Outcome.INFEASIBLE,
    "maxTimeLimit": Outcome.STOPPED,
    "intermediateNonInteger": Outcome.STOPPED,
    "userInterrupt": Outcome.STOPPED,
}


class Answer(NamedTuple):
    """If `loaded`, the model's variables hold a solution. `bound` is on the objective."""

    outcome: Outcome
    loaded: bool = False
    bound: float = -math.inf


def scale(largest: float) -> float:
    """The power of two that keeps a MILP's costs where solvers can still tell them apart."""
    return highs.cost_scale(largest / 2**10)


def require(solver: str) -> None:
    """Refuse a solver that Pyomo cannot run here."""
    if solver != HIGHS and not _available(solver):
        usable = [HIGHS, *(name for name in _NO_GAP if "_" not in name and _available(name))]
        raise InputError(
            f"--solver: {solver!r} is not available here.{did_you_mean(solver, usable)} "
            f"Available: {', '.join(usable)}."
        )


def solve(model: Any, solver: str, clock: Clock) -> Answer:
    """Solve to a gap of zero, or until the clock stops."""
    clock.check()
    return _by_highs(model, clock) if solver == HIGHS else _by_pyomo(model, solver, clock)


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


def _by_pyomo(model: Any, solver: str, clock: Clock) -> Answer:
    import pyomo.environ as pyo

    answer = _hand_over(model, solver, clock)
    if answer.outcome is not Outcome.SOLVED:
        return answer
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    stated, shift = objective.expr, pyo.value(objective)
    if "glpk" in solver and abs(shift) > _GLPK_SHARP:
        objective.expr = stated - shift
        try:
            answer = _hand_over(model, solver, clock)
        except Stopped:
            answer = Answer(Outcome.STOPPED)
        finally:
            objective.expr = stated
        if answer.outcome is not Outcome.SOLVED:
            return Answer(Outcome.STOPPED, loaded=True)
    return answer._replace(bound=pyo.value(objective))


def _hand_over(model: Any, solver: str, clock: Clock) -> Answer:
    import pyomo.environ as pyo

    family = next((name for name in _NO_GAP if name in solver), "")
    limit = {} if clock.remaining() > 1e6 else {"timelimit": max(1, round(clock.remaining()))}
    began = time.monotonic()
    try:
        with _quiet():
            results = pyo.SolverFactory(solver).solve(
                model, load_solutions=False, options=dict(_NO_GAP.get(family, {})), **limit
            )
    except InfeasibleConstraintException:
        return Answer(Outcome.INFEASIBLE)
    except Exception as error:  # each of Pyomo's interfaces fails in its own way
        if _cut_short(clock, began, limit):
            raise Stopped from None
        raise SolverFailure(f"The solver {solver} failed: {error}") from error
    ending = results.solver.termination_condition
    outcome = _OUTCOMES.get(str(ending.value), Outcome.FAILED)
    if clock.interrupted or (outcome is not Outcome.SOLVED and _cut_short(clock, began, limit)):
        outcome = Outcome.STOPPED  # some solvers call such a search "infeasible"
    if outcome is Outcome.FAILED:
        raise SolverFailure(f"The solver {solver} ended with {ending}, which proves nothing.")
    loaded = outcome is not Outcome.INFEASIBLE and _load(model, results)
    if outcome is Outcome.SOLVED and not loaded:
        raise SolverFailure(f"The solver {solver} gave no whole solution; is it a MILP solver?")
    if outcome is Outcome.SOLVED and not family:
        gap = abs(results.problem.upper_bound - results.problem.lower_bound)
        if not gap <= 1e-9 * max(1, abs(results.problem.upper_bound)):
            raise SolverFailure(f"The solver {solver} did not report a gap of zero.")
    return Answer(outcome, loaded)


def _cut_short(clock: Clock, began: float, limit: Mapping[str, int]) -> bool:
    """Whether the solver may have given up; CBC can do so at half its limit."""
    return clock.interrupted or time.monotonic() - began >= 0.4 * limit.get("timelimit", math.inf)


def _load(model: Any, results: Any) -> bool:
    """Take the solution if it is whole; a stopped solver may hand back its LP's, or nothing."""
    import pyomo.environ as pyo

    if not len(results.solution):
        return False
    variables = list(model.component_data_objects(pyo.Var))
    before = [variable.value for variable in variables]
    try:
        with _quiet():
            model.solutions.load_from(results)
    except ValueError:  # the status says that it is no solution
        return False
    values = [variable.value or 0 for variable in variables if variable.is_integer()]
    if any(values) and all(abs(value - round(value)) <= 1e-4 for value in values):
        return True
    for variable, value in zip(variables, before, strict=True):
        variable.set_value(value, skip_validation=True)
    return False


@cache
def _available(solver: str) -> bool:
    import pyomo.environ as pyo

    try:
        with _quiet():
            return solver in pyo.SolverFactory and bool(pyo.SolverFactory(solver).available(False))
    except Exception:  # a solver without its licence or its library
        return False


@contextmanager
def _quiet() -> Iterator[None]:
    """Pyomo logs to standard output, where only the result may go."""
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)
