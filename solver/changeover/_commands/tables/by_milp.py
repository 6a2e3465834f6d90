"""The tables by the models: all of Z, then Stage II for each number of series.

If the work is stopped, Z is known only between a lower bound L and an upper bound U, the cost of
the best series so far. A cycle's bound then comes from Stage II over L, and its cost from the
series behind U.

`fill_z` and `fill_cycles` use the bounded search. `fill_in_two_stages` has the driver's two stages
hand every model whole to a MILP solver.
"""

import math
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace

import numpy as np

from changeover._commands.tables.sheet import Cell, Sheet
from changeover._core.clock import Clock, Stopped
from changeover._core.modes import PATH
from changeover._core.options import Options
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair, Task
from changeover._core.ticks import Ticks
from changeover._driver.attempts import Attempt
from changeover._driver.two_stage import stage_one, stage_two
from changeover._driver.whole_models import Z
from changeover._search.limited import solve_stage_two
from changeover._search.pairs import BackEnd, Pairs, solve_all
from changeover._search.z_bounds import ZBounds
from changeover._solvers.graph import closed_cost
from changeover._stage_two.heuristic import construct_cycle
from changeover._stage_two.mean_cycle import MeanCycleLP

_STAGE_ONE_SHARE = 0.9  # of a time limit; the rest lets Stage II use the entries that are solved
_GRACE = 0.3  # seconds for each quick step without which a stopped table would be empty
_LONGEST_LP = 60  # seconds for Stage II's LP, which Ctrl-C does not stop; it needs far less


def fill_z(
    sheet: Sheet, pairs: Pairs, back_end: BackEnd, clock: Clock, pool: Executor | None, workers: int
) -> None:
    """Solve every pair. If stopped, construct a series for each pair that has none yet."""
    z_bounds = pairs.z_bounds
    try:
        solve_all(z_bounds, back_end, clock.share(_STAGE_ONE_SHARE), pool, workers)
    except Stopped:
        a_third = clock.remaining() / 3 if clock.deadline < math.inf else 0
        brief = _regardless(clock, a_third)
        with suppress(Stopped):
            for pair in sheet.z:
                if z_bounds.lower[pair] < z_bounds.upper[pair] == math.inf:
                    pairs.construct(pair, brief)
    for pair in sheet.z:
        cost = float(z_bounds.upper[pair])
        orders = [z_bounds.order(*pair)] if cost < math.inf else []
        sheet.z[pair] = Cell(float(z_bounds.lower[pair]), cost, orders)


def fill_cycles(sheet: Sheet, z_bounds: ZBounds, back_end: BackEnd, clock: Clock) -> None:
    """Give each S_lm a bound, then give each a cycle, and only then prove one after another."""
    if not sheet.cycles:
        return
    lower = z_bounds.between_joints(z_bounds.lower)
    upper = z_bounds.between_joints(z_bounds.upper)
    least_mean = None
    with suppress(Stopped):
        brief = _regardless(clock, min(clock.remaining(), _LONGEST_LP))
        least_mean = MeanCycleLP().solve(lower, brief)
        for n_series, cell in sheet.cycles.items():
            cell.bound = math.ceil(least_mean.floor * n_series) if least_mean else math.inf
    with suppress(Stopped):
        brief = clock.at_least(_GRACE) if clock.remaining() else _regardless(clock, 0)
        for n_series, cell in sheet.cycles.items():
            _offer(cell, _constructed(upper, n_series, brief), upper)
    with suppress(Stopped):
        for n_series, cell in sheet.cycles.items():
            if least_mean and not cell.within(sheet.task.gap):
                best, lengths = _constructed(lower, n_series, clock), range(n_series, n_series + 1)
                try:
                    solve_stage_two(lower, least_mean, lengths, best, back_end, clock)
                    cell.bound = best.cost
                finally:
                    _offer(cell, best, upper)


def fill_in_two_stages(
    sheet: Sheet, given: Task, ticks: Ticks, options: Options, clock: Clock
) -> None:
    """A whole MILP for each entry of Z, and then one for each number of series."""
    task, z = sheet.task, Z(sheet.task.times)
    if PATH.name in task.excluded:  # the rules contradict each other, and have no model
        z.lower[:] = math.inf
    with suppress(Stopped):
        wanted = np.isfinite(z.lower)
        for pair, found in stage_one(given, ticks, wanted, options, clock.share(_STAGE_ONE_SHARE)):
            z.enter(pair, found)
            sheet.z[pair] = _entry_of(z, pair)
    sheet.z.update({pair: _entry_of(z, pair) for pair in sheet.z})
    with suppress(Stopped):
        for n_series in sheet.cycles:
            fixed = replace(task, lengths=range(n_series, n_series + 1))
            best = stage_two(z, Attempt(fixed, {}, clock, ticks, given), options)
            bound = math.inf if best.bound == math.inf else math.ceil(best.bound * n_series)
            joints = [tuple(order[0] for order in best.series)] if best.series else []
            sheet.cycles[n_series] = Cell(bound, best.cost, joints)


def _entry_of(z: Z, pair: Pair) -> Cell:
    orders = [z.orders[pair]] if pair in z.orders else []
    return Cell(float(z.lower[pair]), float(z.upper[pair]), orders)


def _regardless(clock: Clock, seconds: float) -> Clock:
    """A clock for a short step that is taken even after the time limit or Ctrl-C."""
    return replace(Clock.lasting(max(_GRACE, seconds)), tally=clock.tally)


def _constructed(arcs: Matrix, n_series: int, clock: Clock) -> Incumbent:
    """A good cycle of so many series, with no proof."""
    best = Incumbent()
    construct_cycle(arcs, range(n_series, n_series + 1), best, clock)
    return best


def _offer(cell: Cell, cycle: Incumbent, upper: Matrix) -> None:
    """Keep the cycle's joints if, with the best series so far between them, they are cheaper."""
    joints = tuple(series[0] for series in cycle.series)
    if joints and (cost := closed_cost(upper, joints)) < cell.cost:
        cell.cost, cell.orders = cost, [joints]
