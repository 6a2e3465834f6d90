"""Solve every product on every machine, under one clock."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from changeover._commands.plan import OPTIONS
from changeover._commands.plan.machine_cycle import Job, Plant
from changeover._commands.plan.plant_file import read_plant
from changeover._commands.plan.result import PlantPlan
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError, Fault, InputError, faults_of
from changeover._core.files import PathLike
from changeover._core.log import LOGGER, showing_log
from changeover._core.options import Options, RuleList
from changeover._core.options.declaration import check_values
from changeover._core.problem import MAX_PARTS, Problem, folded, sub_programme
from changeover._core.result import Result, stats_of
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._driver.prepare import prepare
from changeover._driver.programme import solve_programme
from changeover._read.toml_file import notices_about

# Hears which product and machine is being solved, and each mode's best cost and bound.
Progress = Callable[[str, Mapping[str, tuple[float, float]]], None]


def plan(
    file: PathLike,
    *,
    mode: str = "all",
    max_series: int | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    log: bool = False,
    stats: bool = False,
) -> PlantPlan:
    """Find the machine cycles, the capacity and the bottlenecks of the plant in a TOML file.

    Machines are planned one by one; the flow between them is not scheduled. `time_limit`
    covers the whole plant. Rules hold on every machine, for those of their parts that it makes.

    Raises `InputError` with every fault of the file, and `CrossCheckError` as `solve` does.
    """
    given = {
        "mode": mode,
        "max_series": max_series,
        "joint_time": joint_time,
        "before": before,
        "together": together,
        "no_joint": no_joint,
        "method": method,
        "formulation": formulation,
        "solver": solver,
        "check": check,
        "time_limit": time_limit,
        "gap": gap,
    }
    check_values(OPTIONS, given)
    clock = Clock.lasting(time_limit)
    with showing_log(log):
        planned = plan_plant(*plant_asked(file, given), clock)
    planned._stats_asked = bool(stats)
    return planned


def plant_asked(file: PathLike, given: Mapping[str, Any]) -> tuple[Plant, Options]:
    """The plant and the checked options. The file's `gap` counts unless one is given."""
    options = Options.among(given)
    plant = read_plant(file, options.joint_time)
    return plant, replace(options, gap=plant.gap) if given["gap"] is None else options


def plan_plant(
    plant: Plant, options: Options, clock: Clock, progress: Progress | None = None
) -> PlantPlan:
    """Solve every job. Products that need the same parts of a machine share one solve."""
    common, ruled = _with_common_rules({job.machine: job.problem for job in plant.jobs}, options)
    options = replace(options, before=None, together=None, no_joint=None)
    distinct = {_key(job): replace(job, problem=ruled[job.machine]) for job in plant.jobs}
    # Small ones first: the time that they leave goes to the large.
    jobs = sorted(distinct.values(), key=lambda job: len(job.batches))
    programmes = _programmes(jobs, options)
    results: dict[tuple[str, ...], Result] = {}
    with clock.catching_ctrl_c():
        for done, (job, programme) in enumerate(zip(jobs, programmes, strict=True)):
            share = clock.share(1 / (len(jobs) - done))
            heard = partial(progress, job.place) if progress else None
            if heard:
                heard({})
            LOGGER.info("Solving %s", job.place)
            try:
                with notices_about(job.place):
                    results[_key(job)] = solve_programme(
                        job.problem, programme, options, share, heard
                    )
            except CrossCheckError as error:
                raise CrossCheckError(f"{job.place}: {error}") from error
    solved = [results[_key(job)] for job in plant.jobs]
    return PlantPlan(plant, solved, clock.interrupted, _rules=common, _stats=stats_of(clock))


def _with_common_rules(
    problems: Mapping[str, Problem], options: Options
) -> tuple[Rules, dict[str, Problem]]:
    """The options' rules, and each machine's problem with what they imply for its parts."""
    everywhere = list(dict.fromkeys(part for each in problems.values() for part in each.parts))

    def spelt_as(own: tuple[str, ...]) -> Rules:
        seen = set(map(folded, own))
        others = (part for part in everywhere if folded(part) not in seen)
        return rules_given([*own, *others], **options.rules)

    ruled = {
        machine: replace(each, _rules=(each._rules + spelt_as(each.parts)).among(each.parts))
        for machine, each in problems.items()
    }
    return spelt_as(next(iter(problems.values())).parts), ruled


def _programmes(jobs: list[Job], options: Options) -> list[Problem]:
    """Each job's parts. What any solve would refuse is refused now, and each fault only once."""
    programmes: list[Problem] = []
    places: dict[Fault, str] = {}
    for job in jobs:
        try:
            if len(job.batches) > MAX_PARTS:
                raise InputError(f"{len(job.batches):,} parts are more than {MAX_PARTS:,}.")
            programmes.append(sub_programme(job.problem, list(job.batches)))
            prepare(job.problem, programmes[-1], options)
        except InputError as error:
            for fault in faults_of(error):
                places.setdefault(fault, job.place)
    if places:
        raise InputError(*(fault.within(place) for fault, place in places.items()))
    return programmes


def _key(job: Job) -> tuple[str, ...]:
    """Jobs with the same key have the same best orders."""
    return (job.machine, *job.batches)
