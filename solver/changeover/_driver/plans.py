"""A plan judged by the input alone: whether it is valid, what it costs, and what is proved of it.

Whoever made the series, be it a search, the DP or a planner, they become a `Plan` here. Nothing
that a method says of its own cost is believed: the times that `Task.steps` lists are added up anew.

A campaign can have thousands of series, but only a few different ones. So whatever looks at every
part of a series is done once for each different series.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from itertools import pairwise

import numpy as np

from changeover._core.exact import exact_sum
from changeover._core.modes import MODES
from changeover._core.result import Check, Plan, Status
from changeover._core.rules.stated import Rules
from changeover._core.task import Incumbent, Mean, Order, Task
from changeover._core.text import count
from changeover._core.ticks import TOLERANCE, Ticks

Series = Sequence[Sequence[str]]  # the series of a plan, by the names of their parts

_FLOAT_NOISE = 1e-14  # relative; a bound this near a cost is that cost, added up in another order


class Broken(Enum):
    """What keeps some series from being a plan."""

    PARTS = auto()  # a series does not make every part once
    LENGTH = auto()  # there are too many series, or too few
    JOINT = auto()  # a series does not start with the part that ended the one before
    RULE = auto()  # before, together or no_joint
    CHANGEOVER = auto()  # one that is forbidden is used
    END = auto()  # the first or the last part is not allowed there


@dataclass(frozen=True)
class Violation:
    """One fault of a plan. Code decides by `broken`; `sentence` is only for people."""

    broken: Broken
    sentence: str


def violations(task: Task, mode: str, series: Sequence[Order]) -> list[Violation]:
    """Every way in which these series are not a plan for the task in this mode.

    Joints, rules and changeovers are only looked at once the series are whole and of right number.
    """
    if wrong_shape := [*_wrong_parts(task, series), *_wrong_length(task, mode, series)]:
        return wrong_shape
    return [
        *_broken_joints(task, mode, series),
        *broken_rules(task, series),
        *_forbidden_changeovers(task, mode, series),
        *_forbidden_ends(task, mode, series),
    ]


def plan_faults(task: Task, mode: str, series: Sequence[Order]) -> list[str]:
    """The sentences of `violations`, for a message."""
    return [violation.sentence for violation in violations(task, mode, series)]


def broken_rules(task: Task, series: Sequence[Order]) -> list[Violation]:
    """Each rule of `before` and `together` that whole series break. A repeat is not told again."""
    if not task.stated.before and not task.stated.together:
        return []
    first_number: dict[Order, int] = {}
    for number, order in enumerate(series, 1):
        first_number.setdefault(tuple(order), number)
    return [
        Violation(Broken.RULE, f"Series {number} {deed}, against the rule: {rule.sentences()[0]}.")
        for order, number in first_number.items()
        for deed, rule in against_rules(task.stated, [task.parts[part] for part in order])
    ]


def against_rules(rules: Rules, made: list[str]) -> Iterator[tuple[str, Rules]]:
    """What one series does wrong, in words, each with the single rule that it breaks.

    The series may make a part more than once, as a plant's own history does.
    """
    last = {part: at for at, part in enumerate(made)}
    first = {part: at for at, part in reversed(list(enumerate(made)))}
    for chain in rules.before:
        for earlier, later in pairwise(chain):
            last_earlier = max(last[part] for part in earlier)
            first_later = min(first[part] for part in later)
            if last_earlier >= first_later:
                deed = f"makes {made[first_later]!r} before {made[last_earlier]!r}"
                yield deed, Rules(before=((earlier, later),))
    for group in rules.together:
        members = set(group)
        run = made[min(first[part] for part in group) : max(last[part] for part in group) + 1]
        if strangers := [part for part in run if part not in members]:
            deed = f"makes {strangers[0]!r} between {run[0]!r} and {run[-1]!r}"
            yield deed, Rules(together=(group,))


def _wrong_parts(task: Task, series: Sequence[Order]) -> Iterator[Violation]:
    @cache
    def miscounted(order: Order) -> list[tuple[str, int]]:
        made = Counter(order)
        return [(part, made[at]) for at, part in enumerate(task.parts) if made[at] != 1]

    for number, order in enumerate(series, 1):
        for part, n in miscounted(tuple(order)):
            sentence = f"Series {number} makes {part!r} {count(n, 'time')}, not once."
            yield Violation(Broken.PARTS, sentence)


def _wrong_length(task: Task, mode: str, series: Sequence[Order]) -> Iterator[Violation]:
    allowed = task.n_series(mode)
    if len(series) not in allowed:
        wanted = allowed[0] if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
        yield Violation(Broken.LENGTH, f"The {mode} has {len(series)} series, not {wanted}.")


def _broken_joints(task: Task, mode: str, series: Sequence[Order]) -> Iterator[Violation]:
    numbers = list(range(1, len(series) + 1))
    if MODES[mode].wraps:
        numbers.append(1)
    no_joint = set(task.stated.no_joint)
    for this, following in pairwise(numbers):
        end, start = task.parts[series[this - 1][-1]], task.parts[series[following - 1][0]]
        if end != start:
            yield Violation(
                Broken.JOINT,
                f"Series {this} ends with {end!r}, but series {following} starts with {start!r}.",
            )
        elif end in no_joint:
            yield Violation(
                Broken.RULE,
                f"Series {this} ends and series {following} starts with {end!r}, "
                f"against the rule: no joint at {end}.",
            )


def _forbidden_changeovers(task: Task, mode: str, series: Sequence[Order]) -> Iterator[Violation]:
    @cache
    def forbidden(order: Order) -> list[tuple[int, int]]:
        walk = np.array(order)
        if MODES[mode].closes and len(order) > 1:
            walk = np.append(walk, order[0])
        places = np.flatnonzero(np.isinf(task.times[walk[:-1], walk[1:]]))
        return [(walk[at], walk[at + 1]) for at in places]

    for number, order in enumerate(series, 1):
        for i, j in forbidden(tuple(order)):
            yield Violation(
                Broken.CHANGEOVER,
                f"Series {number} changes over from {task.parts[i]!r} to {task.parts[j]!r}, "
                "which is forbidden.",
            )


def _forbidden_ends(task: Task, mode: str, series: Sequence[Order]) -> Iterator[Violation]:
    if not MODES[mode].has_ends:
        return
    start, end = series[0][0], series[-1][-1]
    if np.isinf(task.first[start]):
        yield Violation(Broken.END, f"The {mode} may not start with {task.parts[start]!r}.")
    if np.isinf(task.last[end]):
        yield Violation(Broken.END, f"The {mode} may not end with {task.parts[end]!r}.")


def valid_plan(task: Task, mode: str, series: Series) -> Plan | None:
    """These series with their cost here, and no bound; None unless they are a valid plan."""
    known_parts = set(task.parts)
    if not series or not all(known_parts.issuperset(names) for names in set(map(tuple, series))):
        return None
    orders = task.numbered(series)
    return None if violations(task, mode, orders) else costed_plan(task, mode, orders)


def costed_plan(task: Task, mode: str, orders: Sequence[Order]) -> Plan:
    """Valid series with what they cost by the input, and no bound."""

    @cache
    def named(order: Order) -> tuple[str, ...]:
        return tuple(task.parts[part] for part in order)

    total = exact_sum(task.spent(mode, orders))
    return Plan(
        mode=mode,
        status="feasible",
        per_series=float(total / len(orders)),
        changeover=float(total),
        series=tuple(named(tuple(order)) for order in orders),
    )


def plan_of(
    task: Task, ticks: Ticks, mode: str, incumbent: Incumbent, check: Check = "none"
) -> Plan:
    """What a method has found in ticks, as a plan in the user's parts and unit."""
    if not incumbent.series:
        if incumbent.proved:
            return Plan(mode=mode, status="infeasible", check=check, reason=task.excluded.get(mode))
        return Plan(mode=mode, status="unknown", bound=ticks.time(incumbent.bound))
    plan = costed_plan(task, mode, incumbent.series)
    status, bound = verdict(plan.per_series or 0.0, incumbent.bound, ticks, proved=incumbent.proved)
    return replace(plan, status=status, bound=bound, check=check)


def verdict(cost: float, bound: Mean, ticks: Ticks, *, proved: bool) -> tuple[Status, float]:
    """The status of a plan that really costs this, and its bound, from ticks to the user's unit.

    It is optimal if it is `proved` in ticks, unless rounding to ticks hid more than `TOLERANCE`.
    """
    least = ticks.time(bound)
    if proved and (ticks.exact or math.isclose(least, cost, rel_tol=_FLOAT_NOISE)):
        least = cost
    optimal = proved and least >= cost * (1 - TOLERANCE)
    return "optimal" if optimal else "feasible", min(least, cost)
