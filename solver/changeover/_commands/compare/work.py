"""The four formulations and the DP on one Stage I problem."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from changeover._commands.compare.relaxation import lp_bound
from changeover._commands.compare.ruled import TourEngine, binds_a_tour
from changeover._core.clock import Clock, Stopped
from changeover._core.errors import CrossCheckError, InputError, notice
from changeover._core.files import PathLike
from changeover._core.modes import MODES, ONE_SERIES
from changeover._core.options import OPTIONS, Options, RuleList
from changeover._core.problem import Names, Problem
from changeover._core.result import Plan
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import Ticks
from changeover._driver.by_dp import Reference
from changeover._driver.costing import as_plan, finer_ceiling
from changeover._driver.crosscheck import Checker
from changeover._read import Reading, Source, programme_asked
from changeover._reference.paths import MAX_PARTS
from changeover._solvers import milp
from changeover._solvers.graph import largest
from changeover._solvers.highs import one_thread
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.model import with_dummy
from changeover._stage_one.plain import PlainEngine

if TYPE_CHECKING:
    import pandas as pd

METHODS = (*OPTIONS["formulation"].choices, "dp")


@dataclass(frozen=True)
class Entrant:
    """How one method fared. `plan` is None if it was left out."""

    method: str
    plan: Plan | None = None
    variables: int | None = None
    constraints: int | None = None
    states: int | None = None
    lp_bound: float | None = None
    seconds: float | None = None

    def row(self) -> dict[str, Any]:
        plan = self.plan
        return {
            "method": self.method,
            "variables": self.variables,
            "constraints": self.constraints,
            "states": self.states,
            "lp_bound": self.lp_bound,
            "changeover": plan and plan.changeover,
            "bound": plan and plan.bound,
            "status": plan.status if plan else "skipped",
            "seconds": self.seconds,
        }


def compare(
    source: Source,
    *,
    mode: str = "path",
    parts: Names = None,
    parts_from: PathLike | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    solver: str | None = None,
    time_limit: float | None = 60,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Solve the path or the tour by each formulation and by the DP; one row for each.

    Raises `CrossCheckError` if two of them contradict each other.
    """
    import pandas as pd

    options = contest_options(locals())
    entrants = contest(*programme_asked(source, locals(), reading), options, Clock())
    require_agreement(entrants)
    kinds = dict.fromkeys(("variables", "constraints", "states"), "Int64")
    kinds |= dict.fromkeys(("lp_bound", "changeover", "bound", "seconds"), "float64")
    return pd.DataFrame([each.row() for each in entrants]).astype(kinds).set_index("method")


def contest_options(given: Mapping[str, Any]) -> Options:
    if (mode := given["mode"]) not in ONE_SERIES:
        raise InputError(f"--mode: the formulations differ in a path or a tour, not in {mode!r}.")
    return Options.among(given)


def contest(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    progress: Callable[[str], None] | None = None,
) -> list[Entrant]:
    """Run the methods in turn. After Ctrl-C the rest are left out."""
    milp.require(solver := options.solver or milp.HIGHS)
    task, m = Task.of(problem, programme, options), len(programme.parts)
    if m == 1:
        raise InputError("One part leaves nothing to decide, so there is nothing to compare.")
    if reason := task.excluded.get(options.mode):
        notice(reason)
        none = Plan(mode=options.mode, status="infeasible", reason=reason)
        return [Entrant(method, none) for method in METHODS]
    entrants = []
    with one_thread(), clock.catching_ctrl_c():
        for method in METHODS:
            entrants.append(Entrant(method))
            if clock.interrupted or (method == "dp" and m > MAX_PARTS):
                continue
            if progress:
                progress(f"Solving by {method}")
            own = clock.allowing(options.time_limit or math.inf)
            entrants[-1] = _run(method, task, solver, own)
    return entrants


def require_agreement(entrants: Sequence[Entrant]) -> None:
    """No method's plan may be cheaper than what another has proved to be the least."""
    plans = {each.method: each.plan for each in entrants if each.plan}
    for finder, plan in plans.items():
        for prover, proof in plans.items():
            bound = math.inf if proof.bound is None else proof.bound
            if plan.per_series is not None and plan.per_series < bound * (1 - 1e-13):
                claim = f"none is below {bound:.15g}" if bound < math.inf else "there is none"
                raise CrossCheckError(
                    f"{finder} finds a {plan.mode} of {plan.per_series:.15g}, "
                    f"but {prover} proves that {claim}."
                )


def _run(method: str, task: Task, solver: str, clock: Clock, ceiling: float = math.inf) -> Entrant:
    (mode,), m = task.modes, len(task.parts)
    ticks = Ticks.fitting(task.times, m, ceiling)
    counted, found, entrant = ticks.counted(task), Incumbent(), Entrant(method)
    ruled_tour = MODES[mode].closes and binds_a_tour(task.rules)
    if method == "dp":
        k, starts = m - MODES[mode].closes, m if ruled_tour else 1
        entrant, began = Entrant(method, states=starts * k * 2 ** (k - 1)), time.perf_counter()
        with suppress(Stopped):
            found = Reference(counted, clock).best(mode)
    else:
        path = MODES[mode].has_ends
        costs = with_dummy(counted.times, counted.first, counted.last) if path else counted.times
        relaxed = 0.0
        with suppress(Stopped):
            relaxed = lp_bound(costs, path, method, clock.share(1 / 3), task.rules)
            shown = float(f"{relaxed * float(ticks.step):.9g}")
            entrant = Entrant(method, lp_bound=shown if shown < math.inf else None)
        best, began = IncumbentCircuit(), time.perf_counter()
        kind = TourEngine if ruled_tour else PlainEngine
        engine = kind(costs, dummy=path, formulation=method, solver=solver, rules=task.rules)
        with suppress(Stopped):
            engine.minimise(np.isfinite(costs), best, math.inf, clock)
        # Only now, so that it spares the solver nothing; a stopped one may report no bound.
        best.raise_bound(float(np.ceil(relaxed - 1e-5 * largest(costs))))
        found = Incumbent(bound=best.bound)
        found.offer([best.circuit[path:]], best.cost)
        if engine.size:
            entrant = replace(entrant, variables=engine.size[0], constraints=engine.size[1])
    seconds = time.perf_counter() - began
    Checker(task, ticks, clock).plan(mode, found)
    plan = as_plan(task, ticks, mode, found)
    if found.proved and (finer := finer_ceiling(plan, task, ticks)):
        again = _run(method, task, solver, clock, finer)
        if again.plan and again.plan.series:
            return again
    return replace(entrant, plan=plan, seconds=round(seconds, 3))
