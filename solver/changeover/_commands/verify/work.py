"""Cost and check a plan made elsewhere, and measure its distance from the optimum."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from changeover._commands.verify.certificate import is_certificate, judge_certificate
from changeover._commands.verify.check_claim import against_optimum, false_savings, recosted
from changeover._commands.verify.plan_forms import Case, understand
from changeover._commands.verify.result import Verdict
from changeover._core.clock import Clock
from changeover._core.errors import clipped
from changeover._core.files import PathLike
from changeover._core.options import Options, RuleList
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result
from changeover._core.task import Task
from changeover._core.text import count
from changeover._driver.progress import Progress
from changeover._read import Reading, Source
from changeover._read.inputs import check_streams
from changeover._read.lists.claims import Claim
from changeover._read.lists.plans import Given
from changeover._read.programme import open_matrix, settled

_MOST_FAULTS = 100


def verify(
    source: Source,
    plan: Given,
    *,
    plan_sheet: str | None = None,
    mode: str | None = None,
    parts: str | Iterable[object] | None = None,
    parts_from: PathLike | None = None,
    parts_sheet: str | None = None,
    drop: str | Iterable[object] | None = None,
    start: str | None = None,
    end: str | None = None,
    set_for: str | None = None,
    series: int | None = None,
    max_series: int | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> Verdict:
    """Check a plan against a matrix. A false claim raises nothing: it is in the verdict's `faults`.

    `plan` is the path of a saved result, a text file or a workbook; a `Result` or its dictionary;
    a `Plan`; a DataFrame with a column of parts; a list of series, or one series. A certificate,
    as a path or a dictionary, is checked without a solver.
    """
    if is_certificate(plan):
        return judge_certificate(source, plan, locals(), reading)
    clock = Clock.lasting(Options(time_limit=time_limit).time_limit)
    return judge(case_of(source, plan, locals(), **reading), clock)


def case_of(
    source: Source, plan: Given, given: Mapping[str, Any], **reading: Unpack[Reading]
) -> Case:
    """Read the matrix and the plan, either of which may explain a row that has no column."""
    check_streams(source, {**given, "plan": plan})
    drop, state = settled(given["drop"]), given["set_for"]
    # A saved result names its own parts and state, so what it makes is checked afterwards.
    unexplained = drop is None and state is None
    opened = open_matrix(source, reading, drop, [state], any_state=unexplained)
    parts = opened.chosen(given, encoding := reading.get("encoding"))
    drop = None if unexplained else opened.dropping(drop, parts)
    case = understand(opened.problem, plan, given, (parts, drop), encoding)
    opened.check(case.programme.parts)
    return case


def judge(case: Case, clock: Clock, progress: Progress | None = None) -> Verdict:
    """Check every claim. Only what is a plan, or claims that none exists, is worth a search."""
    from changeover._driver.programme import solve_programme  # a certificate needs no solver

    problem, programme = case.problem, case.programme
    options = [case.options(claim) for claim in case.claims]
    faults, unconfirmed = [], []
    given: dict[str, Plan] = {}
    found: dict[str, Any] = {}
    constraints: dict[str, Any] = {}
    for at, (claim, chosen) in enumerate(zip(case.claims, options, strict=True)):
        task = _task(problem, programme, chosen, claim)
        plan, false = recosted(claim, task, programme.parts)
        if plan:
            share = clock.share(1 / (len(options) - at))
            result = solve_programme(problem, programme, chosen, share, progress)
            given[claim.mode], found[claim.mode] = plan, result.plans[claim.mode]
            constraints |= result.constraints
            refuted, left_open = against_optimum(claim, plan, found[claim.mode], task)
            false += refuted
            unconfirmed += [f"{claim.mode.capitalize()}: {each}" for each in left_open]
        faults += [f"{claim.mode.capitalize()}: {each}" for each in false if not claim.optional]
    faults += false_savings(case, given)
    optimum = Result(
        problem=problem,
        parts=programme.parts,
        constraints=constraints,
        interrupted=clock.interrupted,
        **found,
    )
    return Verdict(
        faults=_bounded(faults), unconfirmed=tuple(unconfirmed), optimum=optimum, _given=given
    )


def _bounded(faults: list[str]) -> tuple[str, ...]:
    """A plan of the wrong matrix has a fault for every part of every series."""
    more = len(faults) - _MOST_FAULTS
    rest = [f"And {count(more, 'more fault')}."] if more > 0 else []
    return (*map(clipped, faults[:_MOST_FAULTS]), *rest)


def _task(problem: Problem, programme: Problem, options: Options, claim: Claim) -> Task:
    task = Task.of(problem, programme, options)
    if options.series:
        return task
    # A cycle that passes a joint twice never wins, but it can be run.
    most = options.max_series or max(task.lengths[-1], len(claim.series))
    return replace(task, lengths=range(task.lengths[0], most + 1))
