"""The Stage I model as one warm LP in HiGHS, and the exact bound that its duals give.

    min Σ cost[i, j] · x[i, j]   with   Σ_j x[i, j] = 1,   Σ_i x[i, j] = 1,   the cuts,   x ≥ 0

The first two kinds of row come from the Pyomo model. Arcs and cuts then come and go in HiGHS
itself, which solves each new LP from the last basis.

Give the rows any duals u, v and w, with the sign that each row's limit asks for. By weak duality,
every circuit then costs at least

    Σ u + Σ v + Σ w[k] · limit[k]  +  Σ reduced[i, j]   over its arcs,
    reduced[i, j] = cost[i, j] − u[i] − v[j] − Σ w[k] · coefficient[k, i, j].

So HiGHS only has to suggest good duals. They are rounded to a grid on which all these sums are
exact, and the bound is computed here, for every arc. It rests on none of HiGHS's tolerances.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers import highs
from changeover._solvers.graph import Clusters, Indices, Mask, cheapest, clusters, largest
from changeover._stage_one.circuit import CircuitRules, arc_variables, circuit_model, degree_rows
from changeover._stage_one.cut_rows import Cuts, Origin
from changeover._stage_one.engine import HeadStart
from changeover._stage_one.parameters import LP, Effort
from changeover._stage_one.precedence_cuts import PrecedenceCuts

_FLOAT_BITS = 52  # a float holds every multiple of a grid up to 2**52 times that grid
# The rows keep each arc at 1 or less, so this bound never binds, and no reduced cost ends negative.
# But with it the dual simplex can take in a new arc by a bound flip, and needs no first phase.
_UPPER = 2.0
_FRACTIONAL = 0.05  # an arc that is nearer to 0 or 1 gives a weak Gomory cut
_TIGHT = 1e-6  # a reduced cost below this counts as 0


class Split(NamedTuple):
    """A branching decision: the circuit leaves `nodes` exactly once, or at least twice."""

    nodes: Mask
    once: bool


class Solution(NamedTuple):
    """Any circuit within the splits costs at least the constant plus its arcs' reduced costs.

    If the LP is infeasible there are no `values`, and the same holds with all costs taken as 0.
    """

    values: Matrix | None  # of the loaded arcs
    constant: float
    reduced: Matrix  # of every arc, loaded or not
    on_rows: Matrix  # the duals u, and then v
    on_cuts: Matrix  # the duals w
    limits: Matrix  # the side of each cut at which its dual counts
    origins: list[Origin]


class WarmLP:
    """Rows 0..n−1 are the model's `leave`, rows n..2n−1 its `enter`, and the rest are `cuts`."""

    def __init__(
        self, costs: Matrix, arcs: Mask, rules: CircuitRules, effort: Effort, *, dummy: bool
    ) -> None:
        """Build the Pyomo model on these arcs and all those of the dummy, and load it."""
        self.size = n = len(costs)
        self.costs, self.rules, self.effort, self.dummy = costs, rules, effort, dummy
        self.precedence = PrecedenceCuts(rules) if rules.ordered else None
        self._groups = [Split(nodes, once=True) for nodes in rules.groups]
        self._balance = np.zeros(0, dtype=np.int32)  # the rows that `balanced` has added
        self._largest = largest(costs)
        self._scale = highs.cost_scale(self._largest)

        m = n - 1 if dummy else n
        first_costs = costs * self._scale
        first_costs[:m, :m][~arcs[:m, :m]] = np.inf
        model = circuit_model(first_costs, dummy, "dfj")
        self._highs, variables = highs.load(model, relaxed=True, rows=degree_rows(model))
        arc_of = {id(variable): arc for arc, variable in arc_variables(model).items()}
        self.tails, self.heads = np.array([arc_of[id(v)] for v in variables], dtype=np.intp).T
        self.loaded = np.zeros((n, n), dtype=bool)
        self.loaded[self.tails, self.heads] = True
        self._open = np.ones(len(variables), dtype=bool)
        self._set_open(np.arange(len(variables)))

        self.cuts = Cuts.of_sets(np.zeros((0, n), dtype=bool))
        self._limits = np.zeros((0, 2))  # the least and the most of each cut, splits included
        self._idle = np.zeros(0, dtype=int)  # solves since each cut last had a dual
        self._cut_of_set: dict[bytes, int] = {}  # what `_cut_of` has found

    def allow(self, allowed: Mask, splits: Sequence[Split] = ()) -> None:
        """Close every arc but those allowed, and impose the groups and these splits."""
        splits = [*self._groups, *splits]
        before, self._open = self._open, allowed[self.tails, self.heads]
        self._set_open(np.flatnonzero(before != self._open))
        rows = [self._cut_of(split.nodes) for split in splits]
        limits = _unsplit(self.cuts)
        for row, split in zip(rows, splits, strict=True):
            limits[row] = (1, 1) if split.once else (2, np.inf)
        for row in np.flatnonzero((limits != self._limits).any(axis=1)).tolist():
            self._highs.changeRowBounds(2 * self.size + row, *limits[row])
        self._limits = limits

    def solve(self, clock: Clock) -> Solution:
        """Solve the LP as it stands, and price every arc by its duals or by its dual ray."""
        feasible = highs.solve_lp(self._highs, clock)
        self._count_steps()
        self.effort.add_pricing(self.size)
        if feasible:
            solution = self._highs.getSolution()
            duals = np.delete(solution.row_dual, self._balance) / self._scale
            self._idle = np.where(duals[2 * self.size :] == 0, self._idle + 1, 0)
            return self._exact(np.array(solution.col_value), duals)
        _, exists, ray = self._highs.getDualRay()
        duals = np.array(ray) if exists else np.zeros(self._highs.getNumRow())
        return self._exact(None, np.delete(duals, self._balance))

    @property
    def repays_compiling(self) -> bool:
        """Whether the work so far makes compiled loops worth their loading."""
        return self.effort.repays_compiling(self.size)

    @cached_property
    def clusters(self) -> Clusters:
        """Nested sets of like parts."""
        return clusters(self.costs, self.size - 1 if self.dummy else self.size)

    def set_costs(self, costs: Matrix) -> None:
        """Take other costs for the same arcs. Cuts do not depend on costs, so they stay."""
        self.costs, self._largest = costs, largest(costs)
        self._scale = highs.cost_scale(self._largest)
        columns = np.arange(len(self.tails), dtype=np.int32)
        loaded = np.nan_to_num(costs[self.tails, self.heads], posinf=0) * self._scale
        self._highs.changeColsCost(len(columns), columns, loaded)

    @contextmanager
    def balanced(self, allowed: Mask) -> Iterator[None]:
        """For now, let every part start as often as it ends, as in a cycle of series.

        Only cuts that come from no basis may be added meanwhile. The duals of the new rows are left
        out of the reduced costs, which therefore still bound every single series.
        """
        dummy, parts = self.size - 1, np.arange(self.size - 1)[:, None]
        missing = allowed & ~self.loaded
        missing[:-1, :-1] = False
        self.add_arcs(*np.nonzero(missing))
        self.allow(allowed)
        starts = (self.tails == dummy) & (self.heads == parts)
        ends = (self.tails == parts) & (self.heads == dummy)
        self._balance = np.arange(dummy, dtype=np.int32) + self._highs.getNumRow()
        highs.add_rows(self._highs, np.zeros(dummy), starts.astype(np.int8) - ends, equal=True)
        try:
            yield
        finally:
            self._highs.deleteRows(dummy, self._balance)
            self._balance = self._balance[:0]

    def restart(self) -> None:
        """Forget the basis."""
        self._highs.clearSolver()

    def trials(
        self, splits: Sequence[Split], steps: int
    ) -> Callable[[Mask, Sequence[Split]], float]:
        """A function that gives the LP's value after so many steps, on other arcs and splits.

        That guides, and proves nothing. Each trial starts from the present basis, so every set that
        is not yet split must be among `splits`.
        """
        for split in splits:
            self._cut_of(split.nodes)
        basis = self._highs.getBasis()

        def trial(allowed: Mask, its_splits: Sequence[Split]) -> float:
            self.allow(allowed, its_splits)
            value = highs.try_lp(self._highs, steps) / self._scale
            self._highs.setBasis(basis)
            self._count_steps()
            return value

        return trial

    def fractional_rows(self, values: Matrix, most: int) -> Matrix:
        """Rows of the basis inverse that belong to fractional arcs."""
        basic = self._highs.getBasicVariables()[1]
        rows = np.flatnonzero(
            (basic >= 0) & (np.abs(values[basic.clip(0)] - 0.5) < 0.5 - _FRACTIONAL)
        )
        if len(rows) > most:
            rows = np.random.default_rng(len(rows)).choice(rows, most, replace=False)
        inverse = [self._highs.getBasisInverseRow(row)[1] for row in rows.tolist()]
        return np.array(inverse).reshape(len(rows), len(basic))

    def add_arcs(self, tails: Indices, heads: Indices) -> None:
        """Load these arcs, with the columns that the model would have given them."""
        count, nodes = len(tails), np.arange(self.size)[:, None]
        columns = np.concatenate([tails == nodes, heads == nodes, self.cuts.on(tails, heads)]).T
        if len(self._balance):
            columns = np.insert(columns, self._balance[:1].repeat(len(self._balance)), 0, axis=1)
        highs.add_columns(self._highs, self.costs[tails, heads] * self._scale, columns, _UPPER)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self._open = np.append(self._open, np.ones(count, dtype=bool))
        self.loaded[tails, heads] = True

    def add_cuts(self, cuts: Cuts) -> None:
        """Add a row for each cut, with its coefficients on the loaded arcs."""
        highs.add_rows(self._highs, cuts.least, cuts.on(self.tails, self.heads))
        self.cuts += cuts
        self._limits = np.concatenate([self._limits, _unsplit(cuts)])
        self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=int))

    def head_start(self, solution: Solution) -> HeadStart:
        """The arcs and the subtour cuts that matter in this solution, without the dummy."""
        m, binding = self.size - 1 if self.dummy else self.size, np.flatnonzero(solution.on_cuts)
        origins = [solution.origins[at] for at in binding]
        sets = np.array([each.nodes for each in origins if each.kind == "set"], dtype=bool)
        sets = sets.reshape(-1, self.size)
        sets ^= sets[:, -1:] if self.dummy else 2 * sets.sum(axis=1, keepdims=True) > m
        arcs = self.loaded & (solution.reduced < _TIGHT) | cheapest(solution.reduced, LP.first_arcs)
        return HeadStart(arcs[:m, :m], sets[~sets[:, :m].all(axis=1), :m])

    def take(self, head_start: HeadStart) -> None:
        """Load the arcs and the cuts of another LP on the same parts."""
        dummies = self.size - len(head_start.arcs)
        arcs = np.pad(head_start.arcs, (0, dummies)) & np.isfinite(self.costs) & ~self.loaded
        self.add_arcs(*np.nonzero(arcs))
        sets = np.pad(head_start.sets, ((0, 0), (0, dummies)))
        self.add_cuts(Cuts.of_sets(np.unique(sets ^ sets[:, :1], axis=0)))

    def tidy(self, excess: Matrix, allowed: Mask) -> None:
        """Unload the idle cuts of a tree, and the arcs that are far from this relaxation's."""
        self.drop_cuts(LP.idle_in_tree)
        self.keep_arcs_near(excess, allowed)

    def keep_arcs_near(self, excess: Matrix, allowed: Mask) -> None:
        """Unload all but the basis and the few allowed arcs of least excess at each node."""
        self.drop_arcs(allowed & cheapest(excess, LP.arcs_in_tree))

    def drop_arcs(self, wanted: Mask) -> None:
        """Unload the arcs that are neither wanted nor in the basis."""
        kept = wanted[self.tails, self.heads] | highs.basic(self._highs).columns
        if not kept.all():
            gone = np.flatnonzero(~kept).astype(np.int32)
            self._highs.deleteCols(len(gone), gone)
            self.loaded[self.tails[gone], self.heads[gone]] = False
            self.tails, self.heads = self.tails[kept], self.heads[kept]
            self._open = self._open[kept]

    def drop_cuts(self, idle: int) -> None:
        """Unload the slack cuts that the last so many solves did not use."""
        stale = (self._idle >= idle) & (self._limits == _unsplit(self.cuts)).all(axis=1)
        if stale.any():
            self._drop(stale & highs.basic(self._highs).rows[2 * self.size :])

    def keep_subtour_cuts(self) -> None:
        """Unload every other cut."""
        self._drop(~self.cuts.subtours)

    def _drop(self, cuts: Mask) -> None:
        if cuts.any():
            gone = (2 * self.size + np.flatnonzero(cuts)).astype(np.int32)
            self._highs.deleteRows(len(gone), gone)
            self.cuts, self._limits = self.cuts.only(~cuts), self._limits[~cuts]
            self._idle = self._idle[~cuts]
            self._cut_of_set.clear()

    def _exact(self, values: Matrix | None, duals: Matrix) -> Solution:
        """The bound of these duals, once they are rounded so that no sum loses a digit."""
        n = self.size
        costs, dearest = (0.0, 0.0) if values is None else (self.costs, self._largest)
        # No reduced cost exceeds `dearest + on_arc` in size, and no sum has more than n of them.
        on_arc = 2 * np.abs(duals[: 2 * n]).max() + np.abs(duals[2 * n :]) @ (self.cuts.least + 1)
        grid = 2.0 ** (int((2 * on_arc + dearest) * n + 1).bit_length() - _FLOAT_BITS)
        duals = np.rint(duals / grid) * grid
        limit = np.where(duals[2 * n :] > 0, self._limits[:, 0], self._limits[:, 1])
        limited = np.isfinite(limit)
        weights = np.where(limited, duals[2 * n :], 0.0)
        reduced = costs - self.cuts.weighted(weights)
        reduced -= duals[:n, None]
        reduced -= duals[n : 2 * n]
        constant = float(duals[: 2 * n].sum() + weights[limited] @ limit[limited])
        origins = self.cuts.origins
        return Solution(values, constant, reduced, duals[: 2 * n], weights, limit, origins)

    def _count_steps(self) -> None:
        _, steps = self._highs.getInfoValue("simplex_iteration_count")
        self.effort.add_simplex_steps(steps, self.size)

    def _set_open(self, columns: Indices) -> None:
        if count := len(columns):
            upper = np.where(self._open[columns], _UPPER, 0.0)
            self._highs.changeColsBounds(count, columns.astype(np.int32), np.zeros(count), upper)

    def _cut_of(self, nodes: Mask) -> int:
        """The place of this set's subtour cut, which is added if the LP lacks it."""
        key, cuts = nodes.tobytes(), self.cuts
        if key not in self._cut_of_set:
            same = np.flatnonzero(((cuts.sets == nodes) & (cuts.targets != nodes)).all(axis=1))
            self._cut_of_set[key] = int(same[0]) if len(same) else len(cuts)
            if not len(same):
                self.add_cuts(Cuts.of_sets(nodes[None]))
        return self._cut_of_set[key]


def _unsplit(cuts: Cuts) -> Matrix:
    """The least and the most of each cut where no split bears on it."""
    limits = np.full((len(cuts), 2), np.inf)
    limits[:, 0] = cuts.least
    return limits
