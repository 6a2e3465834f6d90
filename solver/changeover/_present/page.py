"""A report as one HTML page that needs no other file, no script and no network."""

import itertools
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from changeover._core.text import visible
from changeover._present.outline import WIDTH, Chart, Report, Table, cell_text
from changeover._present.picture import inline_svg

_ROOMY_NAME = 28  # letters; from here on, a browser left to itself would wrap a run sheet's names


def render(report: Report) -> bytes:
    """The page's bytes. The template escapes all text; only a chart's SVG goes in as markup."""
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
    environment.filters |= {"cell": cell_text, "svg": svg, "kind": _kind}
    page = environment.get_template("page.html").render(
        report=report,
        version=version("changeover"),
        full_width=WIDTH,
        has_long_names=_has_long_names,
    )
    return page.encode("utf-8", "backslashreplace")


def _kind(block: object) -> str:
    return type(block).__name__


def _has_long_names(run_sheet: Table) -> bool:
    """Whether its parts, or their descriptions, need more room than what changes."""
    columns = [at for at, name in enumerate(run_sheet.header) if name in ("Part", "Description")]
    return any(len(str(row[at])) > _ROOMY_NAME for row in run_sheet.rows for at in columns)
