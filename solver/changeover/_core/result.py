"""What `solve` returns: one small plan for each mode."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.errors import InputError
from changeover._core.exact import gap
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Matrix, Problem, sub_programme
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown
from changeover._core.task import Task
from changeover._core.text import order, plain

if TYPE_CHECKING:
    import pandas as pd

SCHEMA = 1  # the format of every JSON document; a key may be added without raising it

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Check = Literal["certificate", "dp", "windows", "none"]


def document_head(parts: Sequence[str], unit: str | None) -> dict[str, Any]:
    """The keys that open a JSON document about one matrix."""
    return {"schema": SCHEMA, "parts": list(parts), **({"unit": unit} if unit else {})}


@dataclass(frozen=True, kw_only=True, eq=False)
class Stats(Mapping[str, float]):
    """What a solve took. Each figure is both an attribute and a key, as in `stats["nodes"]`."""

    seconds: float = 0.0
    lp_solves: int = 0
    milp_solves: int = 0
    nodes: int = 0  # of all branch-and-bound trees
    cuts: int = 0
    pairs_solved: int = 0  # entries of Z that were solved one by one

    def __getitem__(self, name: str) -> float:
        figure: float = vars(self)[name]
        return figure

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))


def stats_of(clock: Clock) -> Stats:
    """What has been done under this clock, and those derived from it, since it was started."""
    return Stats(seconds=round(clock.elapsed(), 3), **asdict(clock.tally))


class Setting(NamedTuple):
    """What a plan is an answer to: the problem, the parts that are made, and the constraints."""

    problem: Problem
    parts: tuple[str, ...]
    constraints: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True, repr=False)
class Plan(Shown):
    """The answer in one mode. Without a plan, `series` is empty and the costs are None.

    `changeover` is the total over all series, and `bound` a proved lower bound on `per_series`.
    `reason` tells why the rules leave this mode no plan, where that is plain from the rules.
    `saving` is the time per series that it saves against the result's `current`, if comparable.
    """

    mode: str
    status: Status
    per_series: float | None = None
    bound: float | None = None
    changeover: float | None = None
    check: Check = "none"
    series: tuple[tuple[str, ...], ...] = ()
    reason: str | None = None
    saving: float | None = None

    @property
    def n_series(self) -> int:
        """How many series the plan has; in a cycle, the paper's l."""
        return len(self.series)

    @property
    def gap(self) -> float | None:
        """The share of `per_series` that a better plan could save at most."""
        if self.per_series is None or self.bound is None:
            return None
        return gap(self.per_series, self.bound)

    def to_dict(self) -> dict[str, Any]:
        """This mode's object in the JSON."""
        return {
            "status": self.status,
            "per_series": plain(self.per_series),
            "bound": plain(self.bound),
            "changeover": plain(self.changeover),
            "check": self.check,
            "series": [list(series) for series in self.series],
            **({"reason": self.reason} if self.reason else {}),
            **({} if self.saving is None else {"saving": plain(self.saving)}),
        }

    def to_frame(self) -> pd.DataFrame:
        """A row for each batch: `series`, `step`, `part`, and the `changeover` that leads to it.

        Series and steps count from 1. A series' first step has the time of its joint, of the
        set-up, or of the tour's way back, so the column adds up to the plan's `changeover`.
        """
        import pandas as pd

        m = len(self.series[0]) if self.series else 0
        return pd.DataFrame(
            {
                "series": np.repeat(np.arange(1, self.n_series + 1), m),
                "step": np.tile(np.arange(1, m + 1), self.n_series),
                "part": [part for names in self.series for part in names],
                "changeover": np.ravel(times_before(self)),
            }
        )


def placed(plan: Plan, setting: Setting) -> Plan:
    """A copy of the plan that knows its setting, and so can be tabulated and reported alone.

    The setting is no field, so that a plan stays plain data to `dataclasses.asdict`.
    """
    copy = replace(plan)
    vars(copy)["_setting"] = setting
    return copy


