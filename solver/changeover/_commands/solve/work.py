"""The function `solve`, and the work that it shares with the command.

It reads the matrix and the order used today, and hands them to the driver.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Unpack

from changeover._core.clock import Clock
from changeover._core.errors import InputError, notice
from changeover._core.files import PathLike, check_output
from changeover._core.log import showing_log
from changeover._core.modes import MODES
from changeover._core.options import Hook, Options, RuleList, flag
from changeover._core.problem import Names, Problem
from changeover._core.result import Current, Result
from changeover._core.rules.stated import listed
from changeover._driver.certify import Certifier
from changeover._driver.known import compared, todays_order
from changeover._driver.programme import solve_programme
from changeover._driver.progress import Progress
from changeover._read import Reading, Source, programme_asked
from changeover._read.files.content import naming
from changeover._read.lists.claims import Claim
from changeover._read.lists.lines import Typed
from changeover._read.lists.plans import Given, read_plan, require_known
from changeover._read.programme import files_of

_LIKELIEST = ("tour", "cycle", "path", "campaign")  # to be run today, of a saved result's plans


def solve(
    source: Source,
    *,
    mode: str = "all",
    parts: Names = None,
    parts_from: Given | None = None,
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
    """Solve as the `given` options ask. `progress` and `show` draw the status line.

    The search starts from today's order, so that even a stopped one does no worse.
    """
    certifier = None
    if (path := given["certificate"]) is not None:
        certifier = Certifier(check_output(path, (".json", ".gz"), files_of(source, given)), show)
    problem, programme = programme_asked(source, given, reading)
    today = _todays_order(problem, programme, given, reading.get("encoding"))
    known = {today.mode: today.series} if today and not today.faults else {}
    result = solve_programme(
        problem, programme, Options.among(given), clock, progress, known, certifier
    )
    return compared(result, today)


def _todays_order(
    problem: Problem, programme: Problem, given: Mapping[str, Any], encoding: str | None
) -> Current | None:
    """Read and cost `--current`. A name that is no part is bad input, and stops the solve."""
    plan, sheet, options = given["current"], given["current_sheet"], Options.among(given)
    if plan is None:
        if sheet is not None:
            raise InputError(f"{flag('current_sheet')} needs {flag('current')}.")
        return None
    found = read_plan(plan, problem.parts, sheet, "--current-sheet", encoding)
    typed = found if isinstance(found, Typed) else _likeliest_plan(found.claims, options.modes)
    with naming(plan):
        require_known(typed.series, problem.parts, typed.places)
    series, made = typed.opened, set(programme.parts)
    listed_parts = dict.fromkeys(part for names in series for part in names)
    if skipped := [part for part in listed_parts if part not in made]:
        notice(f"--current: today's order skips the parts that are not made: {listed(skipped)}.")
        series = [[part for part in names if part in made] for names in series]
    return todays_order(problem, programme, options, _mode_run(typed, options), series)


def _likeliest_plan(claims: Sequence[Claim], asked: tuple[str, ...]) -> Typed:
    """Which plan of a saved result is run today: one of a mode that is asked for, if any."""
    claims = [claim for claim in claims if claim.series]
    if not claims:
        raise InputError("--current: this result holds no series.")
    claim = min(claims, key=lambda claim: (claim.mode not in asked, _LIKELIEST.index(claim.mode)))
    if len(claims) > 1:
        notice(f"--current: of the result's plans, the {claim.mode} was taken.")
    return Typed(claim.series)


def _mode_run(typed: Typed, options: Options) -> str:
    """The mode of today's order. It is taken to repeat, unless all that is asked for runs once."""
    series, repeats = typed.series, any(MODES[mode].repeats for mode in options.modes)
    if len(series) == 1:
        return "tour" if repeats or "path" not in options.modes else "path"
    is_chain = options.campaign == len(series) and series[-1][-1:] != series[0][:1]
    return "cycle" if repeats and not is_chain else "campaign"
