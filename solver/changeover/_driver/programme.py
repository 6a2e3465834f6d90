"""A sub-programme and its options in, a result out."""

from collections.abc import Mapping

from changeover._core.clock import Clock
from changeover._core.errors import notice
from changeover._core.options import Options
from changeover._core.problem import Problem, position
from changeover._core.result import Plan, Result
from changeover._core.task import Task
from changeover._core.text import number
from changeover._driver.certify import Certifier, Searched, searches_for
from changeover._driver.known import Known, no_dearer, priced, starting_orders
from changeover._driver.modes import solve_task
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
    orders = starting_orders(task, known := known or {})
    constraints = _constraints(problem, programme, options) | task.stated.to_dict()
    searched: list[Searched] = []
    with clock.catching_ctrl_c():
        plans = solve_task(task, options, clock, progress, known=orders, proved=searched)
        for mode in plans.keys() & known.keys():
            plans[mode] = no_dearer(plans[mode], priced(task, mode, known[mode]))
        if certifier:
            searched = searches_for(task, plans, clock) if options.method == "dp" else searched
            plans = certifier.certify(task, problem.unit, plans, constraints, searched, clock)
    _warn_of_stand_ins(problem, task, plans)
    return Result(
        problem=problem,
        parts=programme.parts,
        constraints=constraints,
        interrupted=clock.interrupted,
        **plans,  # type: ignore[arg-type]
    )


def _constraints(problem: Problem, programme: Problem, options: Options) -> dict[str, str | int]:
    given = vars(options)
    among = {"start": programme.parts, "end": programme.parts, "set_for": problem.parts}
    ends = {
        name: parts[position(parts, given[name], name)]
        for name, parts in among.items()
        if given[name] is not None
    }
    counts = {name: int(n) for name in ("series", "max_series", "campaign") if (n := given[name])}
    return {**ends, **counts}


def _warn_of_stand_ins(problem: Problem, task: Task, plans: Mapping[str, Plan]) -> None:
    if (threshold := stand_ins(problem)) is None:
        return
    for mode, plan in plans.items():
        orders = task.numbered(plan.series)
        if orders and (longest := task.steps(mode, orders).max(initial=0)) >= threshold:
            notice(
                f"The {mode} uses a changeover of {number(longest)}, which looks like a stand-in "
                "for forbidden. If it is one, write x in its place."
            )
