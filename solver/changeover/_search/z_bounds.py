"""What is known of Z: a lower bound L and an upper bound U for every pair."""

from itertools import compress

import numpy as np
from scipy.optimize import linear_sum_assignment

from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Mean, Order, Pair
from changeover._solvers.graph import Mask, components, largest
from changeover._stage_one.model import with_dummy
from changeover._stage_one.rules import CircuitRules

_MOST_ASSIGNED = 300  # parts; the thorough bound takes m³ steps


class ZBounds:
    """L ≤ Z ≤ U. Each finite U is the cost of a series that `order` gives; L = U is solved."""

    def __init__(self, times: Matrix, rules: Sequencing | None = None) -> None:
        self.times, self.rules = times, rules
        self.joints = ~rules.no_joint if rules else np.ones(len(times), dtype=bool)
        free = np.zeros(len(times))
        costs = CircuitRules(rules, len(times) + 1, dummy=True).closing(
            with_dummy(times, free, free)
        )
        self.lower = np.where(_possible(costs[:-1, :-1]), 0.0, np.inf)
        self.upper = np.full(times.shape, np.inf)
        self.improvements = 0  # of U, so far
        self._orders: list[Order] = []
        self._which = np.zeros(times.shape, dtype=np.intp)
        self.raise_all(0.0, costs)

    def between_joints(self, z: Matrix) -> Matrix:
        """L or U as Stage II of a cycle takes it."""
        return z if self.joints.all() else np.where(self.joints[:, None] & self.joints, z, np.inf)

    def opened(self, ring: Order) -> Order:
        """The ring from the earliest part that the rules let it begin with; () if there is none."""
        may = self.rules.beginnings(ring) if self.rules else [True] * len(ring)
        at = ring.index(min(compress(ring, may), default=ring[0]))
        return ring[at:] + ring[:at] if may[at] else ()

    def order(self, start: int, end: int) -> Order:
        order = self._orders[int(self._which[start, end])]
        at = order.index(start)
        return order[at:] + order[:at]

    def record(self, order: Order) -> None:
        """Note a series. Its rotations and its reverse, where allowed, serve other pairs."""
        for each in (order, order[::-1]):
            ends = np.array(each)
            starts = np.roll(ends, -1)
            steps = self.times[ends, starts]
            forbidden = np.isinf(steps)
            # The series that starts after a changeover and ends before it does without that one.
            steps[forbidden] = 0
            costs = np.where(forbidden.sum() == forbidden, steps.sum() - steps, np.inf)
            if self.rules:
                costs[~np.roll(self.rules.beginnings(each), -1)] = np.inf
            better = costs < self.upper[starts, ends]
            if better.any():
                self.upper[starts[better], ends[better]] = costs[better]
                self._which[starts[better], ends[better]] = len(self._orders)
                self._orders.append(each)
                self.improvements += 1

    def raise_one(self, pair: Pair, bound: float) -> None:
        self.lower[pair] = max(self.lower[pair], bound)

    def raise_to(self, bound: Mean, extra: Matrix, scale: int = 1) -> None:
        """Bound each pair, given that  scale · Z + extra ≥ bound  wherever `extra` is finite."""
        known = np.isfinite(extra)
        bounds = np.ceil((float(bound) - np.where(known, extra, 0)) / scale)
        np.maximum(self.lower, bounds, out=self.lower, where=known)

    def raise_all(
        self, constant: float, reduced: Matrix, scale: int = 1, *, thorough: bool = False
    ) -> None:
        """Bound every pair, given that each series costs at least a constant plus reduced costs.

        Both are `scale` times too large. The last row and column of `reduced` are for starting
        and ending. A series from i to j leaves every part but j and enters every part but i,
        which makes it an assignment.
        """
        inner, starts, ends = reduced[:-1, :-1], reduced[-1, :-1], reduced[:-1, -1]
        thorough = thorough and len(inner) <= _MOST_ASSIGNED
        within = _assignments(inner) if thorough else _cheapest_arcs(inner)
        bounds = (constant + starts[:, None] + within + ends) / scale
        np.maximum(self.lower, np.ceil(bounds), out=self.lower)

    def copy_of_row(self, start: int) -> tuple[Matrix, list[Order]]:
        """The bounds of one start's pairs, and their series."""
        ends = np.flatnonzero(np.isfinite(self.upper[start])).tolist()
        return self.lower[start].copy(), [self.order(start, end) for end in ends]


def _cheapest_arcs(costs: Matrix) -> Matrix:
    """A quick bound on `_assignments`, from each row's least cost and then each column's."""
    leaving = _least(costs, axis=1)
    entering = _least(costs - leaving[:, None], axis=0)
    bounds: Matrix = leaving.sum() + entering.sum() - entering[:, None] - leaving
    return bounds


def _assignments(costs: Matrix) -> Matrix:
    """For each i and j, the cheapest assignment without column i and row j.

    In the cheapest whole assignment, the row that loses column i takes another row's column, that
    row the next one's, and so on to row j: a shortest path, found by Floyd and Warshall's method.
    """
    costs = np.minimum(costs, np.ceil(largest(costs)))
    _, column = linear_sum_assignment(costs)
    held = costs[np.arange(len(costs)), column]
    taking = costs[:, column] - held
    for via in range(len(costs)):
        np.minimum(taking, taking[:, via, None] + taking[via], out=taking)
    bounds: Matrix = (held.sum() - held[:, None] + taking)[np.argsort(column)]
    return bounds


def _least(costs: Matrix, axis: int) -> Matrix:
    least = costs.min(axis=axis)
    return np.where(np.isinf(least), 0.0, least)


def _possible(times: Matrix) -> Mask:
    """A series never returns to a strong component, so it starts in a source and ends in a sink."""
    allowed = np.isfinite(times)
    component = components(allowed)
    between = allowed & (component[:, None] != component)
    starts = ~np.isin(component, component[between.any(axis=0)])
    ends = ~np.isin(component, component[between.any(axis=1)])
    if len(set(component[starts])) > 1 or len(set(component[ends])) > 1:
        starts[:] = False
    return starts[:, None] & ends & ~np.eye(len(times), dtype=bool)
