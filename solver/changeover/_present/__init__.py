"""Reports and charts.

Each subject has one module whose `describe` gives a neutral `Report`; `page` renders that as HTML
and `workbook` as xlsx. The drawing is under `charts`.
"""

from importlib import import_module

from changeover._core.errors import InputError
from changeover._core.files import (
    PLOT_SUFFIXES,
    REPORT_SUFFIXES,
    PathLike,
    check_output,
    whole_file,
)
from changeover._present.outline import Report

# By class name, so that one subject's report does not load the code of the others.
_DESCRIBED_IN = {
    "Result": "solve",
    "Tables": "tables",
    "PlantPlan": "plan",
    "DataFrame": "run",
}


def write_report(subject: object, path: PathLike) -> None:
    """Write what `solve`, `tables`, `plan` or `run` returned as a .html page or a .xlsx workbook.

    Nothing is solved again. The file appears whole or not at all.
    """
    path = check_output(path, REPORT_SUFFIXES)
    if path.suffix.lower() == ".html":
        from changeover._present.page import render
    else:
        from changeover._present.workbook import render
    _write(render(outline_of(subject)), path)


def write_plot(subject: object, path: PathLike) -> None:
    """Write the subject's main chart as .png, .svg or .pdf."""
    from changeover._present.picture import render

    path = check_output(path, PLOT_SUFFIXES)
    _write(render(outline_of(subject).main_chart, path.suffix.lower()[1:]), path)


def outline_of(subject: object) -> Report:
    if isinstance(subject, Report):
        return subject
    for kind in type(subject).__mro__:
        if module := _DESCRIBED_IN.get(kind.__name__):
            outline = import_module(f"changeover._commands.{module}.outline")
            report: Report = outline.describe(subject)
            return report
    raise InputError(
        "A report needs what solve, tables, plan or run returned, "
        f"not a value of type {type(subject).__name__}."
    )


def _write(content: bytes, path: PathLike) -> None:
    with whole_file(path) as draft:
        draft.write_bytes(content)
