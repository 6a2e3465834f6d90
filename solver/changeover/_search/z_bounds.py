"""What is known of Z: a lower bound L and an upper bound U for every pair.

Z[i, j] is the least changeover of a series from part i to part j. Work on one pair serves others:

- A series bounds its own pair from above. Closed to a ring and opened at another changeover, it
  bounds m other pairs, and so does its reverse.
- The duals of any Stage I LP say that every series costs a constant plus its reduced costs. A
  series from i to j leaves every part but j once, and enters every part but i once. So its reduced
  costs are at least those of the cheapest such assignment, which bounds every pair from below.

Neither bound includes the time of a joint; `between_joints` adds it for Stage II.
"""

from itertools import compress

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Mean, Order, Pair
from changeover._search.parameters import PAIRS
from changeover._solvers.graph import Mask, assignment, components, largest
from changeover._stage_one.circuit import CircuitRules, with_dummy


class ZBounds:
    """`lower` ≤ Z ≤ `upper`. A pair is solved once they meet, which may be at `inf`.

    Each finite entry of `upper` is the cost of a series that keeps the rules; `order` gives it.
    """

    def __init__(
        self, times: Matrix, rules: Sequencing | None = None, joint: Matrix | None = None
    ) -> None:
        m = len(times)
        self.times, self.rules = times, rules
        self.joint = np.zeros(m) if joint is None else joint  # what a joint at each part costs
        self.joints = ~rules.no_joint if rules else np.ones(m, dtype=bool)  # which may be one
        costs = with_dummy(times, np.zeros(m), np.zeros(m))
        costs = CircuitRules(rules, m + 1, dummy=True).close_arcs(costs)
        self.lower = np.where(_possible_pairs(costs[:-1, :-1]), 0.0, np.inf)
        self.upper = np.full(times.shape, np.inf)
        self.improvements = 0  # how often `upper` has fallen, so that a reader can tell if it has
        self._rings: list[Order] = []
        self._ring_of = np.zeros(times.shape, dtype=np.intp)
        self.raise_all(0.0, costs)

    def between_joints(self, z: Matrix) -> Matrix:
        """L or U as the arc costs of a cycle: with the joint at each end, and `inf` if barred."""
        return np.where(self.joints[:, None] & self.joints, z + self.joint, np.inf)

    def opened(self, ring: Order) -> Order:
        """The ring from the earliest part that the rules let it begin with; () if there is none."""
        may_start = self.rules.possible_starts(ring) if self.rules else np.ones(len(ring), bool)
        if not may_start.any():
            return ()
        at = ring.index(min(compress(ring, may_start)))
        return ring[at:] + ring[:at]

    def order(self, start: int, end: int) -> Order:
        """The series whose cost is `upper[start, end]`, which must be finite."""
        ring = self._rings[int(self._ring_of[start, end])]
        at = ring.index(start)
        return ring[at:] + ring[:at]

    def cheapest_order(self, extra: Matrix) -> Order:
        """The known series that costs least with its pair's `extra` added; () if there is none."""
        totals = self.upper + extra
        start, end = divmod(int(totals.argmin()), len(totals))
        return self.order(start, end) if totals[start, end] < np.inf else ()

    def record(self, order: Order) -> None:
        """Lower U by a series, by its rotations and by their reverses, where those are allowed."""
        for ring in (order, order[::-1]):
            ends = np.array(ring)
            starts = np.roll(ends, -1)
            steps = self.times[ends, starts]
            forbidden = np.isinf(steps)
            # The series that starts after a changeover and ends before it does without that one.
            steps[forbidden] = 0
            others_forbidden = forbidden.sum() - forbidden
            costs = np.where(others_forbidden, np.inf, steps.sum() - steps)
            if self.rules:
                costs[~np.roll(self.rules.possible_starts(ring), -1)] = np.inf
            better = costs < self.upper[starts, ends]
            if better.any():
                self.upper[starts[better], ends[better]] = costs[better]
                self._ring_of[starts[better], ends[better]] = len(self._rings)
                self._rings.append(ring)
                self.improvements += 1

    def raise_one(self, pair: Pair, bound: float) -> None:
        """Raise L for one pair, if this bound is higher."""
        self.lower[pair] = max(self.lower[pair], bound)

    def raise_to(self, bound: Mean, extra: Matrix, scale: int = 1) -> None:
        """Raise L, given that  scale · Z + extra ≥ bound  wherever `extra` is finite."""
        known = np.isfinite(extra)
        bounds = np.ceil((float(bound) - np.where(known, extra, 0)) / scale)
        np.maximum(self.lower, bounds, out=self.lower, where=known)

    def raise_all(
        self, constant: float, reduced: Matrix, scale: int = 1, *, thorough: bool = False
    ) -> None:
        """Raise L, given that every series costs at least a constant plus its reduced costs.

        Both are `scale` times too large. The last row and column of `reduced` are for starting and
        ending. If `thorough`, each pair's assignment is solved, and otherwise only bounded.
        """
        inner, starts, ends = reduced[:-1, :-1], reduced[-1, :-1], reduced[:-1, -1]
        if thorough and len(inner) <= PAIRS.most_assigned:
            within = _cheapest_assignments(inner)
        else:
            within = _cheapest_arcs(inner)
        bounds = (constant + starts[:, None] + within + ends) / scale
        np.maximum(self.lower, np.ceil(bounds), out=self.lower)


def _cheapest_arcs(costs: Matrix) -> Matrix:
    """A quick bound on `_cheapest_assignments`: each row's least cost, and then each column's."""
    leaving = _least_finite(costs, axis=1)
    entering = _least_finite(costs - leaving[:, None], axis=0)
    bounds: Matrix = leaving.sum() + entering.sum() - entering[:, None] - leaving
    return bounds


def _least_finite(costs: Matrix, axis: int) -> Matrix:
    least = costs.min(axis=axis)
    return np.where(np.isinf(least), 0.0, least)


def _cheapest_assignments(costs: Matrix) -> Matrix:
    """For each i and j, the cheapest assignment without column i and row j.

    In the cheapest whole assignment, the row that loses column i takes another row's column, that
    row the next one's, and so on to row j: a shortest path, found by Floyd and Warshall's method.
    Forbidden arcs count as the dearest allowed one, which keeps the result a lower bound.
    """
    costs = np.minimum(costs, np.ceil(largest(costs)))
    column = assignment(costs)
    held = costs[np.arange(len(costs)), column]
    taking = costs[:, column] - held
    for via in range(len(costs)):
        np.minimum(taking, taking[:, via, None] + taking[via], out=taking)
    bounds: Matrix = (held.sum() - held[:, None] + taking)[np.argsort(column)]
    return bounds


def _possible_pairs(times: Matrix) -> Mask:
    """A series never returns to a strong component, so it starts in a source and ends in a sink."""
    allowed = np.isfinite(times)
    component = components(allowed)
    between = allowed & (component[:, None] != component)
    starts = ~np.isin(component, component[between.any(axis=0)])
    ends = ~np.isin(component, component[between.any(axis=1)])
    if len(set(component[starts])) > 1 or len(set(component[ends])) > 1:
        starts[:] = False
    return starts[:, None] & ends & ~np.eye(len(times), dtype=bool)