def result_of(plan: Plan) -> Result:
    """A result that holds this plan alone."""
    setting: Setting | None = vars(plan).get("_setting")
    if setting is None:
        raise InputError("This plan does not know its matrix. Take it from a result of solve.")
    plans: dict[str, Any] = {plan.mode: plan}
    return Result(**setting._asdict(), **plans)


def times_before(plan: Plan) -> list[Matrix]:
    """For each series of the plan, the time spent before each of its batches."""
    if not plan.series:
        return []
    result = result_of(plan)
    costed = {name: result.constraints.get(name) for name in ("set_for", "joint_time")}
    problem = replace(result.problem, _rules=Rules(), _joint_time=None)  # `costed` has what counts
    task = Task.of(problem, sub_programme(problem, result.parts), Options.among(costed))
    return task.times_before(plan.mode, task.numbered(plan.series))


@dataclass(frozen=True, kw_only=True, repr=False)
class Current(Shown):
    """The order used today. `faults` tells where it is no valid plan of its mode.

    `per_series` is None if it leaves a part out or uses a forbidden changeover.
    """

    mode: str
    per_series: float | None
    series: tuple[tuple[str, ...], ...]
    faults: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """The object `current` in the JSON."""
        return {
            "mode": self.mode,
            "per_series": plain(self.per_series),
            "series": [list(series) for series in self.series],
            "faults": list(self.faults),
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Shown):
    """The plans for `parts`, a sub-programme of `problem`. A mode not asked for is None.

    `constraints` holds those of start, end, set_for, series, max_series, campaign and joint_time
    that were given, and the rules: the plans are optimal under them. Its key `own` names the stages
    to which the analyst added constraints. `interrupted` tells that Ctrl-C ended the search.
    `current` is the order used today, if one was given. `stats` tells what the solve took; it does
    not count when two results are compared.
    """

    problem: Problem = field(repr=False, compare=False)
    parts: tuple[str, ...]
    path: Plan | None = None
    tour: Plan | None = None
    cycle: Plan | None = None
    campaign: Plan | None = None
    constraints: Mapping[str, Any] = field(default_factory=dict)
    interrupted: bool = False
    current: Current | None = None
    stats: Stats = field(default_factory=Stats, compare=False)
    _stats_asked: bool = field(default=False, compare=False)  # so `to_dict` has them too
    # What solved, for a report: "branch-and-cut", "whole-models", "two-stage" or "dp".
    _method: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        setting = Setting(self.problem, self.parts, self.constraints)
        for mode, plan in self.plans.items():
            object.__setattr__(self, mode, placed(plan, setting))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The plans of an older pickle do not know their setting yet."""
        super().__setstate__(state)
        self.__post_init__()

    @property
    def plans(self) -> dict[str, Plan]:
        """The modes that were asked for."""
        return {mode: plan for mode in MODES if (plan := getattr(self, mode))}

    def to_dict(self) -> dict[str, Any]:
        """The document that `solve --json` prints."""
        document = document_head(self.parts, self.problem.unit)
        if self.constraints:
            document["constraints"] = dict(self.constraints)
        if self.current:
            document["current"] = self.current.to_dict()
        document |= {mode: plan.to_dict() for mode, plan in self.plans.items()}
        if self._stats_asked:
            document["stats"] = dict(self.stats)
        return document

    def to_frame(self) -> pd.DataFrame:
        """One row for each mode."""
        import pandas as pd

        numbers = ["per_series", "bound", "changeover"]
        if self.current:
            numbers.append("saving")
        columns = ["mode", "status", *numbers, "n_series", "check"]
        frame = pd.DataFrame(
            {name: [getattr(plan, name) for plan in self.plans.values()] for name in columns}
        )
        frame["series"] = [" | ".join(map(order, plan.series)) for plan in self.plans.values()]
        return frame.astype(dict.fromkeys(numbers, float)).set_index("mode")
