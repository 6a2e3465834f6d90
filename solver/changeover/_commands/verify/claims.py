"""A plan from outside as claims on a sub-programme, and the check of each claim.

A claim is a mode's series with whatever is said of them: a cost, a status, a bound. Its validity
and its costs are checked from the matrix alone (`recosted`). Only "optimal", "infeasible" and a
bound need a search to be held against (`against_optimum`).
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from changeover._core.errors import InputError
from changeover._core.exact import exact_sum
from changeover._core.modes import MODES
from changeover._core.options import RULES, Options, flag
from changeover._core.problem import Names, Problem, positions, sub_programme
from changeover._core.result import Plan
from changeover._core.rules.given import rules_given
from changeover._core.task import Task
from changeover._core.text import order
from changeover._core.ticks import TOLERANCE, Ticks
from changeover._driver.known import saving, todays_order
from changeover._driver.plans import plan_faults, valid_plan
from changeover._read import read
from changeover._read.files.content import naming
from changeover._read.lists.claims import Claim, Saved
from changeover._read.lists.lines import Scanner, Typed
from changeover._read.lists.plans import Given, read_plan

_ENDS = ("start", "end", "set_for")  # the terms of a path or a campaign
_LENGTHS = ("series", "max_series")  # those of a cycle
_ROUNDING = 1e-14  # relative; a number in a saved result may be this far from the exact one
_SERIES_QUOTED = 3  # of a plan that refutes a claim


@dataclass(frozen=True)
class Case:
    """Claims on a sub-programme, made on terms such as a fixed start or a sequencing rule."""

    problem: Problem
    programme: Problem
    claims: list[Claim]
    terms: Mapping[str, Any]  # as under a result's `constraints`
    current: Claim | None = None  # the order that a saved result was compared with

    def options(self, claim: Claim) -> Options:
        """What to solve for, to hold against the claim."""
        names = (*_terms_of(claim.mode), "joint_time", *RULES)
        terms = {name: self.terms.get(name) for name in names}
        if MODES[claim.mode].has_joints and MODES[claim.mode].has_ends:
            terms["campaign"] = self.terms.get("campaign") or len(claim.series) or None
        return Options.among({"mode": claim.mode, **terms})

    def task(self, claim: Claim) -> Task:
        """What the claim's series must keep, and what they cost by."""
        options = self.options(claim)
        task = Task.of(self.problem, self.programme, options)
        if options.series:
            return task
        # A cycle that passes a joint twice never wins, but it can be run.
        most = options.max_series or max(task.lengths[-1], len(claim.series))
        return replace(task, lengths=range(task.lengths[0], most + 1))


def _terms_of(mode: str) -> tuple[str, ...]:
    if MODES[mode].has_ends:
        return _ENDS
    return _LENGTHS if MODES[mode].wraps else ()


def understand(
    problem: Problem,
    plan: Given,
    given: Mapping[str, Any],
    *,
    parts: Names,
    drop: Names,
    encoding: str | None,
) -> Case:
    """Read a plan, in any of its forms, under the `given` options."""
    mode = given["mode"]
    if mode not in (None, *MODES):
        raise InputError(f"--mode: a plan is a path, a tour, a cycle or a campaign, not {mode!r}.")
    terms = {name: given[name] for name in (*_ENDS, *_LENGTHS) if given[name] is not None}
    rules = rules_given(problem.parts, *(given[name] for name in RULES))
    found = read_plan(plan, problem.parts, given["plan_sheet"], flag("plan_sheet"), encoding)
    if isinstance(found, Typed):
        claims = _typed_claims(found, mode, has_ends=not terms.keys().isdisjoint(_ENDS))
    else:
        with naming(plan):
            if not (claims := [claim for claim in found.claims if mode in (None, claim.mode)]):
                raise InputError(f"The result holds no {mode}.")
            if found.parts:  # it is a whole result, and not one plan taken out of it
                return _saved_case(problem, replace(found, claims=claims), given)
    _refuse_idle_terms(terms, claims)
    terms |= {"joint_time": given["joint_time"], **rules.to_dict()}
    return _settled_by_cost(Case(problem, sub_programme(problem, parts, drop), claims, terms))


