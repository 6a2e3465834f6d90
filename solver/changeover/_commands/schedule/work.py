"""The function `schedule`, and the work that it shares with the command.

It reads the line and the demand, has the horizon solved, and puts names, quantities and the plant's
own history beside the orders that come back.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from fractions import Fraction
from itertools import groupby
from typing import Any, Unpack

from changeover._commands.schedule import OPTIONS
from changeover._commands.schedule.result import Batch, History, Period, Schedule, changeover_of
from changeover._commands.schedule.solving import Solved, solve_horizon
from changeover._core.clock import Clock
from changeover._core.errors import Fault, InputError, notice
from changeover._core.horizon import Horizon
from changeover._core.log import showing_log
from changeover._core.options import Options, RuleList, flag
from changeover._core.options.declaration import check_values
from changeover._core.options.reading import Assignments
from changeover._core.problem import Problem, position
from changeover._core.result import stats_of
from changeover._core.task import Order
from changeover._core.text import count
from changeover._core.units import Duration
from changeover._driver.plans import against_rules, broken_rules
from changeover._driver.prepare import require_usable
from changeover._driver.programme import method_of, warn_of_stand_in
from changeover._driver.progress import Progress
from changeover._read import Reading, Source, stand_ins
from changeover._read.demand.periods import Asked, Demand, Lot, read_demand
from changeover._read.demand.rates import Pace
from changeover._read.programme import open_matrix


def schedule(
    line: Source,
    demand: object,
    *,
    repeat: bool = False,
    set_for: str | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    demand_sheet: str | None = None,
    demand_range: str | None = None,
    demand_where: Assignments = None,
    period_column: str | None = None,
    quantity_column: str | None = None,
    bucket: str | None = None,
    as_current: bool = False,
    rate: str | None = None,
    piece_time: str | None = None,
    capacity: float | str | None = None,
    method: str = "milp",
    formulation: str | None = None,
    solver: str | None = None,
    check: str = "auto",
    time_limit: float | None = None,
    gap: float | None = None,
    workers: int = 1,
    log: bool = False,
    stats: bool = False,
    **reading: Unpack[Reading],
) -> Schedule:
    """Find and prove the order of every period with the least changeover in all.

    `line` is anything that `solve` takes. `demand` is a path, a DataFrame, or a dictionary from
    each period's name to its parts, or to their quantities. At the time limit, or on Ctrl-C, the
    result holds the best schedule so far.

    Raises `InputError` for bad input, and `CrossCheckError` if the search and the DP disagree.
    """
    given = {
        "repeat": repeat,
        "set_for": set_for,
        "joint_time": joint_time,
        "before": before,
        "together": together,
        "no_joint": no_joint,
        "demand_sheet": demand_sheet,
        "demand_range": demand_range,
        "demand_where": demand_where,
        "period_column": period_column,
        "quantity_column": quantity_column,
        "bucket": bucket,
        "as_current": as_current,
        "rate": rate,
        "piece_time": piece_time,
        "capacity": capacity,
        "method": method,
        "formulation": formulation,
        "solver": solver,
        "check": check,
        "time_limit": time_limit,
        "gap": gap,
        "workers": workers,
    }
    with showing_log(log):
        result = schedule_asked(line, demand, given, reading, Clock.lasting(time_limit))
    return replace(result, _stats_asked=bool(stats))


def schedule_asked(
    line: Source,
    source: object,
    given: Mapping[str, Any],
    reading: Reading,
    clock: Clock,
    progress: Progress | None = None,
) -> Schedule:
    """Schedule the demand in `source` as the `given` options ask."""
    _check_options(line, source, given)
    options = Options.among(given)
    problem, demand = _read(line, source, given, reading)
    capacity = _capacity(given["capacity"], problem.unit, timed=_pace(given) is not None)
    busy = {name: lots for name, lots in demand.periods.items() if lots}
    lists = [(name, list(_by_part(lots))) for name, lots in busy.items()]
    horizon = Horizon.of(problem, lists, options, repeat=bool(given["repeat"]))
    require_usable(options, max(len(parts) for _, parts in lists))

    set_for = None
    if options.set_for is not None:
        set_for = problem.parts[position(problem.parts, options.set_for, flag("set_for"))]
    ran = _as_run(horizon, busy, set_for) if given["as_current"] else {}
    known = _orders(horizon, lists) if ran else []
    solved = solve_horizon(horizon, replace(options, set_for=set_for), clock, progress, known)
    planned = _as_planned(horizon, busy, solved, set_for)
    if solved.orders and (stand_in := stand_ins(problem)) is not None:
        warn_of_stand_in("schedule", horizon.steps(solved.orders).max(), stand_in)
    return Schedule(
        problem=problem,
        status=solved.status,
        periods=tuple(
            Period(
                name=name,
                parts=tuple(_by_part(lots)),
                batches=planned.get(name, ()),
                processing=_sum([lot.processing for lot in lots]) if _pace(given) else None,
                capacity=capacity,
                current=ran.get(name, ()) if ran else None,
            )
            for name, lots in demand.periods.items()
        ),
        changeover=solved.changeover,
        bound=solved.bound,
        check=solved.check,
        constraints=_constraints(horizon, set_for),
        reason=solved.reason,
        current=_history(horizon, ran) if ran else None,
        interrupted=clock.interrupted,
        stats=stats_of(clock),
        _demand_origin=demand.origin,
        _method=method_of(options),
    )


def _check_options(line: object, demand: object, given: Mapping[str, Any]) -> None:
    """Refuse values and combinations that no input could make right."""
    check_values(OPTIONS, given)
    faults = []
    if given["repeat"] and given["set_for"] is not None:
        cause = f"with {flag('repeat')} the first period follows the last, and needs no set-up."
        faults.append(Fault(cause, flag("set_for"), suggestion="Keep one of the two."))
    if given["rate"] is not None and given["piece_time"] is not None:
        cause = f"it says the same as {flag('rate')}."
        faults.append(Fault(cause, flag("piece_time"), suggestion="Keep one of the two."))
    if all(isinstance(each, str) and each == "-" for each in (line, demand)):
        faults.append(Fault("Only one of the line and the demand can come from standard input."))
    if faults:
        raise InputError(*faults)


def _read(
    line: Source, source: object, given: Mapping[str, Any], reading: Reading
) -> tuple[Problem, Demand]:
    """Read both inputs. The encoding and the decimal mark, if given, hold for both."""
    opened = open_matrix(line, reading, states=[given["set_for"]], joint_time=given["joint_time"])
    asked = Asked(
        **{each.name: given[each.name] for each in fields(Asked) if each.name in OPTIONS},
        pace=_pace(given),
        encoding=reading.get("encoding"),
        decimal=reading.get("decimal"),
    )
    demand = read_demand(source, opened.problem, asked)
    opened.check({lot.part for lots in demand.periods.values() for lot in lots})
    return opened.problem, demand


def _pace(given: Mapping[str, Any]) -> Pace | None:
    named = [name for name in ("rate", "piece_time") if given[name] is not None]
    return Pace(named[0], str(given[named[0]])) if named else None


def _capacity(given: float | str | None, unit: str | None, *, timed: bool) -> float | None:
    """--capacity in the problem's unit. `timed` tells whether processing times are known."""
    if given is None:
        return None
    duration = Duration.read(given)
    if duration is None or not duration.value:
        cause = f'{given!r} is no time above 0, such as 7200 or "120 h".'
        raise InputError(Fault(cause, flag("capacity"), option="capacity"))
    if not timed:
        notice(
            f"Without {flag('rate')} or {flag('piece_time')}, only the changeovers count "
            f"against {flag('capacity')}."
        )
    return duration.in_unit(unit, flag("capacity"))


