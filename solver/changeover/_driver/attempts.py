"""Solve, check, recost, and try again in finer ticks. Every method is run through this module.

A method works in ticks, which are whole numbers, so that its comparisons are exact. Usually all
times are multiples of one step, and one attempt settles everything. But a matrix that holds both
minutes and a stand-in such as 99999999 may have more steps than a float can count. Its times are
then rounded down to coarse ticks, and a plan that is optimal in ticks can turn out, once its cost
is recomputed from the input, to lie well above its bound.

The cure is a second attempt in which huge times are capped at a ceiling, so that ticks are finer.
Capping only lowers times, so every bound stays true. If the ceiling is above the cost of a known
plan, no better plan uses a capped time, and the optimum is the same.

`solve_in_ticks` is that loop, for any kind of question: modes, entries of a table, a schedule.
`solve_modes` uses it for the modes of a task, and adds all that is the same for every method: the
cross-check, the recosting, progress and the log.
"""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import notice
from changeover._core.modes import CYCLE, MODES
from changeover._core.problem import Matrix
from changeover._core.result import Check, Plan
from changeover._core.task import Incumbent, Task
from changeover._core.ticks import Ticks, total
from changeover._driver.by_dp import AUTO_PARTS
from changeover._driver.crosscheck import CrossCheck, KnownZ
from changeover._driver.plans import costed_plan, plan_of
from changeover._driver.progress import Progress, Standing, Standings, following

Question = TypeVar("Question", bound=Hashable)
Value = TypeVar("Value")

CLOSE = 1e-10  # relative; a gap this small is not worth another attempt
_FINER = 4  # another attempt must make the ticks this many times finer, so the attempts end
_BLUNTING = 1000  # a time this many times the ceiling can hide a better plan in a MILP's tolerances
GRACE = 0.2  # seconds past the time limit in which a quick check may finish


@dataclass(frozen=True)
class Answer(Generic[Value]):
    """What one attempt gives for one question, recosted from the input, and how to do better."""

    value: Value
    gap: float  # between cost and bound, as a share; `inf` without a plan
    ceiling: float | None = None  # try again with all times capped at this
    finest: bool = False  # as a last resort, try again in the finest ticks that sums allow


def solve_in_ticks(
    questions: Sequence[Question],
    attempt: Callable[[Ticks, Sequence[Question]], Mapping[Question, Answer[Value]]],
    times: Matrix,
    size: int,
) -> dict[Question, Value]:
    """Answer each question, in finer ticks for as long as its answer asks for them.

    `attempt` solves, checks and recosts some of the questions in the ticks that it is given. Those
    fit `times`, and sums of `size` of them. A later answer counts unless its gap is wider.
    """
    answers: dict[Question, Answer[Value]] = {}

    def ask(ticks: Ticks, asked: Sequence[Question]) -> Mapping[Question, Answer[Value]]:
        new = attempt(ticks, asked)
        for question in asked:
            if question not in answers or new[question].gap <= answers[question].gap:
                answers[question] = new[question]
        return new

    def ask_under(ceiling: float, asked: Sequence[Question]) -> None:
        new = ask(Ticks.fitting(times, size, ceiling), asked)
        if lower := {each: cap for each in asked if (cap := new[each].ceiling) is not None}:
            ask_under(max(lower.values()), list(lower))
        if rounded := [each for each in asked if answers[each].finest]:
            ask(Ticks.fitting(times, size, ceiling, fine=True), rounded)

    ask_under(math.inf, questions)
    return {question: answer.value for question, answer in answers.items()}


def finer_ceiling(total_cost: float, ticks: Ticks) -> float | None:
    """A ceiling that no plan as cheap as this reaches; None unless it makes the ticks finer."""
    ceiling = 2 * total_cost
    return ceiling if 0 < _FINER * ceiling < ticks.longest else None


def solving_clock(clock: Clock, check: str) -> Clock:
    """A method's share of the time. The rest is for the check; the whole DP needs much of it."""
    return clock.share({"off": 1.0, "auto": 0.95, "full": 0.5}[check])


@dataclass(frozen=True)
class Attempt:
    """What a method is given. It improves the `incumbents` in place, and may raise `Stopped`."""

    task: Task  # in whole ticks, with two parts or more, and only the modes that are to be solved
    incumbents: dict[str, Incumbent]  # by mode; they hold the plans of an earlier attempt, if any
    clock: Clock
    ticks: Ticks
    given: Task  # the same task in the user's unit


# A method may return what it knows of Z, which is then checked as well.
Method = Callable[[Attempt], KnownZ | None]


class Proved(NamedTuple):
    """A search that has proved its plan optimal, or within the gap; a certificate is made of it."""

    mode: str
    ticks: Ticks
    incumbent: Incumbent


