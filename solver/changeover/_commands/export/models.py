"""The Pyomo models of a source, for an analyst to add to, and the way back to a plan."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from changeover._commands.export.solve_model import Origin, solve_built
from changeover._commands.tables.work import tabulate
from changeover._core.clock import Clock
from changeover._core.errors import InputError, SolverFailure
from changeover._core.files import PathLike
from changeover._core.modes import CYCLE, MODES, ONE_SERIES
from changeover._core.options import Options, RuleList, flag
from changeover._core.problem import Matrix, Names, Problem, position
from changeover._core.result import Plan
from changeover._core.task import Task
from changeover._read import Reading, Source, programme_asked
from changeover._reference.cycles import between_joints, least_mean
from changeover._solvers import milp
from changeover._solvers.graph import arc_times, on_cycles
from changeover_models import cycle_model, mean_cycle_model, path_model, tour_model


class NoModel(SolverFailure):
    """It is plain that no plan exists, or Z was not solved in time, so there is no model."""


def model_options(given: Mapping[str, Any]) -> Options:
    """Which model to build, checked before any matrix is seen. The mode tells the stage."""
    if (stage := given["stage"]) not in (1, 2):
        raise InputError(f"--stage is 1 or 2, not {stage!r}.")
    other = ("series",) if stage == 1 else ("start", "end", "formulation")
    if misplaced := [name for name in other if given[name] is not None]:
        raise InputError(*(f"{flag(name)} applies to --stage {3 - stage}." for name in misplaced))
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
    parts_from: PathLike | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    series: int | None = None,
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
    options = model_options(locals())
    return build(*programme_asked(source, locals(), reading), options, Clock())


def solve_model(model: Any, *, solver: str = "highs", time_limit: float | None = None) -> Plan:
    """Solve a model from `build_model` under whatever constraints it has now.

    The plan has the least changeover per series, recomputed from the source, and the model's
    variables hold it. No DP knows the added constraints, so its `check` is "none". `solver` is
    any MILP solver that Pyomo knows.
    """
    Options(time_limit=time_limit)
    milp.require(solver)
    if not isinstance(origin := getattr(model, "_origin", None), Origin):
        raise InputError("solve_model takes a model that build_model has built.")
    clock = Clock.lasting(time_limit)
    with clock.catching_ctrl_c():
        return solve_built(model, origin, solver, clock)


def build(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    *,
    mean_as_lp: bool = False,
) -> Any:
    """With `mean_as_lp`, Stage II for a free l is the LP whose optimum is the least mean itself."""
    task, parts = Task.of(problem, programme, options), programme.parts
    if len(parts) == 1:
        raise InputError("One part leaves nothing to decide, so there is no model.")
    if reason := task.excluded.get(options.mode):
        raise NoModel(reason)
    programme = replace(programme, _rules=task.stated)
    orders: Mapping[tuple[str, str], tuple[str, ...]] = {}
    if options.mode in ONE_SERIES:
        model = _stage_one(task, options)
    else:
        found = tabulate(programme, programme, Options(), clock, cycles=False)
        if found.interrupted:
            raise KeyboardInterrupt
        if not all(entry.proved for entry in found._z.values()):
            raise NoModel("Stage II needs all of Z, and the time limit came first.")
        z = np.nan_to_num(found.z.to_numpy(), nan=math.inf, posinf=math.inf)
        no_joint = task.stated.no_joint
        joined = between_joints(z, [parts.index(part) for part in no_joint])
        if not on_cycles(np.isfinite(joined)).any():
            raise NoModel("No cycle of series exists, so Stage II has no model.")
        orders = {pair: entry.orders[0] for pair, entry in found._z.items() if entry.orders}
        times = _by_labels(z, parts)
        if n := options.series:
            model = cycle_model(parts, times, min_series=n, max_series=n, no_joint=no_joint)
        elif mean_as_lp:
            return mean_cycle_model(parts, times, no_joint=no_joint)
        else:
            model = cycle_model(parts, times, mean=least_mean(joined), no_joint=no_joint)
    # The ends are the model's to fix, and the analyst's to free.
    free = Task.of(programme, programme, Options(mode=options.mode))
    model._origin = Origin(free, orders, model.changeover.expr)
    return model


def _stage_one(task: Task, options: Options) -> Any:
    parts, times = task.parts, _by_labels(task.times, task.parts)
    formulation = options.formulation or "mtz"
    rules = task.rules.for_models(parts) if task.rules else {}
    if MODES[options.mode].closes:
        try:
            return tour_model(parts, times, formulation=formulation, **rules)
        except ValueError as error:
            raise NoModel(str(error)) from None
    start, end = (
        None if part is None else parts[position(parts, part, "")]
        for part in (options.start, options.end)
    )
    return path_model(parts, times, start=start, end=end, formulation=formulation, **rules)


def _by_labels(times: Matrix, parts: tuple[str, ...]) -> dict[tuple[str, str], float]:
    return {(parts[i], parts[j]): time for (i, j), time in arc_times(times).items()}
