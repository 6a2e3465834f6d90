"""The four formulations and the DP on one Stage I problem, each held against all the others.

A formulation is a way to rule out subtours in the Stage I model. All give the same optimum, but
they differ in size, in the bound of their LP relaxation, and so in the solver's time. Each model is
handed whole to the same `Solver` as those of `--method two-stage`.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import CrossCheckError, Fault, InputError, notice
from changeover._core.log import showing_log
from changeover._core.modes import MODES, ONE_SERIES
from changeover._core.options import OPTIONS, Options, RuleList
from changeover._core.problem import Matrix, Names
from changeover._core.result import Plan, stats_of
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import TOLERANCE, Ticks, total
from changeover._driver.attempts import Attempt, solve_modes
from changeover._driver.modes import confirmed
from changeover._driver.progress import logging_about
from changeover._driver.whole_models import Solver, StatedObjective, by_labels, series_model
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._reference.paths import MAX_PARTS
from changeover._solvers import highs, milp
from changeover._solvers.graph import largest
from changeover._solvers.highs import one_thread
from changeover._stage_one.subtour_cuts import violated_sets
from changeover_models import forbid_subtour

if TYPE_CHECKING:
    import pandas as pd

_DP = "dp"
METHODS = (*OPTIONS["formulation"].choices, _DP)
_ROUNDING = 1e-13  # relative; one method's bound may be this far above another's equal cost
_LP_SHARE = 1 / 3  # of a formulation's time, at most, for its LP bound
_LP_DIGITS = 9  # that are shown of an LP's optimum; those beyond are the solver's rounding
_LP_ERROR = 1e-5  # of the largest cost; an LP's optimum is a bound once this is taken off
_NO_FLOW = 1e-7  # the LP solver's tolerance; an arc with less is not used


@dataclass(frozen=True)
class Trial:
    """How one method fared. `plan` is None if it was left out."""

    method: str
    plan: Plan | None = None
    variables: int | None = None
    constraints: int | None = None
    states: int | None = None  # of the DP: a subset with its last part
    lp_bound: float | None = None
    seconds: float | None = None

    def row(self) -> dict[str, Any]:
        """Its row in the DataFrame and in the JSON."""
        plan = self.plan
        return {
            "method": self.method,
            "variables": self.variables,
            "constraints": self.constraints,
            "states": self.states,
            "lp_bound": self.lp_bound,
            "changeover": plan.changeover if plan else None,
            "bound": plan.bound if plan else None,
            "status": plan.status if plan else "skipped",
            "seconds": self.seconds,
        }


def compare(
    source: Source,
    *,
    mode: str = "path",
    parts: Names = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    solver: str | None = None,
    time_limit: float | None = 60,
    gap: float | None = None,
    log: bool = False,
    stats: bool = False,
    **reading: Unpack[Reading],
) -> pd.DataFrame:
    """Solve the path or the tour by each formulation and by the DP; one row for each.

    With `stats`, the frame's `attrs["stats"]` tells what all of them took together.

    Raises `CrossCheckError` if two of them contradict each other.
    """
    import pandas as pd

    require_one_series(mode)
    options = Options(
        mode=mode,
        start=start,
        end=end,
        joint_time=joint_time,
        before=before,
        together=together,
        no_joint=no_joint,
        solver=solver,
        time_limit=time_limit,
        gap=gap,
    )
    clock = Clock()
    given = {"parts": parts, "parts_from": parts_from, "parts_sheet": parts_sheet, "drop": drop}
    task = Task.of(*programme_asked(source, given | {"joint_time": joint_time}, reading), options)
    with showing_log(log):
        trials = try_each_method(task, options, clock)
    require_agreement(trials, task)
    kinds = dict.fromkeys(("variables", "constraints", "states"), "Int64")
    kinds |= dict.fromkeys(("lp_bound", "changeover", "bound", "seconds"), "float64")
    frame = pd.DataFrame([trial.row() for trial in trials]).astype(kinds).set_index("method")
    if stats:
        frame.attrs["stats"] = dict(stats_of(clock))
    return frame


def require_one_series(mode: str) -> None:
    """The formulations are of Stage I, so a mode of several series has nothing to compare."""
    if mode not in ONE_SERIES:
        cause = f"the formulations differ in a path or a tour, not in {mode!r}."
        raise InputError(Fault(cause, place="--mode", option="mode"))


def try_each_method(
    task: Task, options: Options, clock: Clock, progress: Callable[[str], None] | None = None
) -> list[Trial]:
    """Run the methods in turn, each with the whole time limit. Ctrl-C leaves out the rest."""
    milp.require(solver := options.solver or milp.HIGHS)
    m = len(task.parts)
    if m == 1:
        raise InputError("One part leaves nothing to decide, so there is nothing to compare.")
    if reason := task.excluded.get(options.mode):
        notice(reason)
        no_plan = Plan(mode=options.mode, status="infeasible", reason=reason)
        return [Trial(method, no_plan) for method in METHODS]
    trials = []
    with one_thread(), clock.catching_ctrl_c():
        for method in METHODS:
            if clock.interrupted or (method == _DP and m > MAX_PARTS):
                trials.append(Trial(method))
                continue
            if progress:
                progress(f"Solving by {method}")
            own = clock.allowing(options.time_limit or math.inf)
            with logging_about(method):
                trial = _by_dp(task, own) if method == _DP else _by_milp(task, method, solver, own)
            trials.append(trial)
    return trials


def require_agreement(trials: Sequence[Trial], task: Task) -> None:
    """No method's plan may be cheaper than what another has proved to be the least."""
    plans = {trial.method: trial.plan for trial in trials if trial.plan}
    slack = _ROUNDING if Ticks.fitting(task.all_times, len(task.parts)).exact else TOLERANCE
    for finder, plan in plans.items():
        for prover, proof in plans.items():
            bound = math.inf if proof.bound is None else proof.bound
            if plan.per_series is not None and plan.per_series < bound * (1 - slack):
                claim = f"none is below {bound:.15g}" if bound < math.inf else "there is none"
                raise CrossCheckError(
                    f"{finder} finds a {plan.mode} of {plan.per_series:.15g}, "
                    f"but {prover} proves that {claim}."
                )


