"""A result in words and figures for people; the terminal and the reports say the same."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from changeover._core.gaps import meant
from changeover._core.modes import MODES
from changeover._core.options import RULES, flag
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result
from changeover._core.rules.given import rules_given
from changeover._core.text import count, number, timed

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
    "certificate": "certified",
}


@dataclass(frozen=True)
class Saving:
    """What a plan saves in each series over a rival that takes `rival`; negative if it loses."""

    rival: float
    time: float

    @property
    def share(self) -> float:
        return float(meant(self.time) / meant(self.rival)) if self.rival else 0.0

    def words(self, unit: str | None) -> str:
        if not self.time:
            return "saves nothing"
        share = f"{abs(self.share):.1%}" if abs(self.share) >= 0.001 else "under 0.1%"
        amount = timed(abs(self.time), unit) + f" ({share})" * bool(self.rival)
        return f"{'saves' if self.time > 0 else 'loses'} {amount}"


def savings(result: Result) -> list[Saving]:
    """The cycle against the tour, and against the m rotations of the tour, a cycle themselves.

    They are no rival where a rule or the number of series could forbid them, or today's order is.
    """
    tour, cycle = (plan.per_series if plan else None for plan in (result.tour, result.cycle))
    m = len(result.parts)
    if tour is None or cycle is None or m < 2:
        return []

    def against(rival: Fraction) -> Saving:
        saved = rival - meant(cycle)
        return Saving(float(rival), 0.0 if abs(saved) <= 1e-12 * rival else float(saved))

    barred = result.current or result.constraints.keys() & {*RULES, "series", "max_series"}
    return [against(meant(tour)), *[against(meant(tour) * (m - 1) / m)] * (not barred)]


def saving_words(result: Result) -> list[str]:
    """A sentence on each saving; none if the result lacks the tour or the cycle."""
    unit = result.problem.unit
    rivals = ("the tour, the cycle", "the tour's rotations, which take {}, it")
    return [
        f"Against {rival.format(timed(saving.rival, unit))} {saving.words(unit)}"
        f"{' per series' * bool(saving.time)}."
        for rival, saving in zip(rivals, savings(result), strict=False)
    ]


def status_words(plan: Plan) -> str:
    """The status, with what is known where it is not a proof."""
    if plan.status == "feasible":
        gap = plan.gap or 0
        share = f"{gap:.2%}" if gap >= 1e-4 else "under 0.01%"
        return f"not proved: bound {number(plan.bound)}, gap {share}"
    if plan.status == "unknown":
        return f"stopped without a plan: bound {number(plan.bound)}"
    return STATUSES[plan.status]


def scope_words(
    problem: Problem, parts: Sequence[str], given: Mapping[str, Any], named: bool = False
) -> str:
    """Which parts were planned, in what unit and under what conditions; `named` adds the file."""
    m, g = len(parts), len(problem.parts)
    facts = [count(m, "part") if m == g else f"{m:,} of {count(g, 'part')}"]
    facts += [f"times in {problem.unit}"] * bool(problem.unit)
    origin = [problem._origin] if named and problem._origin else []
    return ", ".join(origin + facts + conditions(given))


def conditions(given: Mapping[str, Any]) -> list[str]:
    """The constraints other than rules, as their flags."""
    return [f"{flag(name)} {value}" for name, value in given.items() if name not in RULES]


def rule_words(result: Result) -> list[str]:
    """A line for each rule."""
    given = {name: result.constraints[name] for name in RULES if name in result.constraints}
    return rules_given(result.parts, **given).sentences() if given else []


def reasons(result: Result) -> list[str]:
    """Why modes are impossible, where that is known."""
    modes: dict[str, list[str]] = {}
    for mode, plan in result.plans.items():
        if reason := plan.reason:
            modes.setdefault(reason, []).append(mode)
    return [
        f"There is no {' or '.join(filter(None, [', '.join(others), last]))}. {why}"
        for why, (*others, last) in modes.items()
    ]


def recommended(result: Result) -> Plan | None:
    """The campaign if one was asked for, else the cheaper way to repeat, else the path."""
    repeating = [plan for plan in (result.tour, result.cycle) if plan and plan.series]
    cheaper = min(repeating, key=lambda plan: plan.per_series or 0, default=None)
    return next((p for p in (result.campaign, cheaper, result.path) if p and p.series), None)


def steps(result: Result, plan: Plan) -> list[list[tuple[str, str, float]]]:
    """Each series' changeovers as from, to and time, with the first set-up or the tour's return."""
    at = {part: index for index, part in enumerate(result.problem.parts)}
    chains = [list(series) for series in plan.series]
    if chains and MODES[plan.mode].closes and len(chains[0]) > 1:
        chains[0].append(chains[0][0])
    set_for = result.constraints.get("set_for")
    if chains and MODES[plan.mode].has_ends and set_for not in (None, chains[0][0]):
        chains[0].insert(0, str(set_for))
    times = result.problem.times
    return [[(a, b, float(times[at[a], at[b]])) for a, b in pairwise(chain)] for chain in chains]


def series_costs(result: Result, plan: Plan) -> list[float]:
    """The changeover time of each series."""
    return [math.fsum(time for *_, time in changes) for changes in steps(result, plan)]
