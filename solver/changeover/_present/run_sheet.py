"""The run sheet, which tells the shop floor what to make next and what to change before it.

A command lays its plan out as `Run`s, one for each series or period. `pages` turns them into
tables to print, and `sheet` into one sheet of a workbook.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from changeover._core.problem import Problem
from changeover._core.text import timed
from changeover._present.outline import (
    Block,
    Cell,
    LongTime,
    Moment,
    Sheet,
    Table,
    Time,
)
from changeover._present.steps import Step

# A page holds as many whole runs as a browser prints with ease. The workbook has the rest.
_STEPS_ON_PAGE = 2500
_RUNS_ON_PAGE = 53  # a year of weeks
# Each run is handed out alone, so it starts a page. Only many runs that are all tiny share pages.
_MANY_RUNS, _TINY_RUN = 7, 5  # runs, and steps in each
_PER_STEP = (
    "Step",
    "Part",
    "Description",
    "Quantity",
    "Changeover",
    "What changes",
    "Start",
    "End",
)


class Entry(NamedTuple):
    """A row of a run sheet. It starts with its changeover, and ends with its batch."""

    step: Step
    quantity: float | None = None
    start: float | None = None
    end: float | None = None
    makes_batch: bool = True  # not so where the machine is only set up for the next round


@dataclass(frozen=True)
class Run:
    """One series or period, as it is handed to the shop floor."""

    title: str
    problem: Problem
    entries: Sequence[Entry]
    long_from: float  # changeovers of this time or more are marked
    keys: Mapping[str, Cell] = field(default_factory=dict)  # tell runs apart in a workbook
    note: str = ""


def pages(runs: Iterable[Run], n_runs: int, plural: str = "series") -> list[Block]:
    """A table for each run, for as many as a page can hold."""
    shown: list[Run] = []
    n_steps = 0
    for run in runs:
        n_steps += len(run.entries)
        if shown and (n_steps > _STEPS_ON_PAGE or len(shown) == _RUNS_ON_PAGE):
            break
        shown.append(run)
    own_pages = not _share_pages([len(run.entries) for run in shown])
    blocks: list[Block] = [_table(run, own_page=own_pages) for run in shown]
    if len(shown) < n_runs:
        blocks.append(
            f"These are the first {len(shown)}; the .xlsx report has all {n_runs:,} {plural}."
        )
    return blocks


def sheet(title: str, runs: Callable[[], Iterable[Run]]) -> Sheet:
    """All runs under one another."""

    def table() -> Table:
        rows: list[dict[str, Cell]] = []
        lengths, keys = [], []
        for run in runs():
            lengths.append(len(run.entries))
            keys = list(run.keys)
            rows += ({**run.keys, **row} for row in _rows(run))
        header = [*keys, *_headings(rows)]
        cells = [[row.get(heading) for heading in header] for row in rows]
        starts = [] if _share_pages(lengths) else list(accumulate(lengths[:-1]))
        return Table(title, header, cells, page_starts=starts, for_machine=True)

    return Sheet(table)


def _share_pages(lengths: Sequence[int]) -> bool:
    return len(lengths) >= _MANY_RUNS and max(lengths) <= _TINY_RUN


def what_changes(problem: Problem, step: Step) -> str:
    """Each attribute that changes with its new value, the dearest first: "Pack: jar · Size: 5"."""
    if not problem._causes or step.previous is None:
        return ""
    if step.is_joint:
        return "The same part again"
    before, after = map(problem._causes.values_of, (step.previous, step.part))
    changing = [cause for cause in problem._causes.of(step.previous, step.part) if cause.words]
    changing.sort(key=lambda cause: -cause.time)
    words = []
    for name in (cause.name for cause in changing):
        # A table of times may charge for keeping a value, as for topping up the same glue.
        again = " again" if after[name] == before[name] else ""
        words.append(f"{name}: {after[name] or 'none'}{again}")
    return " · ".join(words)


def _table(run: Run, *, own_page: bool) -> Table:
    rows = list(_rows(run))
    header = _headings(rows)
    notes = [run.note, "Each changeover comes before the batch in its row."]
    if run.long_from < math.inf:
        notes.append(f"Those of {timed(run.long_from, run.problem.unit)} or more are in bold.")
    return Table(
        run.title,
        header,
        [[row.get(heading) for heading in header] for row in rows],
        " ".join(filter(None, notes)),
        page_rows=len(rows),
        in_workbook=False,
        page_starts=[0] if own_page else [],
        for_machine=True,
    )


def _headings(rows: Sequence[Mapping[str, Cell]]) -> list[str]:
    """The columns in which some row has something to say."""
    used = {heading for row in rows for heading, cell in row.items() if cell not in (None, "")}
    return [heading for heading in _PER_STEP if heading in used]


def _rows(run: Run) -> Iterator[dict[str, Cell]]:
    """Each entry's cells by their headings."""
    problem, unit = run.problem, run.problem.unit
    descriptions = problem._part_table.descriptions if problem._part_table else {}
    for number, entry in enumerate(run.entries, 1):
        step = entry.step
        kind = LongTime if step.time >= run.long_from else Time
        yield {
            "Step": number,
            # A plan is read back from a run sheet by these words, so they are part of its format.
            "Part": step.part if entry.makes_batch else f"Set up again for {step.part}",
            "Description": descriptions.get(step.part, ""),
            "Quantity": entry.quantity,
            "Changeover": None if step.previous is None else kind(step.time, unit),
            "What changes": what_changes(problem, step),
            "Start": None if entry.start is None else Moment(entry.start, unit),
            "End": None if entry.end is None else Moment(entry.end, unit),
        }
