"""A certificate against its matrix: the checker's verdict, and whether it is about this file.

The checker only says that the claims follow from the certificate's own times and constraints. This
module holds those against the file. Other times, or a rule of the file that is missing, make the
certificate fail. A rule that the file lacks does not, but the verdict then holds only under it.
"""

import math
import os
import re
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np

from changeover import checker
from changeover._commands.verify import OPTIONS
from changeover._commands.verify.result import Verdict
from changeover._core.clock import Clock
from changeover._core.errors import InputError, clipped, notice
from changeover._core.joints import joint_times, stated_joint_time
from changeover._core.modes import MODES
from changeover._core.options import DIAGONAL, RULES, Options, flag
from changeover._core.problem import MAX_TIME, Problem, sub_programme
from changeover._core.result import Plan, Result, stats_of
from changeover._core.rules.stated import Rules
from changeover._core.text import count, number, time_text
from changeover._core.ticks import TOLERANCE, Ticks, same_time
from changeover._driver.progress import reporting
from changeover._read import Reading, Source, read
from changeover._read.programme import open_matrix

Document = dict[str, Any]  # a certificate as JSON, whose form the checker has accepted


def is_certificate(plan: Any) -> bool:
    """Whether a plan is meant as one. A saved result has neither of these keys."""
    if isinstance(plan, Mapping):
        return "claims" in plan or "proof" in plan
    packed = isinstance(plan, str | os.PathLike) and os.fspath(plan).lower().endswith(".gz")
    return file_holds(plan, b"" if packed else rb'"(claims|proof)"\s*:')


def file_holds(plan: object, pattern: bytes) -> bool:
    """Whether the plan is the path of a readable file in which this pattern occurs."""
    if not isinstance(plan, str | os.PathLike):
        return False
    try:
        if not (path := Path(plan).expanduser()).is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return bool(re.search(pattern, file.read(checker.MOST_BYTES)))
    except (OSError, ValueError, RuntimeError):
        return False


def judge_certificate(
    source: Source,
    plan: Any,
    given: Mapping[str, Any],
    reading: Reading,
    clock: Clock,
    show: Callable[[str], None] | None = None,
) -> Verdict:
    """The verdict's optimum has the plans that were proved before the first fault."""
    terms = (name for name in OPTIONS if name not in ("mode", "joint_time"))
    if extra := [flag(name) for name in terms if given[name] is not None]:
        raise InputError(f"A certificate is checked on its own terms; leave out {extra[0]}.")
    document, line = _opened(plan, given["mode"])
    parts, constraints = document["parts"], document["constraints"]
    opened = open_matrix(source, reading, any_state=True, joint_time=constraints.get("joint_time"))
    problem = _in_unit(opened.problem, document.get("unit"))
    plans: dict[str, Any] = {}
    if not (fault := next(_differences(problem, document, line, given["joint_time"]), None)):
        opened.check(parts)
        try:
            for mode in _proved_modes(document, line, clock, show):
                plans[mode] = _plan(mode, document["claims"][mode], line)
        except checker.Fault as refusal:
            fault = f"Not proved: {refusal}."
    optimum = Result(
        problem=problem,
        parts=tuple(parts) if plans else problem.parts,
        constraints=constraints if plans else {},
        stats=stats_of(clock),
        **plans,
    )
    return Verdict(
        faults=(clipped(fault),) if fault else (),
        unconfirmed=(),
        optimum=optimum,
        _given=plans,
        _of="certificate",
        _added_rules=_added_rules(problem, document) if plans else (),
    )


def _opened(plan: Any, mode: str | None) -> tuple[Document, checker.Line]:
    """The certificate, with only the claim of `mode` if one is given, and the problem it states."""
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


def _in_unit(problem: Problem, unit: object) -> Problem:
    """The problem in the certificate's unit. Only the file can say what its own unit is."""
    if not isinstance(unit, str):
        return problem
    if problem.unit is None:
        notice(f"The certificate calls its unit {unit!r}, but the matrix states none.")
        return problem
    return read(problem, unit=unit)


def _proved_modes(
    document: Document, line: checker.Line, clock: Clock, show: Callable[[str], None] | None
) -> Iterator[str]:
    """Run the checker, and tell how far it is. This raises the checker's `Fault`."""
    place = ""
    watched = reporting(clock, show, lambda: f"checking the {place}")

    def tell(reached: str) -> None:
        nonlocal place
        place = reached
        watched.check()

    for mode, _ in checker.check(line, document, tell):
        yield mode


def _differences(
    problem: Problem, document: Document, line: checker.Line, joint_time: float | str | None
) -> Iterator[str]:
    """How the certificate's parts, times or rules differ from the problem's."""
    parts, constraints = document["parts"], document["constraints"]
    named = [*parts, constraints["set_for"]] if "set_for" in constraints else parts
    if unknown := [name for name in named if name not in problem.parts]:
        yield f"The certificate is for another matrix, which has the part {unknown[0]!r}."
        return
    yield from _other_times(problem, document, line)
    yield from _other_joint_times(problem, document, line, joint_time)
    if problem._rules:
        both = _rules_of_file(problem, document) + _rules_of(document)
        if not _same_rules(line, _under(both, document)):
            yield "The certificate lacks a rule that the matrix's file has."


