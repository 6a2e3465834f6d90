"""The best cycle of a limited length, by the cycle-selection MILP."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Found, Order
from changeover._solvers import milp
from changeover._solvers.graph import Mask, arc_times, circuits, largest, on_cycles
from changeover._solvers.highs import Outcome
from changeover._stage_two.guess import offer_cycle
from changeover._stage_two.lp import Least
from changeover_models import cycle_model

_SHARP = 1e6  # up to this cost, a solver's tolerances cannot hide one tick


def select_cycle(
    z: Matrix, least: Least, lengths: range, found: Found, solver: str, clock: Clock
) -> None:
    """Make `found` the cycle of least mean within the lengths, then of fewest series, and prove it.

    Dinkelbach's iteration: solve with λ at the best mean so far, until nothing better comes back.
    """
    found.raise_bound(least.mean)
    while True:
        if found.proved:  # only fewer series can still win
            lengths = range(lengths.start, min(lengths.stop, len(found.series)))
        arcs = useful_arcs(least, lengths, found, clock)
        before = found.mean, len(found.series)
        sharp = largest(least.excess[arcs]) <= _SHARP
        if arcs.any():
            _improve(z, least, arcs, lengths, found, solver, clock)
        if found.mean == before[0] or (len(lengths) == 1 and sharp):
            finished = len(lengths) <= 1 or not found.series
            finished |= found.proved and len(found.series) == before[1]
            found.raise_bound(found.mean)
            if finished:
                return


def useful_arcs(least: Least, lengths: range, found: Found, clock: Clock) -> Mask:
    """The arcs that can lie on a cycle of these lengths whose mean is no worse than that found."""
    if not lengths:
        return np.zeros(least.excess.shape, dtype=bool)
    room = float((found.mean - least.floor) * least.denominator * lengths[-1]) * (1 + 1e-9)
    arcs = on_cycles((least.excess <= room) & np.isfinite(least.excess))
    for weights, most in ((least.excess, room), (np.ones(arcs.shape), lengths[-1])):
        graph: Any = csr_array((weights[arcs], np.nonzero(arcs)), shape=arcs.shape)
        for head in np.array_split(np.flatnonzero(arcs.any(axis=0)), len(arcs) // 32 + 1):
            clock.check()
            back = dijkstra(graph, indices=head, limit=most)
            arcs[:, head] &= weights[:, head] + back.T <= most
    return arcs


def joints_of(model: Any) -> Order:
    """The cycle that a solved cycle model holds, from its least joint."""
    chosen = dict(arc for arc, series in model.series.items() if (series.value or 0) > 0.5)
    found = circuits(chosen) if set(chosen) == set(chosen.values()) else []
    return tuple(found[0]) if len(found) == 1 else ()


def _improve(
    z: Matrix, least: Least, arcs: Mask, lengths: range, found: Found, solver: str, clock: Clock
) -> None:
    clock.afford(arcs.sum() * milp.SECONDS_PER_ARC)
    mean = Fraction(0)
    if found.mean < math.inf and len(lengths) > 1:
        mean = (Fraction(found.mean) - least.floor) * least.denominator
    costs = np.where(arcs, least.excess * mean.denominator, np.inf)
    scale = milp.scale(largest(costs))
    model = cycle_model(
        np.flatnonzero(arcs.any(axis=0) | arcs.any(axis=1)).tolist(),
        arc_times(costs * scale),
        min_series=lengths[0],
        max_series=lengths[-1],
        mean=mean.numerator * scale,
    )
    answer = milp.solve(model, solver, clock)
    joints = joints_of(model) if answer.loaded else ()
    if len(joints) in lengths:
        offer_cycle(found, z, joints)
    elif answer.outcome is Outcome.SOLVED:
        raise SolverFailure(f"The solver {solver} returned something that is no cycle.")
    if answer.outcome is Outcome.STOPPED:
        raise Stopped
