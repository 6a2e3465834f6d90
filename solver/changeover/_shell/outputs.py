"""How a result leaves a command: printed as text or JSON, and written as reports and charts.

A command that offers the options of output gets an `Outputs`, and uses it in this order:

    clock = outputs.clock(time_limit)    # counts the work, for --stats
    outputs.check(files_that_are_read)   # refuses a bad path before any work is spent
    result = ...
    outputs.deliver(result, describe)    # prints, and then writes the files
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from changeover._core.clock import Clock, Tally
from changeover._core.files import PLOT_SUFFIXES, REPORT_SUFFIXES, PathLike, check_output
from changeover._core.options import OUTPUT, WATCHING
from changeover._core.options.declaration import Kind, Option
from changeover._core.text import joined
from changeover._present import save_chart, save_report
from changeover._present.outline import Block, Listing, Report, Table
from changeover._shell import console


class FilesOption(Option):
    """An option that names a file to write, and may be repeated to write several."""


OUTPUTS = {
    "json": Option(Kind.FLAG, None, "Print one JSON document.", OUTPUT, default=False),
    "orders": Option(Kind.FLAG, None, "Print the orders however long.", OUTPUT, default=False),
    "report": FilesOption(
        Kind.FILE, "FILE", "Write a report to pass on: .html or .xlsx. May be repeated.", OUTPUT
    ),
    "plot": FilesOption(
        Kind.FILE, "FILE", "Write the main chart: .png, .svg or .pdf. May be repeated.", OUTPUT
    ),
    **WATCHING,
}

# The keys of `stats` in the JSON, with their headings in the table.
_STATS_HEADINGS = {
    "seconds": "Seconds",
    "lp_solves": "LP solves",
    "milp_solves": "MILP solves",
    "nodes": "Nodes",
    "cuts": "Cuts",
    "pairs_solved": "Pairs solved",
}


class _HasDocument(Protocol):
    def to_dict(self) -> dict[str, Any]:
        """The document that --json prints."""


_Result = TypeVar("_Result", bound=_HasDocument)


@dataclass
class Outputs:
    """What the user asked to have printed and written."""

    json: bool = False
    orders: bool = False
    reports: Sequence[str] = ()
    plots: Sequence[str] = ()
    log: bool = False
    stats: bool = False

    _watch: Clock = field(default_factory=Clock)  # counts the seconds and the work, for --stats
    _further_files: dict[str, Callable[[], object] | None] = field(default_factory=dict)

    @classmethod
    def of(cls, report: Sequence[str] = (), plot: Sequence[str] = (), **flags: Any) -> "Outputs":
        """From the values of those `OUTPUTS` that a command offers."""
        return cls(reports=report, plots=plot, **flags)

    @property
    def files(self) -> list[str]:
        """The reports and charts to write."""
        return [*self.reports, *self.plots]

    @property
    def tally(self) -> Tally:
        """The work that --stats prints. A command adds to it what other processes have done."""
        return self._watch.tally

    def clock(self, time_limit: float | None = None) -> Clock:
        """A clock that runs out so many seconds from now, and whose work --stats counts."""
        return self._watch if time_limit is None else self._watch.allowing(time_limit)

    def check(self, inputs: Iterable[PathLike]) -> None:
        """Refuse a file that cannot be written, or that would replace one of the `inputs`."""
        inputs = list(inputs)
        for path in self.reports:
            check_output(path, REPORT_SUFFIXES, inputs)
        for path in self.plots:
            check_output(path, PLOT_SUFFIXES, inputs)

    def add_file(self, path: PathLike, write: Callable[[], object] | None = None) -> None:
        """Have a file of the command's own written with the reports, and named with them.

        Without `write`, the file is there already and is only named.
        """
        self._further_files[str(path)] = write

    def deliver(self, result: _Result, describe: Callable[[_Result], Report]) -> None:
        """Print a result and write its files. `describe` is that of the command's outline."""
        try:
            if self.json:
                self.say(result.to_dict(), [])
            else:
                self.say({}, describe(result).brief)
        finally:  # a pager that is closed early must not cost the files
            self.write(describe(result) if self.files else None)

    def say(self, document: Mapping[str, Any], brief: Iterable[Block]) -> None:
        """Print the document under --json, and otherwise the blocks; with --stats, those too."""
        if self.json:
            console.say_json({**document, "stats": self._work_done()} if self.stats else document)
            return
        from changeover._present.terminal import lines

        blocks = list(brief)
        if self.stats:
            work = self._work_done()
            row = [work[key] for key in _STATS_HEADINGS]
            # Orders that end the output must stay last, so that they can make way for the answer.
            at = -1 if blocks and isinstance(blocks[-1], Listing) else len(blocks)
            blocks.insert(at, Table("", list(_STATS_HEADINGS.values()), [row]))
        console.say(*lines(blocks, in_full=self.orders))

    def write(self, report: Report | None) -> None:
        """Write every file that was asked for and, unless JSON was printed, name them last."""
        written = list(self._further_files)
        for write in self._further_files.values():
            if write is not None:
                write()
        if report is not None:
            for path in self.reports:
                save_report(report, path)
            for path in self.plots:
                save_chart(report.chart(), path)
            written += self.files
        if written and not self.json:
            console.say("", f"Wrote {joined(written)}.")

    def _work_done(self) -> dict[str, float]:
        from changeover._core.result import stats_of  # which loads NumPy

        return dict(stats_of(self._watch))
