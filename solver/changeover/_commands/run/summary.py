"""Each scenario and mode in one line, gathered row by row so that memory stays flat."""

from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction

from changeover._commands.run.rows import Row, difference
from changeover._core.text import plain, rounded

STATUSES = ("optimal", "feasible", "infeasible", "unknown", "error", "pending")
VERDICTS = ("optimal", "beaten", "invalid", "undecided")

_DOUBTS = {
    "feasible": "not proved",
    "infeasible": "impossible",
    "unknown": "stopped without a plan",
    "error": "failed",
    "pending": "not solved yet",
}


@dataclass
class Line:
    """The times are over the runs that have a plan, and the regret over those that are proved."""

    scenario: str
    mode: str
    unit: str | None
    base_status: str | None
    base: float | None
    statuses: Counter[str] = field(default_factory=Counter)
    verdicts: Counter[str] = field(default_factory=Counter)
    least: float | None = None
    greatest: float | None = None
    worst_regret: float | None = None
    reason: str | None = None  # why it is impossible
    _total: Fraction = Fraction()

    def add(self, row: Row) -> None:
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
        return None if self.mean is None or self.base is None else difference(self.mean, self.base)

    @property
    def decided(self) -> int:
        """The runs in which it is known whether the base plan stays optimal."""
        return sum(self.verdicts[verdict] for verdict in ("optimal", "beaten", "invalid"))

    def change_words(self) -> str:
        if not (change := self.change):
            return rounded(change)
        share = f" ({change / self.base:+.1%})" if self.base else ""
        return f"{'+' * (change > 0)}{rounded(change)}{share}"

    def base_plan_words(self) -> str:
        if not self.decided:
            return "-"
        if self.verdicts["invalid"] == self.decided:
            return "not valid"
        if self.runs == 1:
            return "optimal" if self.verdicts["optimal"] else "beaten"
        return f"optimal in {self.verdicts['optimal']:,} of {self.decided:,}"

    def doubt_words(self) -> str:
        """Whatever keeps this line from being a comparison of proved optima."""
        doubts = [
            f"{n:,} {words}" if self.runs > 1 else words
            for status, words in _DOUBTS.items()
            if (n := self.statuses[status])
        ]
        if self.base_status in _DOUBTS:
            doubts.append(f"base {_DOUBTS[self.base_status]}")
        return ", ".join(doubts)

    def to_dict(self) -> Row:
        """A row of summary.csv, and an object in the JSON."""
        times = {"base_per_series": self.base, "mean": self.mean, "min": self.least}
        times |= {"max": self.greatest, "change": self.change, "worst_regret": self.worst_regret}
        return {
            "scenario": self.scenario,
            "mode": self.mode,
            "runs": self.runs,
            **{name: plain(time) for name, time in times.items()},
            "unit": self.unit,
            **{f"base_plan_{verdict}": self.verdicts[verdict] for verdict in VERDICTS},
            **{status: self.statuses[status] for status in STATUSES},
            "base_status": self.base_status,
        }


class Summary:
    def __init__(self) -> None:
        self._lines: dict[tuple[str, str], Line] = {}

    def add(self, row: Row) -> None:
        if (key := (row["scenario"], row["mode"])) not in self._lines:
            self._lines[key] = Line(*key, row["unit"], row["base_status"], row["base_per_series"])
        self._lines[key].add(row)

    @property
    def lines(self) -> list[Line]:
        return list(self._lines.values())

    def by_mode(self) -> dict[str, list[Line]]:
        modes: dict[str, list[Line]] = {}
        for line in self._lines.values():
            modes.setdefault(line.mode, []).append(line)
        return modes
