"""What `plan` returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from changeover._commands.plan.bottleneck import Bottleneck, bottlenecks
from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._commands.plan.plant_file.plant import Plant
from changeover._commands.plan.timetable import COLUMNS, Row, timetable_rows
from changeover._core.files import PathLike, check_output, write_csv
from changeover._core.options import RULES
from changeover._core.options.arguments import checked
from changeover._core.result import SCHEMA, Result
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown
from changeover._core.text import plain

if TYPE_CHECKING:
    import pandas as pd

_TIMES = (
    "processing", "changeover", "cycle_time", "per_series_time", "bound", "longest_wait", "rhythm",
    "start", "end", "duration",
)  # fmt: skip


class PlantPlan(Shown):
    """The machine cycles of every product on every machine, each planned on its own."""

    def __init__(
        self,
        plant: Plant,
        results: Sequence[Result],
        interrupted: bool,
        *,
        _rules: Rules | None = None,  # those for the whole plant
    ) -> None:
        self._plant, self._interrupted = plant, interrupted
        self._cycles = [
            MachineCycle(job, result, plan)
            for job, result in zip(plant.jobs, results, strict=True)
            for plan in result.plans.values()
        ]
        given = {key: each for key, each in results[0].constraints.items() if key not in RULES}
        self._constraints = given | (_rules or Rules()).to_dict()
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
        return {
            "schema": SCHEMA,
            "unit": self.unit,
            "horizon": plain(self.horizon),
            "constraints": dict(self._constraints),
            "plans": [_plan_entry(cycle, self._plant.horizon) for cycle in self._cycles],
            "bottlenecks": list(map(_bottleneck_entry, self._bottlenecks)),
        }

    @property
    def _timetable_columns(self) -> tuple[str, ...]:
        """Only a line file tells what changes."""
        return COLUMNS if any(job.problem._causes for job in self._plant.jobs) else COLUMNS[:-1]

    def _timetable_rows(self) -> Iterator[Row]:
        width = len(self._timetable_columns)
        for cycle in self._cycles:
            yield from (row[:width] for row in timetable_rows(cycle, self._plant.horizon))


def _json(time: Fraction | None) -> float | None:
    return None if time is None else plain(float(time))


def _plan_entry(cycle: MachineCycle, horizon: Fraction | None) -> dict[str, Any]:
    job, plan, constraints = cycle.job, cycle.plan, cycle.result.constraints
    made, repeated = bool(plan.series), bool(plan.series) and cycle.repeats
    wait, waiting = cycle.longest_wait if repeated else (None, None)
    return {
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
        **({"constraints": dict(constraints)} if constraints.keys() & set(RULES) else {}),
        **({"reason": plan.reason} if plan.reason else {}),
    }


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
