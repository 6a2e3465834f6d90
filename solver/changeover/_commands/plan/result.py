"""What `plan` returns: its JSON, its DataFrames, and the timetable of every batch."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from changeover._commands.plan.machine_cycle import (
    Bottleneck,
    MachineCycle,
    Plant,
    Step,
    bottlenecks,
)
from changeover._core.causes import what_changes
from changeover._core.errors import notice
from changeover._core.files import PathLike, check_output, write_csv
from changeover._core.options import RULES
from changeover._core.options.arguments import checked
from changeover._core.result import SCHEMA, Result, Stats
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown
from changeover._core.text import plain

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS = 100_000  # of one plan's timetable, so that a huge horizon does not fill the disk
_COLUMNS = (
    "product", "machine", "mode", "status", "machine_cycle", "series", "activity",
    "from_part", "part", "pieces", "start", "end", "duration", "unit", "changes",
)  # fmt: skip
Row = tuple[str | float | None, ...]  # of the timetable

_TIMES = (
    "processing", "changeover", "cycle_time", "per_series_time", "bound", "longest_wait", "rhythm",
    "start", "end", "duration",
)  # fmt: skip


class PlantPlan(Shown):
    """The machine cycles of every product on every machine, each planned on its own."""

    # What an older pickle lacks.
    _stats = Stats()
    _stats_asked = False

    def __init__(
        self,
        plant: Plant,
        results: Sequence[Result],
        interrupted: bool,
        *,
        _rules: Rules | None = None,  # those for the whole plant
        _stats: Stats | None = None,
    ) -> None:
        self._plant, self._interrupted, self._stats = plant, interrupted, _stats or Stats()
        self._cycles = [
            MachineCycle(job, result, plan)
            for job, result in zip(plant.jobs, results, strict=True)
            for plan in result.plans.values()
        ]
        everywhere = {
            key: value
            for key, value in results[0].constraints.items()
            if key not in RULES and all(each.constraints.get(key) == value for each in results)
        }
        self._constraints = everywhere | (_rules or Rules()).to_dict()
        self._bottlenecks = bottlenecks(self._cycles, plant.horizon)

    @property
    def unit(self) -> str | None:
        """The unit of every time."""
        return self._plant.unit

    @property
    def horizon(self) -> float | None:
        """The working time available."""
        return None if self._plant.horizon is None else float(self._plant.horizon)

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C ended the search."""
        return self._interrupted

    @property
    def stats(self) -> Stats:
        """What all the solves took together."""
        return self._stats

    @property
    def results(self) -> Mapping[tuple[str, str], Result]:
        """What `solve` gives for each product and machine."""
        return {(each.job.product, each.job.machine): each.result for each in self._cycles}

    @property
    def plans(self) -> pd.DataFrame:
        """One row for each product, machine and mode."""
        return _typed(self.to_dict()["plans"])

    @property
    def bottlenecks(self) -> pd.DataFrame:
        """One row for each product and mode."""
        return _typed(list(map(_bottleneck_entry, self._bottlenecks)))

    @property
    def timetable(self) -> pd.DataFrame:
        """One row for each batch and changeover, up to the horizon."""
        return _typed(list(self._timetable_rows()), self._timetable_columns)

    @checked
    def write_timetable(self, path: PathLike) -> None:
        """Write the timetable as a CSV file in which no label runs as a spreadsheet's formula."""
        path = check_output(path, (".csv",), self._plant.paths)
        write_csv(path, self._timetable_columns, self._timetable_rows())

    def to_dict(self) -> dict[str, Any]:
        """The document that `plan --json` prints."""
        document = {
            "schema": SCHEMA,
            "unit": self.unit,
            "horizon": plain(self.horizon),
            "constraints": dict(self._constraints),
            "plans": [_plan_entry(cycle, self._plant.horizon) for cycle in self._cycles],
            "bottlenecks": list(map(_bottleneck_entry, self._bottlenecks)),
        }
        return {**document, "stats": dict(self._stats)} if self._stats_asked else document

    @property
    def _timetable_columns(self) -> tuple[str, ...]:
        """Only a line file tells what changes."""
        return _COLUMNS if any(job.problem._causes for job in self._plant.jobs) else _COLUMNS[:-1]

    def _timetable_rows(self) -> Iterator[Row]:
        width = len(self._timetable_columns)
        for cycle in self._cycles:
            yield from (row[:width] for row in _timetable_of(cycle, self._plant.horizon))