def _refuse_idle_terms(terms: Mapping[str, Any], claims: list[Claim]) -> None:
    applying = {name for claim in claims for name in _terms_of(claim.mode)}
    if idle := [flag(name) for name in terms if name not in applying]:
        raise InputError(f"{idle[0]} does not apply to this plan, which is a {claims[0].mode}.")


def _saved_case(problem: Problem, saved: Saved, given: Mapping[str, Any]) -> Case:
    """A saved result brings its parts, terms and unit. Rules, or a joint time, may be added."""
    own = ["parts", "parts_from", "drop", *_ENDS, *_LENGTHS]
    if "joint_time" in saved.constraints:
        own.append("joint_time")
    if extra := [flag(name) for name in own if given[name] is not None]:
        raise InputError(f"A saved result sets its own terms; leave out {extra[0]}.")
    problem = read(problem, unit=saved.unit)
    positions(problem.parts, saved.parts, "The result is for another matrix")
    saved_rules, added_rules = (
        rules_given(problem.parts, *map(each.get, RULES)) for each in (saved.constraints, given)
    )
    terms = {"joint_time": given["joint_time"], **saved.constraints}
    terms |= (saved_rules + added_rules).to_dict()
    return Case(problem, sub_programme(problem, saved.parts), saved.claims, terms, saved.current)


def _typed_claims(typed: Typed, mode: str | None, *, has_ends: bool) -> list[Claim]:
    """Several series are a cycle. One may be meant to repeat, so it is costed both ways."""
    series = typed.series
    if typed.opened != series and (mode is None or MODES[mode].closes):
        mode, series = "tour", typed.opened
    claim = Claim(mode=mode or "path", series=series, costs=typed.costs, changeover=typed.total)
    if mode is not None:
        return [claim]
    if len(series) > 1:
        return [replace(claim, mode="campaign" if has_ends else "cycle")]
    return [claim] if has_ends else [claim, replace(claim, mode="tour", optional=True)]


def _settled_by_cost(case: Case) -> Case:
    """One series that is a path or a tour is the one whose cost is written beside it, if either."""
    first, *other_readings = case.claims
    if other_readings and (first.costs or first.changeover):
        for claim in case.claims:
            if not recosted(claim, case.task(claim)).faults:
                return replace(case, claims=[replace(claim, optional=False)])
    return case


def other_meanings(case: Case) -> Iterator[str]:
    """Hints for a typed plan that fails: it may be sound, and meant another way."""
    claim = case.claims[0]
    if claim.status or not claim.series or not all(claim.series):
        return
    made = {frozenset(series) for series in claim.series}
    if len(made) == 1 and made.pop() < set(case.programme.parts):
        yield "If the plan is for some of the parts, name them with --parts or --drop."
    if MODES[claim.mode].wraps and claim.series[-1][-1] != claim.series[0][0]:
        yield "If the series are made once and do not repeat, add --mode campaign."


class Recosted(NamedTuple):
    """A claim's series with their real cost, or None if they are no plan; and what is false."""

    plan: Plan | None
    faults: list[str]


def recosted(claim: Claim, task: Task) -> Recosted:
    """Check all that needs no search."""
    faults = []
    if claim.status and bool(claim.series) != (claim.status in ("optimal", "feasible")):
        faults.append(f"It is called {claim.status}, but has {len(claim.series) or 'no'} series.")
    if not claim.series:
        if claim.changeover or claim.per_series:
            faults.append("It states a cost, but has no series.")
        return Recosted(Plan(mode=claim.mode, status="unknown"), faults)
    if strangers := list(_unknown_parts(claim, task)):
        return Recosted(None, faults + strangers)
    if (plan := valid_plan(task, claim.mode, claim.series)) is None:
        return Recosted(None, faults + plan_faults(task, claim.mode, task.numbered(claim.series)))
    return Recosted(plan, [*faults, *_false_costs(claim, plan, task)])


