"""The main job: a matrix and options in, a cross-checked result out."""

from collections.abc import Iterable
from typing import Unpack

from changeover._core.clock import Clock
from changeover._core.options import Options
from changeover._core.result import Result
from changeover._driver.programme import solve_programme
from changeover._read import Reading, Source, check_keywords, read_programme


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
