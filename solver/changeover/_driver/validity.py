"""What must hold of any plan, whoever made it."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from changeover._core.task import Order, Task
from changeover._core.text import count


def plan_faults(task: Task, mode: str, series: Sequence[Order], parts: Sequence[str]) -> list[str]:
    """Every way in which these series are not a plan for the task in this mode."""
    faults = []
    for number, order in enumerate(series, 1):
        if len(order) != len(parts) or len(set(order)) != len(parts):
            made = Counter(order)
            faults += [
                f"Series {number} makes {part!r} {count(made[at], 'time')}, not once."
                for at, part in enumerate(parts)
                if made[at] != 1
            ]
    allowed = {"cycle": task.lengths, "campaign": [task.campaign]}.get(mode, [1])
    if len(series) not in allowed:
        wanted = allowed[0] if len(allowed) == 1 else f"{allowed[0]} to {allowed[-1]}"
        faults.append(f"The {mode} has {len(series)} series, not {wanted}.")
    if faults:
        return faults
    return _broken_joints(mode, series, parts) + _forbidden_steps(task, mode, series, parts)


def _broken_joints(mode: str, series: Sequence[Order], parts: Sequence[str]) -> list[str]:
    following = [(at + 1) % len(series) for at in range(len(series) - (mode != "cycle"))]
    return [
        f"Series {at + 1} ends with {parts[series[at][-1]]!r}, "
        f"but series {after + 1} starts with {parts[series[after][0]]!r}."
        for at, after in enumerate(following)
        if series[at][-1] != series[after][0]
    ]


def _forbidden_steps(
    task: Task, mode: str, series: Sequence[Order], parts: Sequence[str]
) -> list[str]:
    orders = np.array(series)
    if mode == "tour" and len(parts) > 1:
        orders = np.concatenate([orders, orders[:, :1]], axis=1)
    faults = [
        f"Series {row + 1} changes over from {parts[orders[row, at]]!r} "
        f"to {parts[orders[row, at + 1]]!r}, which is forbidden."
        for row, at in np.argwhere(np.isinf(task.times[orders[:, :-1], orders[:, 1:]]))
    ]
    if mode in ("path", "campaign"):
        ends = (("start", task.first, series[0][0]), ("end", task.last, series[-1][-1]))
        faults += [
            f"The {mode} may not {verb} with {parts[part]!r}."
            for verb, times, part in ends
            if np.isinf(times[part])
        ]
    return faults
