"""What a search is asked, and the best answer that it has so far.

Users name parts; here they are numbered from 0, in the order of the sub-programme. A `Task` holds
everything that decides which plans are valid and what they cost, and nothing about how to find one.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache

import numpy as np

from changeover._core.errors import Fault, InputError
from changeover._core.joints import JointTime, joint_time_of, joint_times
from changeover._core.modes import MODES
from changeover._core.options import Options, flag
from changeover._core.problem import Matrix, Problem, position
from changeover._core.rules.given import rules_given
from changeover._core.rules.implied import Contradiction, Ends, sequencing
from changeover._core.rules.sequencing import Sequencing
from changeover._core.rules.stated import Rules

Order = tuple[int, ...]  # one series: every part once
Pair = tuple[int, int]  # the first and the last part of a series
Mean = Fraction | float  # a cost per series; a float is whole or infinite, so both kinds are exact


@dataclass(frozen=True)
class Task:
    """One matrix with its modes, ends, limits and rules. In every array, `inf` forbids."""

    times: Matrix  # P[i, j], the changeover from part i to part j; its diagonal is inf
    first: Matrix  # the time to set up for each part as the start of a path or a campaign
    last: Matrix  # 0 for each part that may end a path or a campaign
    modes: tuple[str, ...]
    lengths: range  # the numbers of series that the cycle may have
    campaign: int = 0  # the number of series in a campaign
    rules: Sequencing | None = None  # closed, for a search; None if they hold nothing back
    parts: tuple[str, ...] = ()  # the names
    stated: Rules = field(default_factory=Rules)  # the rules by name, for checks and reports
    # Why the rules leave a mode no plan. Such a mode is not to be searched: rules that contradict
    # each other have no closure, so `rules` is then None.
    excluded: Mapping[str, str] = field(default_factory=dict)
    # What a joint at each part costs. Left out, it is filled with zeros.
    joint: Matrix = field(default_factory=lambda: np.zeros(0))
    joint_time: JointTime = None  # the same as it stands under `constraints`, in the input's unit
    gap: float = 0.0  # a mode may stop once its bound is within this share of its plan's cost

    def __post_init__(self) -> None:
        if not len(self.joint):
            object.__setattr__(self, "joint", np.zeros(len(self.times)))

    @classmethod
    def of(cls, problem: Problem, programme: Problem, options: Options) -> "Task":
        """The task that the options and the problem's own rules set on a sub-programme."""
        parts, m = programme.parts, len(programme.parts)
        start, end = _fixed_ends(parts, options)
        joint_time = joint_time_of(problem, options.joint_time)
        task = cls(
            times=programme.times + np.diag(np.full(m, np.inf)),
            first=set_up_times(problem, parts, options.set_for) + _only(start, m),
            last=_only(end, m),
            modes=options.modes,
            lengths=_lengths(options, m),
            campaign=options.campaign or 0,
            parts=parts,
            stated=(problem._rules + rules_given(problem.parts, **options.rules)).among(parts),
            joint=joint_times(problem, parts, joint_time),
            joint_time=joint_time,
            gap=(options.gap or 0) / 100,
        )
        try:
            rules = sequencing(task.stated, parts)
        except Contradiction as reason:
            return replace(task, excluded=dict.fromkeys(task.modes, str(reason)))
        if rules is None:
            return task
        return replace(task, rules=rules, excluded=task._excluded(Ends(rules, parts), start, end))

    def _excluded(self, ends: Ends, start: int | None, end: int | None) -> dict[str, str]:
        """The modes for which the rules plainly leave no plan, each with the reason."""
        # A campaign can go back and forth between two joints, so it never needs more.
        campaign_joints = min(self.campaign - 1, 2, len(self.parts))
        reasons = {
            "path": ends.against(start, end, 1),
            "tour": ends.against_closing(np.isfinite(self.times)),
            "cycle": ends.against_joints(self.lengths[0], "cycle"),
            "campaign": ends.against(start, end, self.campaign)
            or ends.against_joints(campaign_joints, "campaign"),
        }
        return {mode: reason for mode in self.modes if (reason := reasons.get(mode))}

    @property
    def all_times(self) -> Matrix:
        """Every time that a plan could spend, in one flat array."""
        return np.concatenate([self.times.ravel(), self.first, self.joint])

    def n_series(self, mode: str) -> range:
        """The numbers of series that a plan may have."""
        if MODES[mode].wraps:
            return self.lengths
        n = self.campaign if MODES[mode].has_joints else 1
        return range(n, n + 1)

    def numbered(self, series: Iterable[Iterable[str]]) -> list[Order]:
        """Series of names as orders, without the parts that are not made here."""
        place = {part: at for at, part in enumerate(self.parts)}

        @cache  # the series of a long campaign repeat
        def order_of(names: tuple[str, ...]) -> Order:
            return tuple(place[part] for part in names if part in place)

        return [order_of(tuple(names)) for names in series]

    def times_before(self, mode: str, series: Sequence[Order]) -> list[Matrix]:
        """For each series of a plan, the time spent before each of its batches."""
        entries = _entries(mode, series)
        times = {entry: self._times_before(mode, *entry) for entry in set(entries)}
        return [times[entry] for entry in entries]

    def steps(self, mode: str, series: Sequence[Order]) -> Matrix:
        """Every time that a plan spends, in one flat array; `inf` is among them if it is barred."""
        steps = self.times_before(mode, series)
        if MODES[mode].has_ends:
            steps.append(self.last[[series[-1][-1]]])
        return np.concatenate(steps)

    def spent(self, mode: str, series: Sequence[Order]) -> Counter[float]:
        """The same as `steps`, counted. That is quick for a long campaign, whose series repeat."""
        spent: Counter[float] = Counter()
        for entry, repeats in Counter(_entries(mode, series)).items():
            for time, n in Counter(self._times_before(mode, *entry).tolist()).items():
                spent[time] += n * repeats
        if MODES[mode].has_ends:
            spent[float(self.last[series[-1][-1]])] += 1
        return spent

    def _times_before(self, mode: str, made_last: int | None, order: Order) -> Matrix:
        """The one definition of what a series costs, when it follows the part `made_last`.

        Before its first batch comes the set-up, if no part was made yet; a joint, if the same part
        was; and otherwise an ordinary changeover, such as the one that closes a tour.
        """
        start = order[0]
        if made_last is None:
            opening = self.first[start]
        elif made_last != start:
            opening = self.times[made_last, start]
        else:
            opening = self.joint[start] if MODES[mode].has_joints else 0.0
        return np.append(opening, self.within(order))

    def within(self, order: Order) -> Matrix:
        """The changeovers inside one series. Z[i, j] is the least sum of these."""
        parts = np.asarray(order)
        steps: Matrix = self.times[parts[:-1], parts[1:]]
        return steps


