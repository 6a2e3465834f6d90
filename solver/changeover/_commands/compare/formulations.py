"""One formulation's part in `compare`: its LP bound, and its whole model handed to a solver.

A formulation is a way to rule out subtours in the Stage I model. All give the same optimum, but
they differ in size, in the bound of their LP relaxation, and so in the solver's time.
"""

import math
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.modes import MODES
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Mask, Sequencing
from changeover._core.task import Task
from changeover._core.ticks import TOLERANCE
from changeover._driver.attempts import Attempt
from changeover._solvers import highs, milp
from changeover._solvers.graph import arc_times, components, largest
from changeover._solvers.highs import Outcome
from changeover._stage_one.circuit import CircuitRules, with_dummy
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.model import arc_variables, circuit_model
from changeover._stage_one.subtour_cuts import violated_sets
from changeover._stage_one.whole_milp import MilpEngine, solve_series
from changeover_models import forbid_subtour, tour_model

_LP_SHARE = 1 / 3  # of a formulation's time, at most, for its LP bound
_LP_DIGITS = 9  # that are shown of an LP's optimum; those beyond are the solver's rounding
_LP_ERROR = 1e-5  # of the largest cost; an LP's optimum is a bound once this is taken off
_NO_FLOW = 1e-7  # the LP solver's tolerance; an arc with less is not used
_SHARP = 1e6  # ticks; a solver tells every tick apart while no cost is larger


@dataclass
class Formulation:
    """A method for the driver's `solve_modes`, which keeps the figures of its last attempt."""

    name: str
    solver: str
    lp_bound: float | None = None
    size: tuple[int, int] | None = None  # the model's variables and constraints
    seconds: float = 0.0  # for the MILP alone

    def __call__(self, attempt: Attempt) -> None:
        task, clock = attempt.task, attempt.clock
        (mode,) = task.modes
        is_path = MODES[mode].has_ends  # which is a circuit through a dummy node
        costs = with_dummy(task.times, task.first, task.last) if is_path else task.times
        relaxed = 0.0
        with suppress(Stopped):
            relaxed = lp_bound(costs, is_path, self.name, clock.share(_LP_SHARE), task.rules)
            shown = float(f"{relaxed * float(attempt.ticks.step):.{_LP_DIGITS}g}")
            self.lp_bound = shown if shown < math.inf else None
        best, began = IncumbentCircuit(), time.perf_counter()
        kind = RuledTourEngine if is_ruled_tour(task) else MilpEngine
        engine = kind(
            costs, dummy=is_path, formulation=self.name, solver=self.solver, rules=task.rules
        )
        with suppress(Stopped):
            engine.minimise(np.isfinite(costs), best, math.inf, clock)
        self.size, self.seconds = engine.size, time.perf_counter() - began
        # Only now, so that it spares the solver nothing; a stopped one may report no bound.
        best.raise_bound(float(np.ceil(relaxed - _LP_ERROR * largest(costs))))
        attempt.incumbents[mode].offer([best.circuit[1:] if is_path else best.circuit], best.cost)
        attempt.incumbents[mode].raise_bound(best.bound)


def is_ruled_tour(task: Task) -> bool:
    """Whether the task is a tour under rules, which then has a first part."""
    rules = task.rules
    is_tour = all(MODES[mode].closes for mode in task.modes)
    return is_tour and rules is not None and bool(rules.before.any() or rules.together.any())


def lp_bound(
    costs: Matrix, dummy: bool, formulation: str, clock: Clock, rules: Sequencing | None = None
) -> float:
    """The optimum without integrality; for "dfj", with every subtour cut that it violates."""
    if components(np.isfinite(costs)).any():
        return math.inf
    clock.afford(np.isfinite(costs).sum() * milp.SECONDS_PER_ARC)
    scale = highs.cost_scale(largest(costs))
    model = _model(costs * scale, dummy, formulation, rules)
    # A tour under rules is a path model with a way back, so it too has a dummy node.
    size = len(model.parts) + 1 if hasattr(model, "starts") else len(model.parts)
    while True:
        lp, variables = highs.load(model, relaxed=True)
        if not highs.solve_lp(lp, clock):
            return math.inf
        violated = violated_sets(size, _flow(model, lp, variables)) if formulation == "dfj" else []
        if not violated:
            return float(lp.getObjectiveValue()) / scale
        for nodes in violated:
            # The other side of a set gives the same cut, and one of the two lacks the dummy.
            forbid_subtour(model, set(range(size)) - set(nodes) if size - 1 in nodes else nodes)


def _model(costs: Matrix, dummy: bool, formulation: str, rules: Sequencing | None) -> Any:
    """The path model if the last node is a dummy, otherwise the tour model."""
    if dummy or not rules:
        return circuit_model(
            costs, dummy, formulation, CircuitRules(rules, len(costs), dummy=dummy)
        )
    parts = range(len(costs))
    return tour_model(parts, arc_times(costs), formulation=formulation, **rules.for_models(parts))


def _flow(model: Any, lp: Any, variables: list[Any]) -> list[tuple[int, int, float]]:
    """Each arc that the LP's solution uses, with its value."""
    value = dict(zip(map(id, variables), lp.getSolution().col_value, strict=True))
    flow = ((i, j, value.get(id(x), 0.0)) for (i, j), x in arc_variables(model).items())
    return [(i, j, used) for i, j, used in flow if used > _NO_FLOW]


class RuledTourEngine:
    """As `MilpEngine`, for a tour under rules. Its circuit begins with the tour's first part."""

    def __init__(
        self, costs: Matrix, *, dummy: bool, formulation: str, solver: str, rules: Sequencing | None
    ) -> None:
        self._costs, self._how, self._solver = costs, (dummy, formulation, rules), solver
        self.size: tuple[int, int] | None = None

    def minimise(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """A huge time blunts the solver, so once a tour does without it, the solver goes again."""
        while True:
            costs = np.where(allowed & (self._costs <= best.cost), self._costs, np.inf)
            clock.afford(2 * np.isfinite(costs).sum() * milp.SECONDS_PER_ARC)
            scale = milp.scale(longest := largest(costs))
            model = _model(costs * scale, *self._how)
            outcome, order, bound = solve_series(model, self._solver, clock, [])
            self.size = model.nvariables(), model.nconstraints()
            if order and (cost := float(costs[order, np.roll(order, -1)].sum())) < best.cost:
                best.circuit, best.cost = tuple(order), cost
            if outcome is Outcome.STOPPED:
                best.raise_bound(milp.sure_bound(bound / scale, longest, self._solver))
                raise Stopped
            if longest <= max(best.cost, _SHARP):
                blunt = milp.resolution(milp.HIGHS) < best.cost < math.inf
                best.raise_bound(math.floor(best.cost * (1 - TOLERANCE)) if blunt else math.inf)
                return
