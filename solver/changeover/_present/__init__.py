"""Results for people.

Each command has a function `describe`, which says what its result means as a `Report`: sentences,
tables and charts, with no layout (see `outline`). The modules `terminal`, `page`, `workbook` and
`notebook` each lay a report out in one medium. `summary`, `blocks`, `steps` and `run_sheet` hold
what several commands say alike, and `charts` does the drawing.

Nothing here knows a command. Jinja, XlsxWriter and matplotlib load only when a file needs them.
"""

from changeover._core.files import (
    PLOT_SUFFIXES,
    REPORT_SUFFIXES,
    PathLike,
    check_output,
    write_bytes,
)
from changeover._present.outline import Chart, Report


def save_report(report: Report, path: PathLike) -> None:
    """Write a report as .html or .xlsx. The file appears whole or not at all."""
    path = check_output(path, REPORT_SUFFIXES)
    if path.suffix.lower() == ".html":
        from changeover._present.page import render
    else:
        from changeover._present.workbook import render
    write_bytes(path, render(report))


def save_chart(chart: Chart, path: PathLike) -> None:
    """Write a chart as .png, .svg or .pdf. The file appears whole or not at all."""
    from changeover._present.picture import render

    path = check_output(path, PLOT_SUFFIXES)
    write_bytes(path, render(chart, path.suffix.lower().removeprefix(".")))