def _entries(mode: str, series: Sequence[Order]) -> list[tuple[int | None, Order]]:
    """Each series with the part that is made just before it; None where the plan begins."""
    ends = [order[-1] for order in series]
    before_first = ends[-1] if MODES[mode].repeats else None
    return list(zip([before_first, *ends[:-1]], map(tuple, series), strict=True))


def _fixed_ends(parts: Sequence[str], options: Options) -> tuple[int | None, int | None]:
    """The numbers of the parts that --start and --end name."""
    start = None if options.start is None else position(parts, options.start, flag("start"))
    end = None if options.end is None else position(parts, options.end, flag("end"))
    one_series = any(MODES[mode].has_ends and not MODES[mode].has_joints for mode in options.modes)
    if one_series and start is not None and start == end and len(parts) > 1:
        raise InputError(
            f"{flag('start')} and {flag('end')} are both {parts[start]!r}, but a path makes each "
            f"part once. For an order that returns to its start, use {flag('mode', 'tour')}."
        )
    return start, end


def _only(part: int | None, m: int) -> Matrix:
    """0 for this part and `inf` for the others; 0 for all if no part is named."""
    if part is None:
        return np.zeros(m)
    return np.where(np.arange(m) == part, 0.0, np.inf)


def set_up_times(problem: Problem, parts: Sequence[str], set_for: str | None) -> Matrix:
    """The changeover to each part from the one that the machine is set up for."""
    if set_for is None:
        return np.zeros(len(parts))
    place = {part: at for at, part in enumerate(problem.parts)}
    row: Matrix = problem.times[position(problem.parts, set_for, flag("set_for"))]
    return row[[place[part] for part in parts]]


def _lengths(options: Options, m: int) -> range:
    """The numbers of series that --series and --max-series leave to a cycle of m parts."""
    fewest = min(2, m)
    for name, value in (("series", options.series), ("max_series", options.max_series)):
        if value is not None and value < fewest:
            cause, way_out = (
                "a cycle has 2 series or more.",
                f"For one, use {flag('mode', 'tour')}.",
            )
            raise InputError(Fault(cause, place=flag(name), suggestion=way_out, option=name))
    if options.series and options.series > m:
        cause = f"each series starts with another part, so {m} parts allow at most {m}."
        raise InputError(Fault(cause, place=flag("series", str(options.series)), option="series"))
    most = min(options.series or options.max_series or m, m)
    return range(options.series or fewest, most + 1)


@dataclass
class Incumbent:
    """The best plan of one mode so far, and the best lower bound. A search fills it in place.

    So whenever the search is stopped, this holds a valid plan, or none, and a true bound.
    """

    series: list[Order] = field(default_factory=list)
    cost: float = math.inf  # of all the series together, joints included
    bound: Mean = 0  # on the cost per series of every plan; `inf` if there is no plan
    # Whole potentials π and a scale q that prove a cycle of any number of series optimal:
    # q·(Z[i, j] + joint[j]) + π[i] − π[j] ≥ q·mean for every pair.
    potentials: tuple[Matrix, int] | None = None
    lower: Matrix | None = None  # bounds on Z from which `bound` follows
    stopped: bool = False  # the search was cut short, so a proved cycle may not be the shortest

    @property
    def mean(self) -> Mean:
        """The cost per series."""
        return Fraction(self.cost) / len(self.series) if self.series else math.inf

    @property
    def proved(self) -> bool:
        """The plan is optimal, or there is none and none can exist."""
        return self.bound >= self.mean

    def within(self, gap: float) -> bool:
        """Whether it is proved, or no plan can save more than this share of its cost."""
        if self.proved or not self.series:
            return self.proved
        return self.bound >= Fraction(self.mean) * (1 - Fraction(repr(gap)))

    def improved_by(self, cost: float, n_series: int) -> bool:
        """Whether such a plan is cheaper per series, or as cheap in fewer series."""
        if cost == math.inf:
            return False
        return (Fraction(cost) / n_series, n_series) < (self.mean, len(self.series))

    def offer(self, series: list[Order], cost: float) -> None:
        """Keep this plan if it is better."""
        if self.improved_by(cost, len(series)):
            self.series, self.cost = series, cost

    def raise_bound(self, bound: Mean) -> None:
        """Keep this bound if it is higher."""
        self.bound = max(self.bound, bound)
