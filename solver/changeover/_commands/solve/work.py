"""The main job: a matrix and options in, a cross-checked result out."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from changeover._commands.solve.today import current_of
from changeover._core.clock import Clock
from changeover._core.files import PathLike, check_output
from changeover._core.log import showing_log
from changeover._core.options import Hook, Options, RuleList
from changeover._core.problem import Names
from changeover._core.result import Result
from changeover._driver.certify import Certifier
from changeover._driver.current import compared
from changeover._driver.programme import solve_programme
from changeover._driver.progress import Progress
from changeover._read import Reading, Source, programme_asked
from changeover._read.inputs import files_of
from changeover._read.lists.plans import Given


def solve(
    source: Source,
    *,
    mode: str = "all",
    parts: Names = None,
    parts_from: PathLike | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    series: int | None = None,
    max_series: int | None = None,
    campaign: int | None = None,
    set_for: str | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    current: Given | None = None,
    current_sheet: str | None = None,
    method: str = "milp",
    all_pairs: bool = False,
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int = 1,
    stage_one: Hook | None = None,
    stage_two: Hook | None = None,
    log: bool = False,
    stats: bool = False,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Result:
    """Find and prove the best path, tour and cycle.

    `source` is a `Problem`, a path, a DataFrame or an array. At the time limit, or on Ctrl-C, the
    result holds the best plans so far. `before` and `together` are lists of lists of parts.
    `current` is a plan in any form that `verify` takes.

    `stage_one` and `stage_two` are functions that add your own constraints. Each is called with
    every Pyomo model of its stage before that is solved, and either implies `method="two-stage"`.

    Raises `InputError` for bad input, and `CrossCheckError` if the search and the DP disagree.
    """
    options = Options(
        mode=mode,
        start=start,
        end=end,
        series=series,
        max_series=max_series,
        campaign=campaign,
        set_for=set_for,
        joint_time=joint_time,
        before=before,
        together=together,
        no_joint=no_joint,
        method=method,
        all_pairs=all_pairs,
        formulation=formulation,
        solver=solver,
        check=check,
        time_limit=time_limit,
        gap=gap,
        workers=workers,
        stage_one=stage_one,
        stage_two=stage_two,
    )
    given = {
        **vars(options),
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
        "current": current,
        "current_sheet": current_sheet,
        "certificate": certificate,
    }
    with showing_log(log):
        result = solve_asked(source, given, reading, Clock.lasting(time_limit))
    return replace(result, _stats_asked=bool(stats))


def solve_asked(
    source: Source,
    given: Mapping[str, Any],
    reading: Reading,
    clock: Clock,
    progress: Progress | None = None,
    show: Callable[[str], None] | None = None,
) -> Result:
    """The search starts from today's order, so that even a stopped one does no worse."""
    certifier = None
    if (path := given["certificate"]) is not None:
        certifier = Certifier(check_output(path, (".json", ".gz"), files_of(source, given)), show)
    problem, programme = programme_asked(source, given, reading)
    today = current_of(problem, programme, given, reading.get("encoding"))
    known = {today.mode: today.series} if today and not today.faults else {}
    result = solve_programme(
        problem, programme, Options.among(given), clock, progress, known, certifier
    )
    return compared(result, today)
