"""The two tables of a study: results.csv with a row for each run and mode, and its summary.

A row sets a run's answer beside the base's. It also tells what the base plan, the base's own best
order, would cost in this run. That cost less the run's optimum is the regret of keeping the plan.
The summary is gathered row by row, so that a million runs need no more memory than one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from changeover._commands.run.case import Case
from changeover._commands.run.jobs import Failure, Job, Record
from changeover._core.errors import CrossCheckError
from changeover._core.result import Plan
from changeover._core.text import order, plain, rounded
from changeover._driver.known import no_dearer
from changeover._read import unit_factor

Row = dict[str, Any]  # the cells by their columns' names
Outcome = Record | Failure | None  # None: not solved yet

# The columns of results.csv, each with its type in a DataFrame.
COLUMNS = {
    "scenario": "str",
    "draw": "int64",
    "mode": "str",
    "status": "str",
    "per_series": "float64",
    "bound": "float64",
    "changeover": "float64",
    "n_series": "Int64",
    "check": "str",
    "base_status": "str",
    "base_per_series": "float64",
    "change": "float64",
    "base_plan": "str",
    "base_plan_per_series": "float64",
    "regret": "float64",
    "unit": "str",
    "series": "str",
    "note": "str",
    "run": "str",
}
# The values of the columns `status` and `base_plan`.
STATUSES = ("optimal", "feasible", "infeasible", "unknown", "error", "pending")
VERDICTS = ("optimal", "beaten", "invalid", "undecided")

_SAME = 1e-12  # relative; sums of the same times in another order differ by less
_DOUBTS = {
    "feasible": "not proved",
    "infeasible": "impossible",
    "unknown": "stopped without a plan",
    "error": "failed",
    "pending": "not solved yet",
}


def rows_of(case: Case, draw: int, job: Job, outcome: Outcome, base: Outcome) -> Iterator[Row]:
    """One run's row in each mode. `outcome` is what became of the run, and `base` of its base."""
    for mode in job.options.modes:
        row: Row = dict.fromkeys(COLUMNS)
        row.update(scenario=case.name, draw=draw, mode=mode, unit=case.source.unit, run=job.key)
        row.update({f"sweep_{key}": value for key, value in case.swept.items()})
        row.update(_base_cells(case, mode, base))
        base_plan, recosted = plans_of(base).get(mode), None
        if base_plan and base_plan.series:
            recosted = job.costed(mode, base_plan.series)
            row["base_plan_per_series"] = recosted.per_series if recosted else None
            row["base_plan"] = "undecided" if recosted else "invalid"
        row.update(_own_cells(mode, outcome, recosted))
        row.update(_comparison_cells(row))
        yield row


def plans_of(outcome: Outcome) -> Mapping[str, Plan]:
    """The plan of each mode; none unless the run has finished."""
    return {plan.mode: plan for plan in outcome.plans} if isinstance(outcome, Record) else {}


def _base_cells(case: Case, mode: str, base: Outcome) -> Row:
    """The base's answer in this mode, in the case's unit."""
    if not isinstance(base, Record):
        return {"base_status": "error" if base else "pending"}
    if (plan := plans_of(base).get(mode)) is None:
        return {}
    units = (case.base or case).source.unit, case.source.unit
    factor = 1 if units[0] == units[1] or None in units else unit_factor(*units)
    if plan.per_series is None or not factor:
        return {"base_status": plan.status}
    return {"base_status": plan.status, "base_per_series": plan.per_series * factor}


def _own_cells(mode: str, outcome: Outcome, base_plan: Plan | None) -> Row:
    """The run's own answer, which is never dearer than the base plan as costed in this run."""
    if outcome is None:
        return {"status": "pending"}
    if isinstance(outcome, Failure):
        check = "failed" if outcome.cross_check else None
        return {"status": "error", "check": check, "note": outcome.message}
    try:  # a stored run may have started from another base, and not have seen this plan
        plan = no_dearer(plans_of(outcome)[mode], base_plan)
    except CrossCheckError as error:
        return _own_cells(mode, Failure.of(error), None)
    return {
        "status": plan.status,
        "per_series": plan.per_series,
        "bound": plan.bound,
        "changeover": plan.changeover,
        "n_series": plan.n_series,
        "check": plan.check,
        "series": " | ".join(map(order, plan.series)) or None,
        "note": " ".join(filter(None, [plan.reason, *outcome.notices])) or None,
    }


def _comparison_cells(row: Row) -> Row:
    """The change from the base, and what has become of the base plan, from the other cells."""
    cells: Row = {}
    if row["per_series"] is None:
        return cells
    if row["base_per_series"] is not None:
        cells["change"] = _difference(row["per_series"], row["base_per_series"])
    if row["base_plan_per_series"] is not None:
        regret = max(0.0, _difference(row["base_plan_per_series"], row["per_series"]))
        if row["status"] == "optimal":
            cells.update(regret=regret, base_plan="beaten" if regret else "optimal")
        elif regret:  # any cheaper plan beats it, but only a proved one tells by how much
            cells["base_plan"] = "beaten"
    return cells