def _unknown_parts(claim: Claim, task: Task) -> Iterator[str]:
    """A fault for each name that is no part, where it first stands."""
    scanner, seen = Scanner(task.parts), set(task.parts)
    for number, series in enumerate(claim.series, 1):
        for label in series:
            if label not in seen:
                seen.add(label)
                hint = scanner.hint(label)
                yield f"Series {number} makes {label!r}, which is not one of the parts.{hint}"


def _false_costs(claim: Claim, plan: Plan, task: Task) -> Iterator[str]:
    """Each stated sum that is wrong. A series' own sum may leave out the joint before it."""
    sums = [
        ("The changeover", claim.changeover, plan.changeover),
        ("The changeover per series", claim.per_series, plan.per_series),
    ]
    steps = task.times_before(claim.mode, task.numbered(claim.series)) if claim.costs else []
    for at, stated in claim.costs.items():
        after_joint = MODES[claim.mode].wraps or at > 0
        if not (after_joint and stated.fits(float(exact_sum(steps[at][1:])))):
            sums.append((f"Series {at + 1}", stated, float(exact_sum(steps[at]))))
    for what, said, cost in sums:
        if said and cost is not None and not said.fits(cost):
            yield f"{what} is stated as {said.value:.15g}, but the times add up to {cost:.15g}."


def false_savings(case: Case, plans: Mapping[str, Plan]) -> Iterator[str]:
    """What a saved result states falsely of today's order, and of the savings against it."""
    today, current = case.current, None
    if today and today.series and set().union(*today.series) <= {*case.programme.parts}:
        terms = case.options(today)
        current = todays_order(case.problem, case.programme, terms, today.mode, today.series)
    cost = current.per_series if current else None
    sums = [("Current: The changeover per series", today.per_series if today else None, cost)]
    sums += [
        (f"{claim.mode.capitalize()}: The saving", claim.saving, saving(current, plan))
        for claim in case.claims
        if (plan := plans.get(claim.mode))
    ]
    for what, said, true in sums:
        if said and (true is None or not said.fits(true)):
            real = "there is none" if true is None else f"the times give {true:.15g}"
            yield f"{what} is stated as {said.value:.15g}, but {real}."


class Findings(NamedTuple):
    """Of a plan's claims, those that are false, and those that the search could not decide."""

    false: list[str]
    left_open: list[str]


def against_optimum(
    claim: Claim, given: Plan, found: Plan, task: Task, *, own_constraints: bool
) -> Findings:
    """Hold the claims of optimum, bound and impossibility against the plan that a search `found`.

    If the claims were made under the analyst's `own_constraints`, which no file records, a cheaper
    plan does not refute them: it may break those.
    """
    best = min(given, found, key=_cost)
    proved = math.inf if found.bound is None else found.bound
    findings = Findings([], [])
    for said, floor in _floors(claim, given, task).items():
        if _cost(best) >= floor:
            if proved < floor and found.status != "optimal":
                findings.left_open.append(f"{said}; the search has proved only {proved:.15g}.")
        elif own_constraints and _cost(given) >= floor:
            findings.left_open.append(
                f"{said}, under constraints that the result does not hold. "
                f"Without them, a plan takes {best.per_series:.15g} per series."
            )
        else:
            quoted = " | ".join(map(order, best.series[:_SERIES_QUOTED]))
            quoted += " | ..." if best.n_series > _SERIES_QUOTED else ""
            findings.false.append(
                f"{said}, but this takes {best.per_series:.15g} per series: {quoted}."
            )
    return findings


def _cost(plan: Plan) -> float:
    return math.inf if plan.per_series is None else plan.per_series


def _floors(claim: Claim, given: Plan, task: Task) -> dict[str, float]:
    """Each claim that needs a search, in words, with the cost that it says no plan is below."""
    floors = {}
    if claim.status == "infeasible":
        floors["It is called infeasible"] = math.inf
    if claim.status == "optimal" and given.per_series is not None:
        slack = _ROUNDING if Ticks.fitting(task.all_times, len(task.parts)).exact else TOLERANCE
        floors[f"It is called optimal at {given.per_series:.15g}"] = given.per_series * (1 - slack)
    if claim.bound is not None:
        floors[f"Its bound is stated as {claim.bound:.15g}"] = claim.bound * (1 - _ROUNDING)
    return floors
