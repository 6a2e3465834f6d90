"""Primal heuristics: good circuits without a proof.

- `construct` needs no LP. It solves the assignment problem, and patches its cycles into one.
  Under `before` it runs `beam_search` as well.
- `LocalSearch` improves a circuit by the iterated local search of `or_opt`.
- `Rounding` steers that search by the LP solutions of a tree, and rations its effort.

The local search brings in only a few arcs out of each node. On a plant's matrix too many arcs are
equally cheap for cost to choose them. So it prefers those that an LP solution uses, then those of
least reduced cost, and draws among them anew every few hundred kicks.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._solvers.compiled import IntegerRows, Loop
from changeover._solvers.graph import (
    Indices,
    assignment,
    assignment_excess,
    circuits,
    closed_cost,
    components,
    largest,
    reduce,
)
from changeover._stage_one import or_opt
from changeover._stage_one.beam_search import beam_search
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.parameters import LOCAL_SEARCH, Effort
from changeover._stage_one.subtour_cuts import Flow

_FEWEST_NODES = 5  # that a double bridge needs


def penalised(costs: Matrix) -> Matrix:
    """Finite costs, with a forbidden arc dearer than any circuit. The caller rejects its use."""
    return np.minimum(costs, (largest(costs) + 1) * len(costs))


def patched(costs: Matrix, guide: Matrix | None = None) -> list[int]:
    """Join the cycles of the cheapest assignment under `guide` into one (Karp's patching).

    Each cycle, the smallest first, is joined to another by the cheapest exchange of two arcs.
    """
    successor = assignment(costs if guide is None else guide)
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
    """Improves circuits on one matrix. It keeps `before` always, and groups by a penalty."""

    def __init__(
        self,
        costs: Matrix,
        rules: CircuitRules,
        clock: Clock,
        *,
        compiled: bool,
        effort: Effort | None = None,
    ) -> None:
        self._costs, self._rules, self._effort = costs, rules, effort or Effort()
        self._loop = loop = Loop(or_opt.iterate, clock, compiled=compiled)
        self.compiled = loop.compiled
        self._excess = guide = reduce(costs)[1]
        if len(rules.groups):  # no swap of three arcs gains enough to pay for one more exit
            guide = guide + 3 * (largest(guide) + 1) * rules.exits
        self._guide = penalised(guide)
        self._graph = or_opt.Graph(loop.argument(self._guide), [], loop.argument(rules.later))
        self._random = np.random.default_rng(0)
        # A typical cheapest changeover, which is the unit of the steering.
        self._unit = float(np.median(np.nan_to_num(costs.min(axis=1), posinf=0))) + 0.5
        self._preference: Matrix | None = None  # the lower, the more an arc is wanted
        self._pool: Indices = np.zeros((0, 0), dtype=np.intp)  # the heads that each node prefers
        self._pool_preference: Matrix = np.zeros((0, 0))

    def steer(self, excess: Matrix, flow: Flow = (), seed: int = 0) -> Matrix:
        """Prefer the arcs that an LP solution uses, and then those of least excess."""
        n = len(excess)
        if seed:
            self._random = np.random.default_rng(seed)
        preference = penalised(excess)
        preference += self._random.random(n)[np.arange(n) - np.arange(n)[:, None]] * 1e-3
        for tail, head, value in flow:
            preference[tail, head] = -self._unit * (1 + value)
        np.fill_diagonal(preference, np.inf)
        count = min(LOCAL_SEARCH.pool, n - 1)
        self._pool = np.sort(np.argpartition(preference, count, axis=1)[:, :count], axis=1)
        self._pool_preference = np.take_along_axis(preference, self._pool, axis=1)
        self._preference = preference
        self._effort.add_steering(n)
        return preference

    def improve(
        self, best: IncumbentCircuit, kicks: int, clock: Clock, start: Sequence[int] = ()
    ) -> None:
        """Offer what so many kicks make of `start`, or else of a circuit of preferred arcs."""
        preference = self.steer(self._excess) if self._preference is None else self._preference
        start = start or self._rules.repaired(patched(self._guide, preference), self._costs)
        ring, run = self._ring_and_run(start)
        steps = self._costs[start, np.roll(start, -1)]
        hottest = LOCAL_SEARCH.temperature * steps.sum(where=np.isfinite(steps)) / len(steps)
        most = LOCAL_SEARCH.compiled_batch if self.compiled else LOCAL_SEARCH.plain_batch
        batch, offered = min(most, kicks // 8 + 1), np.inf
        # The first round makes no kick, and only descends.
        for done in range(-batch, kicks if len(start) >= _FEWEST_NODES else 0, batch):
            temperature = float(hottest * (1 - done / max(kicks, 1)))
            graph = self._graph._replace(near=self._drawn_neighbours())
            seed = int(self._random.integers(1, 2**31 - 1))
            self._loop.run(graph, ring, run, batch if done >= 0 else 0, temperature, seed)
            self._effort.add_kicks(batch, compiled=self.compiled)
            if run.costs[1] < offered:
                offered, circuit = run.costs[1], list(map(int, run.best))
                if self._rules.grouped(circuit):
                    best.offer(self._costs, circuit)
            if not best.is_open():
                return
            clock.check()

    def _ring_and_run(self, start: Sequence[int]) -> tuple[or_opt.Ring, or_opt.Run]:
        argument, order, place = self._loop.argument, np.array(start), np.argsort(start)
        after, before = np.roll(order, -1)[place], np.roll(order, 1)[place]
        costs = np.full(2, closed_cost(self._guide, start))
        stack = np.zeros(len(order) + 3 * or_opt.MOST_SWAPS, dtype=int)
        ring = or_opt.Ring(*map(argument, (order, place, after, before)))
        return ring, or_opt.Run(*map(argument, (order, costs, stack, stack)))

    def _drawn_neighbours(self) -> IntegerRows:
        """A new draw from each node's pool."""
        noise = self._random.random(self._pool.shape) * (self._unit * LOCAL_SEARCH.noise)
        drawn = np.argsort(self._pool_preference + noise, axis=1)[:, : LOCAL_SEARCH.neighbours]
        neighbours: IntegerRows = self._loop.argument(np.take_along_axis(self._pool, drawn, axis=1))
        return neighbours


class Rounding:
    """The local search of one tree. It earns a share of the tree's LP effort for its kicks.

    That share grows while it finds better circuits, and shrinks while it does not.
    """

    def __init__(self, costs: Matrix, excess: Matrix, rules: CircuitRules, effort: Effort) -> None:
        """`excess` is that of the root, before any general cuts."""
        self._costs, self._excess, self._rules, self._effort = costs, excess, rules, effort
        self._search: LocalSearch | None = None
        self._share, self._earned = LOCAL_SEARCH.share_of_tree, 0.0

    def earn(self, lp_effort: float) -> None:
        """Note so much more LP effort."""
        self._earned += self._share * lp_effort

    def improve(self, flow: Flow, best: IncumbentCircuit, clock: Clock) -> None:
        """Descend from this LP solution, and kick as well if enough has been earned."""
        self.descend(flow, best, clock)
        size = len(self._costs)
        affordable = self._earned / Effort.of_kick(compiled=True)
        if self._effort.repays_compiling(size) and affordable > LOCAL_SEARCH.least_kicks * size:
            self.kick(flow, best, clock)

    def descend(self, flow: Flow, best: IncumbentCircuit, clock: Clock) -> None:
        """Offer the local optimum that is nearest to this LP solution."""
        self._steered(flow, clock).improve(best, 0, clock)

    def kick(self, flow: Flow, best: IncumbentCircuit, clock: Clock) -> None:
        """Spend what was earned: half from this LP solution, and half from the incumbent."""
        search, cost_before = self._steered(flow, clock), best.cost
        affordable = int(self._earned / Effort.of_kick(compiled=True))
        kicks, self._earned = affordable if search.compiled else len(self._costs) // 2, 0.0
        search.improve(best, kicks // 2, clock)
        search.improve(best, kicks // 2, clock, best.circuit)
        self._share *= 2 if best.cost < cost_before else LOCAL_SEARCH.share_after_failure
        self._share = min(max(self._share, LOCAL_SEARCH.least_share), LOCAL_SEARCH.most_share)

    def _steered(self, flow: Flow, clock: Clock) -> LocalSearch:
        compiled = self._effort.repays_compiling(len(self._costs))
        if not self._search or (compiled and not self._search.compiled):
            self._search = LocalSearch(
                self._costs, self._rules, clock, compiled=compiled, effort=self._effort
            )
        self._search.steer(self._excess, flow)
        return self._search


def construct(
    costs: Matrix, rules: CircuitRules, best: IncumbentCircuit, clock: Clock, kicks: int = 0
) -> None:
    """Give `best` a circuit and a bound without any LP. It may find no circuit."""
    least, excess = reduce(costs)
    best.raise_bound(math.inf if components(np.isfinite(costs)).any() else least)
    if best.is_open() and not rules:
        best.offer(costs, patched(penalised(excess)))
    if best.is_open() and (kicks or rules):
        search = LocalSearch(costs, rules, clock, compiled=False)
        with suppress(Stopped):
            search.improve(best, 0 if rules.ordered else kicks, clock, best.circuit)
            if rules.ordered and kicks:
                _improve_by_beams(costs, rules, search, best, kicks, clock)


def _improve_by_beams(
    costs: Matrix,
    rules: CircuitRules,
    search: LocalSearch,
    best: IncumbentCircuit,
    kicks: int,
    clock: Clock,
) -> None:
    """Build a series from its start, and one from its end, and share the kicks between the two.

    Which direction does better depends on the matrix, and often by much.
    """
    excess = np.where(np.isfinite(costs), assignment_excess(penalised(costs)), np.inf)
    width = max(1, min(kicks, LOCAL_SEARCH.beam_cells // costs.size))
    forwards = beam_search(excess, rules.before, rules.groups, width, clock)
    best.offer(costs, forwards)
    backwards = beam_search(excess.T, rules.before.T, rules.groups, width, clock)[::-1]
    best.offer(costs, backwards)
    search.steer(excess)
    for start in (forwards, backwards, ()):
        if best.is_open():
            search.improve(best, kicks // 3, clock, start or best.circuit)


def opening_kicks(size: int, rules: CircuitRules, clock: Clock) -> int:
    """Kicks for a first plan: enough that it can stand if a time limit ends the first LP.

    That LP takes long on a large matrix, and under `before`. There a good plan also prunes the
    search, so it gets some kicks even without a limit.
    """
    has_limit = clock.deadline < math.inf
    if rules.ordered:
        kicks = min(size**2 // 2, LOCAL_SEARCH.ordered_kicks)
        return kicks if has_limit else int(kicks * LOCAL_SEARCH.share_without_limit)
    return 1 + min(size**3 // 50_000, LOCAL_SEARCH.opening_kicks) if has_limit else 0
