"""The options of a solve, each declared once, and checked before any matrix is seen."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from changeover._core.errors import InputError
from changeover._core.modes import MODES, USUAL
from changeover._core.options.declaration import Kind, Option, check_values, declared, flag, option

WHAT, HOW, OUTPUT = "What to find", "How to solve", "Output"
_RULES = "Rules for every series; each may be repeated"
MAX_CAMPAIGN = 10_000

RuleList = str | Iterable[object] | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `solve` that say what to find and how."""

    mode: str = option(Kind.WORD, "NAME", "", WHAT, default="all", choices=("all", *MODES))
    start: str | None = option(Kind.LABEL, "PART", "The first part of the path or campaign.", WHAT)
    end: str | None = option(Kind.LABEL, "PART", "The last part of the path or campaign.", WHAT)
    series: int | None = option(Kind.COUNT, "L", "The cycle has exactly L series.", WHAT)
    max_series: int | None = option(Kind.COUNT, "L", "The cycle has at most L series.", WHAT)
    campaign: int | None = option(Kind.COUNT, "K", "Also find the best chain of K series.", WHAT)
    set_for: str | None = option(
        Kind.LABEL,
        "PART",
        "What the machine is set up for; a path or campaign starts from it.",
        WHAT,
    )

    before: RuleList = option(
        Kind.RULES, "A,B,C", "These parts come in this order, with any parts between.", _RULES
    )
    together: RuleList = option(
        Kind.RULES, "A,B,C", "These parts come one after another, in any order.", _RULES
    )
    no_joint: RuleList = option(
        Kind.NAMES, "A,B", "These parts never end one series and start the next.", _RULES
    )

    method: str = option(
        Kind.WORD,
        "NAME",
        "The models, or the paper's recursion.",
        HOW,
        default="milp",
        choices=("milp", "dp"),
    )
    all_pairs: bool = option(
        Kind.FLAG, None, "Solve all of Z first, as the paper does.", HOW, default=False
    )
    formulation: str | None = option(
        Kind.WORD,
        "NAME",
        "Hand that whole model to the solver; slower.",
        HOW,
        choices=("dfj", "mtz", "dl", "flow"),
    )
    solver: str | None = option(
        Kind.WORD, "NAME", "Hand whole models to this Pyomo MILP solver, such as cbc.", HOW
    )
    check: str = option(
        Kind.WORD,
        "NAME",
        "auto is the DP up to 16 parts and windows beyond; full, the DP.",
        HOW,
        default="auto",
        choices=("auto", "full", "off"),
    )
    time_limit: float | None = option(
        Kind.SECONDS, "SECONDS", "Stop then, with the best found so far and its bound.", HOW
    )
    workers: int = option(
        Kind.COUNT, "N", "Processes for work that divides, such as all of Z.", HOW, default=1
    )

    def __post_init__(self) -> None:
        check_values(declared(self), vars(self))
        if faults := self._bad_combinations():
            raise InputError(*faults)
        for name in RULES:
            object.__setattr__(self, name, _settled(getattr(self, name)))

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> "Options":
        """From a command's arguments, or a function's `locals()`, whatever else they hold."""
        return cls(**{name: given[name] for name in declared(cls) if name in given})

    @property
    def modes(self) -> tuple[str, ...]:
        """The modes to solve; a campaign comes beside those that `mode` asks for."""
        asked = {"all": USUAL, "campaign": ()}.get(self.mode, (self.mode,))
        return (*asked, "campaign") if self.campaign else asked

    @property
    def rules(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in RULES}

    def _bad_combinations(self) -> list[str]:
        faults: list[str] = []

        def refuse(names: tuple[str, ...], why: str) -> None:
            given = [name for name in names if getattr(self, name) not in (None, False)]
            faults.extend(f"{flag(name)} {why}" for name in given)

        if not self.modes:
            faults.append("--mode campaign needs --campaign K, the number of series.")
        if self.campaign and self.campaign > MAX_CAMPAIGN:
            faults.append(f"--campaign: at most {MAX_CAMPAIGN:,} series. For more, use the cycle.")
        if not any(MODES[mode].has_ends for mode in self.modes):
            why = f"applies to a path or a campaign; a {self.mode} repeats, and has no ends."
            refuse(("start", "end", "set_for"), why)
        if not any(MODES[mode].wraps for mode in self.modes):
            refuse(("series", "max_series"), f"applies to the cycle, not to --mode {self.mode}.")
        if self.series and self.max_series and self.series > self.max_series:
            faults.append(f"--series {self.series} is above --max-series {self.max_series}.")
        if self.method == "dp":
            refuse(("formulation", "solver"), "applies to --method milp, not to the DP.")
        return faults


RULES = ("before", "together", "no_joint")
OPTIONS = {
    "parts": Option(Kind.NAMES, "A,B,C", "Make only these parts. Quote a name with a comma.", WHAT),
    "parts_from": Option(Kind.FILE, "FILE", "Make the parts that a text or workbook lists.", WHAT),
    "parts_sheet": Option(Kind.LABEL, "NAME", "The sheet of that workbook.", WHAT),
    "drop": Option(Kind.NAMES, "A,B,C", "Leave these parts out.", WHAT),
    **declared(Options),
}


def offered(names: str, **own: Option) -> dict[str, Option]:
    """A command's options: those that it narrows or adds, and the named ones of `solve`."""
    return {name: own.get(name) or OPTIONS[name] for name in (*names.split(), *own)}


def _settled(rules: Any) -> Any:
    """Rules are read more than once, and an iterator would be empty the second time."""
    return [*map(_settled, rules)] if isinstance(rules, Iterator | list | tuple) else rules
