"""The top of a report, short enough for a `repr` or a notebook's cell."""

from collections.abc import Sequence
from html import escape
from textwrap import shorten

import numpy as np

from changeover._core.problem import Problem
from changeover._core.result import Current, Plan
from changeover._core.text import count, order, rounded, visible
from changeover._present import outline_of
from changeover._present.outline import cell_text
from changeover._present.summary import scope_words, status_words

_MOST_ROWS, _ROW, _SENTENCE = 6, 160, 400
_Top = tuple[str, Sequence[str], Sequence[tuple[str, str]]]  # a title, sentences and named rows


def short_text(subject: object) -> str:
    """A few lines: what this is, the cautions, the recommendation and the headline figures."""
    title, sentences, rows = _top(subject)
    return "\n".join([title, *sentences, *(f"  {name}: {text}" for name, text in rows)])


def short_html(subject: object) -> str:
    """The same as a fragment without styles or scripts."""
    title, sentences, rows = _top(subject)
    words = "".join(f"<p>{escape(text)}</p>" for text in sentences)
    cells = "".join(f"<tr><th>{escape(a)}</th><td>{escape(b)}</td></tr>" for a, b in rows)
    table = f"<table>{cells}</table>" * bool(rows)
    return f"<div><strong>{escape(title)}</strong>{words}{table}</div>"


def _top(subject: object) -> _Top:
    def cut(text: str, most: int = _SENTENCE) -> str:
        return shorten(visible(text), most, placeholder=" …")

    if isinstance(subject, Problem):
        title, sentences, rows = _problem(subject)
    elif isinstance(subject, Plan | Current):
        title, sentences, rows = _plan(subject)
    else:
        report = outline_of(subject)
        title = ": ".join(filter(None, (report.title, report.subtitle)))
        sentences = [*report.cautions, *report.lead[:1]]
        rows = [(each.label, f"{cell_text(each.value)} {each.note}") for each in report.headlines]
    shown = [(cut(name, _ROW), cut(text, _ROW)) for name, text in rows[:_MOST_ROWS]]
    shown += [("More", f"{len(rows) - _MOST_ROWS:,}")] * (len(rows) > _MOST_ROWS)
    return cut(title), list(map(cut, sentences[:_MOST_ROWS])), shown


def _problem(problem: Problem) -> _Top:
    times = problem.times[~np.eye(len(problem.parts), dtype=bool)]
    allowed, rows = times[np.isfinite(times)], [("Parts", ", ".join(problem.parts))]
    if allowed.size:
        rows.append(("Times", f"{rounded(allowed.min())} to {rounded(allowed.max())}"))
    if forbidden := times.size - allowed.size:
        rows.append(("Forbidden", count(forbidden, "changeover")))
    return f"Problem: {scope_words(problem, problem.parts, {}, named=True)}", [], rows


def _plan(plan: Plan | Current) -> _Top:
    facts = [f"{rounded(plan.per_series)} per series"] * (plan.per_series is not None)
    if isinstance(plan, Plan):
        name, sentences = plan.mode.capitalize(), [plan.reason] if plan.reason else []
        facts.append(status_words(plan))
    else:
        name, sentences = f"Today's {plan.mode}", list(plan.faults)
    rows = [(f"Series {at}", order(series)) for at, series in enumerate(plan.series, 1)]
    return f"{name}: {', '.join(facts) or 'not costed'}", sentences, rows
