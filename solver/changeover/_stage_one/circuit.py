"""A series as a circuit through a dummy, and what sequencing rules mean for that circuit.

`before` is a partial order on the parts, read from the dummy onwards. It excludes some arcs at
once: from a part to one that must precede it, to one that needs a third in between, from the dummy
to a part with a predecessor, and to the dummy from a part with a successor. The rest is left to
cuts.

A group of `together` is made in one run exactly if the circuit leaves it once.

`circuit_model` states all this as `changeover_models.path_model` or `tour_model`. The costs out of
the dummy become the model's `first_times`, and those into it are added to its objective.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers.graph import Indices, Mask, arc_times
from changeover._solvers.highs import Constraint, Model, Variable
from changeover_models import path_model, tour_model


def with_dummy(times: Matrix, first: Matrix, last: Matrix) -> Matrix:
    """The costs in which a path is a circuit through one more node."""
    return np.block([[times, last[:, None]], [first, np.inf]])


class CircuitRules:
    """`before` and `groups` on the nodes. Without a dummy nothing is first, so only groups bind."""

    def __init__(self, rules: Sequencing | None, size: int, *, dummy: bool) -> None:
        self.before = np.zeros((size, size), dtype=bool)
        self.groups = np.zeros((0, size), dtype=bool)
        if rules:
            self.groups = np.pad(rules.together, ((0, 0), (0, int(dummy))))
            if dummy:
                self.before[:-1, :-1] = rules.before
        self.ordered = bool(self.before.any())

    def __bool__(self) -> bool:
        return self.ordered or len(self.groups) > 0

    @cached_property
    def covers(self) -> Mask:
        """The pairs of `before` with no node that must lie between."""
        if not self.ordered:
            return self.before
        steps = self.before.astype(np.float32)
        direct: Mask = self.before & (steps @ steps == 0)
        return direct

    @cached_property
    def later(self) -> Indices:
        """A row for each node: the nodes that it covers, and then −1."""
        counts = self.covers.sum(axis=1)
        nodes = np.argsort(~self.covers, axis=1, kind="stable")[:, : counts.max() + 1]
        return np.where(np.arange(nodes.shape[1]) < counts[:, None], nodes, -1)

    @cached_property
    def exits(self) -> Matrix:
        """How many groups each arc leaves."""
        inside = self.groups.astype(float)
        counts: Matrix = inside.T @ (1 - inside)
        return counts

    def close_arcs(self, costs: Matrix) -> Matrix:
        """The costs with `inf` for each arc that `before` excludes."""
        if not self.ordered:
            return costs
        closed = self.before.T | (self.before & ~self.covers)
        closed[-1], closed[:, -1] = self.before.any(axis=0), self.before.any(axis=1)
        return np.where(closed, np.inf, costs)

    def grouped(self, circuit: Sequence[int]) -> bool:
        """Whether the circuit leaves each group once."""
        return not len(self.groups) or (
            self.exits[circuit, np.roll(circuit, -1)].sum() == len(self.groups)
        )

    def repaired(self, circuit: list[int], costs: Matrix) -> list[int]:
        """A circuit like this one that keeps `before`, and the groups and the end if it can.

        It is built from the dummy on. Among the nodes whose predecessors are done, the next is one
        that stays in the most groups, by an allowed arc, as in the given circuit or else cheaply.
        """
        if not self:
            return circuit
        n = len(circuit)
        after = np.empty(n, dtype=np.intp)
        after[circuit] = np.roll(circuit, -1)
        waits_for, left = self.before.sum(axis=0), np.ones(n, dtype=bool)
        order = [n - 1]
        while len(order) < n:
            node = order[-1]
            left[node] = False
            waits_for -= self.before[node]
            ready = np.flatnonzero(left & (waits_for == 0))
            may_end = left & np.isfinite(costs[:, -1])
            needed_as_end = may_end[ready] & (may_end.sum() == 1)
            groups_kept = self.groups[self.groups[:, node]][:, ready].sum(axis=0)
            steps = costs[node, ready]
            by_rising_weight = steps, ready != after[node], np.isinf(steps), -groups_kept
            order.append(int(ready[np.lexsort((*by_rising_weight, needed_as_end))[0]]))
        return order


def circuit_model(
    costs: Matrix, dummy: bool, formulation: str, rules: CircuitRules | None = None
) -> Model:
    """The path model if the last node is a dummy, or else the tour model, which takes no rules."""
    m = len(costs) - dummy
    times = arc_times(costs[:m, :m])
    if not dummy:
        return tour_model(range(m), times, formulation=formulation)
    first = {part: time for part, time in enumerate(costs[m].tolist()) if time < np.inf}
    before = [(a, b) for a, b in np.argwhere(rules.covers).tolist()] if rules else []
    together = [np.flatnonzero(group).tolist() for group in rules.groups] if rules else []
    model = path_model(
        range(m),
        times,
        first_times=first,
        formulation=formulation,
        before=before,
        together=together,
    )
    for part, time in enumerate(costs[:m, m].tolist()):
        if time == np.inf:
            model.ends[part].setub(0)
        elif time:
            model.changeover.expr += time * model.ends[part]
    return model


def arc_variables(model: Model) -> dict[tuple[int, int], Variable]:
    """The variable of each arc. Those of the dummy are the model's `starts` and `ends`."""
    variables = dict(model.follows.items())
    if hasattr(model, "starts"):
        dummy = len(model.parts)
        variables |= {(dummy, part): variable for part, variable in model.starts.items()}
        variables |= {(part, dummy): variable for part, variable in model.ends.items()}
    return variables


def degree_rows(model: Model) -> list[Constraint]:
    """The constraint on leaving each node, then the one on entering each."""
    if hasattr(model, "starts"):
        return [*model.leave.values(), model.one_start, *model.enter.values(), model.one_end]
    return [*model.leave.values(), *model.enter.values()]
