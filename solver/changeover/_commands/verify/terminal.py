"""A verdict as lines for the terminal."""

from collections.abc import Iterator
from typing import Any

from changeover._commands.solve.terminal import wrapped
from changeover._commands.verify.plan_forms import Case
from changeover._commands.verify.result import Verdict
from changeover._core.errors import FAULTS_SHOWN
from changeover._core.text import count, number
from changeover._present.summary import MEANINGS
from changeover._shell import console

_SERIES_SHOWN = 24
_HEADER = ("Mode", "Series", "Per series", "Best", "Gap", "The best is")


def verdict_lines(verdict: Verdict, case: Case) -> list[str]:
    """The costs, then better plans, then the verdict."""
    rows, unit = verdict.to_dict()["plans"], case.problem.unit
    lines = []
    if rows:
        lines += [f"Times in {unit}", ""] * bool(unit)
        lines += [*console.table(_HEADER, map(_figures, rows), "<>>>><"), ""]
    for row in rows:
        if row["excess"]:
            lines.append(f"A better {row['mode']} ({MEANINGS[row['mode']]}):")
            for series in row["best_series"][:_SERIES_SHOWN]:
                lines += wrapped("  ", series)
            lines += ["  ..."] * (len(row["best_series"]) > _SERIES_SHOWN) + [""]
    if verdict.unconfirmed:
        lines += ["Neither confirmed nor refuted in the time:"]
        lines += [*(f"  - {claim}" for claim in verdict.unconfirmed), ""]
    if verdict.valid:
        held = "no claim was found false" if verdict.unconfirmed else "all that it states is true"
        return [*lines, f"The plan is valid, and {held}."]
    lines.append(f"The plan fails, with {count(len(verdict.faults), 'fault')}:")
    lines += [f"  - {fault}" for fault in verdict.faults[:FAULTS_SHOWN]]
    if (more := len(verdict.faults) - FAULTS_SHOWN) > 0:
        lines.append(f"  ... and {more:,} more, listed by --json")
    return [*lines, *_hints(case)]


def _figures(row: dict[str, Any]) -> list[str]:
    gap = "-" if row["excess"] is None else number(row["excess"])
    if row["excess"]:
        gap += f" ({row['gap']:.1%})" if row["gap"] >= 0.001 else " (under 0.1%)"
    proof = {"optimal": "proved optimal", "infeasible": "proved impossible"}.get(row["status"])
    return [
        row["mode"],
        str(row["n_series"] or "-"),
        number(row["per_series"]),
        number(row["best"]),
        gap,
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
    if claim.mode == "cycle" and claim.series[-1][-1] != claim.series[0][0]:
        yield "If the series are made once and do not repeat, add --mode campaign."
