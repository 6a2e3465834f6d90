"""What must hold of any plan, whoever made it."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from changeover._core.modes import MODES
from changeover._core.rules.stated import Rules
from changeover._core.task import Order, Task
from changeover._core.text import count


def plan_faults(task: Task, mode: str, series: Sequence[Order]) -> list[str]:
    """Every way in which these series are not a plan for the task in this mode."""
    faults, parts = [], task.parts
    for number, order in enumerate(series, 1):
        if len(order) != len(parts) or len(set(order)) != len(parts):
            made = Counter(order)
            faults += [
                f"Series {number} makes {part!r} {count(made[at], 'time')}, not once."
                for at, part in enumerate(parts)
                if made[at] != 1
            ]
    allowed = task.n_series(mode)
    if len(series) not in allowed:
        wanted = allowed[0] if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
        faults.append(f"The {mode} has {len(series)} series, not {wanted}.")
    if faults:
        return faults
    faults = _broken_joints(task, mode, series) + broken_rules(task, series)
    return faults + _forbidden_steps(task, mode, series)


def broken_rules(task: Task, series: Sequence[Order]) -> list[str]:
    """Each rule of `before` and `together` that whole series break. A repeat is not told again."""
    rules = task.stated
    if not rules.before and not rules.together:
        return []
    numbers: dict[Order, int] = {}
    for number, order in enumerate(series, 1):
        numbers.setdefault(tuple(order), number)
    faults = []
    for order, number in numbers.items():
        made = [task.parts[part] for part in order]
        place = {part: at for at, part in enumerate(made)}.__getitem__
        for link in (link for chain in rules.before for link in pairwise(chain)):
            late, early = max(link[0], key=place), min(link[1], key=place)
            if place(late) >= place(early):
                faults.append(
                    f"Series {number} makes {early!r} before {late!r}, "
                    f"against the rule: {Rules(before=(link,)).sentences()[0]}."
                )
        for group in rules.together:
            run = made[min(map(place, group)) : max(map(place, group)) + 1]
            if len(run) > len(group):
                between = min(set(run) - set(group), key=place)
                faults.append(
                    f"Series {number} makes {between!r} between {run[0]!r} and {run[-1]!r}, "
                    f"against the rule: {Rules(together=(group,)).sentences()[0]}."
                )
    return faults


def _broken_joints(task: Task, mode: str, series: Sequence[Order]) -> list[str]:
    following = [(at + 1) % len(series) for at in range(len(series) - (not MODES[mode].wraps))]
    faults, parts, no_joint = [], task.parts, set(task.stated.no_joint)
    for at, after in enumerate(following):
        end, start = parts[series[at][-1]], parts[series[after][0]]
        if end != start:
            faults.append(
                f"Series {at + 1} ends with {end!r}, but series {after + 1} starts with {start!r}."
            )
        elif end in no_joint:
            faults.append(
                f"Series {at + 1} ends and series {after + 1} starts with {end!r}, "
                f"against the rule: no joint at {end}."
            )
    return faults


def _forbidden_steps(task: Task, mode: str, series: Sequence[Order]) -> list[str]:
    orders, parts = np.array(series), task.parts
    if MODES[mode].closes and len(parts) > 1:
        orders = np.concatenate([orders, orders[:, :1]], axis=1)
    faults = [
        f"Series {row + 1} changes over from {parts[orders[row, at]]!r} "
        f"to {parts[orders[row, at + 1]]!r}, which is forbidden."
        for row, at in np.argwhere(np.isinf(task.times[orders[:, :-1], orders[:, 1:]]))
    ]
    if MODES[mode].has_ends:
        ends = (("start", task.first, series[0][0]), ("end", task.last, series[-1][-1]))
        faults += [
            f"The {mode} may not {verb} with {parts[part]!r}."
            for verb, times, part in ends
            if np.isinf(times[part])
        ]
    return faults
