"""What `verify` says."""

from collections.abc import Iterator, Sequence
from typing import Any

from changeover._commands.solve import outline as solved
from changeover._commands.verify.result import Verdict
from changeover._core.errors import FAULTS_SHOWN
from changeover._core.modes import MODES
from changeover._core.options import RULES
from changeover._core.result import Current
from changeover._core.text import count, joined, number, timed
from changeover._driver.known import compared
from changeover._present import blocks
from changeover._present.outline import (
    Block,
    Cell,
    Figure,
    Headline,
    Lines,
    Listing,
    Orders,
    Report,
    Section,
    Table,
)
from changeover._present.summary import scope_words

Row = dict[str, Any]  # one mode, as it stands under `plans` in the JSON

_SERIES_SHOWN = 24  # of a better plan in the terminal; about a screenful
_HEADER = ("Mode", "Series", "Per series", "Best", "Gap", "The best is")


def describe(verdict: Verdict) -> Report:
    """The verdict, what the plan costs beside the best one, and that plan if it is better."""
    rows, optimum = verdict.to_dict()["plans"], verdict.optimum
    unit = optimum.problem.unit
    scope = scope_words(optimum.problem, optimum.parts, optimum.constraints)
    costed = [row for row in rows if row["per_series"] is not None]
    cautions = []
    if verdict.unconfirmed:
        cautions.append(f"{count(len(verdict.unconfirmed), 'claim')} could not be checked.")
    return Report(
        title=f"Check of a {verdict._of}",
        subtitle=": ".join(filter(None, (optimum.problem._origin, scope))),
        lead=[_judgement(verdict), *(_distance(row, unit) for row in costed)],
        cautions=cautions,
        headlines=[
            Headline(f"{whose} {row['mode']}", row[key], f"{unit or 'changeover'} per series")
            for row in costed
            for whose, key in (("This", "per_series"), (_best(row).capitalize(), "best"))
        ],
        brief=list(_brief(verdict, rows)),
        sections=lambda: _sections(verdict, rows),
        chart=solved.describe(optimum).chart,
    )


def _brief(verdict: Verdict, rows: Sequence[Row]) -> Iterator[Block]:
    """For the terminal, which ends with the verdict. Long orders come first."""
    yield Listing([_better(row) for row in rows if row["excess"]])
    if verdict._of == "certificate":
        yield from blocks.rules(verdict.optimum, FAULTS_SHOWN)
    if rows:
        if unit := verdict.optimum.problem.unit:
            yield f"Times in {unit}"
        yield _costs(verdict, rows).without()
    yield _left_open(verdict)
    if verdict.valid:
        yield _judgement(verdict)
    else:
        title = f"{_failure(verdict)}:"
        yield from blocks.listed(title, verdict.faults, FAULTS_SHOWN, ", listed by --json")
        yield Lines(verdict._hints)


def _sections(verdict: Verdict, rows: Sequence[Row]) -> list[Section]:
    """The page. It has the run sheet of a better plan, and prefers one that repeats."""
    doubts = [each for each in (Lines(verdict.faults), _left_open(verdict)) if each.items]
    sections = [
        Section("Faults", doubts),
        Section("Rules", blocks.rules(verdict.optimum)),
        Section("The plan beside the best one", [_costs(verdict, rows)] if rows else []),
    ]
    if better := [row for row in rows if row["excess"]]:
        chosen = max(better, key=lambda row: MODES[row["mode"]].repeats)
        given, optimum = verdict._given[chosen["mode"]], verdict.optimum
        # As today's order, the given plan stands beside the better one in the table of causes.
        today = Current(mode=given.mode, per_series=given.per_series, series=given.series)
        optimum = compared(optimum, today)
        sections += solved.shop_floor(optimum, optimum.plans[given.mode])
    return sections


def _judgement(verdict: Verdict) -> str:
    if not verdict.valid:
        return f"{_failure(verdict)}."
    if verdict._of == "certificate":
        return " ".join(_certified(verdict))
    held = "no claim was found false" if verdict.unconfirmed else "all that it states is true"
    return f"The plan is valid, and {held}."


def _failure(verdict: Verdict) -> str:
    return f"The {verdict._of} fails, with {count(len(verdict.faults), 'fault')}"


def _certified(verdict: Verdict) -> Iterator[str]:
    """Sentences on what a valid certificate proves, what it does not, and under which terms."""
    optimum = verdict.optimum
    scope = scope_words(optimum.problem, optimum.parts, optimum.constraints)
    yield f"The certificate is valid for {scope}."
    plans = optimum.plans.values()
    if exact := [f"the {p.mode}" for p in plans if p.status == "optimal" and not p.gap]:
        yield f"It proves that {joined(exact)} {'are' if exact[1:] else 'is'} optimal."
    if near := [f"the {p.mode}" for p in plans if p.status == "optimal" and p.gap]:
        yield f"It proves {joined(near)} optimal to within one part in a million."
    if impossible := [plan.mode for plan in plans if plan.status == "infeasible"]:
        yield f"It proves that there is no {joined(impossible, 'or')}."
    for plan in plans:
        if plan.status == "feasible":
            yield (
                f"It does not prove that the {plan.mode} is optimal, only that it takes "
                f"{plan.per_series:.15g} per series and that none takes less than "
                f"{plan.bound:.15g}."
            )
    if added := verdict._added_rules:
        rules = "these rules" if added[1:] else "this rule"
        yield f"That holds only under {rules}, which the matrix's file lacks: {'; '.join(added)}."
    elif not optimum.constraints.keys().isdisjoint(RULES):
        yield "That holds under the rules of the matrix's file."


def _left_open(verdict: Verdict) -> Lines:
    return Lines(verdict.unconfirmed, "Neither confirmed nor refuted:")


def _costs(verdict: Verdict, rows: Sequence[Row]) -> Table:
    """A certificate's own rules may leave out better plans, so its proofs are marked."""
    qualifier = " under its rules" if verdict._added_rules else ""
    return Table("Costs", _HEADER, [_figures(row, qualifier) for row in rows])


def _best(row: Row) -> str:
    return "the best" if row["status"] == "optimal" else "the best found"


def _distance(row: Row, unit: str | None) -> str:
    """What the headlines mean for one mode. It repeats none of their figures."""
    as_mode = f"As a {row['mode']} ({MODES[row['mode']].meaning})"
    if not row["excess"]:
        return f"{as_mode}, this plan is {_best(row)}."
    saved = f"{timed(row['excess'], unit)} per series ({row['gap']:.1%})"
    return f"{as_mode}, {_best(row)} would save {saved}."


def _better(row: Row) -> Block:
    rows = [[Orders([series])] for series in row["best_series"][:_SERIES_SHOWN]]
    title = f"A better {row['mode']} ({MODES[row['mode']].meaning}):"
    return Table(title, (), rows, "..." if row["best_series"][_SERIES_SHOWN:] else "")


def _figures(row: Row, qualifier: str) -> list[Cell]:
    gap = "-" if row["excess"] is None else number(row["excess"])
    if row["excess"]:
        gap += f" ({row['gap']:.1%})" if row["gap"] >= 0.001 else " (under 0.1%)"
    proof = {"optimal": "proved optimal", "infeasible": "proved impossible"}.get(row["status"])
    return [
        row["mode"],
        row["n_series"] or None,
        row["per_series"],
        row["best"],
        Figure(gap),
        proof + qualifier if proof else f"not proved: bound {number(row['bound'])}",
    ]
