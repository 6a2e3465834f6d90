"""What `verify` says."""

from collections.abc import Iterator
from typing import Any

from changeover._commands.solve import outline as solved
from changeover._commands.verify.plan_forms import Case
from changeover._commands.verify.result import Verdict
from changeover._core.errors import FAULTS_SHOWN
from changeover._core.modes import MODES
from changeover._core.result import Plan
from changeover._core.text import count, number, timed
from changeover._present import blocks
from changeover._present.outline import (
    Block,
    Cell,
    Figure,
    Headline,
    Lines,
    Orders,
    Report,
    Section,
    Table,
)
from changeover._present.summary import scope_words

_SERIES_SHOWN = 24
_HEADER = ("Mode", "Series", "Per series", "Best", "Gap", "The best is")


def describe(verdict: Verdict, case: Case | None = None) -> Report:
    """With the `case`, the terminal also hints at other ways to mean a typed plan."""
    rows, optimum = verdict.to_dict()["plans"], verdict.optimum
    unit, table = optimum.problem.unit, Table("Costs", _HEADER, list(map(_figures, rows)))
    scope = scope_words(optimum.problem, optimum.parts, optimum.constraints)
    held = "no claim was found false" if verdict.unconfirmed else "all that it states is true"
    fails = f"The {verdict._of} fails, with {count(len(verdict.faults), 'fault')}"
    if verdict._of == "certificate":
        held = f"proves all that it states for {scope}"
    judged = f"The {verdict._of} is valid, and {held}." if verdict.valid else f"{fails}."
    open_ = Lines(verdict.unconfirmed, "Neither confirmed nor refuted in the time:")
    costed = [row for row in rows if row["per_series"] is not None]
    better = [row for row in rows if row["excess"]]
    repeated = [row for row in better if MODES[row["mode"]].repeats] or better
    return Report(
        title=f"Check of a {verdict._of}",
        subtitle=": ".join(filter(None, (optimum.problem._origin, scope))),
        lead=[judged, *(_distance(row, unit) for row in costed)],
        cautions=[f"{count(len(open_.items), 'claim')} could not be checked in the time."]
        * bool(open_.items),
        headlines=[
            Headline(f"{whose} {row['mode']}", row[key], f"{unit or 'changeover'} per series")
            for row in costed
            for whose, key in (("This", "per_series"), (_best(row).capitalize(), "best"))
        ],
        brief=[
            f"Times in {unit}" * bool(unit and rows),
            *[table.without()] * bool(rows),
            *map(_better, better),
            *blocks.rules(optimum, FAULTS_SHOWN) * (verdict._of == "certificate"),
            open_,
            *blocks.listed(f"{fails}:", verdict.faults, FAULTS_SHOWN, ", listed by --json"),
            judged if verdict.valid else Lines(list(_hints(case)) if case else []),
        ],
        sections=lambda: [
            Section("Faults", [each for each in (Lines(verdict.faults), open_) if each.items]),
            Section("Rules", blocks.rules(optimum)),
            Section("Costs", [table] * bool(rows)),
            *(solved.shop_floor(optimum, _best_plan(repeated[0])) if repeated else []),
        ],
        chart=solved.describe(optimum).chart,
    )


def _best(row: dict[str, Any]) -> str:
    return "the best" if row["status"] == "optimal" else "the best found"


def _best_plan(row: dict[str, Any]) -> Plan:
    series = tuple(map(tuple, row["best_series"]))
    return Plan(mode=row["mode"], status=row["status"], per_series=row["best"], series=series)


def _distance(row: dict[str, Any], unit: str | None) -> str:
    mode = row["mode"]
    words = f"As a {mode} ({MODES[mode].meaning}), its changeovers take "
    words += f"{timed(row['per_series'], unit)} per series"
    if not row["excess"]:
        return f"{words}, which is {_best(row)}."
    saved = f"{timed(row['excess'], unit)} ({row['gap']:.1%})"
    return (
        f"{words}. {_best(row).capitalize()} takes {timed(row['best'], unit)}, and saves {saved}."
    )


def _better(row: dict[str, Any]) -> Block:
    rows = [[Orders([series])] for series in row["best_series"][:_SERIES_SHOWN]]
    title = f"A better {row['mode']} ({MODES[row['mode']].meaning}):"
    return Table(title, (), rows, "..." * (len(row["best_series"]) > _SERIES_SHOWN))


def _figures(row: dict[str, Any]) -> list[Cell]:
    gap = "-" if row["excess"] is None else number(row["excess"])
    if row["excess"]:
        gap += f" ({row['gap']:.1%})" if row["gap"] >= 0.001 else " (under 0.1%)"
    proof = {"optimal": "proved optimal", "infeasible": "proved impossible"}.get(row["status"])
    return [
        row["mode"],
        row["n_series"] or None,
        row["per_series"],
        row["best"],
        Figure(gap),
        proof or f"not proved: bound {number(row['bound'])}",
    ]


def _hints(case: Case) -> Iterator[str]:
    """A typed plan may be sound, and meant another way."""
    claim = case.claims[0]
    if claim.status or not claim.series or not all(claim.series):
        return
    made = {frozenset(series) for series in claim.series}
    if len(made) == 1 and made.pop() < set(case.programme.parts):
        yield "If the plan is for some of the parts, name them with --parts or --drop."
    if MODES[claim.mode].wraps and claim.series[-1][-1] != claim.series[0][0]:
        yield "If the series are made once and do not repeat, add --mode campaign."
