"""The paper's method as it is written, which is `--method two-stage`. Start reading here.

Stage I.   For each first part i and last part j, solve a MILP for the shortest series from i to j.
           Its optimum is Z[i, j]. That makes m · (m − 1) MILPs for m parts.
Stage II.  Solve one MILP over Z for the cycle of l series with the least S / l, where l is a
           variable. Each arc (i, j) of that cycle stands for the series behind Z[i, j].

The path is the least entry of Z, the tour the least Z[i, j] + P[j, i], and a campaign the shortest
walk through Z. Nothing here is shared with the bounded search of the default method. The equations
are in `changeover_models`, and `whole_models` hands a model to the solver.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.exact import exact_sum
from changeover._core.modes import CAMPAIGN, CYCLE, PATH, TOUR
from changeover._core.options import Options
from changeover._core.problem import Matrix
from changeover._core.result import Plan
from changeover._core.task import Incumbent, Mean, Order, Pair, Task
from changeover._core.ticks import Ticks, total
from changeover._driver.attempts import Attempt, solve_modes
from changeover._driver.own_constraints import constrain
from changeover._driver.progress import Progress
from changeover._driver.whole_models import Solver, StatedObjective, Z, by_labels
from changeover._parallel.dividing import divided
from changeover._solvers import milp
from changeover._solvers.graph import Mask
from changeover._stage_two.walks import shortest_chain
from changeover_models import cycle_model, path_model

STAGE_ONE_SHARE = 0.85  # of a time limit; the rest lets Stage II use the entries that are solved


def solve_in_two_stages(
    task: Task, options: Options, clock: Clock, progress: Progress | None = None
) -> dict[str, Plan]:
    """Run both stages, and hold every entry of Z and every plan against the reference DP.

    The DP does not know the analyst's own constraints. Under those it only confirms that no plan
    is cheaper than the optimum without them.
    """
    method, own = partial(_both_stages, options=options), bool(options.hooks)
    return solve_modes(
        task, method, clock, check=options.check, own_constraints=own, progress=progress
    )


def _both_stages(attempt: Attempt, options: Options) -> Z:
    """Fill in the attempt's plans. If time runs out, they rest on the part of Z that is solved."""
    task, plans, clock = attempt.task, attempt.incumbents, attempt.clock
    # What a path and a tour pay beside their series from i to j.
    extras = {PATH.name: task.first[:, None] + task.last, TOUR.name: task.times.T}
    extras = {mode: extra for mode, extra in extras.items() if mode in plans}
    if len(extras) == len(plans):
        wanted, share = np.isfinite(np.min([*extras.values()], axis=0)), clock
    else:
        wanted, share = np.full(task.times.shape, True), clock.share(STAGE_ONE_SHARE)

    z = Z(task.times)
    plans |= {mode: _least_entry(z, extra, task, mode) for mode, extra in extras.items()}
    with suppress(Stopped):
        for pair, found in stage_one(attempt.given, attempt.ticks, wanted, options, share):
            z.enter(pair, found)
            plans |= {mode: _least_entry(z, extra, task, mode) for mode, extra in extras.items()}
    with suppress(Stopped):
        if CAMPAIGN.name in plans:
            plans[CAMPAIGN.name] = _shortest_walk(z, task, clock)
        if CYCLE.name in plans:
            plans[CYCLE.name] = stage_two(z, attempt, options)
    return z


def stage_one(
    given: Task, ticks: Ticks, wanted: Mask, options: Options, clock: Clock
) -> Iterator[tuple[Pair, Incumbent]]:
    """The shortest series of each wanted pair, in ticks. It raises `Stopped` when time runs out."""
    # Each pair comes beside its reverse, so that even a short run has a cycle of two series.
    pairs = [(a, b) for i, j in combinations(range(len(wanted)), 2) for a, b in ((i, j), (j, i))]
    solve = partial(_solve_pair, given, ticks, options)
    return divided(solve, (pair for pair in pairs if wanted[pair]), clock, options.workers)


