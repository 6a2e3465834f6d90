"""What a search is asked, and what it has found, with parts as numbers from 0."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from changeover._core.errors import InputError
from changeover._core.modes import MODES
from changeover._core.options import Options
from changeover._core.problem import Matrix, Problem, position
from changeover._core.rules.given import rules_given
from changeover._core.rules.implied import Contradiction, Ends, sequencing
from changeover._core.rules.sequencing import Sequencing
from changeover._core.rules.stated import Rules

Order = tuple[int, ...]
Pair = tuple[int, int]  # the first and the last part of a series
Mean = Fraction | float  # a float is whole or infinite, so both kinds are exact


@dataclass(frozen=True)
class Task:
    """`inf` forbids: a changeover in `times` (its diagonal too), a start or an end.

    `first` is the time to set up for each part as the start of a path or a campaign, and `last`
    is 0 for each part that may end one.

    `stated` has the sequencing rules among `parts` by name, for checks and reports; `rules` is
    their closure, for a search. `excluded` tells why the rules leave a mode no plan: such a mode
    is not to be searched, and rules that contradict each other have no closure.
    """

    times: Matrix
    first: Matrix
    last: Matrix
    modes: tuple[str, ...]
    lengths: range  # the numbers of series that the cycle may have
    campaign: int = 0
    rules: Sequencing | None = None
    parts: tuple[str, ...] = ()
    stated: Rules = field(default_factory=Rules)
    excluded: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, programme: Problem, options: Options) -> "Task":
        """The task that the options and the problem's own rules set on a sub-programme."""
        m = len(programme.parts)
        first, last = np.zeros(m), np.zeros(m)
        if options.set_for is not None:
            row = problem.times[position(problem.parts, options.set_for, "--set-for")]
            first = row[[problem.parts.index(part) for part in programme.parts]]
        fixed: dict[str, int] = {}
        for name, ends in (("start", first), ("end", last)):
            if (part := getattr(options, name)) is not None:
                fixed[name] = position(programme.parts, part, f"--{name}")
                ends[np.arange(m) != fixed[name]] = np.inf
        once = any(MODES[mode].has_ends and not MODES[mode].has_joints for mode in options.modes)
        if once and len(set(fixed.values())) < len(fixed) and m > 1:
            raise InputError(
                f"--start and --end are both {programme.parts[fixed['end']]!r}, but a path makes "
                "each part once. For an order that returns to its start, use --mode tour."
            )
        times = programme.times + np.diag(np.full(m, np.inf))
        task = cls(times, first, last, options.modes, _lengths(options, m), options.campaign or 0)
        given = rules_given(problem.parts, **options.rules)
        stated = (problem._rules + given).among(programme.parts)
        task = replace(task, parts=programme.parts, stated=stated)
        try:
            rules = sequencing(stated, programme.parts)
        except Contradiction as reason:
            return replace(task, excluded=dict.fromkeys(task.modes, str(reason)))
        if rules is None:
            return task
        return replace(task, rules=rules, excluded=task._excluded(Ends(rules, task.parts), **fixed))

    def _excluded(
        self, ends: Ends, start: int | None = None, end: int | None = None
    ) -> dict[str, str]:
        joints = min(self.campaign - 1, 2, len(self.parts))
        reasons = {
            "path": ends.against(start, end, 1),
            "tour": ends.against_closing(np.isfinite(self.times)),
            "cycle": ends.against_joints(self.lengths[0], "cycle"),
            "campaign": ends.against(start, end, self.campaign)
            or ends.against_joints(joints, "campaign"),
        }
        return {mode: reason for mode in self.modes if (reason := reasons.get(mode))}

    def n_series(self, mode: str) -> range:
        """The numbers of series that a plan may have."""
        if MODES[mode].wraps:
            return self.lengths
        n = self.campaign if MODES[mode].has_joints else 1
        return range(n, n + 1)

    def numbered(self, series: Iterable[Iterable[str]]) -> list[Order]:
        """Series of names as orders, without the parts that are not made here."""
        place = {part: at for at, part in enumerate(self.parts)}
        return [tuple(place[part] for part in names if part in place) for names in series]

    def steps(self, mode: str, series: list[Order]) -> Matrix:
        """Every changeover time that a plan spends."""
        orders = np.array(series)
        steps: Matrix = self.times[orders[:, :-1], orders[:, 1:]].ravel()
        start, end = orders[0, 0], orders[-1, -1]
        if MODES[mode].closes and start != end:
            return np.append(steps, self.times[end, start])
        if MODES[mode].has_ends:
            return np.append(steps, (self.first[start], self.last[end]))
        return steps


def _lengths(options: Options, m: int) -> range:
    fewest = min(2, m)
    for name, value in (("--series", options.series), ("--max-series", options.max_series)):
        if value is not None and value < fewest:
            raise InputError(f"{name}: a cycle has 2 series or more. For one, use --mode tour.")
    if options.series and options.series > m:
        raise InputError(
            f"--series {options.series}: each series starts with another part, "
            f"so {m} parts allow at most {m}."
        )
    return range(options.series or fewest, min(options.series or options.max_series or m, m) + 1)


@dataclass
class Incumbent:
    """The best plan of one mode so far, its total cost, and a lower bound per series."""

    series: list[Order] = field(default_factory=list)
    cost: float = math.inf
    bound: Mean = 0
    # Whole prices π and a scale q that prove a free cycle: q·Z[i, j] + π[i] − π[j] ≥ q·mean.
    potentials: tuple[Matrix, int] | None = None
    lower: Matrix | None = None  # bounds on Z from which `bound` follows
    stopped: bool = False  # so a proved cycle may not have the fewest series

    @property
    def mean(self) -> Mean:
        return Fraction(self.cost) / len(self.series) if self.series else math.inf

    @property
    def proved(self) -> bool:
        """The plan is optimal, or there is none and none can exist."""
        return self.bound >= self.mean

    def improved_by(self, cost: float, n_series: int) -> bool:
        """Whether such a plan is cheaper per series, or as cheap in fewer series."""
        if cost == math.inf:
            return False
        return (Fraction(cost) / n_series, n_series) < (self.mean, len(self.series))

    def offer(self, series: list[Order], cost: float) -> None:
        if self.improved_by(cost, len(series)):
            self.series, self.cost = series, cost

    def raise_bound(self, bound: Mean) -> None:
        self.bound = max(self.bound, bound)
