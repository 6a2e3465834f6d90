"""Let an analyst add to a model, and refuse what would make its answer mean something else.

Any linear constraint, new variable, bound or fixed value is welcome. The objective must stay as it
is, since a plan's cost and its status "optimal" both speak of changeover time.
"""

import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr.relational_expr import RelationalExpression

from changeover._core.errors import Fault, InputError
from changeover._core.options import Hook
from changeover._driver.whole_models import StatedObjective

# The kinds of component that a MILP solver is given, or that only help to state those.
_LINEAR_KINDS = (
    *(pyo.Var, pyo.Constraint, pyo.Objective, pyo.Block, pyo.Expression, pyo.Param),
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck),
)
_OUT_OF_BOUNDS = "W1002"  # Pyomo's warning that a variable is fixed outside its bounds


def constrain(model: Any, objective: StatedObjective, hook: Hook, name: str, what: str) -> None:
    """Call the analyst's function with the model. `name` is its keyword, `what` names the model."""
    place = f"{name}, given the model of {what}"
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    integers = [each for each in model.component_data_objects(pyo.Var) if each.is_integer()]
    try:
        with _pyomo_keeps_quiet():
            returned = hook(model)
    except Exception as error:
        raise InputError(Fault(_what_it_raised(error), place, option=name)) from error
    loose = isinstance(returned, pyo.Constraint) and returned.parent_block() is None
    if loose or isinstance(returned, RelationalExpression):
        cause = "it returned a constraint, and so added none."
        way_out = "Put it on the model, as in model.mine = pyo.Constraint(expr=...)."
        raise InputError(Fault(cause, place, suggestion=way_out, option=name))
    if isinstance(returned, pyo.ConcreteModel) and returned is not model:
        cause = "it returned another model, which would be ignored."
        way_out = "Change the model that the function is given, and not a copy."
        raise InputError(Fault(cause, place, suggestion=way_out, option=name))
    _require_kept(model, rows, integers, place)
    require_unspoilt(model, objective, place)


def _require_kept(model: Any, rows: list[Any], integers: list[Any], place: str) -> None:
    """Refuse a model that has lost some of what makes its solution a series, or a cycle."""
    active = set(map(id, model.component_data_objects(pyo.Constraint, active=True)))
    lost = [f"it took out the constraint {row.name}." for row in rows if id(row) not in active]
    lost += [f"it made {each.name} continuous." for each in integers if not each.is_integer()]
    if lost:
        way_out = "It may only add to the model. To change the formulation, edit changeover_models."
        raise InputError(Fault(lost[0], place, suggestion=way_out))


def require_unspoilt(model: Any, objective: StatedObjective, place: str) -> None:
    """Refuse a model that has another objective than it was built with, or is no longer linear."""
    if not objective.still_stands_in(model):
        cause = "the objective was changed, but a plan is only ever optimal in changeover time."
        way_out = "Add constraints instead, or hand the model to a Pyomo solver yourself."
        raise InputError(Fault(cause, place, suggestion=way_out))
    way_out = "State it with linear constraints, and with new binary variables if need be."
    for component in model.component_objects(active=True):
        if component.ctype not in _LINEAR_KINDS:
            cause = f"{component.name} is a {component.ctype.__name__}, not a linear constraint."
            raise InputError(Fault(cause, place, suggestion=way_out))
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        if constraint.body.polynomial_degree() not in (0, 1):
            cause = f"the constraint {constraint.name} is not linear."
            raise InputError(Fault(cause, place, suggestion=way_out))


def _what_it_raised(error: Exception) -> str:
    """The error, and the line of the analyst's function at which it came."""
    _this_module, *inside = traceback.extract_tb(error.__traceback__)
    line = f" at line {inside[0].lineno} of {inside[0].filename}" if inside else ""
    cause = f"it raised {type(error).__name__}{line}: {str(error).strip()}"
    if isinstance(error, KeyError):
        return f"{cause}. A pair that is forbidden has no variable; test `pair in model.arcs`."
    return cause


@contextmanager
def _pyomo_keeps_quiet() -> Iterator[None]:
    """Keep Pyomo from printing an error that is raised anyway, or a warning that is no fault.

    `model.starts["A"].fix(0)` is out of bounds in each model whose series starts with A. That only
    means that those pairs have no series.
    """

    def worth_showing(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR and getattr(record, "id", "") != _OUT_OF_BOUNDS

    logger = logging.getLogger("pyomo.core")
    logger.addFilter(worth_showing)
    try:
        yield
    finally:
        logger.removeFilter(worth_showing)
