"""One formulation's part in `compare`: its LP bound, and its whole model handed to a solver.

A formulation is a way to rule out subtours in the Stage I model. All give the same optimum, but
they differ in size, in the bound of their LP relaxation, and so in the solver's time. The model is
solved by the same `Solver` as those of `--method two-stage`.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import total
from changeover._driver.attempts import Attempt
from changeover._driver.whole_models import Solver, StatedObjective, by_labels, series_model
from changeover._solvers import highs, milp
from changeover._solvers.graph import largest
from changeover._stage_one.subtour_cuts import violated_sets
from changeover_models import forbid_subtour

_LP_SHARE = 1 / 3  # of a formulation's time, at most, for its LP bound
_LP_DIGITS = 9  # that are shown of an LP's optimum; those beyond are the solver's rounding
_LP_ERROR = 1e-5  # of the largest cost; an LP's optimum is a bound once this is taken off
_NO_FLOW = 1e-7  # the LP solver's tolerance; an arc with less is not used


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
