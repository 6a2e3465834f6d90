"""The function `verify`: cost and check a plan made elsewhere, and hold it against the optimum."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from changeover._commands.verify.certificate import file_holds, is_certificate, judge_certificate
from changeover._commands.verify.claims import (
    Case,
    against_optimum,
    false_savings,
    other_meanings,
    recosted,
    understand,
)
from changeover._commands.verify.result import Verdict
from changeover._core.clock import Clock
from changeover._core.errors import clipped
from changeover._core.log import showing_log
from changeover._core.options import DIAGONAL, Options, RuleList
from changeover._core.problem import Names
from changeover._core.result import Plan, Result, stats_of
from changeover._core.text import count
from changeover._driver.progress import Progress
from changeover._read import Reading, Source
from changeover._read.lists.plans import Given
from changeover._read.programme import check_streams, open_matrix, settled

_MOST_FAULTS = 100  # a plan for the wrong matrix has one for every part of every series


def verify(
    source: Source,
    plan: Given,
    *,
    plan_sheet: str | None = None,
    mode: str | None = None,
    parts: Names = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    set_for: str | None = None,
    series: int | None = None,
    max_series: int | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    time_limit: float | None = None,
    gap: float | None = None,
    log: bool = False,
    stats: bool = False,
    **reading: Unpack[Reading],
) -> Verdict:
    """Check a plan against a matrix. A false claim raises nothing: it is in the verdict's `faults`.

    `plan` is the path of a saved result, a text file or a workbook; a `Result` or its dictionary;
    a `Plan`; a DataFrame with a column of parts; a list of series, or one series. A certificate,
    as a path or a dictionary, is checked without a solver.
    """
    given = {
        "plan_sheet": plan_sheet,
        "mode": mode,
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
        "start": start,
        "end": end,
        "set_for": set_for,
        "series": series,
        "max_series": max_series,
        "joint_time": joint_time,
        "before": before,
        "together": together,
        "no_joint": no_joint,
        "time_limit": time_limit,
        "gap": gap,
    }
    clock = Clock.lasting(Options(time_limit=time_limit).time_limit)
    with showing_log(log):
        verdict = verify_asked(source, plan, given, reading, clock)
    return replace(verdict, optimum=replace(verdict.optimum, _stats_asked=bool(stats)))


def verify_asked(
    source: Source,
    plan: Given,
    given: Mapping[str, Any],
    reading: Reading,
    clock: Clock,
    progress: Progress | None = None,
    show: Callable[[str], None] | None = None,
) -> Verdict:
    """Verify as the `given` options ask. `progress` and `show` draw the status line."""
    if is_certificate(plan):
        return judge_certificate(source, plan, given, reading, clock, show)
    gap = Options(gap=given["gap"]).gap
    return _judge(_case_of(source, plan, given, reading), gap, clock, progress)


def _case_of(source: Source, plan: Given, given: Mapping[str, Any], reading: Reading) -> Case:
    """Read the matrix and the plan, either of which may explain a row that has no column."""
    check_streams(source, {**given, "plan": plan})
    drop, state = settled(given["drop"]), given["set_for"]
    # A saved result names its own parts and state, so what it makes is checked afterwards.
    unexplained = drop is None and state is None
    joint_time = DIAGONAL if _saved_with_diagonal(plan) else given["joint_time"]
    opened = open_matrix(
        source, reading, drop, [state], any_state=unexplained, joint_time=joint_time
    )
    encoding = reading.get("encoding")
    parts = opened.chosen(given, encoding)
    drop = None if unexplained else opened.dropping(drop, parts)
    case = understand(opened.problem, plan, given, parts=parts, drop=drop, encoding=encoding)
    opened.check(case.programme.parts)
    return case


def _saved_with_diagonal(plan: Given) -> bool:
    """Whether the plan is a result that uses the diagonal, which the reader must know before."""
    if isinstance(plan, Result):
        return plan.constraints.get("joint_time") == DIAGONAL
    if isinstance(plan, Mapping) and isinstance(constraints := plan.get("constraints"), Mapping):
        return constraints.get("joint_time") == DIAGONAL
    return file_holds(plan, rb'"joint_time"\s*:\s*"diagonal"')


def _judge(case: Case, gap: float | None, clock: Clock, progress: Progress | None) -> Verdict:
    """Check every claim. Only what is a plan, or claims that none exists, is worth a search."""
    from changeover._driver.programme import solve_programme  # a certificate needs no solver

    problem, programme = case.problem, case.programme
    tasks = [case.task(claim) for claim in case.claims]  # bad terms are told before any search
    faults, unconfirmed = [], []
    given: dict[str, Plan] = {}
    found: dict[str, Any] = {}
    constraints: dict[str, Any] = {}
    for at, (claim, task) in enumerate(zip(case.claims, tasks, strict=True)):
        mode, (plan, false) = claim.mode, recosted(claim, task)
        if plan:
            options, share = replace(case.options(claim), gap=gap), 1 / (len(tasks) - at)
            result = solve_programme(problem, programme, options, clock.share(share), progress)
            given[mode], found[mode] = plan, result.plans[mode]
            constraints |= result.constraints
            findings = against_optimum(
                claim, plan, found[mode], task, own_constraints="own" in case.terms
            )
            false += findings.false
            unconfirmed += [f"{mode.capitalize()}: {each}" for each in findings.left_open]
        if not claim.optional:
            faults += [f"{mode.capitalize()}: {each}" for each in false]
    faults += false_savings(case, given)
    optimum = Result(
        problem=problem,
        parts=programme.parts,
        constraints=constraints,
        interrupted=clock.interrupted,
        stats=stats_of(clock),
        **found,
    )
    return Verdict(
        faults=_first_of(faults),
        unconfirmed=tuple(unconfirmed),
        optimum=optimum,
        _given=given,
        _hints=tuple(other_meanings(case)) if faults else (),
    )


def _first_of(faults: list[str]) -> tuple[str, ...]:
    """The first faults, and a count of the rest."""
    more = len(faults) - _MOST_FAULTS
    rest = [f"And {count(more, 'more fault')}."] if more > 0 else []
    return (*map(clipped, faults[:_MOST_FAULTS]), *rest)
