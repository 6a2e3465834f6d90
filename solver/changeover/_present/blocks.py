"""The blocks that the reports of several commands share: rules, orders, and what was proved."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from changeover._core.modes import JOINT, MODES
from changeover._core.result import Plan
from changeover._core.text import joined
from changeover._present.outline import Block, Cell, Lines, Orders, Table
from changeover._present.summary import rule_words

SERIES_LISTED = 24  # of one plan, without --orders; a longer campaign only repeats a few

# What solved, by `Result._method`.
_METHODS = {
    "branch-and-cut": "branch and cut",
    "whole-models": "whole MILPs for the pairs that matter",
    "two-stage": "the paper's two stages of MILPs",
    "dp": "the paper's dynamic programme (DP)",
}
# What each check did, in a clause for the terminal and in full for a report.
_CHECKED_IN_BRIEF = {
    "dp": "confirmed by the paper's dynamic programme (DP)",
    "windows": "spot-checked by a second method",
    "none": "not checked by a second method",
    "certificate": "certified by the independent checker",
}
_CHECKED = {
    "dp": "“The DP agrees”: the paper's dynamic programme (DP) and the search, which share no "
    "code, found the same answer.",
    "windows": "“Spot-checked”: there are too many parts for a second full solve, so the paper's "
    "dynamic programme (DP) tried to improve every short stretch of the order, and could not. "
    "That is evidence, not a second proof.",
    "none": "“Not checked”: no second method confirmed the answer.",
    "certificate": "“Certified”: a certificate proves the answer, and a short, independent program "
    "checks it in exact arithmetic, with no solver.",
}


class Constrained(Protocol):
    """A result of any command that plans some parts under constraints."""

    @property
    def parts(self) -> Sequence[str]: ...

    @property
    def constraints(self) -> Mapping[str, Any]: ...


def how_solved(method: str | None, checks: Mapping[str, str]) -> str:
    """One sentence on what solved and what checked. `checks` has each plan's check by its name."""
    clauses = [f"solved by {_METHODS[method]}"] if method in _METHODS else []
    for check in dict.fromkeys(checks.values()):
        clause = _CHECKED_IN_BRIEF[check]
        if check == "dp" and method == "dp":
            clause = "confirmed by branch and cut"
        names = [name for name in checks if checks[name] == check]
        clauses.append(clause if len(names) == len(checks) else f"{clause} ({joined(names)})")
    sentence = "; ".join(clauses)
    return f"{sentence[0].upper()}{sentence[1:]}." if sentence else ""


def proof_words(checks: Iterable[str], method: str | None = None) -> list[str]:
    """For a report: what solved, what the statuses mean, and those checks that occur."""
    made = set(checks)
    meaning = (
        f"{how_solved(method, {})} “Optimal” means proved: the plan meets a lower bound that holds "
        "for every order. All costs were recomputed from the input."
    )
    return [meaning.strip(), *(words for check, words in _CHECKED.items() if check in made)]


def listed(title: str, items: Sequence[str], most: int, rest: str = "") -> list[Block]:
    """The first items under a title, and a count of the others; nothing if there are none."""
    shown = list(items[:most])
    if len(items) > most:
        shown.append(f"... and {len(items) - most:,} more{rest}")
    return [Lines(shown, title)] if shown else []


def rules(
    result: Constrained, most: int = 200, title: str = "Every series keeps these rules:"
) -> list[Block]:
    """The first rules of a result, and what a joint is if one of them speaks of joints."""
    shown = listed(title, rule_words(result.parts, result.constraints), most)
    if "no_joint" in result.constraints:
        shown.append(JOINT)
    return shown


def series_list(title: str, plan: Plan, times: Iterable[Cell]) -> Table:
    """A series of the plan after each of the `times`, in a form that `verify` reads."""
    rows = []
    for series, time in zip(plan.series, times, strict=False):
        closing = [f"({series[0]})"] if MODES[plan.mode].closes and len(series) > 1 else []
        rows.append((time, Orders([(*series, *closing)])))
    more = plan.n_series - len(rows)
    note = f"... and {more:,} more series, listed by --orders" if more else ""
    return Table(title, (), rows, note, page_letters=10_000, in_workbook=False)