def _by_milp(task: Task, name: str, solver: str, clock: Clock) -> Trial:
    formulation = Formulation(name, solver)
    plans = solve_modes(task, formulation, clock, check="off")
    (plan,) = confirmed(plans, task, clock).values()
    variables, constraints = formulation.size or (None, None)
    seconds = round(formulation.seconds, 3)
    return Trial(name, plan, variables, constraints, lp_bound=formulation.lp_bound, seconds=seconds)


def _by_dp(task: Task, clock: Clock) -> Trial:
    began = time.perf_counter()
    (plan,) = solve_modes(task, None, clock, check="off", by_dp=True).values()
    seconds = round(time.perf_counter() - began, 3)
    # A tour's table leaves out the first part. Under rules, each part is tried as the first.
    m = len(task.parts)
    nodes = m - 1 if MODES[plan.mode].closes else m
    has_order = task.stated.before or task.stated.together
    n_tables = m if MODES[plan.mode].closes and has_order else 1
    return Trial(_DP, plan, states=n_tables * nodes * 2 ** (nodes - 1), seconds=seconds)


@dataclass
class Formulation:
    """A method for the driver's `solve_modes`, which keeps the figures of its last attempt."""

    name: str
    solver: str
    lp_bound: float | None = None
    size: tuple[int, int] | None = None  # the model's variables and constraints
    seconds: float = 0.0  # for the MILP alone

    def __call__(self, attempt: Attempt) -> None:
        """Solve the LP and then, with no help from it, the MILP."""
        task, clock = attempt.task, attempt.clock
        ((mode, incumbent),) = attempt.incumbents.items()
        if not _can_be_modelled(task):
            incumbent.raise_bound(math.inf)
            return
        relaxed = 0.0
        with suppress(Stopped):
            relaxed = lp_bound(task, self.name, clock.share(_LP_SHARE))
            shown = float(f"{relaxed * float(attempt.ticks.step):.{_LP_DIGITS}g}")
            self.lp_bound = shown if shown < math.inf else None
        found, began = Incumbent(), time.perf_counter()
        with suppress(Stopped):
            model = _model(task, task.times, self.name, clock)
            objective = StatedObjective.of(model, by_labels(task.times, task.parts))
            solver = Solver(task, attempt.ticks, self.solver, clock, task.gap)
            found = solver.series(model, objective)
            self.size = model.nvariables(), model.nconstraints()
        self.seconds = time.perf_counter() - began
        if found.series:
            incumbent.offer(found.series, total(task.spent(mode, found.series)))
        incumbent.raise_bound(found.bound)
        # A solver that was stopped may report no bound at all.
        by_lp = float(np.ceil(relaxed - _LP_ERROR * largest(task.times)))
        incumbent.raise_bound(min(by_lp, incumbent.mean))


def lp_bound(task: Task, formulation: str, clock: Clock) -> float:
    """The optimum without integrality; for "dfj", with every subtour cut that it violates."""
    scale = highs.cost_scale(largest(task.times))
    model = _model(task, task.times * scale, formulation, clock)
    m = len(task.parts)
    n_nodes = m + 1 if hasattr(model, "starts") else m  # a path has a dummy node, numbered m
    while True:
        lp, variables = highs.load(model, relaxed=True)
        if not highs.solve_lp(lp, clock):
            return math.inf
        flow = list(_flow(model, lp, variables))
        if formulation != "dfj" or not (violated := violated_sets(n_nodes, flow)):
            return float(lp.getObjectiveValue()) / scale
        for nodes in violated:
            # The other side of a set gives the same cut, and one of the two lacks the dummy.
            inside = set(range(m)) - set(nodes) if m in nodes else nodes
            forbid_subtour(model, [task.parts[node] for node in sorted(inside)])


def _can_be_modelled(task: Task) -> bool:
    """A tour has no model if some part cannot be reached, or cannot be left."""
    allowed = np.isfinite(task.times)
    is_path = MODES[task.modes[0]].has_ends
    return is_path or bool(allowed.any(axis=0).all() and allowed.any(axis=1).all())


def _model(task: Task, times: Matrix, formulation: str, clock: Clock) -> Any:
    """The model of the task's path or tour, unless there is no time left to build it."""
    clock.afford(np.isfinite(times).sum() * milp.SECONDS_PER_ARC)
    return series_model(task, times, formulation)


def _flow(model: Any, lp: Any, variables: list[Any]) -> Iterator[tuple[int, int, float]]:
    """Each arc that the LP's solution uses, by the numbers of its two nodes, with its value."""
    value = dict(zip(map(id, variables), lp.getSolution().col_value, strict=True))
    node = {part: at for at, part in enumerate(model.parts)}
    arcs = [(node[i], node[j], variable) for (i, j), variable in model.follows.items()]
    if hasattr(model, "starts"):
        arcs += [(len(node), node[j], variable) for j, variable in model.starts.items()]
        arcs += [(node[i], len(node), variable) for i, variable in model.ends.items()]
    for tail, head, variable in arcs:
        if (used := value.get(id(variable), 0.0)) > _NO_FLOW:
            yield tail, head, used
