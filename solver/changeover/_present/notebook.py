"""The top of a report, short enough for a `repr` or a notebook's cell."""

from html import escape

from changeover._core.text import visible
from changeover._present.outline import Report, cell_text


def short_text(report: Report) -> str:
    """A few lines: what this is, the cautions, the recommendation and the headline figures."""
    title, sentences, figures = _top(report)
    listed = [f"  {label}: {value} {note}".rstrip() for label, value, note in figures]
    return "\n".join(map(visible, [title, *sentences, *listed]))


def short_html(report: Report) -> str:
    """The same as a fragment without styles or scripts."""

    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escape(visible(text))}</{tag}>" for text in texts)

    title, sentences, figures = _top(report)
    rows = "".join(
        f"<tr>{tagged('th', label)}{tagged('td', *rest)}</tr>" for label, *rest in figures
    )
    table = f"<table>{rows}</table>" * bool(rows)
    return f"<div>{tagged('strong', title)}{tagged('p', *sentences)}{table}</div>"


def _top(report: Report) -> tuple[str, list[str], list[tuple[str, str, str]]]:
    title = ": ".join(filter(None, (report.title, report.subtitle)))
    figures = [(each.label, cell_text(each.value), each.note) for each in report.headlines]
    return title, [*report.cautions, *report.lead[:1]], figures
