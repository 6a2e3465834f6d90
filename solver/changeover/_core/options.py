"""The options of a solve, checked against each other before any matrix is seen."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from changeover._core.errors import InputError, did_you_mean

CHOICES = {
    "mode": ("all", "path", "tour", "cycle", "campaign"),
    "method": ("milp", "dp"),
    "formulation": (None, "dfj", "mtz", "dl", "flow"),
    "check": ("auto", "full", "off"),
}
MAX_CAMPAIGN = 10_000
_COUNTS = ("series", "max_series", "campaign", "workers")


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `solve` that say what to find and how."""

    mode: str = "all"
    start: str | None = None
    end: str | None = None
    series: int | None = None
    max_series: int | None = None
    campaign: int | None = None
    set_for: str | None = None
    method: str = "milp"
    all_pairs: bool = False
    formulation: str | None = None
    solver: str | None = None
    check: str = "auto"
    time_limit: float | None = None
    workers: int = 1

    def __post_init__(self) -> None:
        if faults := self._bad_values() or self._bad_combinations():
            raise InputError(*faults)

    @property
    def modes(self) -> tuple[str, ...]:
        """The modes to solve; a campaign comes beside those that `mode` asks for."""
        asked = {"all": ("path", "tour", "cycle"), "campaign": ()}.get(self.mode, (self.mode,))
        return (*asked, "campaign") if self.campaign else asked

    def _bad_values(self) -> list[str]:
        faults = []
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                known = [choice for choice in choices if choice]
                hint = did_you_mean(str(value), known)
                faults.append(f"{flag(name)}: {value!r} is not one of {', '.join(known)}.{hint}")
        for name in _COUNTS:
            value = getattr(self, name)
            whole = isinstance(value, Integral) and not isinstance(value, bool)
            if (value is not None or name == "workers") and not (whole and value >= 1):
                faults.append(f"{flag(name)}: {value!r} is not a whole number from 1 up.")
        limit: object = self.time_limit
        if limit is not None and not (isinstance(limit, Real) and 0 < float(limit) <= math.inf):
            faults.append(f"--time-limit: {limit!r} is not a number of seconds above 0.")
        return faults

    def _bad_combinations(self) -> list[str]:
        faults: list[str] = []

        def refuse(names: tuple[str, ...], why: str) -> None:
            given = [name for name in names if getattr(self, name) not in (None, False)]
            faults.extend(f"{flag(name)} {why}" for name in given)

        if self.mode == "campaign" and not self.campaign:
            faults.append("--mode campaign needs --campaign K, the number of series.")
        if self.campaign and self.campaign > MAX_CAMPAIGN:
            faults.append(f"--campaign: at most {MAX_CAMPAIGN:,} series. For more, use the cycle.")
        if not {"path", "campaign"} & set(self.modes):
            why = f"applies to a path or a campaign; a {self.mode} repeats, and has no ends."
            refuse(("start", "end", "set_for"), why)
        if "cycle" not in self.modes:
            refuse(("series", "max_series"), f"applies to the cycle, not to --mode {self.mode}.")
        if self.series and self.max_series and self.series > self.max_series:
            faults.append(f"--series {self.series} is above --max-series {self.max_series}.")
        if self.method == "dp":
            refuse(("formulation", "solver"), "applies to --method milp, not to the DP.")
        return faults


def flag(name: str) -> str:
    """The command-line spelling of a keyword."""
    return "--" + name.replace("_", "-")
