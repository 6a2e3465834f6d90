"""`build_model` and `solve_model`: one Pyomo model for an analyst to add to, and the way back.

`build_model` leaves an `Origin` on the model. From that, `solve_model` can tell whether the
objective was changed, turn the solution into series, and recost them from the source.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from changeover._commands.tables.work import tabulate
from changeover._core.clock import Clock
from changeover._core.errors import InputError, SolverFailure
from changeover._core.modes import CYCLE, ONE_SERIES
from changeover._core.options import Options, RuleList, flag
from changeover._core.problem import Matrix, Names, Problem
from changeover._core.result import Plan, Setting, placed
from changeover._core.task import Order, Task
from changeover._core.ticks import total
from changeover._driver.attempts import Attempt, solve_modes
from changeover._driver.by_dp import stage_two_costs
from changeover._driver.modes import confirmed
from changeover._driver.own_constraints import require_unspoilt
from changeover._driver.programme import constraints_of
from changeover._driver.whole_models import Arc, Solver, StatedObjective, by_labels, series_model
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._reference.cycles import least_mean
from changeover._solvers import milp
from changeover._solvers.graph import on_cycles
from changeover_models import cycle_model, mean_cycle_model

_ONLY_AT_STAGE = {1: ("start", "end", "formulation"), 2: ("series", "joint_time")}


class NoModel(SolverFailure):
    """It is plain that no plan exists, or Z was not solved in time, so there is no model."""


@dataclass(frozen=True, eq=False)
class Origin:
    """What a model was built from. `orders` holds the series behind each arc of Stage II."""

    task: Task
    setting: Setting
    objective: StatedObjective
    orders: Mapping[Arc, Order]


def model_options(given: Mapping[str, Any]) -> Options:
    """Which model to build, checked before any matrix is seen. The mode tells the stage."""
    if (stage := given["stage"]) not in (1, 2):
        raise InputError(f"--stage is 1 or 2, not {stage!r}.")
    other = 2 if stage == 1 else 1
    if misplaced := [name for name in _ONLY_AT_STAGE[other] if given[name] is not None]:
        raise InputError(*(f"{flag(name)} applies to --stage {other}." for name in misplaced))
    modes = ONE_SERIES if stage == 1 else (CYCLE.name,)
    if (mode := given["mode"]) not in (None, *modes):
        raise InputError(f"--mode: stage {stage} has {' and '.join(modes)}, not {mode!r}.")
    return Options.among({**given, "mode": mode or modes[0]})


def build_model(
    source: Source,
    *,
    stage: int = 1,
    mode: str | None = None,
    parts: Names = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    series: int | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    formulation: str | None = None,
    **reading: Unpack[Reading],
) -> Any:
    """The Pyomo model of Stage I or II, indexed by the parts' labels. `solve_model` solves it.

    Stage 1 is the path, or with `mode="tour"` the tour, by default in the "mtz" formulation.
    Stage 2 is the cycle over Z, which is solved first. With `series` its objective is S_lm;
    without, it is S − λ·l with λ the least mean, and so 0 at the best cycle.
    The model holds the rules, those of the source among them.
    """
    given = {
        "stage": stage,
        "mode": mode,
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
        "start": start,
        "end": end,
        "series": series,
        "joint_time": joint_time,
        "before": before,
        "together": together,
        "no_joint": no_joint,
        "formulation": formulation,
    }
    options = model_options(given)
    return build(*programme_asked(source, given, reading), options, Clock())


def solve_model(model: Any, *, solver: str = "highs", time_limit: float | None = None) -> Plan:
    """Solve a model from `build_model` under whatever constraints it has now.

    The plan has the least changeover per series, recomputed from the source, and the model's
    variables hold it. No DP knows the added constraints, so its `check` is "none". `solver` is
    any MILP solver that Pyomo knows. `write_report` takes the plan.
    """
    Options(time_limit=time_limit)
    milp.require(solver)
    if not isinstance(origin := getattr(model, "_origin", None), Origin):
        raise InputError("solve_model takes a model that build_model has built.")
    require_unspoilt(model, origin.objective, "solve_model")
    clock = Clock.lasting(time_limit)
    with clock.catching_ctrl_c():
        plans = solve_modes(origin.task, partial(_solve, model, origin, solver), clock, check="off")
        (plan,) = confirmed(plans, origin.task, clock).values()
    return placed(plan, origin.setting)


def _solve(model: Any, origin: Origin, name: str, attempt: Attempt) -> None:
    """One attempt at the model, in that attempt's ticks."""
    task, (mode,) = attempt.task, attempt.task.modes
    solver = Solver(task, attempt.ticks, name, attempt.clock)
    if mode == CYCLE.name:
        costs = {
            arc: float(task.within(order).sum() + task.joint[order[-1]])
            for arc, order in origin.orders.items()
        }
        found = solver.cycle(model, origin.objective, costs, origin.orders)
    else:
        found = solver.series(model, origin.objective)
    if found.series:
        found.cost = total(task.spent(mode, found.series))
    attempt.incumbents[mode] = found


