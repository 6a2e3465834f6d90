"""Stage II as a question: does another cycle of this length, beginning so, cost as little?"""

from itertools import pairwise
from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Found, Order
from changeover._solvers import highs, milp
from changeover._solvers.graph import Mask, arc_times, closed_cost, largest, on_cycles
from changeover._solvers.highs import Outcome
from changeover._stage_two.guess import pairs_of
from changeover._stage_two.lp import Least
from changeover._stage_two.select import joints_of, useful_arcs
from changeover_models import cycle_model


class CycleOfLength:
    """The rivals of one cycle, which is the shortest of its length."""

    def __init__(self, z: Matrix, least: Least, joints: Order, solver: str, clock: Clock) -> None:
        self._z, self._least, self._joints = z, least, joints
        self._solver, self._clock = solver, clock

    def useful_arcs(self) -> Mask:
        """The arcs that the reduced costs of the model's LP leave to a cycle as short."""
        joints, excess = self._joints, self._least.excess
        found = Found([*pairs_of(joints)], closed_cost(self._z, joints))
        arcs = useful_arcs(self._least, range(len(joints), len(joints) + 1), found, self._clock)
        model, scale = self._model(arcs)
        lp, variables = highs.load(model, relaxed=True)
        if highs.solve_lp(lp, self._clock):
            room = closed_cost(excess, joints) * scale - lp.getObjectiveValue()
            room += 1e-5 * (1 + largest(excess[arcs]) * scale)  # for the LP's tolerances
            reduced = dict(zip(map(id, variables), lp.getSolution().col_dual, strict=True))
            for arc, series in model.series.items():
                arcs[arc] = reduced[id(series)] <= room
        return arcs

    def tied(self, arcs: Mask, begun: Order) -> Order | None:
        """A cycle as short on these arcs, whose joints begin with these."""
        arcs, n_series = on_cycles(arcs), len(self._joints)
        if arcs.any(axis=0).sum() < n_series or not arcs[list(begun)].any(axis=1).all():
            return None
        model, _ = self._model(arcs)
        model.joint[begun[0]].setlb(1)
        for arc in pairwise(begun):
            model.series[arc].setlb(1)
        answer = milp.solve(model, self._solver, self._clock)
        if answer.outcome is Outcome.STOPPED:
            raise Stopped
        if answer.outcome is Outcome.INFEASIBLE:
            return None
        if len(joints := joints_of(model)) != n_series:
            raise SolverFailure(f"The solver {self._solver} returned something that is no cycle.")
        tied = closed_cost(self._z, joints) <= closed_cost(self._z, self._joints)
        return joints if tied else None

    def _model(self, arcs: Mask) -> tuple[Any, float]:
        self._clock.afford(arcs.sum() * milp.SECONDS_PER_ARC)
        costs = np.where(arcs, self._least.excess, np.inf)
        scale, n_series = milp.scale(largest(costs)), len(self._joints)
        parts = np.flatnonzero(arcs.any(axis=0) | arcs.any(axis=1)).tolist()
        model = cycle_model(
            parts, arc_times(costs * scale), min_series=n_series, max_series=n_series
        )
        return model, scale
