"""What `schedule` returns: each period's series with its times, and the totals."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from changeover._core.exact import gap, meant
from changeover._core.problem import Problem
from changeover._core.result import SCHEMA, Check, Status
from changeover._core.shown import Shown
from changeover._core.text import order, plain

if TYPE_CHECKING:
    import pandas as pd


def total_of(times: Iterable[float]) -> float:
    """Add times as they were typed, so that 0.1 + 0.2 is 0.3."""
    return float(sum(map(meant, times)))


@dataclass(frozen=True, kw_only=True)
class Batch:
    """One step of a period: a changeover, and then one batch of a part.

    `previous` is the part that the machine comes from. It is the same part at a joint, and None
    for the first batch of all, unless the schedule repeats or the machine is set for a part.
    `changeover` is None only in today's order, where that uses a forbidden changeover.
    `processing` is the time that the batch itself takes; it needs a quantity and a rate.
    """

    part: str
    previous: str | None
    changeover: float | None
    quantity: float | None = None
    processing: float | None = None


@dataclass(frozen=True, kw_only=True)
class Period:
    """A week, a day or a product's series, which makes one batch of each of its `parts`.

    `batches` are in the order in which to make them. There are none in an idle period, or if no
    schedule was found. `current` has the batches as they were run, with `as_current`.
    `processing` needs a rate, and `capacity` is the period's working time.
    """

    name: str
    parts: tuple[str, ...]
    batches: tuple[Batch, ...] = ()
    processing: float | None = None
    capacity: float | None = None
    current: tuple[Batch, ...] | None = None

    @property
    def series(self) -> tuple[str, ...]:
        """The parts in the order in which to make them."""
        return tuple(batch.part for batch in self.batches)

    @property
    def changeover(self) -> float | None:
        """All its changeovers, with the one that leads into it; None without a schedule."""
        if self.parts and not self.batches:
            return None
        return changeover_of(self.batches)

    @property
    def current_changeover(self) -> float | None:
        """The same for the order that was run; None without one, or if that is forbidden."""
        return None if self.current is None else changeover_of(self.current)

    @property
    def load(self) -> float | None:
        """The changeover and, if it is known, the processing time."""
        if self.changeover is None:
            return None
        return total_of([self.changeover, self.processing or 0])

    @property
    def fits(self) -> bool | None:
        """Whether the load is within the capacity; None if either is not known."""
        if self.capacity is None or self.load is None:
            return None
        # A rate's inverse is rounded, and a period that is exactly full must not fail by that.
        return self.load <= self.capacity or math.isclose(self.load, self.capacity, rel_tol=1e-12)

    def to_dict(self) -> dict[str, Any]:
        """This period's object in the JSON."""
        document: dict[str, Any] = {
            "name": self.name,
            "series": list(self.series),
            "changeover": plain(self.changeover),
        }
        if self.processing is not None:
            document["processing"] = plain(self.processing)
        if self.capacity is not None:
            document |= {"load": plain(self.load), "fits": self.fits}
        if self.current is not None:
            document["current"] = {
                "series": [batch.part for batch in self.current],
                "changeover": plain(self.current_changeover),
            }
        return document


def changeover_of(batches: Iterable[Batch]) -> float | None:
    """The changeovers before these batches, added up; None if one is forbidden."""
    times = [batch.changeover for batch in batches]
    return None if None in times else total_of(time or 0 for time in times)


@dataclass(frozen=True, kw_only=True)
class History:
    """The order that the machine ran. `faults` tells where it is no valid schedule.

    It still has its `changeover` then, unless it uses a changeover that is forbidden.
    """

    changeover: float | None
    faults: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class Schedule(Shown):
    """The order of every period. `changeover` is their total, and `bound` is proved for it.

    `constraints` holds those of repeat, set_for and joint_time that were given, and the rules:
    the schedule is optimal under them. `reason` names the period, or the pair of periods, that
    leaves no schedule. `current` is the order that was run, with `as_current`. `interrupted` tells
    that Ctrl-C ended the search, and `stats` how much work it did.
    """

    problem: Problem = field(compare=False)
    status: Status
    periods: tuple[Period, ...]
    changeover: float | None = None
    bound: float | None = None
    check: Check = "none"
    constraints: Mapping[str, Any] = field(default_factory=dict)
    reason: str | None = None
    current: History | None = None
    interrupted: bool = False
    stats: Mapping[str, float] = field(default_factory=dict, compare=False)
    _demand_origin: str | None = field(default=None, compare=False)  # for a report to name
    _method: str | None = field(default=None, compare=False)  # what solved, as in a `Result`
    _stats_asked: bool = field(default=False, compare=False)  # so `to_dict` has them too

    @property
    def parts(self) -> tuple[str, ...]:
        """The parts that some period makes, in the problem's order."""
        made = {part for period in self.periods for part in period.parts}
        return tuple(part for part in self.problem.parts if part in made)

    @property
    def gap(self) -> float | None:
        """The share of `changeover` that a better schedule could save at most."""
        if self.changeover is None or self.bound is None:
            return None
        return gap(self.changeover, self.bound)

    @property
    def saving(self) -> float | None:
        """The changeover time that this schedule saves against the order that was run."""
        if self.current is None or self.current.changeover is None or self.changeover is None:
            return None
        return float(meant(self.current.changeover) - meant(self.changeover))

    def to_dict(self) -> dict[str, Any]:
        """The document that `schedule --json` prints."""
        document: dict[str, Any] = {"schema": SCHEMA}
        if self.problem.unit:
            document["unit"] = self.problem.unit
        if self.constraints:
            document["constraints"] = dict(self.constraints)
        document |= {
            "status": self.status,
            "changeover": plain(self.changeover),
            "bound": plain(self.bound),
            "check": self.check,
        }
        if self.reason:
            document["reason"] = self.reason
        document["periods"] = [period.to_dict() for period in self.periods]
        if self.current:
            document["current"] = {"changeover": plain(self.current.changeover)}
            if self.current.faults:
                document["current"]["faults"] = list(self.current.faults)
            document["saving"] = plain(self.saving)
        if self._stats_asked:
            document["stats"] = dict(self.stats)
        return document

    def to_frame(self) -> pd.DataFrame:
        """One row for each period, by its name."""
        import pandas as pd

        times = ["changeover", "processing", "load", "capacity", "current_changeover"]
        rows = [
            {"period": period.name, "n_parts": len(period.parts)}
            | {name: getattr(period, name) for name in times}
            | {"fits": period.fits, "series": order(period.series)}
            for period in self.periods
        ]
        frame = pd.DataFrame(rows).astype(dict.fromkeys(times, float))
        return frame.astype({"fits": "boolean"}).set_index("period")

    def steps_frame(self) -> pd.DataFrame:
        """One row for each batch. `start` and `end` count from the beginning of its period.

        A step starts with its changeover. Without processing times, it has no start or end.
        """
        import pandas as pd

        rows = []
        for period in self.periods:
            start = None if period.processing is None else 0.0
            for step, batch in enumerate(period.batches, 1):
                spent = [batch.changeover or 0, batch.processing or 0]
                end = None if start is None else total_of([start, *spent])
                times = (batch.quantity, batch.changeover, batch.processing, start, end)
                rows.append((period.name, step, batch.part, *times))
                start = end
        numbers = ["quantity", "changeover", "processing", "start", "end"]
        frame = pd.DataFrame(rows, columns=["period", "step", "part", *numbers])
        return frame.astype(dict.fromkeys(numbers, float))
