"""The options of a solve, each declared once, and checked before any matrix is seen."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from changeover._core.errors import Fault, InputError, did_you_mean
from changeover._core.modes import MODES, USUAL
from changeover._core.options.declaration import Kind, Option, check_values, declared, flag, option
from changeover._core.units import Duration

WHAT, HOW, OUTPUT = "What to find", "How to solve", "Output"
_RULES = "Rules for every series; each may be repeated"
MAX_CAMPAIGN = 10_000  # series; a longer campaign is a cycle in all but its ends, and as cheap
DIAGONAL = "diagonal"  # --joint-time: each part's time stands on the diagonal of the matrix
TWO_STAGE = "two-stage"  # --method: the paper's method, with a whole MILP for every pair

RuleList = str | Iterable[object] | None
Hook = Callable[[Any], object]  # is called with a Pyomo model, and adds constraints to it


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
    joint_time: float | str | None = option(
        Kind.TIME,
        "TIME|diagonal",
        "What it takes to go on with the same part: one time, or each part's on the diagonal.",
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
        "A branch and cut on the models' LP, a whole MILP for every pair, or the paper's DP.",
        HOW,
        default="milp",
        choices=("milp", TWO_STAGE, "dp"),
    )
    all_pairs: bool = option(
        Kind.FLAG, None, "Solve all of Z first, not only the pairs that matter.", HOW, default=False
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
    gap: float | None = option(
        Kind.PERCENT,
        "PERCENT",
        "Stop each mode once its plan is within this of its bound.",
        HOW,
        zero_allowed=True,
    )
    workers: int = option(
        Kind.COUNT, "N", "Processes for work that divides, such as all of Z.", HOW, default=1
    )

    # In Python only, since they are functions. Either one implies the two-stage method.
    stage_one: Hook | None = None
    stage_two: Hook | None = None

    def __post_init__(self) -> None:
        check_values(declared(self), vars(self))
        # Each value gets one spelling, so that all its spellings name the same run.
        object.__setattr__(self, "joint_time", _joint_time(self.joint_time))
        object.__setattr__(self, "gap", self.gap or None)
        if self.hooks and self.method != "dp":
            object.__setattr__(self, "method", TWO_STAGE)
        if faults := self._bad_combinations():
            raise InputError(*faults)
        for name in RULES:
            object.__setattr__(self, name, _settled(getattr(self, name)))

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> "Options":
        """From a command's arguments by name, whatever else they hold."""
        return cls(**{name: given[name] for name in (*declared(cls), *HOOKS) if name in given})

    @property
    def modes(self) -> tuple[str, ...]:
        """The modes to solve; a campaign comes beside those that `mode` asks for."""
        asked = {"all": USUAL, "campaign": ()}.get(self.mode, (self.mode,))
        return (*asked, "campaign") if self.campaign else asked

    @property
    def hooks(self) -> tuple[str, ...]:
        """The names of the stages to which the analyst adds constraints."""
        return tuple(name for name in HOOKS if getattr(self, name) is not None)

    @property
    def rules(self) -> dict[str, Any]:
        """The sequencing rules as they were given, by keyword."""
        return {name: getattr(self, name) for name in RULES}

    def _bad_combinations(self) -> list[str]:
        """A fault for each option that would have no effect, or that contradicts another."""
        faults: list[str] = []

        def refuse(names: tuple[str, ...], why: str) -> None:
            given = [name for name in names if getattr(self, name) not in (None, False)]
            faults.extend(f"{flag(name)} {why}" for name in given)

        if not self.modes:
            faults.append(
                f"{flag('mode', 'campaign')} needs {flag('campaign', 'K')}, the number of series."
            )
        if self.campaign and self.campaign > MAX_CAMPAIGN:
            faults.append(
                f"{flag('campaign')}: at most {MAX_CAMPAIGN:,} series. For more, use the cycle."
            )
        if not any(MODES[mode].has_ends for mode in self.modes):
            why = f"applies to a path or a campaign; a {self.mode} repeats, and has no ends."
            refuse(("start", "end", "set_for"), why)
        if not any(MODES[mode].wraps for mode in self.modes):
            why = f"applies to the cycle, not to {flag('mode', self.mode)}."
            refuse(("series", "max_series"), why)
            if self.stage_two:
                faults.append(f"stage_two {why}")
        if self.series and self.max_series and self.series > self.max_series:
            exactly = flag("series", str(self.series))
            faults.append(f"{exactly} is above {flag('max_series', str(self.max_series))}.")
        if self.method == "dp":
            refuse(
                ("formulation", "solver"), f"applies to {flag('method', 'milp')}, not to the DP."
            )
            faults += [f"{name} adds to a model, and the DP has none." for name in self.hooks]
        return faults


RULES = ("before", "together", "no_joint")
HOOKS = {
    "stage_one": Option(Kind.HOOK, None, "Adds your constraints to the model of each series."),
    "stage_two": Option(Kind.HOOK, None, "Adds your constraints to the model of the cycle."),
}
# These change what is told about a solve, and nothing of its result.
WATCHING = {
    "log": Option(
        Kind.FLAG, None, "Tell of each better plan or bound, on standard error.", OUTPUT, False
    ),
    "stats": Option(
        Kind.FLAG, None, "Also give the seconds, LPs, MILPs, nodes, cuts and pairs.", OUTPUT, False
    ),
}
OPTIONS = {
    "parts": Option(Kind.NAMES, "A,B,C", "Make only these parts. Quote a name with a comma.", WHAT),
    "parts_from": Option(Kind.PLAN, "FILE", "Make the parts that a text or workbook lists.", WHAT),
    "parts_sheet": Option(Kind.LABEL, "NAME", "The sheet of that workbook.", WHAT),
    "drop": Option(Kind.NAMES, "A,B,C", "Leave these parts out.", WHAT),
    **declared(Options),
}


def offered(names: str, **own: Option) -> dict[str, Option]:
    """A command's options: those that it narrows or adds, and the named ones of `solve`."""
    return {name: own.get(name) or OPTIONS[name] for name in (*names.split(), *own)}


def _joint_time(given: float | str | None) -> float | str | None:
    """--joint-time in one spelling: None, a number, "25.0 min" or DIAGONAL."""
    if given is None:
        return None
    if isinstance(given, str) and given.strip().casefold() == DIAGONAL:
        return DIAGONAL
    duration = Duration.read(given)
    if duration is None:
        cause = f'{given!r} is neither a time, such as 10 or "10 min", nor the word {DIAGONAL}.'
        hint = did_you_mean(str(given), [DIAGONAL])
        raise InputError(Fault(cause, flag("joint_time"), suggestion=hint, option="joint_time"))
    if not duration.value:
        return 0.0  # not None, since it overrules the time that a line file states
    return f"{duration.value!r} {duration.unit}" if duration.unit else duration.value


def _settled(rules: Any) -> Any:
    """Rules are read more than once, and an iterator would be empty the second time."""
    return [*map(_settled, rules)] if isinstance(rules, Iterator | list | tuple) else rules
