"""A schedule by the paper's method, which is `schedule --method two-stage`.

Stage I.   For each different list of parts, solve one whole MILP for every pair: that list's Z.
Stage II.  Solve `schedule_model` over those matrices. It picks each period's first and last part.

The bound does not rest on the solver's tolerances in Stage II: it is the shortest crossing of Stage
I's lower bounds, in whole ticks.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.horizon import Horizon, PartList
from changeover._core.options import Options
from changeover._core.problem import Matrix
from changeover._core.task import Incumbent, Pair
from changeover._core.ticks import Ticks, total
from changeover._driver.two_stage import STAGE_ONE_SHARE, stage_one
from changeover._driver.whole_models import Z, by_labels
from changeover._solvers import milp
from changeover._solvers.highs import Outcome, one_thread
from changeover._stage_two.layers import Layers
from changeover_models import schedule_model


def schedule_in_two_stages(
    given: Horizon, ticks: Ticks, options: Options, incumbent: Incumbent, clock: Clock
) -> list[Z | None]:
    """Fill in the incumbent, in ticks. Returns the Z of each list that has more than one part."""
    horizon, share = given.counted(ticks), clock.share(STAGE_ONE_SHARE)
    z_of = {}
    for done, (each, counted) in enumerate(zip(given.lists, horizon.lists, strict=True)):
        z_of[counted] = _all_of_z(each, ticks, options, share.share(1 / (len(given.lists) - done)))
    z = [z_of[period] for period in horizon.periods]

    least = Layers(horizon).shortest([each.lower for each in z], Clock()).cost
    incumbent.raise_bound(Fraction(least) / len(z) if least < math.inf else math.inf)
    if pairs := _stage_two(horizon, [each.upper for each in z], options, clock):
        orders = [each.order(*pair) for each, pair in zip(z, pairs, strict=True)]
        incumbent.offer(orders, total(horizon.steps(orders)))
    return [each if len(each.upper) > 1 else None for each in z_of.values()]


def _all_of_z(parts: PartList, ticks: Ticks, options: Options, clock: Clock) -> Z:
    """Stage I for one list, as far as the clock allows."""
    task = parts.task
    z = Z(ticks.count(task.times))
    if task.excluded:
        z.lower[:] = np.inf
    elif len(task.parts) == 1:
        z.lower[0, 0] = 0
        z.enter((0, 0), Incumbent([(0,)], cost=0))
    else:
        with suppress(Stopped):
            for pair, found in stage_one(task, ticks, np.isfinite(z.lower), options, clock):
                z.enter(pair, found)
    return z


def _stage_two(horizon: Horizon, z: Sequence[Matrix], options: Options, clock: Clock) -> list[Pair]:
    """The first and last part of each period. If time runs out, the recursion picks them."""
    by_recursion = Layers(horizon).shortest(z, Clock()).pairs
    if not by_recursion:
        return []  # Stage I has left some period, or some link, with nothing to pick
    times = [horizon.between, horizon.first, *z]
    scale = milp.scale(max(each.max(where=np.isfinite(each), initial=0) for each in times))
    periods = list(zip(horizon.periods, z, strict=True))
    first = {part: scale * time for part, time in enumerate(horizon.first) if time < math.inf}
    with suppress(Stopped), one_thread():
        clock.afford(2 * sum(each.size for each in z) * milp.SECONDS_PER_ARC)
        model = schedule_model(
            [by_labels(scale * each, period.members.tolist()) for period, each in periods],
            by_labels(scale * horizon.between, range(len(horizon.parts))),
            first=first,
            repeat=horizon.repeat,
        )
        answer = milp.solve(model, options.solver or milp.HIGHS, clock)
        if answer.outcome is Outcome.INFEASIBLE:
            return []
        if answer.loaded:
            chosen = sorted(key for key, each in model.series.items() if round(each.value or 0))
            members = [period.members.tolist() for period in horizon.periods]
            return [(members[k].index(i), members[k].index(j)) for k, i, j in chosen]
    return by_recursion
