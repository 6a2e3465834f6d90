"""A result as lines for the terminal: the figures first, then the orders."""

import math
import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace

from changeover._core.options import flag
from changeover._core.result import Plan, Result
from changeover._core.text import count, number
from changeover._present.summary import CHECKS, MEANINGS, saving_words, status_words, steps
from changeover._shell import console

_SERIES_SHOWN = 24
_WIDTH = 100


def result_lines(result: Result) -> list[str]:
    """Everything that `solve` prints."""
    rows = [
        (
            mode,
            number(plan.per_series),
            str(plan.n_series or "-"),
            status_words(plan),
            CHECKS[plan.check],
        )
        for mode, plan in result.plans.items()
    ]
    lines = [_heading(result), ""]
    lines += console.table(("Mode", "Per series", "Series", "Status", "Check"), rows, "<>><<")
    if words := saving_words(result):
        lines += ["", *words]
    for plan in result.plans.values():
        if plan.series:
            lines += ["", f"{plan.mode.capitalize()}: {MEANINGS[plan.mode]}{_set_up(result, plan)}"]
            lines += _orders(result, plan)
    return lines


def _heading(result: Result) -> str:
    m, g = len(result.parts), len(result.problem.parts)
    facts = [count(m, "part") if m == g else f"{m:,} of {count(g, 'part')}"]
    if result.problem.unit:
        facts.append(f"times in {result.problem.unit}")
    facts += [f"{flag(name)} {value}" for name, value in result.constraints.items()]
    return "Changeover time for " + ", ".join(facts)


def _set_up(result: Result, plan: Plan) -> str:
    first = steps(result, replace(plan, series=plan.series[:1]))[0]
    if not first or first[0][0] == plan.series[0][0]:
        return ""
    return f", after a set-up of {number(first[0][2])} from {first[0][0]} (included)"


def _orders(result: Result, plan: Plan) -> list[str]:
    shown = replace(plan, series=plan.series[:_SERIES_SHOWN])
    costs = [number(math.fsum(time for *_, time in each)) for each in steps(result, shown)]
    return series_lines(plan, costs, _SERIES_SHOWN)


def series_lines(plan: Plan, times: Sequence[str], most: int) -> list[str]:
    """The first series of a plan, each after its time, and a count of the rest."""
    width = max(map(len, times))
    lines = []
    for series, time in zip(plan.series[:most], times, strict=False):
        closing = [f"({series[0]})"] if plan.mode == "tour" and len(series) > 1 else []
        lines += wrapped(f"  {time:>{width}}  ", [*series, *closing])
    if plan.n_series > most:
        lines.append(f"  ... and {plan.n_series - most:,} more series, listed by --json")
    return lines


def wrapped(lead: str, parts: Sequence[str]) -> list[str]:
    """One order after `lead`, broken between parts only."""
    width = min(shutil.get_terminal_size().columns, _WIDTH) if sys.stdout.isatty() else _WIDTH
    lines = [lead + parts[0]]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) + 3 < width:
            lines[-1] += f" > {part}"
        else:
            lines.append(f"{' ' * len(lead)}> {part}")
    return lines
