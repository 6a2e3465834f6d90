"""The Stage I model as one warm LP in HiGHS, whose arcs and cuts come and go."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._solvers import highs
from changeover._solvers.graph import Indices, Mask, clusters, largest
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.cut_rows import Cuts, Origin
from changeover._stage_one.model import arc_variables, circuit_model, degree_rows
from changeover._stage_one.parameters import Effort
from changeover._stage_one.precedence_cuts import PrecedenceCuts


class Split(NamedTuple):
    """A branching decision: the circuit leaves `nodes` exactly once, or at least twice."""

    nodes: Mask
    once: bool


class Solution(NamedTuple):
    """Any circuit within the splits costs at least the constant plus its arcs' reduced costs.

    If the LP is infeasible there are no `values`, and the same holds with all costs taken as 0.
    """

    values: Matrix | None
    constant: float
    reduced: Matrix  # of every arc, loaded or not
    on_rows: Matrix
    on_cuts: Matrix
    limits: Matrix
    origins: list[Origin]


class WarmLP:
    """Rows 0..n−1 are the model's `leave`, rows n..2n−1 its `enter`, and the rest are `cuts`."""

    def __init__(
        self, costs: Matrix, opening: Mask, rules: CircuitRules, effort: Effort, *, dummy: bool
    ) -> None:
        self.size = n = len(costs)
        self.rules, self.dummy = rules, dummy
        self.precedence = PrecedenceCuts(rules) if rules.ordered else None
        self.effort = effort
        self._groups = [Split(nodes, True) for nodes in rules.groups]
        self._balance = np.zeros(0, dtype=np.int32)  # the rows that `balanced` has added
        self.costs = costs
        self._largest = largest(costs)
        self._scale = highs.cost_scale(self._largest)
        opened = costs * self._scale
        opened[: n - dummy, : n - dummy][~opening[: n - dummy, : n - dummy]] = np.inf
        model = circuit_model(opened, dummy, "dfj")
        self._highs, variables = highs.load(model, relaxed=True, rows=degree_rows(model))
        arcs = {id(variable): arc for arc, variable in arc_variables(model).items()}
        self.tails, self.heads = np.array([arcs[id(v)] for v in variables], dtype=np.intp).T
        self.loaded = np.zeros((n, n), dtype=bool)
        self.loaded[self.tails, self.heads] = True
        # The rows keep each arc at 1 or less. Without that bound, no reduced cost is negative.
        self._open = np.ones(len(variables), dtype=bool)
        self._set_open(np.arange(len(variables)))
        self.cuts = Cuts.of_sets(np.zeros((0, n), dtype=bool))
        self._limits = np.zeros((0, 2))
        self._idle = np.zeros(0, dtype=int)

    def allow(self, allowed: Mask, splits: Sequence[Split] = ()) -> None:
        """Close every arc but those allowed, and impose the groups and these splits."""
        splits = [*self._groups, *splits]
        before, self._open = self._open, allowed[self.tails, self.heads]
        self._set_open(np.flatnonzero(before != self._open))
        rows = [self._row_of(split.nodes) for split in splits]
        limits = _unsplit(self.cuts)
        for row, split in zip(rows, splits, strict=True):
            limits[row] = (1, 1) if split.once else (2, np.inf)
        for row in np.flatnonzero((limits != self._limits).any(axis=1)).tolist():
            self._highs.changeRowBounds(2 * self.size + row, *limits[row])
        self._limits = limits

    def solve(self, clock: Clock) -> Solution:
        feasible = highs.solve_lp(self._highs, clock)
        self._count_work()
        self.work += 15 * self.size + self.size**2 / 40
        if feasible:
            solution = self._highs.getSolution()
            duals = np.delete(solution.row_dual, self._balance) / self._scale
            self._idle = np.where(duals[2 * self.size :] == 0, self._idle + 1, 0)
            return self._priced(np.array(solution.col_value), duals)
        _, exists, ray = self._highs.getDualRay()
        duals = np.array(ray) if exists else np.zeros(self._highs.getNumRow())
        return self._priced(None, np.delete(duals, self._balance))

    @property
    def long(self) -> bool:
        """Whether the work so far makes compiled loops worth their loading."""
        return self.effort.repays_compiling(self.size)

    @property
    def work(self) -> float:  # FORWARD
        return self.effort.lp

    @work.setter
    def work(self, work: float) -> None:
        self.effort.lp = work

    @cached_property
    def clusters(self) -> tuple[Mask, Matrix, Matrix]:
        """Nested sets of like parts; the distances within each, and to the set that it joins."""
        return clusters(self.costs, self.size - self.dummy)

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

        Only sets may be cut meanwhile. The duals of the new rows are left out of the reduced
        costs, which therefore still bound every single series.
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

    def estimates(self, cases: Sequence[tuple[Mask, Sequence[Split]]], steps: int) -> Matrix:
        """The LP's value after a few simplex steps in each case. It guides, and proves nothing."""
        for _, splits in cases:
            for split in splits[-1:]:
                self._row_of(split.nodes)
        basis, values = self._highs.getBasis(), []
        for allowed, splits in cases:
            self.allow(allowed, splits)
            values.append(highs.try_lp(self._highs, steps) / self._scale)
            self._highs.setBasis(basis)
            self._count_work()
        return np.array(values)

    def fractional_rows(self, values: Matrix, most: int) -> Matrix:
        """Rows of the basis inverse that belong to fractional arcs."""
        basic = self._highs.getBasicVariables()[1]
        rows = np.flatnonzero((basic >= 0) & (np.abs(values[basic.clip(0)] - 0.5) < 0.45))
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
        highs.add_columns(self._highs, self.costs[tails, heads] * self._scale, columns)
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        self._open = np.append(self._open, np.ones(count, dtype=bool))
        self.loaded[tails, heads] = True

    def add_cuts(self, cuts: Cuts) -> None:
        highs.add_rows(self._highs, cuts.least, cuts.on(self.tails, self.heads))
        self.cuts += cuts
        self._limits = np.concatenate([self._limits, _unsplit(cuts)])
        self._idle = np.append(self._idle, np.zeros(len(cuts), dtype=int))

    def drop_arcs(self, wanted: Mask) -> None:
        """Unload the arcs that are neither wanted nor in the basis."""
        kept = wanted[self.tails, self.heads] | highs.basic(self._highs)[0]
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
            self._drop(stale & highs.basic(self._highs)[1][2 * self.size :])

    def keep_subtour_cuts(self) -> None:
        """Unload every other cut."""
        self._drop(~self.cuts.subtours)

    def _drop(self, cuts: Mask) -> None:
        if cuts.any():
            gone = (2 * self.size + np.flatnonzero(cuts)).astype(np.int32)
            self._highs.deleteRows(len(gone), gone)
            self.cuts, self._limits = self.cuts.only(~cuts), self._limits[~cuts]
            self._idle = self._idle[~cuts]

    def _priced(self, values: Matrix | None, duals: Matrix) -> Solution:
        n = self.size
        costs, top = (0.0, 0.0) if values is None else (self.costs, self._largest)
        # Any duals give a true bound. On this grid every sum of them is exact in floating point,
        # so the bound rests on none of HiGHS's tolerances.
        on_arc = 2 * np.abs(duals[: 2 * n]).max() + np.abs(duals[2 * n :]) @ (self.cuts.least + 1)
        grid = 2.0 ** (int((2 * on_arc + top) * n + 1).bit_length() - 52)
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

    def _count_work(self) -> None:
        steps = self._highs.getInfoValue("simplex_iteration_count")[1]
        self.work += 200 + 2 * self.size + steps * (30 + self.size / 3)

    def _set_open(self, columns: Indices) -> None:
        if count := len(columns):
            upper = np.where(self._open[columns], np.inf, 0.0)
            self._highs.changeColsBounds(count, columns.astype(np.int32), np.zeros(count), upper)

    def _row_of(self, nodes: Mask) -> int:
        same = np.flatnonzero(
            ((self.cuts.sets == nodes) & (self.cuts.targets != nodes)).all(axis=1)
        )
        if len(same):
            return int(same[0])
        self.add_cuts(Cuts.of_sets(nodes[None]))
        return len(self.cuts) - 1


def _unsplit(cuts: Cuts) -> Matrix:
    limits = np.full((len(cuts), 2), np.inf)
    limits[:, 0] = cuts.least
    return limits
