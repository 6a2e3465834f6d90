"""The main job: a matrix and options in, a cross-checked result out."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from changeover._clock import Clock
from changeover._driver.modes import Progress, solve_task
from changeover._driver.prepare import prepare
from changeover._errors import notice
from changeover._options import Options
from changeover._problem import Problem, position
from changeover._read import Reading, Source, check_keywords, read_programme, stand_ins
from changeover._result import Plan, Result
from changeover._task import Task
from changeover._text import number


def solve(
    source: Source,
    *,
    mode: str = "all",
    parts: str | Iterable[object] | None = None,
    drop: str | Iterable[object] | None = None,
    start: str | None = None,
    end: str | None = None,
    series: int | None = None,
    max_series: int | None = None,
    campaign: int | None = None,
    set_for: str | None = None,
    method: str = "milp",
    all_pairs: bool = False,
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    workers: int = 1,
    **reading: Unpack[Reading],
) -> Result:
    """Find and prove the best path, tour and cycle.

    `source` is a `Problem`, a path, a DataFrame or an array. The keywords are the options of
    `changeover solve`. At the time limit, or on Ctrl-C, the result holds the best plans so far.

    Raises `InputError` for bad input, and `CrossCheckError` if the MILP and the DP disagree.
    """
    check_keywords(solve, reading)
    options = Options(
        mode=mode,
        start=start,
        end=end,
        series=series,
        max_series=max_series,
        campaign=campaign,
        set_for=set_for,
        method=method,
        all_pairs=all_pairs,
        formulation=formulation,
        solver=solver,
        check=check,
        time_limit=time_limit,
        workers=workers,
    )
    clock = Clock.lasting(time_limit)
    problem, programme = read_programme(source, parts, drop, reading, set_for)
    return solve_programme(problem, programme, options, clock)


def solve_programme(
    problem: Problem,
    programme: Problem,
    options: Options,
    clock: Clock,
    progress: Progress | None = None,
) -> Result:
    """Solve a sub-programme of the problem. The clock counts, not `options.time_limit`."""
    task = prepare(problem, programme, options)
    with clock.catching_ctrl_c():
        plans = solve_task(task, programme.parts, options, clock, progress)
    _warn_of_stand_ins(problem, task, programme, plans)
    return Result(
        problem=problem,
        parts=programme.parts,
        constraints=_constraints(problem, programme, options),
        interrupted=clock.interrupted,
        path=plans.get("path"),
        tour=plans.get("tour"),
        cycle=plans.get("cycle"),
        campaign=plans.get("campaign"),
    )


def _constraints(problem: Problem, programme: Problem, options: Options) -> dict[str, str | int]:
    given: dict[str, str | int] = {}
    for name, parts in (
        ("start", programme.parts),
        ("end", programme.parts),
        ("set_for", problem.parts),
    ):
        if (part := getattr(options, name)) is not None:
            given[name] = parts[position(parts, part, name)]
    for name in ("series", "max_series", "campaign"):
        if value := getattr(options, name):
            given[name] = int(value)
    return given


def _warn_of_stand_ins(
    problem: Problem, task: Task, programme: Problem, plans: Mapping[str, Plan]
) -> None:
    if (threshold := stand_ins(problem)) is None:
        return
    number_of = {part: at for at, part in enumerate(programme.parts)}
    for mode, plan in plans.items():
        orders = [tuple(number_of[part] for part in series) for series in plan.series]
        if orders and (longest := task.steps(mode, orders).max(initial=0)) >= threshold:
            notice(
                f"The {mode} uses a changeover of {number(longest)}, which looks like a stand-in "
                "for forbidden. If it is one, write x in its place."
            )
