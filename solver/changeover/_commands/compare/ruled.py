"""Each formulation under rules. A tour then has a first part, and so a model of its own."""

import math
from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Mask, Sequencing
from changeover._core.ticks import TOLERANCE
from changeover._solvers import milp
from changeover._solvers.graph import arc_times, largest
from changeover._solvers.highs import Outcome
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_one.model import circuit_model
from changeover._stage_one.plain import solve_series
from changeover._stage_one.rules import CircuitRules
from changeover_models import tour_model


def binds_a_tour(rules: Sequencing | None) -> bool:
    return bool(rules and (rules.before.any() or rules.together.any()))


def formulated(costs: Matrix, dummy: bool, formulation: str, rules: Sequencing | None) -> Any:
    """The path model if the last node is a dummy, otherwise the tour model."""
    if dummy or not rules:
        return circuit_model(
            costs, dummy, formulation, CircuitRules(rules, len(costs), dummy=dummy)
        )
    parts = range(len(costs))
    return tour_model(parts, arc_times(costs), formulation=formulation, **rules.for_models(parts))


class TourEngine:
    """As `PlainEngine`, but its circuit begins with the tour's first part."""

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
            model = formulated(costs * scale, *self._how)
            outcome, order, bound = solve_series(model, self._solver, clock, [])
            self.size = model.nvariables(), model.nconstraints()
            if order and (cost := float(costs[order, np.roll(order, -1)].sum())) < best.cost:
                best.circuit, best.cost = tuple(order), cost
            if outcome is Outcome.STOPPED:
                best.raise_bound(milp.sure_bound(bound / scale, longest, self._solver))
                raise Stopped
            if longest <= max(best.cost, 1e6):
                blunt = milp.resolution(milp.HIGHS) < best.cost < math.inf
                best.raise_bound(math.floor(best.cost * (1 - TOLERANCE)) if blunt else math.inf)
                return
