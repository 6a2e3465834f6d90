"""What `tables` returns: every entry of Z and of S_lm, in the user's parts and unit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from changeover._commands.tables.methods.cells import Key
from changeover._core.problem import Problem
from changeover._core.result import Check, Status, document_head
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown
from changeover._core.task import Task
from changeover._core.text import plain

if TYPE_CHECKING:
    import pandas as pd

_SAME = Fraction(1, 10**15)  # relative; thirds typed as decimals differ by this much


@dataclass(frozen=True)
class Entry:
    """A series, or a cycle by its joints. `bound` is on `total`; if `cut`, more may tie."""

    status: Status
    total: Fraction | None = None
    bound: float | None = None
    orders: tuple[tuple[str, ...], ...] = ()
    cut: bool = False

    @property
    def changeover(self) -> float | None:
        return None if self.total is None else float(self.total)

    @property
    def proved(self) -> bool:
        return self.status in ("optimal", "infeasible")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Tables(Shown):
    """The method in full for `parts`, a sub-programme of `problem`.

    In the DataFrames a time is `inf` where it is proved that nothing exists, and NaN where nothing
    was found in time. `interrupted` tells that Ctrl-C ended the work.
    """

    problem: Problem = field(repr=False)
    parts: tuple[str, ...]
    check: Check = "none"
    interrupted: bool = False
    _ties: bool = field(default=False, repr=False)
    _rules: Rules = field(default_factory=Rules, repr=False)
    _excluded: Mapping[str, str] = field(default_factory=dict, repr=False)  # as in a `Task`
    _z: Mapping[tuple[str, str], Entry] = field(repr=False)
    _cycles: Mapping[int, Entry] = field(repr=False)

    @classmethod
    def _of(
        cls, problem: Problem, task: Task, entries: Mapping[Key, Entry], *, ties: bool
    ) -> Tables:
        z, cycles, parts = {}, {}, task.parts
        for key, entry in entries.items():
            listed = entry if ties else replace(entry, orders=entry.orders[:1])
            if isinstance(key, int):
                cycles[key] = listed
            else:
                z[parts[key[0]], parts[key[1]]] = listed
        if len(parts) == 1:
            alone = Entry("optimal", Fraction(), 0.0, (parts,))
            cycles[1] = Entry("infeasible") if "cycle" in task.excluded else alone
        found = cls(problem=problem, parts=parts, _ties=ties, _z=z, _cycles=cycles)
        return replace(found, _rules=task.stated, _excluded=task.excluded)

    @property
    def z(self) -> pd.DataFrame:
        """Z, with row = start and column = end."""
        return self._square({pair: _time(entry) for pair, entry in self._z.items()})

    @property
    def two_series(self) -> pd.DataFrame:
        """Z[i, j] + Z[j, i]: what the cycle of two series between each two parts takes."""
        return self._square({pair: _time(self._there_and_back(*pair)) for pair in self._z})

    @property
    def pairs(self) -> pd.DataFrame:
        """One row for each start and end: changeover, bound, status and orders."""
        return self._frame(self._pair_rows(), ["start", "end"], ["changeover", "bound"], "orders")

    @property
    def cycles(self) -> pd.DataFrame:
        """One row for each number of series: changeover, per_series, bound, status and joints."""
        times = ["changeover", "per_series", "bound"]
        return self._frame(self._cycle_rows(), ["n_series"], times, "joints")

    @property
    def winner(self) -> int | None:
        """The number of series with the least changeover per series found; the fewest of equals."""
        means = {n: each.total / n for n, each in self._cycles.items() if each.total is not None}
        least = min(means.values(), default=0) * (1 + _SAME)
        return min((n for n, mean in means.items() if mean <= least), default=None)

    def to_dict(self) -> dict[str, Any]:
        """The document that `tables --json` prints."""
        document = document_head(self.parts, self.problem.unit)
        if self._rules:
            document["constraints"] = self._rules.to_dict()
        if reason := self._excluded.get("cycle"):
            document["reason"] = reason
        return document | {
            "check": self.check,
            "winner": self.winner,
            "z": self._pair_rows(),
            "cycles": self._cycle_rows(),
        }

    @property
    def _winner_proved(self) -> bool:
        """No number of series can do better than the winner."""
        if (n := self.winner) is None or not self._cycles[n].proved:
            return False
        mean = (self._cycles[n].changeover or 0) / n
        return all(e.proved or (e.bound or 0) / k >= mean for k, e in self._cycles.items())

    def _there_and_back(self, start: str, end: str) -> Entry:
        if start in self._rules.no_joint or end in self._rules.no_joint:
            return Entry("infeasible")
        there, back = self._z[start, end], self._z[end, start]
        if there.total is None or back.total is None:
            return Entry("infeasible" if "infeasible" in (there.status, back.status) else "unknown")
        return Entry(
            "optimal" if there.proved and back.proved else "feasible", there.total + back.total
        )

    def _pair_rows(self) -> list[dict[str, Any]]:
        return [
            {"start": start, "end": end, "changeover": plain(entry.changeover)}
            | self._rest(entry, 1, "orders")
            for (start, end), entry in self._z.items()
        ]

    def _cycle_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "n_series": n,
                "changeover": plain(entry.changeover),
                "per_series": None if entry.total is None else plain(float(entry.total / n)),
            }
            | self._rest(entry, n, "joints")
            for n, entry in self._cycles.items()
        ]

    def _rest(self, entry: Entry, n_series: int, orders: str) -> dict[str, Any]:
        bound = entry.bound and entry.bound / n_series
        if entry.total is not None and entry.bound == entry.changeover:
            bound = float(entry.total / n_series)
        rest = {"bound": plain(bound), "status": entry.status, orders: [*map(list, entry.orders)]}
        return rest | ({"cut": entry.cut} if self._ties else {})

    def _frame(
        self, rows: list[dict[str, Any]], index: list[str], times: list[str], orders: str
    ) -> pd.DataFrame:
        import pandas as pd

        columns = [*index, *times, "status", orders, *["cut"] * self._ties]
        frame = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(times, float))
        frame.loc[frame["status"] == "infeasible", times] = math.inf
        return frame.set_index(index)

    def _square(self, times: Mapping[tuple[str, str], float]) -> pd.DataFrame:
        import pandas as pd

        cells = [[times.get((i, j), math.nan) for j in self.parts] for i in self.parts]
        return pd.DataFrame(
            np.array(cells),
            index=pd.Index(self.parts, name="start"),
            columns=pd.Index(self.parts, name="end"),
        )


def _time(entry: Entry) -> float:
    if entry.total is None:
        return math.inf if entry.status == "infeasible" else math.nan
    return float(entry.total)
