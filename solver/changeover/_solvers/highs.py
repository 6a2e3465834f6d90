"""Everything that talks to HiGHS: loading a Pyomo model, options, time limits and outcomes.

An LP is solved again and again from its last basis, while rows and columns come and go. Pyomo's own
interface is too slow for that, so a model is loaded once and then changed in HiGHS itself.
"""

import math
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import highspy
import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn
from threadpoolctl import ThreadpoolController

from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask

# Pyomo ships no types, and those of highspy refuse NumPy's arrays.
Highs: TypeAlias = Any
Model: TypeAlias = Any
Variable: TypeAlias = Any
Constraint: TypeAlias = Any

_COMMON = {"output_flag": False, "threads": 1}
LP_OPTIONS = {
    **_COMMON,
    "presolve": "off",  # it would discard the warm basis and the dual ray
    "simplex_scale_strategy": 0,  # coefficients are small whole numbers
    "simplex_dual_edge_weight_strategy": 1,  # Devex; exact weights cost more than a re-solve
    "dual_feasibility_tolerance": 1e-9,
}
MILP_OPTIONS = {**_COMMON, "mip_abs_gap": 0.0}
_LARGEST_COST = 2.0**20  # HiGHS's absolute tolerances suit costs up to about here
# Python handles Ctrl-C only between calls to HiGHS. A slice is counted in simplex steps: one that
# ended by the clock would let the machine's load choose among tied optima.
_SLICE = 2000


class Outcome(Enum):
    """How a solver ended. Only the first two prove anything."""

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
_KINDS = {False: highspy.HighsVarType.kContinuous, True: highspy.HighsVarType.kInteger}
_TURN = threading.RLock()  # held by the one thread of this process that is solving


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


class NotLinear(SolverFailure):
    """A constraint or an objective holds a product of variables, or another such term."""


class LinearForm(NamedTuple):
    """An expression as  constant + Σ coefficient · variable.  Fixed variables count as numbers."""

    variables: tuple[Variable, ...]
    coefficients: tuple[float, ...]
    constant: float


def linear_form(expression: object, owner: Constraint) -> LinearForm:
    """The terms of an expression, which belongs to this constraint or objective."""
    form = generate_standard_repn(expression, quadratic=False)
    if not form.is_linear():
        raise NotLinear(f"The model's {owner.name} is not linear.")
    return LinearForm(tuple(form.linear_vars), tuple(form.linear_coefs), form.constant)


class Row(NamedTuple):
    """A constraint as  least ≤ Σ coefficient · variable ≤ most."""

    variables: tuple[Variable, ...]
    coefficients: tuple[float, ...]
    least: float
    most: float

    @classmethod
    def of(cls, constraint: Constraint) -> "Row":
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        form = linear_form(body, constraint)
        least, most = interval(lower, upper)
        return cls(form.variables, form.coefficients, least - form.constant, most - form.constant)


def interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    """Pyomo's bounds, with an infinite one in place of None."""
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def objective_of(model: Model) -> Any:
    """The model's one active objective."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise SolverFailure(f"The model has {len(objectives)} active objectives, and needs one.")
    return objectives[0]


def load(
    model: Model, *, relaxed: bool, rows: Iterable[Constraint] = ()
) -> tuple[Highs, list[Variable]]:
    """Load a Pyomo model into a new HiGHS instance; also return the variable of each column.

    The constraints in `rows` come first, in that order. If `relaxed`, no variable need be whole.
    """
    objective = objective_of(model)
    costs = linear_form(objective.expr, objective)
    active = model.component_data_objects(pyo.Constraint, active=True)
    loaded = [Row.of(each) for each in {id(each): each for each in (*rows, *active)}.values()]
    in_rows = (each for row in loaded for each in row.variables)
    used = {id(each): each for each in (*costs.variables, *in_rows)}
    # Columns come in the order in which the model declares its variables.
    own = [used.pop(id(each)) for each in model.component_data_objects(pyo.Var) if id(each) in used]
    variables = [*own, *used.values()]
    column = {id(variable): at for at, variable in enumerate(variables)}

    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = len(loaded), len(variables)
    on_columns = np.zeros(len(variables))
    on_columns[[column[id(each)] for each in costs.variables]] = costs.coefficients
    lp.col_cost_, lp.offset_ = on_columns * int(objective.sense), costs.constant * objective.sense
    bounds = np.array([interval(*each.bounds) for each in variables], dtype=float).reshape(-1, 2)
    lp.col_lower_, lp.col_upper_ = bounds.T.copy()
    if not relaxed:
        lp.integrality_ = [_KINDS[variable.is_integer()] for variable in variables]
    _set_rows(lp, loaded, column)

    highs: Highs = highspy.Highs()  # type: ignore[no-untyped-call]
    set_options(highs, **(LP_OPTIONS if relaxed else MILP_OPTIONS))
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused the model.")
    return highs, variables


def _set_rows(lp: Any, rows: list[Row], column: dict[int, int]) -> None:
    lp.row_lower_ = [row.least for row in rows]
    lp.row_upper_ = [row.most for row in rows]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = np.cumsum([0, *(len(row.variables) for row in rows)])
    lp.a_matrix_.index_ = [column[id(each)] for row in rows for each in row.variables]
    lp.a_matrix_.value_ = [each for row in rows for each in row.coefficients]


def solve_lp(highs: Highs, clock: Clock) -> bool:
    """Re-solve from the last basis, and tell whether the LP is feasible."""
    clock.tally.lp_solves += 1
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
    # HiGHS counts all earlier solves towards its time limit.
    set_options(highs, simplex_iteration_limit=steps, time_limit=highs.getRunTime() + seconds)
    return _run(highs)


def add_columns(highs: Highs, costs: Matrix, columns: NDArray[Any], most: float = np.inf) -> None:
    """Add variables from 0 up to `most`; `columns` holds one line of coefficients for each."""
    count = len(costs)
    _added(highs.addCols(count, costs, np.zeros(count), np.full(count, most), *_sparse(columns)))


def add_rows(highs: Highs, least: Matrix, rows: NDArray[Any], *, equal: bool = False) -> None:
    """Add the constraints  rows · x ≥ least, or the equations."""
    most = least if equal else np.full(len(least), np.inf)
    _added(highs.addRows(len(least), least, most, *_sparse(rows)))


class Basis(NamedTuple):
    """Which columns are in the basis, and which rows have their slack in it."""

    columns: Mask
    rows: Mask


def basic(highs: Highs) -> Basis:
    """The basis of the last solve."""
    status, chosen = highs.getBasicVariables()
    columns, rows = np.zeros(highs.getNumCol(), bool), np.zeros(highs.getNumRow(), bool)
    if status == highspy.HighsStatus.kOk:
        columns[chosen[chosen >= 0]] = rows[-1 - chosen[chosen < 0]] = True
    return Basis(columns, rows)


class _Sparse(NamedTuple):
    """Lines of coefficients without their zeros, as HiGHS takes them."""

    entries: int
    starts: NDArray[np.int32]
    indices: NDArray[np.int32]
    values: Matrix


def _sparse(lines: NDArray[Any]) -> _Sparse:
    line, index = np.divmod(np.flatnonzero(lines != 0), lines.shape[1])
    starts = np.searchsorted(line, np.arange(len(lines))).astype(np.int32)
    return _Sparse(len(index), starts, index.astype(np.int32), lines[line, index].astype(float))


def _added(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverFailure("HiGHS refused a change to the model.")


def solve_milp(highs: Highs, clock: Clock, gap: float = 0.0) -> Outcome:
    """Solve until the bound is within this share of the objective, or the clock stops.

    HiGHS's own default, a gap of 1e-4, would pass wrong optima when times are large.
    """
    clock.check()
    if not highs.getNumCol():  # HiGHS would not look at the rows
        lp = highs.getLp()
        holds = max(lp.row_lower_, default=0) <= 0 <= min(lp.row_upper_, default=0)
        return Outcome.SOLVED if holds else Outcome.INFEASIBLE

    def poll(event: Any) -> None:
        if clock.on_check:
            clock.on_check()
        if not clock.remaining():
            event.interrupt()

    set_options(highs, time_limit=clock.remaining(), mip_rel_gap=gap)
    highs.cbMipInterrupt.subscribe(poll)
    outcome = _run(highs)
    clock.tally.nodes += max(0, highs.getInfo().mip_node_count)
    if outcome is Outcome.FAILED:
        raise SolverFailure(f"HiGHS could not solve a MILP: {highs.getModelStatus().name}.")
    return outcome


def _run(highs: Highs) -> Outcome:
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        # The caller's own HiGHS work started the shared thread pool with another size.
        highspy.Highs.resetGlobalScheduler(True)
        highs.run()
    return _OUTCOMES.get(highs.getModelStatus(), Outcome.FAILED)
