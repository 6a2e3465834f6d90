"""What `verify` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from changeover._core.exact import NOISE, gap, meant
from changeover._core.result import Plan, Result, document_head
from changeover._core.shown import Shown
from changeover._core.text import plain

if TYPE_CHECKING:
    import pandas as pd

_NUMBERS = ("per_series", "changeover", "best", "bound", "excess", "gap")


@dataclass(frozen=True, kw_only=True, repr=False)
class Verdict(Shown):
    """`faults` names the false claims, up to 100, and `unconfirmed` those that were left open.

    `optimum` holds what `solve` finds in the modes of the plan, or what a certificate proves. Its
    `constraints` are the terms and the rules under which the verdict holds.
    """

    faults: tuple[str, ...]
    unconfirmed: tuple[str, ...]
    optimum: Result = field(repr=False)
    _given: Mapping[str, Plan] = field(repr=False)  # the valid plans, recosted
    _of: str = field(default="plan", repr=False)  # or a certificate
    _hints: tuple[str, ...] = field(default=(), repr=False)  # other ways to mean a plan that fails
    # The rules that a certificate supposes and the matrix's file does not have.
    _added_rules: tuple[str, ...] = field(default=(), repr=False)
    _names_terms: bool = field(default=True, repr=False)  # so `to_dict` has the constraints

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A verdict that an older release has pickled gives the document that it gave then."""
        super().__setstate__({"_names_terms": False, **state})

    @property
    def valid(self) -> bool:
        """No fault was found."""
        return not self.faults

    def to_dict(self) -> dict[str, Any]:
        """The document that `verify --json` prints."""
        optimum = self.optimum
        document = document_head(optimum.parts, optimum.problem.unit)
        if optimum.constraints and self._names_terms:
            document["constraints"] = dict(optimum.constraints)
        document |= {
            "valid": self.valid,
            "faults": list(self.faults),
            "unconfirmed": list(self.unconfirmed),
            "plans": [self._row(mode) for mode in optimum.plans],
        }
        if optimum._stats_asked:
            document["stats"] = dict(optimum.stats)
        return document

    def to_frame(self) -> pd.DataFrame:
        """One row for each mode: what the plan costs, the best known, and the distance between."""
        import pandas as pd

        columns = ["mode", "n_series", *_NUMBERS, "status"]
        frame = pd.DataFrame(self.to_dict()["plans"], columns=columns)
        return frame.astype(dict.fromkeys(_NUMBERS, float)).set_index("mode")

    def _row(self, mode: str) -> dict[str, Any]:
        """One mode's object under `plans`. A stopped search may be beaten by the given plan."""
        given, found = self._given[mode], self.optimum.plans[mode]
        cost, best, status = given.per_series, found, found.status
        if cost is not None and (found.per_series is None or cost < found.per_series):
            best, status = given, "optimal" if status == "optimal" else "feasible"
        excess = share = None
        if cost is not None and best.per_series is not None:
            least = best.per_series if cost > best.per_series * (1 + NOISE) else cost
            excess, share = float(meant(cost) - meant(least)), gap(cost, least)
        numbers = cost, given.changeover, best.per_series, found.bound, excess, share
        return {
            "mode": mode,
            "n_series": given.n_series,
            **dict(zip(_NUMBERS, map(plain, numbers), strict=True)),
            "status": status,
            "series": [list(series) for series in given.series],
            "best_series": [list(series) for series in best.series],
        }
