"""Run a MILP solver other than HiGHS through Pyomo.

Each of Pyomo's interfaces takes its options, and fails, in its own way. This module closes the gaps
that a solver leaves by default, passes the time limit on, and turns every ending into an `Outcome`.
"""

import logging
import re
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.tee import capture_output

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._solvers.highs import Model, Outcome


class _Dialect(NamedTuple):
    """The options that close a solver's gaps and cutoffs, and the one that limits its time."""

    exact: dict[str, float]
    seconds: str = ""  # where Pyomo's `timelimit` may not reach the solver


DIALECTS = {
    "highs": _Dialect({"mip_rel_gap": 0}),
    "cbc": _Dialect({"ratioGap": 0, "allowableGap": 0}),
    "cplex": _Dialect(
        {"mip_tolerances_mipgap": 0, "mip_tolerances_integrality": 1e-7}, "timelimit"
    ),
    "glpk": _Dialect({"mipgap": 0}),
    "gurobi": _Dialect({"MIPGap": 0, "IntFeasTol": 1e-7}, "TimeLimit"),
    "scip": _Dialect({"limits/gap": 0}, "limits/time"),
    "xpress": _Dialect({"miprelstop": 0.0, "miprelcutoff": 0.0}, "timelimit"),
}
# These solvers tell that a licence is too small only in words, which Pyomo passes on as they are.
_TOO_LARGE = re.compile(r"size.limit|too many rows and columns|Error +1016", re.IGNORECASE)
_SILENCE = threading.RLock()  # held while the process's standard output is captured
_OUTCOMES = {
    "optimal": Outcome.SOLVED,
    "globallyOptimal": Outcome.SOLVED,
    "infeasible": Outcome.INFEASIBLE,
    "infeasibleOrUnbounded": Outcome.INFEASIBLE,
    "maxTimeLimit": Outcome.STOPPED,
    "intermediateNonInteger": Outcome.STOPPED,
    "userInterrupt": Outcome.STOPPED,
}


def family(solver: str) -> str:
    """The solver behind one of Pyomo's names, or "" if its options are not known."""
    return next((name for name in DIALECTS if name in solver), "")


@cache
def interface(solver: str) -> str | None:
    """Pyomo's name for a way to run the solver here: its program, or else its Python package."""
    return next(filter(_available, (solver, f"{solver}_direct")), None)


class NoVerdict(SolverFailure):
    """A solver ended without an error, and without saying whether the model has a solution."""


class Ending(NamedTuple):
    """How a solver ended, and whether the model's variables hold a solution."""

    outcome: Outcome
    loaded: bool


def run(model: Model, solver: str, clock: Clock) -> Ending:
    """Solve to a gap of zero, or until the clock stops."""
    seconds, began = clock.remaining(), time.monotonic()

    def cut_short() -> bool:  # CBC can give up at half its limit
        return not clock.remaining() or time.monotonic() - began >= 0.4 * max(1, seconds)

    try:
        results = _results(model, solver, seconds)
    except InfeasibleConstraintException:
        return Ending(Outcome.INFEASIBLE, loaded=False)
    except MemoryError:
        raise
    except Exception as error:
        if _TOO_LARGE.search(str(error)):
            raise SolverFailure(
                f"The licence of {solver} is limited in size, and refuses this model of "
                f"{model.nvariables():,} variables and {model.nconstraints():,} constraints. "
                "Use a full licence, or --solver highs, which has no limit."
            ) from error
        if cut_short():
            raise Stopped from None
        raise SolverFailure(f"The solver {solver} failed: {error}") from error
    condition = results.solver.termination_condition
    outcome = _OUTCOMES.get(str(condition.value), Outcome.FAILED)
    if clock.interrupted or (outcome is not Outcome.SOLVED and cut_short()):
        outcome = Outcome.STOPPED  # some solvers call such a search "infeasible"
    if outcome is Outcome.FAILED:
        raise NoVerdict(f"The solver {solver} ended with {condition}, which proves nothing.")
    loaded = outcome is not Outcome.INFEASIBLE and _load(model, results)
    if outcome is Outcome.SOLVED:
        _require_proof(solver, results, loaded=loaded)
    return Ending(outcome, loaded)


def _results(model: Model, solver: str, seconds: float) -> Any:
    import pyomo.environ as pyo
    from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

    with _quiet():
        runner = pyo.SolverFactory(interface(solver))
        if isinstance(runner, PersistentSolver):  # such as gurobi_persistent
            runner.set_instance(model)
        return runner.solve(model, load_solutions=False, **_settings(solver, seconds))


def _require_proof(solver: str, results: Any, *, loaded: bool) -> None:
    """An "optimal" needs a whole solution and, where the gap could not be set, a gap of zero."""
    if not loaded:
        raise SolverFailure(f"The solver {solver} gave no whole solution; is it a MILP solver?")
    if not family(solver):
        gap = abs(results.problem.upper_bound - results.problem.lower_bound)
        if not gap <= 1e-9 * max(1, abs(results.problem.upper_bound)):
            raise SolverFailure(f"The solver {solver} did not report a gap of zero.")


def _settings(solver: str, seconds: float) -> dict[str, Any]:
    dialect = DIALECTS.get(family(solver), _Dialect({}))
    if seconds > 1e6:  # more than some solvers can be told
        return {"options": dict(dialect.exact)}
    own = {dialect.seconds: max(seconds, 0.01)} if dialect.seconds else {}
    return {"options": dialect.exact | own, "timelimit": max(1, round(seconds))}


def _load(model: Model, results: Any) -> bool:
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


def _available(solver: str) -> bool:
    import pyomo.environ as pyo

    try:
        with _quiet():
            return solver in pyo.SolverFactory and bool(pyo.SolverFactory(solver).available(False))
    except Exception:  # a solver without its licence or its library
        return False


@contextmanager
def _quiet() -> Iterator[None]:
    """Pyomo and the solvers' libraries write to standard output, where only the result may go."""
    logger = logging.getLogger("pyomo")
    with _SILENCE, capture_output(capture_fd=True), warnings.catch_warnings(action="ignore"):
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            yield
        finally:
            logger.setLevel(level)
