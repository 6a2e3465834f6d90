"""What `tables` returns: every entry of Z and of S_lm, in the user's parts and unit.

`implied_result` reads the best path, tour and cycle off the tables, for the report and the charts.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from changeover._core.exact import exact_sum
from changeover._core.joints import JointTime
from changeover._core.modes import CYCLE, MODES, PATH, TOUR
from changeover._core.options import Options
from changeover._core.problem import Problem, sub_programme
from changeover._core.result import Check, Plan, Result, Stats, Status, document_head
from changeover._core.rules.stated import Rules
from changeover._core.shown import Shown
from changeover._core.task import Pair, Task
from changeover._core.text import plain
from changeover._driver.plans import costed_plan

if TYPE_CHECKING:
    import pandas as pd

Key = Pair | int  # of an entry: the ends of a series, or the number of series in a cycle
Ends = tuple[str, str]  # the first and the last part of a series, by name
Row = dict[str, Any]  # an entry as it stands in the JSON

_SAME_MEAN = Fraction(1, 10**15)  # relative; thirds typed as decimals differ by this much


@dataclass(frozen=True)
class Entry:
    """One entry of Z with its best series, or one S_lm with the joints of its best cycles."""

    status: Status
    total: Fraction | None = None  # None if there is no order
    bound: float | None = None  # on the total
    orders: tuple[tuple[str, ...], ...] = ()
    cut: bool = False  # more orders may tie than are listed

    @property
    def changeover(self) -> float | None:
        """The total as a float."""
        return None if self.total is None else float(self.total)

    @property
    def proved(self) -> bool:
        """The orders are optimal, or none can exist."""
        return self.status in ("optimal", "infeasible")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Tables(Shown):
    """The method in full for `parts`, a sub-programme of `problem`.

    In the DataFrames a time is `inf` where it is proved that nothing exists, and NaN where nothing
    was found in time. A joint time counts in the cycles, and not in Z. `interrupted` tells that
    Ctrl-C ended the work, and `stats` what it took.
    """

    problem: Problem = field(repr=False)
    parts: tuple[str, ...]
    check: Check = "none"
    interrupted: bool = False
    stats: Stats = field(default_factory=Stats)
    _stats_asked: bool = False  # so `to_dict` has them too
    _method: str | None = None  # what solved, as in a `Result`
    _ties: bool = False
    _rules: Rules = field(default_factory=Rules)
    _excluded: Mapping[str, str] = field(default_factory=dict)  # as in a `Task`
    _joint_time: JointTime = None  # as it was stated
    _joints: Mapping[str, float] = field(default_factory=dict)  # what it is for each part
    _z: Mapping[Ends, Entry]
    _cycles: Mapping[int, Entry]

    @classmethod
    def _of(
        cls, problem: Problem, task: Task, entries: Mapping[Key, Entry], *, ties: bool
    ) -> Tables:
        """The tables of a task. Without `ties`, each entry keeps only its first order."""
        z, cycles, parts = {}, {}, task.parts
        for key, entry in entries.items():
            listed = entry if ties else replace(entry, orders=entry.orders[:1])
            if isinstance(key, int):
                cycles[key] = listed
            else:
                z[parts[key[0]], parts[key[1]]] = listed
        if len(parts) == 1:
            joint = exact_sum(task.joint)
            alone = Entry("optimal", joint, float(joint), (parts,))
            cycles[1] = Entry("infeasible") if CYCLE.name in task.excluded else alone
        return cls(
            problem=problem,
            parts=parts,
            _ties=ties,
            _rules=task.stated,
            _excluded=task.excluded,
            _joint_time=task.joint_time,
            _joints=dict(zip(parts, task.joint.tolist(), strict=True)),
            _z=z,
            _cycles=cycles,
        )

    @property
    def z(self) -> pd.DataFrame:
        """Z, with row = start and column = end."""
        return self._square(self._z)

    @property
    def two_series(self) -> pd.DataFrame:
        """What the cycle of two series between i and j takes: Z[i, j] + Z[j, i], and its joints."""
        return self._square(self._two_series)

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
        least = min(means.values(), default=0) * (1 + _SAME_MEAN)
        return min((n for n, mean in means.items() if mean <= least), default=None)

    def to_dict(self) -> dict[str, Any]:
        """The document that `tables --json` prints."""
        document = document_head(self.parts, self.problem.unit)
        if self._constraints:
            document["constraints"] = self._constraints
        if reason := self._excluded.get(CYCLE.name):
            document["reason"] = reason
        document["check"], document["winner"] = self.check, self.winner
        document["z"], document["cycles"] = self._pair_rows(), self._cycle_rows()
        if self._stats_asked:
            document["stats"] = dict(self.stats)
        return document

    @property
    def _constraints(self) -> dict[str, Any]:
        joint_time = {} if self._joint_time is None else {"joint_time": self._joint_time}
        return joint_time | self._rules.to_dict()

    @property
    def _winner_proved(self) -> bool:
        """No number of series can do better than the winner."""
        if (n := self.winner) is None or not self._cycles[n].proved:
            return False
        mean = (self._cycles[n].changeover or 0) / n
        return all(e.proved or (e.bound or 0) / k >= mean for k, e in self._cycles.items())

    @property
    def _two_series(self) -> dict[Ends, Entry]:
        return {(i, j): self._there_and_back(i, j) for i, j in self._z}

    def _there_and_back(self, i: str, j: str) -> Entry:
        there, back = self._z[i, j], self._z[j, i]
        barred = i in self._rules.no_joint or j in self._rules.no_joint
        if barred or "infeasible" in (there.status, back.status):
            return Entry("infeasible")
        if there.total is None or back.total is None:
            return Entry("unknown")
        total = there.total + back.total
        if self._joint_time is not None:
            total += exact_sum(np.array([self._joints[i], self._joints[j]]))
        return Entry("optimal" if there.proved and back.proved else "feasible", total)

    def _pair_rows(self) -> list[Row]:
        return [
            {"start": start, "end": end, "changeover": plain(entry.changeover)}
            | self._end_of_row(entry, 1, "orders")
            for (start, end), entry in self._z.items()
        ]

    def _cycle_rows(self) -> list[Row]:
        return [
            {
                "n_series": n,
                "changeover": plain(entry.changeover),
                "per_series": None if entry.total is None else plain(float(entry.total / n)),
            }
            | self._end_of_row(entry, n, "joints")
            for n, entry in self._cycles.items()
        ]

    def _end_of_row(self, entry: Entry, n_series: int, orders_key: str) -> Row:
        """The keys that both kinds of row share. The bound is per series."""
        bound = None if entry.bound is None else entry.bound / n_series
        if entry.total is not None and entry.bound == entry.changeover:
            bound = float(entry.total / n_series)  # the very float that `per_series` is
        row: Row = {"bound": plain(bound), "status": entry.status}
        row[orders_key] = [list(order) for order in entry.orders]
        if self._ties:
            row["cut"] = entry.cut
        return row

    def _frame(
        self, rows: list[Row], index: list[str], times: list[str], orders_key: str
    ) -> pd.DataFrame:
        import pandas as pd

        columns = [*index, *times, "status", orders_key]
        if self._ties:
            columns.append("cut")
        frame = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(times, float))
        frame.loc[frame["status"] == "infeasible", times] = math.inf
        return frame.set_index(index)

    def _square(self, entries: Mapping[Ends, Entry]) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(
            np.array([[_time(entries.get((i, j))) for j in self.parts] for i in self.parts]),
            index=pd.Index(self.parts, name="start"),
            columns=pd.Index(self.parts, name="end"),
        )


def _time(entry: Entry | None) -> float:
    if entry is not None and entry.status == "infeasible":
        return math.inf
    return math.nan if entry is None or entry.total is None else float(entry.total)


def implied_result(tables: Tables) -> Result:
    """The path, the tour and the cycle that the tables imply, with nothing solved again."""
    options = Options(joint_time=tables._joint_time)
    task = Task.of(tables.problem, sub_programme(tables.problem, tables.parts), options)
    return Result(
        problem=tables.problem,
        parts=tables.parts,
        constraints=tables._constraints,
        interrupted=tables.interrupted,
        stats=tables.stats,
        _method=tables._method,
        path=_best_series(tables, task, PATH.name),
        tour=_best_series(tables, task, TOUR.name),
        cycle=_best_cycle(tables, task),
    )


def winning_series(tables: Tables) -> list[Entry]:
    """The entries of Z that the winning cycle runs, in their order; none for one part."""
    if tables.winner is None or not tables._z:
        return []
    joints = tables._cycles[tables.winner].orders[0]
    return [tables._z[ends] for ends in pairwise((*joints, joints[0]))]


def _best_series(tables: Tables, task: Task, mode: str) -> Plan:
    """The path is the least Z[i, j], and the tour the least Z[i, j] + P[j, i]."""
    if not tables._z:
        return _plan(tables, task, mode, [tables.parts], math.inf)
    number = {part: at for at, part in enumerate(task.parts)}
    best, least, open_bound = [], math.inf, math.inf
    for (start, end), entry in tables._z.items():
        way_back = float(task.times[number[end], number[start]]) if MODES[mode].closes else 0
        if entry.changeover is not None and entry.changeover + way_back < least:
            best, least = [entry.orders[0]], entry.changeover + way_back
        if not entry.proved:
            open_bound = min(open_bound, (entry.bound or 0) + way_back)
    return _plan(tables, task, mode, best, open_bound)


def _best_cycle(tables: Tables, task: Task) -> Plan:
    series = [entry.orders[0] for entry in winning_series(tables)]
    if tables.winner == 1:
        series = [tables.parts]
    bounds = ((entry.bound or 0) / n for n, entry in tables._cycles.items() if not entry.proved)
    return _plan(tables, task, CYCLE.name, series, min(bounds, default=math.inf))


def _plan(
    tables: Tables, task: Task, mode: str, series: Sequence[Sequence[str]], open_bound: float
) -> Plan:
    """The best plan in the tables. It is optimal unless the entries still open could beat it."""
    if not series and open_bound == math.inf:
        reason = tables._excluded.get(mode)
        return Plan(mode=mode, status="infeasible", check=tables.check, reason=reason)
    if not series:
        return Plan(mode=mode, status="unknown", bound=open_bound)
    plan = replace(costed_plan(task, mode, task.numbered(series)), check=tables.check)
    if open_bound < (plan.per_series or 0):
        return replace(plan, bound=open_bound)
    return replace(plan, status="optimal", bound=plan.per_series)
