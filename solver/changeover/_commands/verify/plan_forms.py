"""A plan in any of its forms, as claims on a sub-programme."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from changeover._core.errors import InputError
from changeover._core.files import PathLike
from changeover._core.modes import MODES
from changeover._core.options import Options, flag
from changeover._core.problem import Names, Problem, position, positions, sub_programme
from changeover._core.result import Result
from changeover._read import read
from changeover._read.container import naming
from changeover._read.files.content import load
from changeover._read.files.delimited import tidy
from changeover._read.files.encoding import decode
from changeover._read.lists.claims import Claim, Saved, parse_json, saved_result
from changeover._read.lists.lines import Typed, read_series

Given: TypeAlias = PathLike | Result | Mapping[str, Any] | Sequence[Any]

_CODE_PAGES = ("utf-8", "cp1250", "cp1252", "cp1251")
_ENDS = ("start", "end", "set_for")
_LENGTHS = ("series", "max_series")


@dataclass(frozen=True)
class Case:
    """Claims on a sub-programme, made under rules such as a fixed start."""

    problem: Problem
    programme: Problem
    claims: list[Claim]
    rules: Mapping[str, Any]

    def options(self, claim: Claim) -> Options:
        """What to solve for, to hold against the claim."""
        rules = {name: self.rules.get(name) for name in _applying(claim.mode)}
        if claim.mode == "campaign":
            rules["campaign"] = self.rules.get("campaign") or len(claim.series) or None
        return Options(mode=claim.mode, **rules)  # type: ignore[arg-type]


def _applying(mode: str) -> tuple[str, ...]:
    return _ENDS if MODES[mode].has_ends else _LENGTHS if MODES[mode].wraps else ()


def understand(
    problem: Problem, plan: Given, given: Mapping[str, Any], drop: Names, encoding: str | None
) -> Case:
    """Read the plan under the `given` options. A saved result brings its own, and its unit."""
    mode, parts = given["mode"], given["parts"]
    if mode not in (None, *MODES):
        raise InputError(f"--mode: a plan is a path, a tour, a cycle or a campaign, not {mode!r}.")
    rules = {name: given[name] for name in (*_ENDS, *_LENGTHS) if given[name] is not None}
    with naming(plan):
        opened = _open(plan, problem.parts, encoding)
        if isinstance(opened, Saved):
            named = {"parts": parts, "drop": drop, **rules}
            if extra := [flag(name) for name, value in named.items() if value is not None]:
                raise InputError(f"A saved result sets its own terms; leave out {extra[0]}.")
            return _saved_case(problem, opened, mode)
    claims = _typed_claims(opened, mode, rules)
    applying = {name for claim in claims for name in _applying(claim.mode)}
    if idle := [flag(name) for name in rules if name not in applying]:
        raise InputError(f"{idle[0]} does not apply to this plan, which is a {claims[0].mode}.")
    return Case(problem, sub_programme(problem, parts, drop), claims, rules)


def _open(plan: Given, parts: Sequence[str], encoding: str | None) -> Saved | Typed:
    if isinstance(plan, Result | Mapping):
        return saved_result(plan.to_dict() if isinstance(plan, Result) else plan)
    if not isinstance(plan, str | os.PathLike):
        return _listed(plan, parts)
    content = load(plan)
    text = tidy(content if isinstance(content, str) else _decoded(content, parts, encoding))
    text = re.sub(r"(?m)^```\w*$", "", text)  # as pasted from a message
    if re.search(r'(?m)^\s*\{\s*["}]', text):
        return saved_result(parse_json(text))
    return read_series(text, parts)


def _decoded(content: bytes, parts: Sequence[str], encoding: str | None) -> str:
    """Where the text does not show its encoding, the one that spells the matrix's labels wins."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("A plan is text or a saved result. Save the workbook as CSV.")
    guesses: list[str] = []
    try:
        texts = [decode(content, None, guesses)[0]]
    except InputError:
        if b"\0" in content:
            raise
        texts = []
    for name in filter(None, (encoding, *_CODE_PAGES) if guesses or not texts else ()):
        with suppress(LookupError):
            texts.append(content.decode(name, "replace"))
    return max(texts, key=lambda text: sum(part in text for part in parts))


def _listed(plan: Any, parts: Sequence[str]) -> Typed:
    def label(name: object) -> str:
        with suppress(InputError):
            return parts[position(parts, name, "")]
        return str(name)

    rows = list(plan) if isinstance(plan, Iterable) and not isinstance(plan, bytes) else []
    nested = [isinstance(row, Iterable) and not isinstance(row, str) for row in rows]
    if not rows or any(nested) != all(nested):
        raise InputError("A plan is a file, a result, a list of parts, or a list of such lists.")
    return Typed([[*map(label, row)] for row in (rows if all(nested) else [rows])])


def _saved_case(problem: Problem, saved: Saved, mode: str | None) -> Case:
    claims = [claim for claim in saved.claims if mode in (None, claim.mode)]
    if not claims:
        raise InputError(f"The result holds no {mode}.")
    problem = read(problem, unit=saved.unit)
    positions(problem.parts, saved.parts, "The result is for another matrix")
    return Case(problem, sub_programme(problem, saved.parts), claims, saved.constraints)


def _typed_claims(typed: Typed, mode: str | None, rules: Mapping[str, Any]) -> list[Claim]:
    """Several series are a cycle. One may be meant to repeat, so it is costed both ways."""
    series, has_ends = typed.series, bool(set(_ENDS) & set(rules))
    first = series[0]
    closed = len(series) == 1 and len(first) > 1 and first[0] == first[-1]
    if closed and mode in (None, "tour"):
        mode, series = "tour", [first[:-1]]
    likely = ("campaign" if has_ends else "cycle") if len(series) > 1 else "path"
    claim = Claim(mode=mode or likely, series=series, costs=typed.costs, changeover=typed.total)
    plain = mode is None and len(series) == 1 and not (has_ends or typed.costs or typed.total)
    return [claim, replace(claim, mode="tour", optional=True)] if plain else [claim]
