"""Results for people.

A command's `outline.describe` gives a neutral `Report`, which `terminal`, `page`, `workbook` and
`notebook` render. The drawing is under `charts`.
"""

from importlib import import_module

from changeover._core.errors import InputError
from changeover._core.files import (
    PLOT_SUFFIXES,
    REPORT_SUFFIXES,
    PathLike,
    check_output,
    write_bytes,
)
from changeover._present.outline import Report

# A result is described by the `outline` beside its class. These two classes are in no command.
_COMMANDS = "changeover._commands."
_ELSEWHERE = {"Result": _COMMANDS + "solve", "DataFrame": _COMMANDS + "run"}


def write_report(subject: object, path: PathLike) -> None:
    """Write what `solve`, `savings`, `tables`, `plan`, `run` or `verify` gave, as .html or .xlsx.

    Nothing is solved again. The file appears whole or not at all.
    """
    path = check_output(path, REPORT_SUFFIXES)
    if path.suffix.lower() == ".html":
        from changeover._present.page import render
    else:
        from changeover._present.workbook import render
    write_bytes(path, render(outline_of(subject)))


def write_plot(subject: object, path: PathLike) -> None:
    """Write the subject's main chart as .png, .svg or .pdf."""
    from changeover._present.picture import render

    path = check_output(path, PLOT_SUFFIXES)
    write_bytes(path, render(outline_of(subject).chart(), path.suffix.lower()[1:]))


def outline_of(subject: object) -> Report:
    if isinstance(subject, Report):
        return subject
    for kind in type(subject).__mro__:
        home = _ELSEWHERE.get(kind.__name__, kind.__module__.removesuffix(".result"))
        if home.startswith(_COMMANDS) and home.count(".") == 2:
            report: Report = import_module(f"{home}.outline").describe(subject)
            return report
    raise InputError(
        "A report needs what solve, savings, tables, plan, run or verify returned, "
        f"not a value of type {type(subject).__name__}."
    )
