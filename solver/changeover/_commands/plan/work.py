"""Solve every product on every machine, under one clock."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from changeover._commands.plan import OPTIONS
from changeover._commands.plan.plant_file.plant import Job, Plant, read_plant
from changeover._commands.plan.plant_file.rules import with_common_rules
from changeover._commands.plan.plant_file.sources import notices_about
from changeover._commands.plan.result import PlantPlan
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError, InputError
from changeover._core.files import PathLike
from changeover._core.options import Options, RuleList
from changeover._core.options.declaration import check_values
from changeover._core.problem import MAX_PARTS, Problem, sub_programme
from changeover._core.result import Result
from changeover._driver.prepare import prepare
from changeover._driver.programme import solve_programme

# Hears which product and machine is being solved, and each mode's best cost and bound.
Progress = Callable[[str, Mapping[str, tuple[float, float]]], None]


def plan(
    file: PathLike,
    *,
    mode: str = "all",
    max_series: int | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
) -> PlantPlan:
    """Find the machine cycles, the capacity and the bottlenecks of the plant in a TOML file.

    Machines are planned one by one; the flow between them is not scheduled. `time_limit`
    covers the whole plant. Rules hold on every machine, for those of their parts that it makes.

    Raises `InputError` with every fault of the file, and `CrossCheckError` as `solve` does.
    """
    options = plant_options(locals())
    clock = Clock.lasting(time_limit)
    return plan_plant(read_plant(file), options, clock)


def plant_options(given: Mapping[str, Any]) -> Options:
    check_values(OPTIONS, given)
    return Options.among(given)


def plan_plant(
    plant: Plant, options: Options, clock: Clock, progress: Progress | None = None
) -> PlantPlan:
    """Products that need the same parts of a machine share one solve."""
    common, ruled = with_common_rules({job.machine: job.problem for job in plant.jobs}, options)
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
            try:
                with notices_about(job.place):
                    results[_key(job)] = solve_programme(
                        job.problem, programme, options, share, heard
                    )
            except CrossCheckError as error:
                raise CrossCheckError(f"{job.place}: {error}") from error
    solved = [results[_key(job)] for job in plant.jobs]
    return PlantPlan(plant, solved, clock.interrupted, _rules=common)


def _programmes(jobs: list[Job], options: Options) -> list[Problem]:
    """Refuse what any solve would, before the first begins."""
    programmes: list[Problem] = []
    places: dict[str, str] = {}
    for job in jobs:
        try:
            if len(job.batches) > MAX_PARTS:
                raise InputError(f"{len(job.batches):,} parts are more than {MAX_PARTS:,}.")
            programmes.append(sub_programme(job.problem, list(job.batches)))
            prepare(job.problem, programmes[-1], options)
        except InputError as error:
            for fault in error.faults:
                places.setdefault(fault, job.place)
    if places:
        raise InputError(*(f"{place}: {fault}" for fault, place in places.items()))
    return programmes


def _key(job: Job) -> tuple[str, ...]:
    return (job.machine, *job.batches)
