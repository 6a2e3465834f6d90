"""The table: a row for each scenario, draw and mode, beside what the base plan would cost."""

from collections.abc import Iterator, Mapping
from typing import Any

from changeover._commands.run.jobs.job import Job
from changeover._commands.run.jobs.record import Failure, Record
from changeover._commands.run.jobs.worker import failure
from changeover._commands.run.scenario_file.case import Case
from changeover._core.errors import CrossCheckError
from changeover._core.result import Plan
from changeover._core.text import order
from changeover._driver.known import no_dearer
from changeover._read import unit_factor

Row = dict[str, Any]
Outcome = Record | Failure | None  # None: not solved yet

COLUMNS = {
    "scenario": "str",
    "draw": "int64",
    "mode": "str",
    "status": "str",
    "per_series": "float64",
    "bound": "float64",
    "changeover": "float64",
    "n_series": "Int64",
    "check": "str",
    "base_status": "str",
    "base_per_series": "float64",
    "change": "float64",
    "base_plan": "str",
    "base_plan_per_series": "float64",
    "regret": "float64",
    "unit": "str",
    "series": "str",
    "note": "str",
    "run": "str",
}
_SAME = 1e-12  # relative; sums of the same times in another order differ by less


def rows_of(case: Case, draw: int, job: Job, outcome: Outcome, base: Outcome) -> Iterator[Row]:
    own, theirs = plans_of(outcome), plans_of(base)
    base_case = case.base or case
    units = base_case.source.unit, case.source.unit
    factor = 1 if units[0] == units[1] or None in units else unit_factor(*units)
    for mode in job.options.modes:
        row: Row = dict.fromkeys(COLUMNS)
        row |= {"scenario": case.name, "draw": draw, "mode": mode, "unit": units[1], "run": job.key}
        row |= {f"sweep_{key}": value for key, value in case.swept.items()}
        known = None
        if not isinstance(base, Record):
            row["base_status"] = "error" if base else "pending"
        elif base_plan := theirs.get(mode):
            row["base_status"] = base_plan.status
            if base_plan.per_series is not None and factor:
                row["base_per_series"] = base_plan.per_series * factor
            if base_plan.series:
                known = job.priced(mode, base_plan.series)
                row["base_plan_per_series"] = known and known.per_series
                row["base_plan"] = "undecided" if known else "invalid"
        if not isinstance(outcome, Record):
            yield row | (_failed(outcome) if outcome else {"status": "pending"})
            continue
        try:  # a stored run may have started from another base
            plan = no_dearer(own[mode], known)
        except CrossCheckError as error:
            yield row | _failed(failure(error))
        else:
            yield (
                row
                | _answer(plan, row)
                | {"note": " ".join(filter(None, [plan.reason, *outcome.notices])) or None}
            )


def plans_of(outcome: Outcome) -> Mapping[str, Plan]:
    return {plan.mode: plan for plan in outcome.plans} if isinstance(outcome, Record) else {}


def _answer(plan: Plan, row: Row) -> Row:
    answer: Row = {
        name: getattr(plan, name)
        for name in ("status", "per_series", "bound", "changeover", "n_series", "check")
    }
    if plan.per_series is None:
        return answer
    answer["series"] = " | ".join(map(order, plan.series))
    if row["base_per_series"] is not None:
        answer["change"] = difference(plan.per_series, row["base_per_series"])
    if (cost := row["base_plan_per_series"]) is not None:
        regret = max(0.0, difference(cost, plan.per_series))
        if plan.status == "optimal":
            answer |= {"regret": regret, "base_plan": "beaten" if regret else "optimal"}
        elif regret:
            answer["base_plan"] = "beaten"
    return answer


def _failed(why: Failure) -> Row:
    return {"status": "error", "check": "failed" if why.cross_check else None, "note": why.message}


def difference(time: float, other: float) -> float:
    """Without the digits that only the subtraction made up."""
    return 0.0 if abs(time - other) <= _SAME * max(time, other) else float(f"{time - other:.12g}")