def build(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    *,
    mean_as_lp: bool = False,
) -> Any:
    """The model that the options choose.

    With `mean_as_lp`, Stage II for a free l is the LP whose optimum is the least mean itself. That
    suits a file, but has no variables for `solve_model` to read a cycle from.
    """
    task = Task.of(problem, programme, options)
    if len(task.parts) == 1:
        raise InputError("One part leaves nothing to decide, so there is no model.")
    if reason := task.excluded.get(options.mode):
        raise NoModel(reason)
    orders: Mapping[Arc, Order] = {}
    if options.mode in ONE_SERIES:
        model, times = _stage_one(task, options), task.times
    else:
        z, orders = _all_of_z(task, replace(programme, _rules=task.stated), clock)
        model, times = _stage_two(task, z, options.series, mean_as_lp), z + task.joint
        if mean_as_lp:
            return model
    # The ends and the number of series are the model's to fix, and the analyst's to free.
    free = Options(mode=options.mode, joint_time=options.joint_time, **options.rules)
    task = Task.of(problem, programme, free)
    own = "stage_one" if options.mode in ONE_SERIES else "stage_two"
    setting = Setting(problem, task.parts, constraints_of(problem, task, free) | {"own": [own]})
    objective = StatedObjective.of(model, by_labels(times, task.parts))
    model._origin = Origin(task, setting, objective, orders)
    return model


def _stage_one(task: Task, options: Options) -> Any:
    try:
        return series_model(task, task.times, options.formulation or "mtz")
    except ValueError as error:  # the builder's word that the rules leave no tour
        raise NoModel(str(error)) from None


def _all_of_z(task: Task, programme: Problem, clock: Clock) -> tuple[Matrix, dict[Arc, Order]]:
    """Z with `inf` for a pair without a series, and the series of every other pair."""
    found = tabulate(programme, programme, Options(), clock, cycles=False)
    if found.interrupted:
        raise KeyboardInterrupt
    if not all(entry.proved for entry in found._z.values()):
        raise NoModel("Stage II needs all of Z, and the time limit came first.")
    z = np.nan_to_num(found.z.to_numpy(), nan=math.inf, posinf=math.inf)
    entries = {arc: entry.orders for arc, entry in found._z.items() if entry.orders}
    return z, {arc: task.numbered(tied)[0] for arc, tied in entries.items()}


def _stage_two(task: Task, z: Matrix, n_series: int | None, mean_as_lp: bool) -> Any:
    """The model of a cycle over Z: of so many series, or of any number."""
    costs = stage_two_costs(task, z)
    if not on_cycles(np.isfinite(costs)).any():
        raise NoModel("No cycle of series exists, so Stage II has no model.")
    parts, times = task.parts, by_labels(z, task.parts)
    joints: dict[str, Any] = {
        "no_joint": task.stated.no_joint,
        "joint_times": dict(zip(parts, task.joint.tolist(), strict=True)),
    }
    if n_series:
        return cycle_model(parts, times, min_series=n_series, max_series=n_series, **joints)
    if mean_as_lp:
        return mean_cycle_model(parts, times, **joints)
    return cycle_model(parts, times, mean=least_mean(costs), **joints)
