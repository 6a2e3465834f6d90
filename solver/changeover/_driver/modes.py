"""Solve the modes of a task by the method that the options choose.

| `--method` | What solves | What checks it |
|---|---|---|
| `milp` | The bounded search, which solves only the entries of Z that matter | The DP |
| `two-stage` | A whole MILP for every pair, then one for the cycle | The DP |
| `dp` | The paper's recursion | The bounded search |
"""

from collections.abc import Sequence
from dataclasses import replace

from changeover._core.clock import Clock
from changeover._core.options import TWO_STAGE, Options
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._driver.attempts import Attempt, Method, Proved, solve_modes
from changeover._driver.progress import Progress
from changeover._driver.two_stage import solve_in_two_stages
from changeover._search.edited_models import EditedModel
from changeover._search.modes import search
from changeover._search.pairs import BackEnd
from changeover._search.z_bounds import ZBounds

ONLY_TOLERANCES = 1e-5  # a gap this small is the doubt of a MILP solver's word, and no more


def solve_task(
    task: Task,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    *,
    known: Sequence[Order] = (),
    proved: list[Proved] | None = None,
) -> dict[str, Plan]:
    """The plan of each mode. Of the options, only those on how to solve are read.

    The search starts from the `known` series. Each search that ends with a proof is added to
    `proved`.
    """
    if options.method == TWO_STAGE:
        return confirmed(solve_in_two_stages(task, options, clock, progress), task, clock)

    def bounded_search(attempt: Attempt) -> ZBounds | None:
        return search(
            attempt.task,
            BackEnd(options.formulation, options.solver),
            attempt.incumbents,
            attempt.clock,
            all_pairs=options.all_pairs,
            workers=options.workers,
            known=known,
        )

    method: Method | None = bounded_search
    if by_dp := options.method == "dp":
        task = replace(task, gap=0.0)  # the DP cannot stop early, and its check must not
        if options.check == "off":
            method = None
    return solve_modes(
        task, method, clock, check=options.check, by_dp=by_dp, progress=progress, proved=proved
    )


def confirmed(plans: dict[str, Plan], task: Task, clock: Clock) -> dict[str, Plan]:
    """Prove those plans of a MILP solver that only its tolerances keep from being optimal.

    The bounded search is exact at any size of number. It knows no constraint that an analyst has
    added, but its optimum is a lower bound all the same, so a plan that meets it is optimal.
    """
    doubted = tuple(
        mode
        for mode, plan in plans.items()
        if plan.status == "feasible" and (plan.gap or 0) < ONLY_TOLERANCES
    )
    if not doubted:
        return plans
    try:
        exact = solve_task(replace(task, modes=doubted, gap=0.0), Options(check="off"), clock)
    except EditedModel:
        return plans
    return plans | {
        mode: replace(plans[mode], status="optimal", bound=best.bound)
        for mode, best in exact.items()
        if best.status == "optimal" and best.per_series == plans[mode].per_series
    }