def _constraints(horizon: Horizon, set_for: str | None) -> dict[str, Any]:
    """All that the schedule is optimal under."""
    options = {
        "repeat": horizon.repeat or None,
        "set_for": set_for,
        "joint_time": horizon.joint_time,
    }
    given = {name: value for name, value in options.items() if value is not None}
    return given | horizon.stated.to_dict()


def _by_part(lots: Sequence[Lot]) -> dict[str, list[Lot]]:
    """The lots that make up each part's batch, with the parts in the order of their first lots."""
    grouped: dict[str, list[Lot]] = {}
    for lot in lots:
        grouped.setdefault(lot.part, []).append(lot)
    return grouped


def _sum(numbers: Sequence[Fraction | None]) -> float | None:
    """Their sum, unless one is not known."""
    known = [number for number in numbers if number is not None]
    return float(sum(known)) if len(known) == len(numbers) else None


def _orders(horizon: Horizon, lists: Sequence[tuple[str, Sequence[str]]]) -> list[Order]:
    """These lists as a schedule to start from; [] unless it is a valid one."""
    pairs = zip(horizon.periods, lists, strict=True)
    orders = [period.task.numbered([parts])[0] for period, (_, parts) in pairs]
    breaks_rule = any(
        broken_rules(period.task, [order])
        for period, order in zip(horizon.periods, orders, strict=True)
    )
    return [] if breaks_rule or horizon.steps(orders).max() == math.inf else orders


