"""What `savings` returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from changeover._core.result import Plan, Result, Stats, Status, document_head
from changeover._core.shown import Shown
from changeover._core.text import order, plain

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Row:
    """One change by its names, the best plan after it, and what that saves per series."""

    names: tuple[str, ...]
    plan: Plan
    saving: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Savings(Shown):
    """The changes that save most against `base`, the best plan as things are.

    `status` is optimal only if every row is, and no change left out can beat the last of them.
    `cut` is in percent, and None where parts leave. `interrupted` tells of Ctrl-C, and `stats`
    what all the solves took together.
    """

    by: str
    cut: float | None
    status: Status
    interrupted: bool
    _solved: Result = field(repr=False)  # holds the base plan
    _rows: tuple[Row, ...] = ()
    _left_out: float | None = None  # the most that any other change saves
    stats: Stats = field(default_factory=Stats, compare=False)
    _stats_asked: bool = field(default=False, compare=False)  # so `to_dict` has them too

    @property
    def base(self) -> Plan:
        """The best plan as things are."""
        (plan,) = self._solved.plans.values()
        return plan

    @property
    def mode(self) -> str:
        """The mode of all the plans."""
        return self.base.mode

    @property
    def per_series(self) -> float | None:
        """The changeover time per series as things are."""
        return self.base.per_series

    @property
    def _keys(self) -> tuple[str, ...]:
        return ("from", "to") if self.by == "changeover" else (self.by,)

    def to_dict(self) -> dict[str, Any]:
        """The document that `savings --json` prints."""
        solved = self._solved
        document = document_head(solved.parts, solved.problem.unit)
        if solved.constraints:
            document["constraints"] = dict(solved.constraints)
        document |= {
            "mode": self.mode,
            "by": self.by,
            "cut": plain(self.cut),
            "per_series": plain(self.per_series),
            "status": self.status,
            "base": self.base.to_dict(),
            "left_out_at_most": plain(self._left_out),
            "savings": [
                dict(zip(self._keys, row.names, strict=True))
                | {"per_series": None, "saving": plain(row.saving)}
                | row.plan.to_dict()
                for row in self._rows
            ],
        }
        if self._stats_asked:
            document["stats"] = dict(self.stats)
        return document

    def to_frame(self) -> pd.DataFrame:
        """One row for each change, largest saving first."""
        import pandas as pd

        numbers = ["per_series", "saving", "bound"]
        columns = [*self._keys, *numbers, "status", "check", "series"]
        frame = pd.DataFrame(self.to_dict()["savings"], columns=columns)
        frame["series"] = [" | ".join(map(order, row.plan.series)) for row in self._rows]
        return frame.astype(dict.fromkeys(numbers, float))
