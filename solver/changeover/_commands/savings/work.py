"""A matrix and options in, the changes that save most out."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

from changeover._commands.savings import OPTIONS
from changeover._commands.savings.changes import KINDS, attributes
from changeover._commands.savings.ranking import Ranking
from changeover._commands.savings.result import Row, Savings
from changeover._core.clock import Clock
from changeover._core.errors import InputError, notice
from changeover._core.exact import meant
from changeover._core.log import showing_log
from changeover._core.options import Options, RuleList
from changeover._core.options.declaration import check_values
from changeover._core.result import Plan, stats_of
from changeover._core.task import Task
from changeover._driver.programme import solve_programme
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._shell.progress import search_words


def savings(
    source: Source,
    *,
    by: str = "changeover",
    cut: float = 50,
    top: int = 10,
    mode: str = "cycle",
    parts: str | Iterable[object] | None = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: str | Iterable[object] | None = None,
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
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    log: bool = False,
    stats: bool = False,
    **reading: Unpack[Reading],
) -> Savings:
    """Rank the changeovers, attributes or parts by what the optimum gains from changing each alone.

    `source` and the rules are as for `solve`. At the time limit, or on Ctrl-C, the result holds the
    savings found so far.
    """
    given = {
        "by": by,
        "cut": cut,
        "top": top,
        "mode": mode,
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
        "start": start,
        "end": end,
        "series": series,
        "max_series": max_series,
        "campaign": campaign,
        "set_for": set_for,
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
    with showing_log(log):
        ranked = rank(source, given, reading, Clock.lasting(time_limit))
    return replace(ranked, _stats_asked=bool(stats))


def rank(
    source: Source,
    given: Mapping[str, Any],
    reading: Reading,
    clock: Clock,
    show: Callable[[str], None] = lambda _: None,
) -> Savings:
    """Solve as things are, then rank the changes. `given` has a value for each of `OPTIONS`.

    The first solve gets up to half of the time. `show` hears of the progress.
    """
    options, by = _options(given), given["by"]
    problem, programme = programme_asked(source, given, reading)
    if by == "attribute":
        attributes(problem)
    with clock.catching_ctrl_c():
        solved = solve_programme(
            problem, programme, options, clock.share(0.5), lambda state: show(search_words(state))
        )
        task, kept = Task.of(problem, programme, options), 1 - meant(float(given["cut"])) / 100
        changes = KINDS[by](problem, programme, options, task, kept)
        ranking = Ranking(changes, solved.plans[options.mode], given["top"], show)
        ranking.run(clock)
    base = ranking.base
    return Savings(
        by=by,
        cut=None if by == "part" else float(given["cut"]),
        status=ranking.status,
        interrupted=clock.interrupted,
        _solved=replace(solved, **{options.mode: base}),  # type: ignore[arg-type]
        _rows=tuple(_row(changes.names(at), ranking.plan(at), base) for at in ranking.rows),
        _left_out=ranking.left_out if base.series else None,
        stats=stats_of(clock),
    )


def _options(given: Mapping[str, Any]) -> Options:
    check_values(OPTIONS, given, only=("by", "cut", "top", "mode"))
    options = Options.among(given)
    if len(options.modes) > 1:
        raise InputError("--campaign needs --mode campaign: savings ranks for one mode at a time.")
    if given["by"] == "part" and given["cut"] != OPTIONS["cut"].default:
        notice("--cut was ignored: with --by part, a part leaves whole.")
    return options


def _row(names: tuple[str, ...], plan: Plan, base: Plan) -> Row:
    """A saving is proved only if the plans before and after the change both are."""
    status = plan.status if base.status == "optimal" else "feasible"
    return Row(names, replace(plan, status=status), float(_mean(base) - _mean(plan)))


def _mean(plan: Plan) -> Fraction:
    return meant(plan.changeover or 0) / plan.n_series
