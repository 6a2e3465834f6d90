"""Solve the modes of a task by the method that the options choose.

| `--method` | What solves | What checks it |
|---|---|---|
| `milp` | The bounded search, which solves only the entries of Z that matter | The DP |
| `dp` | The paper's recursion | The bounded search |
"""

from collections.abc import Sequence
from dataclasses import replace

from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._core.result import Plan
from changeover._core.task import Order, Task
from changeover._driver.attempts import Attempt, Method, Proved, solve_modes
from changeover._driver.progress import Progress
from changeover._search.back_end import BackEnd
from changeover._search.modes import search
from changeover._search.z_bounds import ZBounds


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
