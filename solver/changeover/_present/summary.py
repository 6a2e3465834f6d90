"""A result in words and figures for people; the terminal and the reports say the same."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from changeover._core.gaps import meant
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result
from changeover._core.text import count, number

Chain = list[str | float]  # parts, with the changeover's time between each two

MEANINGS = {
    "path": "one series, made once",
    "tour": "the same series again and again",
    "cycle": "each series starts with the part that ended the last",
    "campaign": "a chain of series, made once",
}
STATUSES = {
    "optimal": "optimal",
    "feasible": "not proved",
    "infeasible": "proved impossible",
    "unknown": "stopped without a plan",
}
CHECKS = {
    "dp": "MILP and DP agree",
    "windows": "the DP improves no stretch",
    "none": "not checked",
}


@dataclass(frozen=True)
class Saving:
    """What the cycle saves in each series over a rival that takes `rival`; negative if it loses."""

    rival: float
    time: float

    @property
    def share(self) -> float:
        return float(meant(self.time) / meant(self.rival)) if self.rival else 0.0

    def __str__(self) -> str:
        return f"{number(abs(self.time))} ({abs(self.share):.1%})"


def savings(result: Result) -> tuple[Saving, Saving] | None:
    """The cycle against the tour, and against the m rotations of the tour, a cycle themselves."""
    tour, cycle = (plan.per_series if plan else None for plan in (result.tour, result.cycle))
    m = len(result.parts)
    if tour is None or cycle is None or m < 2:
        return None

    def against(rival: Fraction) -> Saving:
        saved = rival - meant(cycle)
        return Saving(float(rival), 0.0 if abs(saved) <= 1e-12 * rival else float(saved))

    return against(meant(tour)), against(meant(tour) * (m - 1) / m)


def saving_words(result: Result) -> list[str]:
    """Two sentences on the savings, or none if the result lacks the tour or the cycle."""
    if (both := savings(result)) is None:
        return []
    tour, rotations = both
    return [
        f"Against the tour, the cycle {_verdict(tour)}.",
        f"Against the tour's rotations, which take {number(rotations.rival)}, "
        f"it {_verdict(rotations)}.",
    ]


def _verdict(saving: Saving) -> str:
    if not saving.time:
        return "saves nothing"
    return f"{'saves' if saving.time > 0 else 'loses'} {saving} per series"


def status_words(plan: Plan) -> str:
    """The status, with what is known where it is not a proof."""
    if plan.status == "feasible":
        gap = plan.gap or 0
        share = f"{gap:.2%}" if gap >= 1e-4 else "under 0.01%"
        return f"not proved: bound {number(plan.bound)}, gap {share}"
    if plan.status == "unknown":
        return f"stopped without a plan: bound {number(plan.bound)}"
    return STATUSES[plan.status]


def timed(time: float | None, unit: str | None) -> str:
    """A time with its unit, if it has one."""
    return f"{number(time)} {unit}" if unit else number(time)


def scope_words(problem: Problem, parts: Sequence[str]) -> str:
    """Which parts were planned, and in what unit."""
    m, g = len(parts), len(problem.parts)
    planned = count(m, "part") if m == g else f"{m:,} of {count(g, 'part')}"
    return f"{planned}, times in {problem.unit}" if problem.unit else planned


def recommended(result: Result) -> Plan | None:
    """The campaign if one was asked for, else the cheaper way to repeat, else the path."""
    repeating = [plan for plan in (result.tour, result.cycle) if plan and plan.series]
    cheaper = min(repeating, key=lambda plan: plan.per_series or 0, default=None)
    return next((p for p in (result.campaign, cheaper, result.path) if p and p.series), None)


def steps(result: Result, plan: Plan) -> list[list[tuple[str, str, float]]]:
    """Each series' changeovers as from, to and time, with the first set-up or the tour's return."""
    at = {part: index for index, part in enumerate(result.problem.parts)}
    chains = [list(series) for series in plan.series]
    if chains and plan.mode == "tour" and len(chains[0]) > 1:
        chains[0].append(chains[0][0])
    set_for = result.constraints.get("set_for")
    if chains and plan.mode in ("path", "campaign") and set_for not in (None, chains[0][0]):
        chains[0].insert(0, str(set_for))
    times = result.problem.times
    return [[(a, b, float(times[at[a], at[b]])) for a, b in pairwise(chain)] for chain in chains]


def chains(result: Result, plan: Plan) -> list[Chain]:
    """Each series' parts and changeovers. A part that is only set up for stands in brackets."""
    laid = []
    for series, changes in zip(plan.series, steps(result, plan), strict=True):
        parts = list(series)
        if len(changes) == len(parts) and plan.mode == "tour":
            parts.append(f"({parts[0]})")
        elif len(changes) == len(parts):
            parts.insert(0, f"({changes[0][0]})")
        chain: Chain = [parts[0]]
        for (*_, time), part in zip(changes, parts[1:], strict=True):
            chain += [time, part]
        laid.append(chain)
    return laid


def series_costs(result: Result, plan: Plan) -> list[float]:
    """The changeover time of each series."""
    return [math.fsum(time for *_, time in changes) for changes in steps(result, plan)]
