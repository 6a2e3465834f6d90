"""What `solve` returns: one small plan for each mode."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from changeover._core.gaps import gap
from changeover._core.modes import MODES
from changeover._core.problem import Problem
from changeover._core.shown import Shown
from changeover._core.text import order, plain

if TYPE_CHECKING:
    import pandas as pd

SCHEMA = 1

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Check = Literal["certificate", "dp", "windows", "none"]


def document_head(parts: Sequence[str], unit: str | None) -> dict[str, Any]:
    """The keys that open a JSON document about one matrix."""
    return {"schema": SCHEMA, "parts": list(parts), **({"unit": unit} if unit else {})}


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

    `constraints` holds those of start, end, set_for, series, max_series and campaign that were
    given, and the rules: the plans are optimal under them. `interrupted` tells that Ctrl-C ended
    the search. `current` is the order used today, if one was given.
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
        return document | {mode: plan.to_dict() for mode, plan in self.plans.items()}

    def to_frame(self) -> pd.DataFrame:
        """One row for each mode."""
        import pandas as pd

        numbers = ["per_series", "bound", "changeover", *["saving"] * bool(self.current)]
        columns = ["mode", "status", *numbers, "n_series", "check"]
        frame = pd.DataFrame(
            {name: [getattr(plan, name) for plan in self.plans.values()] for name in columns}
        )
        frame["series"] = [" | ".join(map(order, plan.series)) for plan in self.plans.values()]
        return frame.astype(dict.fromkeys(numbers, float)).set_index("mode")
