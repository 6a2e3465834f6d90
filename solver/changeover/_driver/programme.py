"""The way into the driver: a sub-programme and its options in, a result out.

A sub-programme is the parts of a problem that are to be made. `solve`, `verify`, `plan`, `savings`
and every run of a scenario come through `solve_programme`.
"""

from typing import Any

from changeover._core.clock import Clock
from changeover._core.errors import notice
from changeover._core.options import Options
from changeover._core.problem import Problem, position
from changeover._core.result import Result, stats_of
from changeover._core.task import Task
from changeover._core.text import number
from changeover._driver.attempts import Proved
from changeover._driver.certify import Certifier, searches_for
from changeover._driver.known import Known, no_dearer, starting_orders
from changeover._driver.modes import solve_task
from changeover._driver.plans import valid_plan
from changeover._driver.prepare import prepare
from changeover._driver.progress import Progress
from changeover._read import stand_ins


def solve_programme(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
    known: Known | None = None,
    certifier: Certifier | None = None,
) -> Result:
    """Solve a sub-programme of the problem. The clock counts, not `options.time_limit`.

    The search starts from the `known` series of each mode. Where they are a valid plan here, the
    answer is no dearer, however early it is stopped.
    """
    task = prepare(problem, programme, options)
    constraints = constraints_of(problem, task, options)
    if known is None or options.hooks:
        known = {}  # only the models know the analyst's constraints, which a known plan may break
    proved: list[Proved] = []
    with clock.catching_ctrl_c():
        orders = starting_orders(task, known)
        plans = solve_task(task, options, clock, progress, known=orders, proved=proved)
        for mode in plans:
            if mode in known:
                plans[mode] = no_dearer(plans[mode], valid_plan(task, mode, known[mode]))
        if certifier:
            searched = proved if options.method == "milp" else searches_for(task, plans, clock)
            plans = certifier.certify(task, problem.unit, plans, constraints, searched, clock)
    if (stand_in := stand_ins(problem)) is not None:
        for mode, plan in plans.items():
            if plan.series:
                warn_of_stand_in(mode, max(task.spent(mode, task.numbered(plan.series))), stand_in)
    by_mode: dict[str, Any] = plans
    return Result(
        problem=problem,
        parts=programme.parts,
        constraints=constraints,
        interrupted=clock.interrupted,
        stats=stats_of(clock),
        _method=method_of(options),
        **by_mode,
    )


def method_of(options: Options) -> str:
    """What solves under these options, as a report is to name it."""
    if options.method != "milp":
        return options.method
    return "whole-models" if options.formulation or options.solver else "branch-and-cut"


def constraints_of(problem: Problem, task: Task, options: Options) -> dict[str, Any]:
    """All that the plans are optimal under, with each part spelt as the matrix spells it."""
    constraints: dict[str, Any] = {}
    for name, parts in (("start", task.parts), ("end", task.parts), ("set_for", problem.parts)):
        if (part := getattr(options, name)) is not None:
            constraints[name] = parts[position(parts, part, name)]
    for name in ("series", "max_series", "campaign"):
        if n_series := getattr(options, name):
            constraints[name] = int(n_series)
    if task.joint_time is not None:
        constraints["joint_time"] = task.joint_time
    constraints |= task.stated.to_dict()
    if options.hooks:
        constraints["own"] = list(options.hooks)
    return constraints


def warn_of_stand_in(plan: str, longest: float, stand_in: float) -> None:
    """A time such as 99999 often means "never". Tell if a plan's longest changeover is one."""
    if longest >= stand_in:
        notice(
            f"The {plan} uses a changeover of {number(longest)}, which looks like a stand-in "
            "for forbidden. If it is one, write x in its place."
        )