def solve_modes(
    task: Task,
    method: Method | None,
    clock: Clock,
    *,
    check: str = "auto",
    by_dp: bool = False,
    own_constraints: bool = False,
    whole_milps: bool = False,
    progress: Progress | None = None,
    proved: list[Proved] | None = None,
) -> dict[str, Plan]:
    """The plan of each mode by a method, checked as far as `check` and the clock allow.

    With `by_dp` the reference DP gives the plans, and the method, if any, is the check on it.
    `own_constraints` tells that the method keeps constraints which the DP does not know, so that
    the DP only bounds its answers from below. `whole_milps` tells that it hands every time to a
    MILP solver, whose tolerances a huge time blunts even where the ticks are exact. Each search
    that ends with a proof is added to `proved`.
    """
    solve = _Solve(task, method, check, by_dp, own_constraints, whole_milps)
    with following(clock, progress, solve.standings) as watched:
        plans = solve_in_ticks(
            task.modes,
            lambda ticks, modes: solve.attempt(ticks, modes, watched),
            task.all_times,
            len(task.parts),
        )
    if proved is not None:
        proved += solve.proved
    return plans


class _Solve:
    """The attempts of one call of `solve_modes`, which explains the arguments."""

    def __init__(
        self,
        task: Task,
        method: Method | None,
        check: str,
        by_dp: bool,
        own_constraints: bool,
        whole_milps: bool,
    ) -> None:
        self._task, self._method, self._check, self._by_dp = task, method, check, by_dp
        self._own_constraints, self._whole_milps = own_constraints, whole_milps
        self.proved: list[Proved] = []
        self._running: Attempt | None = None
        self._earlier: dict[str, Incumbent] = {}
        self._standings = dict.fromkeys(task.modes, Standing())
        self._last_cost: dict[str, float] = {}

    def attempt(self, ticks: Ticks, modes: Sequence[str], clock: Clock) -> dict[str, Answer[Plan]]:
        """Solve these modes in these ticks, check what was found, and recost it."""
        task = replace(self._task, modes=tuple(modes))
        cross_check = CrossCheck(task, ticks, clock.extended(GRACE))
        by_dp = self._solve_by_dp(task, cross_check)
        incumbents, z_bounds = self._solve_by_method(task, ticks, clock)
        for mode in modes:
            cross_check.plan(mode, incumbents[mode])
        checks = self._cross_check(cross_check, incumbents, z_bounds)
        answers = {}
        for mode, incumbent in (incumbents | by_dp).items():
            plan = plan_of(task, ticks, mode, incumbent, checks[mode])
            answers[mode] = self._answer(plan, incumbent, ticks)
            self._earlier[mode] = incumbent
            self._note(mode, plan.per_series, plan.bound)
            if incumbent.within(task.gap):
                self.proved.append(Proved(mode, ticks, incumbent))
        return answers

    def _open_modes(self, task: Task) -> tuple[str, ...]:
        return tuple(mode for mode in task.modes if mode not in task.excluded)

    def _solve_by_dp(self, task: Task, cross_check: CrossCheck) -> dict[str, Incumbent]:
        """The DP's optima, if it is the method, for as many modes as the clock allows."""
        optima: dict[str, Incumbent] = {}
        if self._by_dp and len(task.parts) > 1:
            with suppress(Stopped):
                for mode in self._open_modes(task):
                    optima[mode] = cross_check.reference.best(mode)
                    cross_check.plan(mode, optima[mode], measured=True)
        return optima

    def _solve_by_method(
        self, task: Task, ticks: Ticks, clock: Clock
    ) -> tuple[dict[str, Incumbent], KnownZ | None]:
        """An incumbent for every mode, and what the method knows of Z."""
        given = replace(task, modes=self._open_modes(task))
        counted, z_bounds = ticks.counted(given), None
        incumbents = {mode: self._first_incumbent(counted, mode) for mode in given.modes}
        if self._method and given.modes and len(task.parts) > 1:
            solving = solving_clock(clock, self._check)
            self._running = Attempt(counted, incumbents, solving, ticks, given)
            with suppress(Stopped):
                z_bounds = self._method(self._running)
            self._running = None
        no_plan = {mode: Incumbent(bound=math.inf) for mode in task.modes}
        return no_plan | incumbents, z_bounds

    def _first_incumbent(self, counted: Task, mode: str) -> Incumbent:
        """The plan of the last attempt, if any. With one part, there is only one plan."""
        incumbent, one_part = Incumbent(), len(counted.parts) == 1
        series = self._earlier.get(mode, incumbent).series
        if one_part:
            series = [(0,)] * counted.n_series(mode)[0]
        if series:
            incumbent.offer(series, total(counted.spent(mode, series)))
        if one_part:
            incumbent.bound = incumbent.mean
        return incumbent

    def _cross_check(
        self, cross_check: CrossCheck, incumbents: Mapping[str, Incumbent], z_bounds: KnownZ | None
    ) -> dict[str, Check]:
        """Run the checks that fit, and tell for each mode the strongest one that it has passed."""
        checks: dict[str, Check] = dict.fromkeys(incumbents, "none")
        m = len(self._task.parts)
        if self._check == "off" or m == 1:
            return checks
        whole_dp = m <= AUTO_PARTS or self._check == "full" or self._by_dp
        try:
            if not self._own_constraints:
                self._hold_against_dp(cross_check, incumbents, z_bounds, whole_dp, checks)
            elif whole_dp:
                for mode, incumbent in incumbents.items():
                    cross_check.not_below_optimum(mode, incumbent)
        except Stopped:
            if any(incumbent.proved for incumbent in incumbents.values()):
                notice("The cross-check was stopped before its end; see each mode's check.")
        return checks

    def _hold_against_dp(
        self,
        cross_check: CrossCheck,
        incumbents: Mapping[str, Incumbent],
        z_bounds: KnownZ | None,
        whole_dp: bool,
        checks: dict[str, Check],
    ) -> None:
        """The cheap checks come first, and `checks` is kept current, as the clock may stop this."""
        for mode, incumbent in incumbents.items():
            dp_will_confirm = whole_dp and incumbent.proved
            if incumbent.series and not dp_will_confirm and cross_check.windows(mode, incumbent):
                checks[mode] = "windows"
        any_length = len(self._task.lengths) == len(self._task.parts) - 1
        cycle = None if CYCLE.name in self._task.excluded else incumbents.get(CYCLE.name)
        if z_bounds and cycle and any_length:
            cross_check.least_mean(z_bounds.lower, cycle.bound, proved=cycle.proved)
        if not whole_dp:
            return
        if z_bounds:
            cross_check.bounds_on_z(z_bounds)
        for mode, incumbent in incumbents.items():
            cross_check.optimum(mode, incumbent)
            if incumbent.proved:
                checks[mode] = "dp"

    def _answer(self, plan: Plan, incumbent: Incumbent, ticks: Ticks) -> Answer[Plan]:
        """Ask for finer ticks where the method has done its part, but the ticks let it down."""
        if plan.per_series is None or plan.gap is None:
            return Answer(plan, math.inf)
        if not incumbent.within(self._task.gap):
            return Answer(plan, plan.gap)  # it was stopped, and would be again
        ceiling = self._ceiling(plan.mode, plan.per_series, ticks)
        if self._whole_milps and ceiling and _BLUNTING * ceiling < ticks.longest:
            return Answer(replace(plan, status="feasible", bound=0.0), 1.0, ceiling)
        if ticks.exact or plan.gap <= self._task.gap + CLOSE:
            return Answer(plan, plan.gap)
        # Over the thousands of series of a campaign, what each time loses to rounding adds up.
        is_campaign = MODES[plan.mode].has_ends and MODES[plan.mode].has_joints
        return Answer(plan, plan.gap, ceiling, finest=is_campaign and plan.status != "optimal")

    def _ceiling(self, mode: str, per_series: float, ticks: Ticks) -> float | None:
        """No better plan has a time above its own total, even with the most series allowed.

        For a long campaign that total is still huge. A lower ceiling is then worth a try, since any
        ceiling leaves the bound true.
        """
        most, m = self._task.n_series(mode)[-1], len(self._task.parts)
        return finer_ceiling(most * per_series, ticks) or finer_ceiling(
            min(most, m) * per_series, ticks
        )

    def standings(self) -> Standings:
        """Each mode's best plan and bound over all the attempts, the running one included."""
        if attempt := self._running:
            for mode, incumbent in attempt.incumbents.items():
                cost = None
                if incumbent.series and self._last_cost.get(mode) != incumbent.cost:
                    self._last_cost[mode] = incumbent.cost
                    cost = costed_plan(attempt.given, mode, incumbent.series).per_series
                self._note(mode, cost, attempt.ticks.time(incumbent.bound))
        return self._standings

    def _note(self, mode: str, cost: float | None, bound: float | None) -> None:
        """As in a `Plan`, None stands for no plan, and for the bound where none exists."""
        before = self._standings[mode]
        best_cost = before.cost if cost is None else min(before.cost, cost)
        best_bound = math.inf if bound is None else max(before.bound, bound)
        self._standings[mode] = Standing(best_cost, min(best_bound, best_cost))
