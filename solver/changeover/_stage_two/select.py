"""The best cycle of a fixed number of series, by handing `cycle_model` whole to a MILP solver.

This is Stage II under `--formulation` or `--solver`. The model gets only the arcs that can be on a
cycle as good as the incumbent. Their costs are their excess over the minimum mean cycle: that
changes every cycle of l series by the same amount, and leaves the solver small numbers.
"""

from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Order
from changeover._solvers import milp
from changeover._solvers.graph import arc_times, circuits, largest
from changeover._solvers.highs import Outcome
from changeover._stage_two.heuristic import offer_cycle
from changeover._stage_two.mean_cycle import LeastMean
from changeover._stage_two.walks import useful_arcs
from changeover_models import cycle_model

_RESOLVED = 1e6  # up to this cost, a solver's tolerances cannot hide one tick


def select_cycle(
    z: Matrix, least: LeastMean, length: int, incumbent: Incumbent, solver: str, clock: Clock
) -> None:
    """Make the incumbent the best cycle of exactly `length` series.

    With large costs the solver may miss a tick. A better incumbent leaves fewer and cheaper arcs,
    so the solve is then repeated until it gains nothing.
    """
    while (arcs := useful_arcs(least, length, incumbent, clock)).any():
        cost_before, costs = incumbent.cost, np.where(arcs, least.excess, np.inf)
        clock.afford(arcs.sum() * milp.SECONDS_PER_ARC)
        parts = np.flatnonzero(arcs.any(axis=0) | arcs.any(axis=1)).tolist()
        times = arc_times(costs * milp.scale(largest(costs)))
        model = cycle_model(parts, times, min_series=length, max_series=length)
        answer = milp.solve(model, solver, clock)
        if answer.loaded and len(joints := joints_of(model)) == length:
            offer_cycle(incumbent, z, joints)
        elif answer.outcome is Outcome.SOLVED:
            raise SolverFailure(f"The solver {solver} returned something that is no cycle.")
        if answer.outcome is Outcome.STOPPED:
            raise Stopped
        if incumbent.cost == cost_before or largest(costs) <= _RESOLVED:
            return


def joints_of(model: Any) -> Order:
    """The joints of a solved cycle model, from the least one; () unless it holds one cycle."""
    chosen = dict(arc for arc, series in model.series.items() if (series.value or 0) > 0.5)
    cycles = circuits(chosen) if set(chosen) == set(chosen.values()) else []
    return tuple(cycles[0]) if len(cycles) == 1 else ()
