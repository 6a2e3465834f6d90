"""The best cycle of a fixed length, by the cycle-selection MILP as the plain route solves it."""

from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order
from changeover._solvers import milp
from changeover._solvers.graph import arc_times, circuits, largest
from changeover._solvers.highs import Outcome
from changeover._stage_two.guess import offer_cycle
from changeover._stage_two.lp import Least
from changeover._stage_two.walks import useful_arcs
from changeover_models import cycle_model

_SHARP = 1e6  # up to this cost, a solver's tolerances cannot hide one tick


def select_cycle(
    z: Matrix, least: Least, length: int, found: Incumbent, solver: str, clock: Clock
) -> None:
    """Make `found` the best cycle of this length."""
    while (arcs := useful_arcs(least, length, found, clock)).any():
        before, costs = found.cost, np.where(arcs, least.excess, np.inf)
        clock.afford(arcs.sum() * milp.SECONDS_PER_ARC)
        parts = np.flatnonzero(arcs.any(axis=0) | arcs.any(axis=1)).tolist()
        times = arc_times(costs * milp.scale(largest(costs)))
        model = cycle_model(parts, times, min_series=length, max_series=length)
        answer = milp.solve(model, solver, clock)
        if answer.loaded and len(joints := joints_of(model)) == length:
            offer_cycle(found, z, joints)
        elif answer.outcome is Outcome.SOLVED:
            raise SolverFailure(f"The solver {solver} returned something that is no cycle.")
        if answer.outcome is Outcome.STOPPED:
            raise Stopped
        if found.cost == before or largest(costs) <= _SHARP:
            return


def joints_of(model: Any) -> Order:
    """The cycle that a solved cycle model holds, from its least joint."""
    chosen = dict(arc for arc, series in model.series.items() if (series.value or 0) > 0.5)
    found = circuits(chosen) if set(chosen) == set(chosen.values()) else []
    return tuple(found[0]) if len(found) == 1 else ()