def _difference(time: float, other: float) -> float:
    """`time` less `other`, without the digits that only the subtraction made up."""
    if abs(time - other) <= _SAME * max(time, other):
        return 0.0
    return float(f"{time - other:.12g}")


@dataclass
class Line:
    """One line of the summary: all the runs of one scenario in one mode.

    The times are taken over the runs that have a plan, and the regret over those that are proved.
    """

    scenario: str
    mode: str
    unit: str | None
    base_status: str | None
    base: float | None  # the base's time per series
    statuses: Counter[str] = field(default_factory=Counter)
    verdicts: Counter[str] = field(default_factory=Counter)  # on the base plan
    least: float | None = None
    greatest: float | None = None
    worst_regret: float | None = None
    reason: str | None = None  # why the scenario is impossible
    _total: Fraction = Fraction()  # exact, so that the mean does not depend on the runs' order

    def add(self, row: Row) -> None:
        """Count one more run."""
        self.statuses[row["status"]] += 1
        self.verdicts[row["base_plan"]] += 1
        if (time := row["per_series"]) is not None:
            self._total += Fraction(time)
            self.least = time if self.least is None else min(self.least, time)
            self.greatest = max(self.greatest or 0, time)
        if row["status"] == "infeasible":
            self.reason = self.reason or row["note"]
        if row["regret"] is not None:
            self.worst_regret = max(self.worst_regret or 0, row["regret"])

    @property
    def runs(self) -> int:
        return self.statuses.total()

    @property
    def mean(self) -> float | None:
        planned = self.statuses["optimal"] + self.statuses["feasible"]
        return float(self._total / planned) if planned else None

    @property
    def change(self) -> float | None:
        """The mean less the base's time."""
        if self.mean is None or self.base is None:
            return None
        return _difference(self.mean, self.base)

    @property
    def share(self) -> float:
        """The change as a share of the base's time; 0 where they cannot be compared."""
        return self.change / self.base if self.change and self.base else 0.0

    @property
    def decided(self) -> int:
        """The runs in which it is known whether the base plan stays optimal."""
        return sum(self.verdicts[verdict] for verdict in ("optimal", "beaten", "invalid"))

    def change_words(self) -> str:
        """The change with its sign and its share, as in "+7.5 (+4.1%)"."""
        if not self.change:
            return rounded(self.change)
        signed = f"+{rounded(self.change)}" if self.change > 0 else rounded(self.change)
        return f"{signed} ({self.share:+.1%})" if self.base else signed

    def base_plan_words(self) -> str:
        """What has become of the base plan, as in "beaten" or "optimal in 19 of 20"."""
        if not self.decided:
            return "-"
        if self.verdicts["invalid"] == self.decided:
            return "not valid"
        if self.runs == 1:
            return "optimal" if self.verdicts["optimal"] else "beaten"
        return f"optimal in {self.verdicts['optimal']:,} of {self.decided:,}"

    def doubt_words(self, *, with_base: bool = True) -> str:
        """Whatever keeps this line from being a comparison of proved optima."""
        doubts = [
            f"{n:,} {words}" if self.runs > 1 else words
            for status, words in _DOUBTS.items()
            if (n := self.statuses[status])
        ]
        if with_base and self.base_status in _DOUBTS:
            doubts.append(f"base {_DOUBTS[self.base_status]}")
        return ", ".join(doubts)

    def to_dict(self) -> Row:
        """A row of summary.csv, and an object in the JSON."""
        return {
            "scenario": self.scenario,
            "mode": self.mode,
            "runs": self.runs,
            "base_per_series": plain(self.base),
            "mean": plain(self.mean),
            "min": plain(self.least),
            "max": plain(self.greatest),
            "change": plain(self.change),
            "worst_regret": plain(self.worst_regret),
            "unit": self.unit,
            **{f"base_plan_{verdict}": self.verdicts[verdict] for verdict in VERDICTS},
            **{status: self.statuses[status] for status in STATUSES},
            "base_status": self.base_status,
        }


class Summary:
    """A `Line` for each scenario and mode, in the order in which their first rows came."""

    def __init__(self) -> None:
        self._lines: dict[tuple[str, str], Line] = {}

    def add(self, row: Row) -> None:
        """Count a row of results.csv in its line."""
        key = row["scenario"], row["mode"]
        if key not in self._lines:
            self._lines[key] = Line(*key, row["unit"], row["base_status"], row["base_per_series"])
        self._lines[key].add(row)

    @property
    def lines(self) -> list[Line]:
        return list(self._lines.values())

    def by_mode(self) -> dict[str, list[Line]]:
        """The lines of each mode."""
        modes: dict[str, list[Line]] = {}
        for line in self._lines.values():
            modes.setdefault(line.mode, []).append(line)
        return modes
