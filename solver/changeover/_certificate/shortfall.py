"""For each bound on an entry of Z, the rise after which no plan through it is too cheap."""

from fractions import Fraction

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.task import Mean, Task
from changeover._solvers.graph import Mask, largest

_ROUNDING = 2.0**-50  # of the largest sum; what it comes to is 0 while floats add exactly


def in_cycle(table: Matrix, *, most: int, joints: Mask, bound: Mean) -> Matrix:
    """Among cycles of at most so many series."""
    mean = Fraction(bound if bound < np.inf else 0)
    gains = np.where(joints[:, None] & joints, table * mean.denominator - mean.numerator, np.inf)
    power = np.where(np.eye(len(table), dtype=bool), 0, gains)
    back = np.where(np.eye(len(table), dtype=bool), 0, np.inf)
    for bit in reversed(f"{most - 1:b}"):
        back = _joined(back, power) if bit == "1" else back
        power = _joined(power, power)
    doubt = most * int(most * largest(np.abs(gains)) * _ROUNDING)
    return np.ceil(_below(gains + back.T, doubt if bound < np.inf else np.inf) / mean.denominator)


def in_campaign(table: Matrix, *, task: Task, joints: Mask, bound: Mean) -> Matrix:
    """Among the task's campaigns."""
    count, barred = task.campaign, np.where(joints, 0, np.inf)
    before = [task.first]
    for _ in range(count - 1):
        before.append((before[-1][:, None] + table).min(axis=0) + barred)
    after, around = task.last, np.full(table.shape, np.inf)
    for reached in reversed(before):
        np.minimum(around, reached[:, None] + after, out=around)
        after = (table + after).min(axis=1) + barred
    total = float(bound * count)
    doubt = count * int(total * _ROUNDING) if total < np.inf else 0
    return _below(around + table, total + doubt)


def _joined(one: Matrix, other: Matrix) -> Matrix:
    return np.array([(row[:, None] + other).min(axis=0) for row in one])


def _below(costs: Matrix, limit: float) -> Matrix:
    return np.subtract(limit, costs, out=np.zeros(costs.shape), where=costs < limit)
