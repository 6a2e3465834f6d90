"""The tables by the models: all of Z, then Stage II for each number of series."""

import math
from concurrent.futures import Executor
from contextlib import suppress

from changeover._commands.tables.methods.cells import Cell, Sheet
from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent
from changeover._search.all_pairs import solve_all
from changeover._search.back_end import BackEnd
from changeover._search.limited import solve_stage_two
from changeover._search.pairs import Pairs
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import closed_cost
from changeover._stage_two.guess import guess_cycle
from changeover._stage_two.lp import Least, MeanCycleLP

_GRACE = 0.3  # seconds for each quick step without which a stopped table would be empty


def fill_z(
    sheet: Sheet, pairs: Pairs, route: BackEnd, clock: Clock, pool: Executor | None, workers: int
) -> None:
    """Solve every pair. If stopped, look for a series without proof where there is none yet."""
    z_bounds = pairs.z_bounds
    try:
        solve_all(z_bounds, route, clock.share(0.9), pool, workers)
    except Stopped:
        brief = Clock.lasting(
            max(_GRACE, clock.remaining() / 3 if clock.deadline < math.inf else 0)
        )
        with suppress(Stopped):
            for pair in sheet.z:
                if z_bounds.lower[pair] < z_bounds.upper[pair] == math.inf:
                    pairs.sketch(pair, brief)
    for pair in sheet.z:
        cost = float(z_bounds.upper[pair])
        orders = [z_bounds.order(*pair)] if cost < math.inf else []
        sheet.z[pair] = Cell(float(z_bounds.lower[pair]), cost, orders)


def fill_cycles(sheet: Sheet, z_bounds: ZBounds, route: BackEnd, clock: Clock) -> None:
    """Each S_lm. Where Z is only bounded, plans come from U and bounds from L."""
    lower, upper = map(z_bounds.between_joints, (z_bounds.lower, z_bounds.upper))
    least = None
    with suppress(Stopped):
        least = MeanCycleLP().solve(lower, Clock.lasting(max(_GRACE, min(clock.remaining(), 60))))
        for n_series, cell in sheet.cycles.items():
            cell.bound = math.ceil(least.floor * n_series) if least else math.inf
    with suppress(Stopped):
        brief = clock.at_least(_GRACE) if clock.remaining() else Clock.lasting(_GRACE)
        for n_series, cell in sheet.cycles.items():
            _offer(cell, _guess(upper, n_series, brief), upper)
    with suppress(Stopped):
        for n_series, cell in sheet.cycles.items():
            if least and not cell.proved:
                _prove(cell, n_series, least, z_bounds, route, clock)


def _guess(z: Matrix, n_series: int, clock: Clock) -> Incumbent:
    found = Incumbent()
    guess_cycle(z, range(n_series, n_series + 1), found, clock)
    return found


def _prove(
    cell: Cell, n_series: int, least: Least, z_bounds: ZBounds, route: BackEnd, clock: Clock
) -> None:
    z, lengths = z_bounds.between_joints(z_bounds.lower), range(n_series, n_series + 1)
    found = _guess(z, n_series, clock)
    try:
        solve_stage_two(z, least, lengths, found, route, clock)
        cell.bound = found.cost
    finally:
        _offer(cell, found, z_bounds.between_joints(z_bounds.upper))


def _offer(cell: Cell, found: Incumbent, upper: Matrix) -> None:
    joints = tuple(series[0] for series in found.series)
    if joints and (cost := closed_cost(upper, joints)) < cell.cost:
        cell.cost, cell.orders = cost, [joints]
