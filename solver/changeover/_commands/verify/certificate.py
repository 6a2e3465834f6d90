"""A certificate against its matrix: the checker's verdict, and whether it is about this file."""

import os
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from itertools import permutations
from pathlib import Path
from typing import Any

from changeover import checker
from changeover._commands.verify import OPTIONS
from changeover._commands.verify.result import Verdict
from changeover._core.clock import Clock
from changeover._core.errors import InputError, clipped
from changeover._core.options import RULES, flag
from changeover._core.problem import Problem, sub_programme
from changeover._core.result import Plan, Result
from changeover._core.rules.given import rules_given
from changeover._core.text import count, number, time_text
from changeover._core.ticks import TOLERANCE, same_time
from changeover._driver.progress import reporting
from changeover._read import Reading, Source, read
from changeover._read.programme import open_matrix


def is_certificate(plan: Any) -> bool:
    """Whether a plan is meant as one. A saved result has neither of these keys."""
    if not isinstance(plan, str | os.PathLike):
        return isinstance(plan, Mapping) and ("claims" in plan or "proof" in plan)
    try:
        if not (path := Path(plan).expanduser()).is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            content = file.read(checker.MOST_BYTES)
    except (OSError, ValueError, RuntimeError):
        return False
    return path.suffix.lower() == ".gz" or bool(re.search(rb'"(claims|proof)"\s*:', content))


def judge_certificate(
    source: Source,
    plan: Any,
    given: Mapping[str, Any],
    reading: Reading,
    show: Callable[[str], None] | None = None,
) -> Verdict:
    """The verdict's optimum has the plans that were proved before the first fault."""
    if extra := [flag(name) for name in OPTIONS if name != "mode" and given[name] is not None]:
        raise InputError(f"A certificate is checked on its own terms; leave out {extra[0]}.")
    document, line = _opened(plan, given["mode"])
    opened = open_matrix(source, reading, any_state=True)
    problem, plans, place = opened.problem, {}, [""]
    if isinstance(unit := document.get("unit"), str):
        problem = read(problem, unit=unit)
    clock = reporting(Clock(), show, lambda: f"checking the {place[0]}")

    def tell(text: str) -> None:
        place[0] = text
        clock.check()

    if not (faults := _other_matrix(problem, document, line)):
        opened.check(document["parts"])
        try:
            for mode, _ in checker.check(line, document, tell):
                plans[mode] = _plan(mode, document["claims"][mode])
        except checker.Fault as fault:
            faults = [f"Not proved: {fault}."]
    terms = {"parts": problem.parts, **plans}
    if plans:
        terms |= {"parts": tuple(document["parts"]), "constraints": document["constraints"]}
    optimum = Result(problem=problem, **terms)  # type: ignore[arg-type]
    faults = [*map(clipped, faults)]
    return Verdict(
        faults=(*faults,), unconfirmed=(), optimum=optimum, _given=plans, _of="certificate"
    )


def _opened(plan: Any, mode: str | None) -> tuple[Any, checker.Line]:
    stored = not isinstance(plan, Mapping)
    try:
        document = checker.read(Path(plan).expanduser()) if stored else dict(plan)
        line = checker.Line(document)
    except checker.Fault as fault:
        raise InputError(f"{plan if stored else 'This'} is no certificate: {fault}.") from None
    if mode is not None:
        if mode not in document["claims"]:
            raise InputError(f"The certificate holds no {mode}.")
        document["claims"] = {mode: document["claims"][mode]}
    return document, line


def _other_matrix(problem: Problem, document: Any, line: checker.Line) -> list[str]:
    """How the certificate's parts, times or rules differ from the problem's."""
    parts, constraints = document["parts"], document["constraints"]
    state = [constraints["set_for"]] if "set_for" in constraints else []
    if unknown := [name for name in (*parts, *state) if name not in problem.parts]:
        return [f"The certificate is for another matrix, which has the part {unknown[0]!r}."]
    stated = {
        (parts[i], parts[j]): line.times.get((i, j)) for i, j in permutations(range(line.m), 2)
    }
    starts = [constraints["start"]] if "start" in constraints else parts
    stated |= {(a, b): line.set_up.get(line.number[b]) for a in state for b in starts}
    at, times = {part: at for at, part in enumerate(problem.parts)}, problem.times.tolist()

    @cache
    def agree(steps: int | None, time: float) -> bool:
        if steps is None or time == float("inf"):
            return steps is None and time == float("inf")
        return same_time(steps * line.step, time)

    if other := [
        (a, b) for (a, b), steps in stated.items() if not agree(steps, times[at[a]][at[b]])
    ]:
        a, b = other[0]
        ours = time_text(times[at[a]][at[b]])
        theirs = "forbidden" if (steps := stated[a, b]) is None else _shown(steps * line.step)
        return [
            f"The certificate is for another matrix, which differs in {count(len(other), 'time')}. "
            f"From {a!r} to {b!r} it has {theirs}, and the matrix has {ours}."
        ]
    if problem._rules:
        own = problem._rules.among(sub_programme(problem, parts).parts)
        rules = own + rules_given(parts, *map(constraints.get, RULES))
        both = checker.Line(document | {"constraints": rules.to_dict()})
        groups_kept = all(group in line.groups for group in both.groups if len(group) > 1)
        if not groups_kept or (both.later, both.joints) != (line.later, line.joints):
            return ["The certificate lacks a rule that the matrix's file has."]
    return []


def _shown(time: Fraction) -> str:
    return number(float(time)) if time < 1e300 else "more than 1e300"


def _plan(mode: str, claim: Mapping[str, Any]) -> Plan:
    if not (series := tuple(map(tuple, claim["series"]))):
        return Plan(mode=mode, status="infeasible", check="certificate")
    cost, bound = Fraction(claim["per_series"]), Fraction(claim["bound"])
    return Plan(
        mode=mode,
        status="optimal" if bound >= cost * Fraction(1 - TOLERANCE) else "feasible",
        per_series=float(cost),
        bound=float(bound),
        changeover=float(cost * len(series)),
        check="certificate",
        series=series,
    )