def _solve_pair(
    given: Task, ticks: Ticks, options: Options, pair: Pair, clock: Clock
) -> tuple[Pair, Incumbent]:
    """Build the model of Z[i, j], let the analyst add to it, and solve it."""
    parts, times = given.parts, by_labels(given.times, given.parts)
    start, end = parts[pair[0]], parts[pair[1]]
    clock.afford(len(times) * milp.SECONDS_PER_ARC)
    rules = given.rules.for_models(parts) if given.rules else {}
    formulation = options.formulation or "mtz"
    model = path_model(parts, times, start=start, end=end, formulation=formulation, **rules)
    objective = StatedObjective.of(model, times)
    if options.stage_one:
        what = f"the series from {start!r} to {end!r}"
        constrain(model, objective, options.stage_one, "stage_one", what)
    found = Solver(ticks.counted(given), ticks, options.solver, clock).series(model, objective)
    clock.tally.pairs_solved += found.proved
    return pair, found


def stage_two(z: Z, attempt: Attempt, options: Options) -> Incumbent:
    """Build the cycle's model over Z, solve it, and expand each arc into its series."""
    given, task, parts = attempt.given, attempt.task, attempt.given.parts
    least_arc = float((z.lower + task.joint).min())
    if not z.orders or (options.stage_two and z.doubt == math.inf):
        return Incumbent(bound=least_arc)  # the analyst's function may count on all of Z
    orders = {(parts[i], parts[j]): order for (i, j), order in sorted(z.orders.items())}
    times = {arc: float(exact_sum(given.within(order))) for arc, order in orders.items()}
    joint = dict(zip(parts, given.joint.tolist(), strict=True))
    fewest, most, barred = task.lengths[0], task.lengths[-1], given.stated.no_joint
    model = cycle_model(
        parts, times, min_series=fewest, max_series=most, no_joint=barred, joint_times=joint
    )
    objective = StatedObjective.of(
        model, {(i, j): time + joint[j] for (i, j), time in times.items()}
    )
    if options.stage_two:
        constrain(model, objective, options.stage_two, "stage_two", "the cycle")
    solver = Solver(task, attempt.ticks, options.solver, attempt.clock)
    found = solver.cycle(model, objective, by_labels(z.objective + task.joint, parts), orders)
    bound = max(least_arc, z.bound_on_cycles(found.bound, most))
    return replace(_plan(task, CYCLE.name, found.series, bound), stopped=found.stopped)


def _least_entry(z: Z, extra: Matrix, task: Task, mode: str) -> Incumbent:
    """The series with the least Z[i, j] + extra[i, j]."""
    totals = z.objective + extra
    start, end = divmod(int(totals.argmin()), len(totals))
    series = [z.order(start, end)] if totals[start, end] < math.inf else []
    return _plan(task, mode, series, float((z.lower + extra).min()))


def _shortest_walk(z: Z, task: Task, clock: Clock) -> Incumbent:
    """The campaign: the shortest walk of K arcs through Z. The one on Z's bounds is its bound."""
    joint = np.where(task.rules.no_joint, np.inf, task.joint) if task.rules else task.joint
    walk = shortest_chain(z.objective, task.first, joint, task.last, task.campaign, clock)
    least = shortest_chain(z.lower, task.first, joint, task.last, task.campaign, clock)
    if not least:
        return Incumbent(bound=math.inf)
    starts, ends = np.array(least).T
    spent = total(
        np.concatenate([task.first[starts[:1]], z.lower[starts, ends], joint[starts[1:]]])
    )
    series = [z.order(*pair) for pair in walk]
    return _plan(task, CAMPAIGN.name, series, Fraction(spent) / task.campaign)


def _plan(task: Task, mode: str, series: list[Order], bound: Mean) -> Incumbent:
    return Incumbent(series, total(task.spent(mode, series)) if series else math.inf, bound)
