"""How a result leaves a command: printed as text or JSON, and written as a report or a chart."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from changeover._core.files import PLOT_SUFFIXES, REPORT_SUFFIXES, PathLike, check_output
from changeover._core.options import OUTPUT
from changeover._core.options.declaration import Kind, declared, option
from changeover._present import outline_of, write_plot, write_report
from changeover._present.outline import Block
from changeover._shell import console


@dataclass(frozen=True)
class Outputs:
    json: bool = option(Kind.FLAG, None, "Print one JSON document.", OUTPUT, default=False)
    report: str | None = option(
        Kind.FILE, "FILE", "Write a report to pass on: .html or .xlsx.", OUTPUT
    )
    plot: str | None = option(
        Kind.FILE, "FILE", "Write the main chart: .png, .svg or .pdf.", OUTPUT
    )

    def check(self, inputs: Iterable[PathLike]) -> None:
        """Before the work. `inputs` are the files that are read, which no output may replace."""
        inputs = list(inputs)
        for path, suffixes in ((self.report, REPORT_SUFFIXES), (self.plot, PLOT_SUFFIXES)):
            if path is not None:
                check_output(path, suffixes, inputs)

    def say(self, document: object, brief: Iterable[Block]) -> None:
        from changeover._present.terminal import lines

        if self.json:
            console.say_json(document)
        else:
            console.say(*lines(brief))

    def write(self, result: object) -> None:
        if self.report:
            write_report(result, self.report)
        if self.plot:
            write_plot(result, self.plot)

    def deliver(self, result: Any) -> None:
        """Print and write. A pager that is closed early must not cost the files."""
        try:
            if self.json:
                console.say_json(result.to_dict())
            else:
                self.say(None, outline_of(result).brief)
        finally:
            self.write(result)


OUTPUTS = declared(Outputs)
