"""Everything that talks to HiGHS about options, time and outcomes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum, auto
from functools import cache
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from threadpoolctl import ThreadpoolController

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask

Highs = Any

_COMMON = {"output_flag": False, "threads": 1}
LP_OPTIONS = {
    **_COMMON,
    "presolve": "off",  # it would discard the warm basis and the dual ray
    "simplex_scale_strategy": 0,  # coefficients are small whole numbers
    "simplex_dual_edge_weight_strategy": 1,  # Devex; exact weights cost more than a re-solve
    "dual_feasibility_tolerance": 1e-9,
}
MILP_OPTIONS = {
    **_COMMON,
    "mip_rel_gap": 0.0,  # the default, 1e-4, passes wrong optima when times are large
    "mip_abs_gap": 0.0,
}
_LARGEST_COST = 2.0**20  # HiGHS's absolute tolerances suit costs up to about here
# Python handles Ctrl-C only between calls to HiGHS. A slice is counted in simplex steps: one that
# ended by the clock would let the machine's load choose among tied optima.
_SLICE = 2000


class Outcome(Enum):
    SOLVED = auto()
    INFEASIBLE = auto()
    STOPPED = auto()
    FAILED = auto()


_Status = highspy.HighsModelStatus
_OUTCOMES = {
    _Status.kOptimal: Outcome.SOLVED,
    _Status.kInfeasible: Outcome.INFEASIBLE,
    _Status.kUnboundedOrInfeasible: Outcome.INFEASIBLE,  # all our variables are bounded
    _Status.kTimeLimit: Outcome.STOPPED,
    _Status.kIterationLimit: Outcome.STOPPED,
    _Status.kInterrupt: Outcome.STOPPED,
}


_TURN = threading.RLock()


@contextmanager
def one_thread() -> Iterator[None]:
    """Solve alone in this process, with one thread for NumPy.

    Pyomo is not safe in threads, and on matrices this small more threads only get in the way.
    """
    with _TURN, _thread_pools().limit(limits=1):
        yield


@cache
def _thread_pools() -> Any:
    return ThreadpoolController()


def set_options(highs: Highs, **options: object) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SolverFailure(f"HiGHS refused the option {name} = {value}.")


def cost_scale(largest: float) -> float:
    """The power of two that brings costs into HiGHS's range; multiplying by it loses nothing."""
    return float(2.0 ** -np.ceil(np.log2(max(largest / _LARGEST_COST, 1))))


def load(model: Any, *, relaxed: bool, rows: Any = None) -> tuple[Highs, list[Any]]:
    """Compile a Pyomo model into a new HiGHS instance; also return each column's variable."""
    form = LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.MIXED_STANDARD_FORM, row_order=rows
    )
    side = np.array([row.bound_type for row in form.rows])
    bounds = np.array([variable.bounds for variable in form.columns], dtype=float)
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = form.A.shape
    lp.col_cost_ = form.c.toarray()[0]
    lp.offset_ = float(form.c_offset[0])
    lp.col_lower_ = np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0])
    lp.col_upper_ = np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1])
    lp.row_lower_ = np.where(side <= 0, form.rhs, -np.inf)
    lp.row_upper_ = np.where(side >= 0, form.rhs, np.inf)
    lp.a_matrix_.start_ = form.A.indptr
    lp.a_matrix_.index_ = form.A.indices
    lp.a_matrix_.value_ = form.A.data
    if not relaxed:
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[variable.is_integer()] for variable in form.columns]
    highs: Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, **(LP_OPTIONS if relaxed else MILP_OPTIONS))
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused the model.")
    return highs, form.columns


def solve_lp(highs: Highs, clock: Clock) -> bool:
    """Re-solve from the last basis, and tell whether the LP is feasible."""
    restarted, steps = False, _SLICE
    while True:
        clock.check()
        outcome = _run_for(highs, steps, clock.remaining())
        if outcome in (Outcome.SOLVED, Outcome.INFEASIBLE):
            return outcome is Outcome.SOLVED
        steps += steps // 4  # each slice perturbs the costs anew, so short ones could go in circles
        if outcome is Outcome.FAILED:
            if restarted:
                raise SolverFailure(f"HiGHS could not solve an LP: {highs.getModelStatus().name}.")
            restarted = True
            highs.clearSolver()


def try_lp(highs: Highs, steps: int) -> float:
    """The objective after at most so many steps of the dual simplex; `inf` if infeasible."""
    infeasible = _run_for(highs, steps, np.inf) is Outcome.INFEASIBLE
    return np.inf if infeasible else float(highs.getObjectiveValue())


def _run_for(highs: Highs, steps: int, seconds: float) -> Outcome:
    # The time limit counts all earlier solves too.
    set_options(highs, simplex_iteration_limit=steps, time_limit=highs.getRunTime() + seconds)
    return _run(highs)


def add_columns(highs: Highs, costs: Matrix, columns: NDArray[Any]) -> None:
    """Add variables from 0 up; `columns` holds one line of coefficients for each."""
    count = len(costs)
    _added(highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *_sparse(columns)))


def add_rows(highs: Highs, least: Matrix, rows: NDArray[Any], *, equal: bool = False) -> None:
    """Add the constraints  rows · x ≥ least, or the equations."""
    most = least if equal else np.full(len(least), np.inf)
    _added(highs.addRows(len(least), least, most, *_sparse(rows)))


def basic(highs: Highs) -> tuple[Mask, Mask]:
    """Which columns are in the basis, and which rows' slacks."""
    status, chosen = highs.getBasicVariables()
    columns, rows = np.zeros(highs.getNumCol(), bool), np.zeros(highs.getNumRow(), bool)
    if status == highspy.HighsStatus.kOk:
        columns[chosen[chosen >= 0]] = rows[-1 - chosen[chosen < 0]] = True
    return columns, rows


def _sparse(lines: NDArray[Any]) -> tuple[Any, ...]:
    line, index = np.nonzero(lines)
    starts = np.searchsorted(line, np.arange(len(lines)))
    return len(index), starts.astype(np.int32), index.astype(np.int32), lines[line, index] * 1.0


def _added(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused a change to the model.")


def solve_milp(highs: Highs, clock: Clock) -> Outcome:
    """Solve to a gap of zero, or until the clock stops."""
    clock.check()

    def poll(event: Any) -> None:
        if clock.on_check:
            clock.on_check()
        if not clock.remaining():
            event.interrupt()

    set_options(highs, time_limit=clock.remaining())
    highs.cbMipInterrupt.subscribe(poll)
    outcome = _run(highs)
    if outcome is Outcome.FAILED:
        raise SolverFailure(f"HiGHS could not solve a MILP: {highs.getModelStatus().name}.")
    return outcome


def _run(highs: Highs) -> Outcome:
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        # The caller's own HiGHS work started the shared thread pool with another size.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
    return _OUTCOMES.get(highs.getModelStatus(), Outcome.FAILED)
