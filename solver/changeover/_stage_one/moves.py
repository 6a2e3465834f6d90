"""Good circuits without proof: patch an assignment, then swap stretches while that pays."""

import random
from collections.abc import Iterable, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers.graph import circuits, largest

_NEIGHBOURS = 7


def penalised(costs: Matrix) -> Matrix:
    """Finite costs, with a forbidden arc dearer than any circuit. The caller rejects its use."""
    return np.minimum(costs, (largest(costs) + 1) * len(costs))


def patched(costs: Matrix, guide: Matrix | None = None) -> list[int]:
    """Join the cycles of the cheapest assignment under `guide` into one (Karp's patching)."""
    _, successor = linear_sum_assignment(costs if guide is None else guide)
    cycles = sorted(circuits(dict(enumerate(successor.tolist()))), key=len)
    label = np.empty(len(costs), dtype=np.intp)
    for number, cycle in enumerate(cycles):
        label[cycle] = number
    for number in range(len(cycles) - 1):
        inside, outside = np.flatnonzero(label == number), np.flatnonzero(label != number)
        extra = costs[inside[:, None], successor[outside]] - costs[outside, successor[outside]]
        extra += costs[outside, successor[inside, None]]
        extra -= costs[inside, successor[inside]][:, None]
        row, column = divmod(int(extra.argmin()), len(outside))
        a, b = inside[row], outside[column]
        successor[a], successor[b] = successor[b], successor[a]
        label[inside] = label[b]
    return circuits(dict(enumerate(successor.tolist())))[0]


class LocalSearch:
    """Swaps two adjacent stretches of a circuit. Nothing is reversed, as costs are asymmetric."""

    def __init__(self, costs: Matrix) -> None:
        size = len(costs)
        away = costs + np.diag(np.full(size, np.inf))
        self._near = np.argsort(away, axis=1, kind="stable")[
            :, : min(_NEIGHBOURS, size - 1)
        ].tolist()
        self._costs = costs.tolist()
        self._random = random.Random(0)
        self.order: list[int] = []
        self._place = [0] * size

    def start(self, order: Sequence[int]) -> None:
        """Begin at `order`, and descend to a local optimum."""
        self.order = list(order)
        for place, node in enumerate(order):
            self._place[node] = place
        self._descend(order)

    def shake(self, kicks: int, clock: Clock) -> None:
        """Kick the circuit out of its local optimum while that pays; keep what is no worse."""
        size, cost, pick = len(self.order), self._costs, self._random.randrange
        last_gain = 0
        for kick in range(kicks if size >= 6 else 0):
            if kick % 32 == 0:
                clock.check()
            if kick > last_gain + 2 * size:
                return
            before = self.order[:], self._place[:]
            first = pick(size)
            reach = min(size // 4, 12)
            second = first + 1 + pick(reach)
            third = second + 1 + pick(reach)
            fourth = third + 1 + pick(reach)
            order = self.order
            a, b, c, d = (order[at % size] for at in (first, second, third, fourth))
            a2, b2, c2, d2 = (order[(at + 1) % size] for at in (first, second, third, fourth))
            gain = cost[a][a2] + cost[b][b2] + cost[c][c2] + cost[d][d2]
            gain -= cost[a][c2] + cost[d][b2] + cost[c][a2] + cost[b][d2]
            self._swap(first + 1, second - first, fourth - second)
            self._swap(first + 1, third - second, fourth - third)
            gain += self._descend((a, b, c, d))
            if gain < 0:
                self.order, self._place = before
            elif gain > 0:
                last_gain = kick

    def _descend(self, nodes: Iterable[int]) -> float:
        """Replace a→a2, b→b2, c→c2 by a→b2, b→c2, c→a2 until no such move gains."""
        cost, near, order, place = self._costs, self._near, self.order, self._place
        size, total, pending = len(order), 0.0, list(nodes)
        while pending:
            a = pending.pop()
            origin = place[a] + 1
            a2 = order[origin - size]
            from_a, best, move = cost[a], 1e-6, None
            for b2 in near[a]:
                opened = from_a[a2] - from_a[b2]
                if opened <= 0:
                    break
                b, first = order[place[b2] - 1], (place[b2] - origin) % size
                from_b = cost[b]
                opened += from_b[b2]
                for c2 in near[b]:
                    if from_b[c2] >= opened:
                        break
                    both = (place[c2] - origin) % size
                    if both > first:
                        c = order[place[c2] - 1]
                        gain = opened - from_b[c2] + cost[c][c2] - cost[c][a2]
                        if gain > best:
                            best, move = gain, (first, both - first, b, c)
            if move:
                self._swap(origin, move[0], move[1])
                total += best
                pending += (a, move[2], move[3])
        return total

    def _swap(self, origin: int, first: int, second: int) -> None:
        """Swap the stretches of these lengths that follow one another from `origin`."""
        order, place, size = self.order, self._place, len(self.order)
        origin %= size
        stretch = order[origin : origin + first + second]
        stretch += order[: first + second - len(stretch)]
        for at, node in enumerate(stretch[first:] + stretch[:first], origin):
            at %= size
            order[at] = node
            place[node] = at