def _other_times(problem: Problem, document: Document, line: checker.Line) -> Iterator[str]:
    """A fault, if a changeover or a set-up differs."""
    parts, constraints = document["parts"], document["constraints"]
    stated = {
        (parts[i], parts[j]): line.times.get((i, j)) for i, j in permutations(range(line.m), 2)
    }
    if "set_for" in constraints:
        starts = [constraints["start"]] if "start" in constraints else parts
        stated |= {(constraints["set_for"], b): line.set_up.get(line.number[b]) for b in starts}
    at, times = {part: at for at, part in enumerate(problem.parts)}, problem.times.tolist()

    @cache
    def agree(steps: int | None, time: float) -> bool:
        if steps is None or time == math.inf:
            return steps is None and time == math.inf
        return same_time(steps * line.step, time)

    other = [(a, b) for (a, b), steps in stated.items() if not agree(steps, times[at[a]][at[b]])]
    if other:
        a, b = other[0]
        theirs = "forbidden" if (steps := stated[a, b]) is None else _shown(steps * line.step)
        yield (
            f"The certificate is for another matrix, which differs in {count(len(other), 'time')}. "
            f"From {a!r} to {b!r} it has {theirs}, and the matrix has "
            f"{time_text(times[at[a]][at[b]])}."
        )


def _other_joint_times(
    problem: Problem, document: Document, line: checker.Line, asked: float | str | None
) -> Iterator[str]:
    """A fault, if the joints do not take what the option, a line file or the diagonal says."""
    wanted = problem._joint_time if asked is None else Options(joint_time=asked).joint_time or 0
    if wanted is None and document["constraints"].get("joint_time") == DIAGONAL:
        wanted = DIAGONAL
    if wanted is None or not any(MODES[mode].has_joints for mode in document["claims"]):
        return
    parts = document["parts"]
    times = joint_times(problem, parts, stated_joint_time(wanted, problem.unit))
    for part, steps, time in zip(parts, line.joint_times, times.tolist(), strict=True):
        if not same_time(steps * line.step, time):
            yield (
                f"The certificate is for other joint times. At {part!r} it has "
                f"{_shown(steps * line.step)}, and not {number(time)}."
            )


def _shown(time: Fraction) -> str:
    """A certificate's numbers have no upper limit, and floats have."""
    return number(float(time)) if time < 1e300 else "more than 1e300"


def _rules_of(document: Document) -> Rules:
    """The certificate's rules. The checker has seen that each name is exactly that of a part."""
    before, together, no_joint = (document["constraints"].get(name, ()) for name in RULES)
    chains = (
        tuple(tuple(link) if isinstance(link, list) else (link,) for link in chain)
        for chain in before
    )
    return Rules(tuple(chains), tuple(map(tuple, together)), tuple(no_joint))


def _rules_of_file(problem: Problem, document: Document) -> Rules:
    return sub_programme(problem, document["parts"])._rules


def _under(rules: Rules, document: Document) -> checker.Line:
    """The certificate's problem as the checker sees it, with these rules in place of its own."""
    others = {key: value for key, value in document["constraints"].items() if key not in RULES}
    return checker.Line(document | {"constraints": others | rules.to_dict()})


def _same_rules(one: checker.Line, other: checker.Line) -> bool:
    """Whether both have the same order, groups and joints, however their rules were written."""

    def groups(line: checker.Line) -> set[frozenset[int]]:
        return {frozenset(group) for group in line.groups if len(group) > 1}

    return (one.later, groups(one), one.joints) == (other.later, groups(other), other.joints)


def _added_rules(problem: Problem, document: Document) -> tuple[str, ...]:
    """A sentence on each rule of the certificate that the file does not state."""
    ours, theirs = _rules_of_file(problem, document), _rules_of(document) + Rules()
    everything = set(document["parts"])
    added = Rules(
        tuple(chain for chain in theirs.before if chain not in ours.before),
        tuple(g for g in theirs.together if g not in ours.together and set(g) != everything),
        tuple(part for part in theirs.no_joint if part not in ours.no_joint),
    )
    return tuple(added.sentences())


def _plan(mode: str, claim: Mapping[str, Any], line: checker.Line) -> Plan:
    """A claim that the checker has accepted. It is optimal on the terms of `solve`."""
    if not (series := tuple(map(tuple, claim["series"]))):
        return Plan(mode=mode, status="infeasible", check="certificate")
    cost, bound = Fraction(claim["per_series"]), Fraction(claim["bound"])
    near = bound >= cost * Fraction(1 - TOLERANCE)
    return Plan(
        mode=mode,
        status="optimal" if bound == cost or (near and not _has_step(line)) else "feasible",
        per_series=float(cost),
        bound=float(bound),
        changeover=float(cost * len(series)),
        check="certificate",
        series=series,
    )


def _has_step(line: checker.Line) -> bool:
    """Whether the times have a common step that a search can count in, and so no tolerance."""
    steps = {*line.times.values(), *line.set_up.values(), *line.joint_times}
    times = [float(min(each * line.step, Fraction(MAX_TIME))) for each in steps]
    return Ticks.fitting(np.array(times), line.m).exact
