"""A report as one HTML page that needs no other file, no script and no network."""

import itertools
import math
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from changeover._core.text import number, visible
from changeover._present.outline import WIDTH, Cell, Chart, Report, Share, Table
from changeover._present.picture import inline_svg


def render(report: Report) -> bytes:
    charts = itertools.count()

    def svg(chart: Chart) -> Markup:
        return Markup(inline_svg(chart, next(charts)))

    environment = Environment(
        loader=PackageLoader("changeover._present", "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: visible(value) if type(value) is str else value,
    )
    environment.filters |= {"cell": _cell, "svg": svg, "numeric": _numeric, "kind": _kind}
    page = environment.get_template("page.html").render(
        report=report, version=version("changeover"), full_width=WIDTH
    )
    return page.encode("utf-8", "backslashreplace")


def _kind(block: object) -> str:
    return type(block).__name__


def _cell(value: Cell) -> str:
    if isinstance(value, str):
        return value
    if value is None or not math.isfinite(value):
        return "–"
    return f"{value:.1%}" if isinstance(value, Share) else number(value)


def _numeric(table: Table) -> list[bool]:
    """The columns to align on the right."""
    rows = table.rows[: table.page_rows]
    return [
        any(not isinstance(row[c], str | None) for row in rows)
        or all(row[c] is None for row in rows)
        for c in range(len(table.header))
    ]
