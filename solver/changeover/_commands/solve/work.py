"""The main job: a matrix and options in, a cross-checked result out."""

from collections.abc import Iterable
from typing import Unpack

from changeover._core.clock import Clock
from changeover._core.options import Options, RuleList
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
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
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

    `source` is a `Problem`, a path, a DataFrame or an array. At the time limit, or on Ctrl-C, the
    result holds the best plans so far. `before` and `together` are lists of lists of parts.

    Raises `InputError` for bad input, and `CrossCheckError` if the MILP and the DP disagree.
    """
    check_keywords(solve, reading)
    options = Options.among(locals())
    clock = Clock.lasting(time_limit)
    problem, programme = read_programme(source, parts, drop, reading, set_for)
    return solve_programme(problem, programme, options, clock)
