"""Previews: a few lines for a `repr` or a notebook's cell, however large the result."""

from collections.abc import Sequence
from textwrap import shorten

import numpy as np

from changeover._core.problem import Problem
from changeover._core.result import Current, Plan
from changeover._core.shown import Preview
from changeover._core.text import count, order, rounded, visible
from changeover._present.outline import Report, cell_text
from changeover._present.summary import scope_words, status_words

# A preview should not push the line that asked for it off the screen.
_MOST_ROWS = 6
_ROW_LETTERS = 160  # two lines of a terminal
_SENTENCE_LETTERS = 400  # five


def report_preview(report: Report) -> Preview:
    """The top of a report: its cautions, its recommendation and its headline figures."""
    title = ": ".join(filter(None, (report.title, report.subtitle)))
    figures = (*report.headlines, *report.previewed)
    rows = [(each.label, f"{cell_text(each.value)} {each.note}") for each in figures]
    return _shortened(title, [*report.cautions, *report.lead[:1]], rows)


def problem_preview(problem: Problem) -> Preview:
    """The parts, the range of the times, and how many changeovers are forbidden."""
    times = problem.times[~np.eye(len(problem.parts), dtype=bool)]
    allowed = times[np.isfinite(times)]
    rows = [("Parts", ", ".join(problem.parts))]
    if allowed.size:
        rows.append(("Times", f"{rounded(allowed.min())} to {rounded(allowed.max())}"))
    if forbidden := times.size - allowed.size:
        rows.append(("Forbidden", count(forbidden, "changeover")))
    return _shortened(f"Problem: {scope_words(problem, problem.parts, {}, named=True)}", [], rows)


def plan_preview(plan: Plan | Current) -> Preview:
    """The cost and the first series of one mode's plan, or of today's order."""
    facts = []
    if plan.per_series is not None:
        facts.append(f"{rounded(plan.per_series)} per series")
    if isinstance(plan, Plan):
        name = plan.mode.capitalize()
        sentences = [plan.reason] if plan.reason else []
        facts.append(status_words(plan))
    else:
        name = f"Today's {plan.mode}"
        sentences = list(plan.faults)
    rows = [(f"Series {at}", order(series)) for at, series in enumerate(plan.series, 1)]
    return _shortened(f"{name}: {', '.join(facts) or 'not costed'}", sentences, rows)


def _shortened(title: str, sentences: Sequence[str], rows: Sequence[tuple[str, str]]) -> Preview:
    def cut(text: str, most: int) -> str:
        return shorten(visible(text), most, placeholder=" …")

    shown = [(cut(name, _ROW_LETTERS), cut(text, _ROW_LETTERS)) for name, text in rows[:_MOST_ROWS]]
    if len(rows) > _MOST_ROWS:
        shown.append(("More", f"{len(rows) - _MOST_ROWS:,}"))
    told = [cut(sentence, _SENTENCE_LETTERS) for sentence in sentences[:_MOST_ROWS]]
    return Preview(cut(title, _SENTENCE_LETTERS), told, shown)
