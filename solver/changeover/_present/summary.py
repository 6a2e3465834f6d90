"""What several commands say alike about a result: its status, its saving, and which plan to run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Protocol

from changeover._core.exact import meant
from changeover._core.options import RULES, flag
from changeover._core.problem import Problem
from changeover._core.result import Plan, Result
from changeover._core.rules.given import rules_given
from changeover._core.text import count, in_hours, joined, number, percent, timed

STATUSES = {
    "optimal": "optimal",
    "feasible": "not proved",
    "infeasible": "proved impossible",
    "unknown": "stopped without a plan",
}
CHECKS = {
    "dp": "the DP agrees",
    "windows": "spot-checked",
    "none": "not checked",
    "certificate": "certified",
}
OWN = "own"  # the key of `constraints` that names the stages with the analyst's own constraints

# A cycle is recommended only if it saves this share of the tour's changeover time. It has several
# orders to follow and can double a part's wait, which a gain within the error of most measured
# changeover times does not repay.
WORTH_A_CYCLE = 0.05

_FLOAT_NOISE = 1e-12  # relative; two costs this close are one cost, added up in another order


class Bounded(Protocol):
    """A plan or a schedule, with what is proved of it."""

    @property
    def status(self) -> str: ...

    @property
    def bound(self) -> float | None: ...

    @property
    def gap(self) -> float | None: ...


@dataclass(frozen=True)
class Saving:
    """The `time` that a plan saves over a rival that takes `rival`; negative if it loses."""

    rival: float
    time: float

    @classmethod
    def between(cls, rival: float | Fraction, cost: float) -> "Saving":
        """From the two costs, subtracted as they were typed, so that no digits are made up."""
        rival = rival if isinstance(rival, Fraction) else meant(rival)
        saved = rival - meant(cost)
        return cls(float(rival), 0.0 if abs(saved) <= _FLOAT_NOISE * rival else float(saved))

    @property
    def share(self) -> float:
        """The saving as a share of the rival's time."""
        return float(meant(self.time) / meant(self.rival)) if self.rival else 0.0

    def amount(self, unit: str | None) -> str:
        """Its size, without a sign: "1139 min (19 h, 36.4%)"."""
        size = abs(self.time)
        asides = [in_hours(size, unit), percent(abs(self.share)) if self.rival else ""]
        aside = ", ".join(filter(None, asides))
        return f"{timed(size, unit)} ({aside})" if aside else timed(size, unit)

    def words(self, unit: str | None, per: str = " per series") -> str:
        """The end of a sentence: "saves 55 min (23.2%) per series", or "saves nothing"."""
        if not self.time:
            return "saves nothing"
        return f"{'saves' if self.time > 0 else 'loses'} {self.amount(unit)}{per}"


def over_tour(result: Result) -> Saving | None:
    """What the cycle saves against the tour; None unless the result has both."""
    tour, cycle = (plan.per_series if plan else None for plan in (result.tour, result.cycle))
    if tour is None or cycle is None or len(result.parts) < 2:
        return None
    return Saving.between(tour, cycle)


def over_rotations(result: Result) -> Saving | None:
    """What the cycle saves against the tour's rotations.

    Starting the tour from each of its m parts in turn gives a cycle, which takes (m - 1) / m of the
    tour's time. That is no rival where a constraint could forbid it or charge for its joints, nor
    where today's order gives a real one.
    """
    barring = {*RULES, OWN, "series", "max_series", "joint_time"}
    saving = over_tour(result)
    if saving is None or result.current or barring & result.constraints.keys():
        return None
    assert result.cycle and result.cycle.per_series is not None
    m = len(result.parts)
    return Saving.between(meant(saving.rival) * (m - 1) / m, result.cycle.per_series)


def recommended(result: Result) -> Plan | None:
    """The plan to run: the campaign if one was asked for, else a way to repeat, else the path.

    Of the two ways to repeat it is the simpler tour, unless the cycle is worth its price. A shop
    that runs a cycle today pays that price already, so there any gain will do.
    """
    ways = [result.cycle, result.tour]
    gain = over_tour(result)
    runs_a_cycle = result.current is not None and result.current.mode == "cycle"
    if gain is None or gain.time <= 0 or (gain.share < WORTH_A_CYCLE and not runs_a_cycle):
        ways.reverse()
    candidates = (result.campaign, *ways, result.path)
    return next((plan for plan in candidates if plan and plan.series), None)


def gap_words(gap: float | None) -> str:
    """A gap as a percentage, which is never rounded to nothing."""
    return f"{gap:.2%}" if gap and gap >= 1e-4 else "under 0.01%"


def status_words(plan: Bounded) -> str:
    """The status, with what is known where it is not a proof."""
    if plan.status == "feasible":
        return f"not proved: bound {number(plan.bound)}, gap {gap_words(plan.gap)}"
    if plan.status == "unknown":
        return f"stopped without a plan: bound {number(plan.bound)}"
    return STATUSES[plan.status]


def scope_words(
    problem: Problem, parts: Sequence[str], given: Mapping[str, Any], named: bool = False
) -> str:
    """Which parts were planned, in what unit and under what conditions; `named` adds the file."""
    made, known = len(parts), len(problem.parts)
    facts = [problem._origin] if named and problem._origin else []
    facts.append(count(made, "part") if made == known else f"{made:,} of {count(known, 'part')}")
    if problem.unit:
        facts.append(f"times in {problem.unit}")
    return ", ".join(facts + conditions(given))


def conditions(given: Mapping[str, Any]) -> list[str]:
    """The constraints other than rules, as the flags that set them."""
    words = [
        flag(name) if value is True else flag(name, str(value))
        for name, value in given.items()
        if name not in (*RULES, OWN)
    ]
    if OWN in given:
        words.append("under your own constraints")
    return words


def rule_words(parts: Sequence[str], constraints: Mapping[str, Any]) -> list[str]:
    """A line for each rule among the constraints."""
    given = {name: constraints[name] for name in RULES if name in constraints}
    return rules_given(parts, **given).sentences() if given else []


def reasons(result: Result) -> list[str]:
    """Why modes are impossible, where that is known. Modes with one reason share a sentence."""
    modes: dict[str, list[str]] = {}
    for mode, plan in result.plans.items():
        if plan.reason:
            modes.setdefault(plan.reason, []).append(mode)
    return [f"There is no {joined(names, 'or')}. {why}" for why, names in modes.items()]