def _as_planned(
    horizon: Horizon, busy: Mapping[str, Sequence[Lot]], solved: Solved, set_for: str | None
) -> dict[str, tuple[Batch, ...]]:
    """Each period's batches in the order that was found: one for each part."""
    if not solved.orders:
        return {}
    runs = []
    for run, lots in zip(horizon.runs(solved.orders), busy.values(), strict=True):
        lots_of = _by_part(lots)
        runs.append([lots_of[horizon.parts[part]] for part in run])
    return _batches(horizon, runs, set_for)


def _as_run(
    horizon: Horizon, busy: Mapping[str, Sequence[Lot]], set_for: str | None
) -> dict[str, tuple[Batch, ...]]:
    """Each period's batches as the rows have them. Adjacent rows of one part are one batch."""
    runs = [
        [list(same) for _, same in groupby(lots, key=lambda lot: lot.part)]
        for lots in busy.values()
    ]
    if repeats := sum(map(len, runs)) - horizon.n_batches:
        notice(
            f"The machine came back {count(repeats, 'time')} to a part that it had already made in "
            "that period. The schedule makes each part once, which is part of its saving."
        )
    return _batches(horizon, runs, set_for)


def _batches(
    horizon: Horizon, runs: Sequence[Sequence[Sequence[Lot]]], set_for: str | None
) -> dict[str, tuple[Batch, ...]]:
    """Cost the periods from the input. `runs` has the lots of each batch of each period."""
    number = {part: at for at, part in enumerate(horizon.parts)}
    times = horizon.times_before([[number[lots[0].part] for lots in run] for run in runs])
    previous = runs[-1][-1][0].part if horizon.repeat else set_for
    periods = {}
    for name, run, before in zip(horizon.names, runs, times, strict=True):
        batches = []
        for lots, time in zip(run, before.tolist(), strict=True):
            batch = Batch(
                part=lots[0].part,
                previous=previous,
                changeover=time if time < math.inf else None,
                quantity=_sum([lot.quantity for lot in lots]),
                processing=_sum([lot.processing for lot in lots]),
            )
            batches.append(batch)
            previous = batch.part
        periods[name] = tuple(batches)
    return periods


def _history(horizon: Horizon, ran: Mapping[str, Sequence[Batch]]) -> History:
    """What the order that was run has cost, and where it is no valid schedule."""
    return History(
        changeover=changeover_of(batch for batches in ran.values() for batch in batches),
        faults=tuple(_faults_of_history(horizon, ran)),
    )


def _faults_of_history(horizon: Horizon, ran: Mapping[str, Sequence[Batch]]) -> Iterator[str]:
    for period, (name, batches) in zip(horizon.periods, ran.items(), strict=True):
        for batch in batches:
            if batch.changeover is None and batch.previous == batch.part:
                yield f"Period {name!r} goes on with {batch.part!r}, which may not be a joint."
            elif batch.changeover is None:
                step = f"from {batch.previous!r} to {batch.part!r}"
                yield f"Period {name!r} changes over {step}, which is forbidden."
        for deed, rule in against_rules(period.task.stated, [batch.part for batch in batches]):
            yield f"Period {name!r} {deed}, against the rule: {rule.sentences()[0]}."