def _timetable_of(cycle: MachineCycle, horizon: Fraction | None) -> Iterator[Row]:
    """The first machine cycle whole, then the further series that finish within the horizon."""
    if not cycle.steps:
        return
    plan = cycle.plan
    finished = cycle.series_within(horizon) if horizon and cycle.repeats else 0
    rounds = max(1, -(-finished // plan.n_series))
    if rounds > (most := max(1, MOST_ROWS // len(cycle.steps))):
        rounds = most
        notice(
            f"The timetable of {cycle.job.place} lists only the first "
            f"{most * plan.n_series:,} of the {plan.mode}'s {finished:,} series."
        )
    named = (cycle.job.product, cycle.job.machine, plan.mode, plan.status)
    activities = [_activity(cycle, step) for step in cycle.steps]
    for repeat in range(rounds):
        offset = repeat * cycle.time
        for step, (*what, changes) in zip(cycle.steps, activities, strict=True):
            series, end = repeat * plan.n_series + step.series + 1, offset + step.end
            if repeat and (series > finished or end > (horizon or 0)):
                return
            times = map(float, (offset + step.start, end, step.end - step.start))
            yield (*named, repeat + 1, series, *what, *times, cycle.job.problem.unit, changes)


def _activity(cycle: MachineCycle, step: Step) -> Row:
    """A step's cells under activity, from_part, part, pieces and changes."""
    if step.origin is None:
        return "batch", None, step.part, cycle.job.batches[step.part].pieces, None
    causes = cycle.job.problem._causes
    changes = what_changes(causes, step.origin, step.part) if causes else None
    return "changeover", step.origin, step.part, None, changes


def _json(time: Fraction | None) -> float | None:
    return None if time is None else plain(float(time))


def _plan_entry(cycle: MachineCycle, horizon: Fraction | None) -> dict[str, Any]:
    """One object of `plans` in the JSON. What needs a plan, or one that repeats, is else None."""
    job, plan, constraints = cycle.job, cycle.plan, cycle.result.constraints
    made, repeated = bool(plan.series), bool(plan.series) and cycle.repeats
    wait, waiting = cycle.longest_wait if repeated else (None, None)
    entry = {
        "product": job.product,
        "machine": job.machine,
        "mode": plan.mode,
        "status": plan.status,
        "processing": _json(cycle.processing if made else None),
        "changeover": _json(cycle.changeover if made else None),
        "cycle_time": _json(cycle.time if made else None),
        "n_series": plan.n_series,
        "per_series_time": _json(cycle.per_series if made else None),
        "bound": _json(cycle.bound),
        "series_in_horizon": cycle.series_within(horizon) if repeated and horizon else None,
        "longest_wait": _json(wait),
        "longest_wait_part": waiting,
        "check": plan.check,
        "series_times": list(map(_json, cycle.series_times)),
        "series": [list(series) for series in plan.series],
        "batches": {part: batch.pieces for part, batch in job.batches.items()},
    }
    if constraints.keys() & {*RULES, "joint_time"}:  # these may differ from machine to machine
        entry["constraints"] = dict(constraints)
    if plan.reason:
        entry["reason"] = plan.reason
    return entry


def _bottleneck_entry(each: Bottleneck) -> dict[str, Any]:
    return {
        "product": each.product,
        "mode": each.mode,
        "machine": each.machines[0],
        "rhythm": _json(each.rhythm),
        "status": each.status,
        "series_in_horizon": each.series_in_horizon,
        "tied": list(each.machines[1:]),
        "moved_from": each.moved_from,
    }


def _typed(rows: list[Any], columns: tuple[str, ...] | None = None) -> pd.DataFrame:
    """A frame whose columns have the same types whether or not values are missing."""
    import pandas as pd

    frame = pd.DataFrame(rows, columns=columns)
    kinds = dict.fromkeys(_TIMES, "float64") | {"series_in_horizon": "Int64", "pieces": "Int64"}
    return frame.astype({name: kind for name, kind in kinds.items() if name in frame})
