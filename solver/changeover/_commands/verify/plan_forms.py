"""A plan in any of its forms, as claims on a sub-programme."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from changeover._core.errors import InputError
from changeover._core.modes import MODES
from changeover._core.options import RULES, Options, flag
from changeover._core.problem import Names, Problem, positions, sub_programme
from changeover._core.rules.given import rules_given
from changeover._read import read
from changeover._read.files.content import naming
from changeover._read.lists.claims import Claim, Saved
from changeover._read.lists.lines import Typed
from changeover._read.lists.plans import Given, read_plan

_ENDS = ("start", "end", "set_for")
_LENGTHS = ("series", "max_series")


@dataclass(frozen=True)
class Case:
    """Claims on a sub-programme, made on terms such as a fixed start or a sequencing rule."""

    problem: Problem
    programme: Problem
    claims: list[Claim]
    terms: Mapping[str, Any]
    current: Claim | None = None  # the order that a saved result was compared with

    def options(self, claim: Claim) -> Options:
        """What to solve for, to hold against the claim."""
        terms = {name: self.terms.get(name) for name in (*_applying(claim.mode), *RULES)}
        if MODES[claim.mode].has_joints and MODES[claim.mode].has_ends:
            terms["campaign"] = self.terms.get("campaign") or len(claim.series) or None
        return Options.among({"mode": claim.mode, **terms})


def _applying(mode: str) -> tuple[str, ...]:
    return _ENDS if MODES[mode].has_ends else _LENGTHS if MODES[mode].wraps else ()


def understand(
    problem: Problem,
    plan: Given,
    given: Mapping[str, Any],
    names: tuple[Names, Names],
    encoding: str | None,
) -> Case:
    """Read the plan under the `given` options, for the parts and the drop in `names`.

    A saved result brings its own terms and its unit; only rules may be added to those.
    """
    mode = given["mode"]
    if mode not in (None, *MODES):
        raise InputError(f"--mode: a plan is a path, a tour, a cycle or a campaign, not {mode!r}.")
    terms = {name: given[name] for name in (*_ENDS, *_LENGTHS) if given[name] is not None}
    rules = rules_given(problem.parts, *(given[name] for name in RULES))
    opened = read_plan(plan, problem.parts, given["plan_sheet"], "--plan-sheet", encoding)
    if isinstance(opened, Typed):
        claims = _typed_claims(opened, mode, terms)
    else:
        with naming(plan):
            if not (claims := [claim for claim in opened.claims if mode in (None, claim.mode)]):
                raise InputError(f"The result holds no {mode}.")
            if opened.parts:
                own = ("parts", "parts_from", "drop", *terms)
                if extra := [flag(name) for name in own if given[name] is not None]:
                    raise InputError(f"A saved result sets its own terms; leave out {extra[0]}.")
                case = _saved_case(problem, opened, claims)
                saved = rules_given(problem.parts, *(case.terms.get(name) for name in RULES))
                return replace(case, terms={**case.terms, **(saved + rules).to_dict()})
    applying = {name for claim in claims for name in _applying(claim.mode)}
    if idle := [flag(name) for name in terms if name not in applying]:
        raise InputError(f"{idle[0]} does not apply to this plan, which is a {claims[0].mode}.")
    return Case(problem, sub_programme(problem, *names), claims, terms | rules.to_dict())


def _saved_case(problem: Problem, saved: Saved, claims: list[Claim]) -> Case:
    problem = read(problem, unit=saved.unit)
    positions(problem.parts, saved.parts, "The result is for another matrix")
    programme = sub_programme(problem, saved.parts)
    return Case(problem, programme, claims, saved.constraints, saved.current)


def _typed_claims(typed: Typed, mode: str | None, terms: Mapping[str, Any]) -> list[Claim]:
    """Several series are a cycle. One may be meant to repeat, so it is costed both ways."""
    series, has_ends = typed.series, bool(set(_ENDS) & set(terms))
    if typed.opened != series and (mode is None or MODES[mode].closes):
        mode, series = "tour", typed.opened
    likely = ("campaign" if has_ends else "cycle") if len(series) > 1 else "path"
    claim = Claim(mode=mode or likely, series=series, costs=typed.costs, changeover=typed.total)
    plain = mode is None and len(series) == 1 and not (has_ends or typed.costs or typed.total)
    return [claim, replace(claim, mode="tour", optional=True)] if plain else [claim]
