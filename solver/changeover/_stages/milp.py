"""Hand a whole Pyomo model to a MILP solver, and say what its answer proves."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import highspy

from changeover._clock import Clock
from changeover._errors import InputError, SolverFailure, did_you_mean
from changeover._stages import highs
from changeover._stages.highs import Outcome

HIGHS = "highs"
SECONDS_PER_ARC = 1.5e-4  # to build and compile a model, which cannot be stopped midway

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
_OUTCOMES = {
    "optimal": Outcome.SOLVED,
    "globallyOptimal": Outcome.SOLVED,
    "infeasible": Outcome.INFEASIBLE,
    "infeasibleOrUnbounded": Outcome.INFEASIBLE,
    "maxTimeLimit": Outcome.STOPPED,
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
    instance, variables = highs.load(model, relaxed=False)
    outcome = highs.solve_milp(instance, clock)
    info = instance.getInfo()
    loaded = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    if loaded:
        for variable, value in zip(variables, instance.getSolution().col_value, strict=True):
            variable.set_value(value, skip_validation=True)
    return Answer(outcome, loaded, info.mip_dual_bound)


def _by_pyomo(model: Any, solver: str, clock: Clock) -> Answer:
    import pyomo.environ as pyo

    family = next((name for name in _NO_GAP if name in solver), "")
    limit = {} if clock.remaining() == math.inf else {"timelimit": math.ceil(clock.remaining())}
    try:
        with _quiet():
            results = pyo.SolverFactory(solver).solve(
                model, load_solutions=False, options=dict(_NO_GAP.get(family, {})), **limit
            )
    except Exception as error:  # each of Pyomo's interfaces fails in its own way
        clock.check()
        raise SolverFailure(f"The solver {solver} failed: {error}") from error
    ending = results.solver.termination_condition
    outcome = _OUTCOMES.get(str(ending.value), Outcome.FAILED)
    if outcome is not Outcome.SOLVED and clock.remaining() < 1:
        outcome = Outcome.STOPPED  # some solvers call a search cut short "infeasible"
    if outcome is Outcome.FAILED:
        raise SolverFailure(f"The solver {solver} ended with {ending}, which proves nothing.")
    loaded = outcome is Outcome.SOLVED or ending.value in ("maxTimeLimit", "feasible")
    if loaded := loaded and len(results.solution) > 0:
        with _quiet():
            model.solutions.load_from(results)
    if outcome is Outcome.SOLVED and not family:
        gap = abs(results.problem.upper_bound - results.problem.lower_bound)
        if not gap <= 1e-9 * max(1, abs(results.problem.upper_bound)):
            raise SolverFailure(f"The solver {solver} did not report a gap of zero.")
    return Answer(outcome, loaded)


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
