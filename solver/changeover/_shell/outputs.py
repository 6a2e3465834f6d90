"""The files that `--report` and `--plot` name: checked before the work, and written after it."""

from collections.abc import Iterable

from changeover._core.files import PLOT_SUFFIXES, REPORT_SUFFIXES, PathLike, check_output


class Outputs:
    """`inputs` are the files that the command reads, which no output may replace."""

    def __init__(self, report: str | None, plot: str | None, inputs: Iterable[PathLike]) -> None:
        inputs = list(inputs)
        self._report = None if report is None else check_output(report, REPORT_SUFFIXES, inputs)
        self._plot = None if plot is None else check_output(plot, PLOT_SUFFIXES, inputs)

    def write(self, subject: object) -> None:
        """Write what was asked for; the drawing libraries load only then."""
        if self._report or self._plot:
            from changeover._present import write_plot, write_report

            if self._report:
                write_report(subject, self._report)
            if self._plot:
                write_plot(subject, self._plot)
