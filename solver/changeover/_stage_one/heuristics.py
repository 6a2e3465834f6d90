"""Good circuits without proof: patch an assignment, then swap stretches while that pays."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._solvers.compiled import Loop
from changeover._solvers.graph import assignment, circuits, closed_cost, components, largest, reduce
from changeover._stage_one import or_opt
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_one.parameters import Effort
from changeover._stage_one.subtour_cuts import Flow

_POOL, _NEIGHBOURS = 40, 7
_NOISE = 0.7  # on the excess of an arc in a draw, in typical cheapest changeovers
_BATCH = 500
_WARMTH = 2.0  # the most that a kick may cost at first, in mean changeovers


def penalised(costs: Matrix) -> Matrix:
    """Finite costs, with a forbidden arc dearer than any circuit. The caller rejects its use."""
    return np.minimum(costs, (largest(costs) + 1) * len(costs))


def patched(costs: Matrix, guide: Matrix | None = None) -> list[int]:
    """Join the cycles of the cheapest assignment under `guide` into one (Karp's patching)."""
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
        self._effort = effort or Effort()
        self._given, self._rules, self._clock = costs, rules, clock
        self._loop = loop = Loop(or_opt.shake, clock, compiled=compiled)
        self.compiled = loop.compiled
        self._excess = reduce(costs)[1]
        fine = largest(self._excess) + 1
        guide = self._excess + 3 * fine * rules.exits if len(rules.groups) else self._excess
        self._guide = penalised(guide)
        self._costs, self._later = loop.argument(self._guide), loop.argument(rules.later)
        self._work = loop.argument(np.zeros(len(costs) + 2 * or_opt.JOURNAL + 3, dtype=int))
        self._random = np.random.default_rng(0)
        self._pool: Any = None
        self._unit = float(np.median(np.nan_to_num(costs.min(axis=1), posinf=0))) + 0.5

    def steer(self, excess: Matrix, flow: Flow = (), seed: int = 0) -> None:
        """Try the arcs that an LP solution uses, and then those of least excess."""
        n = len(excess)
        if seed:
            self._random = np.random.default_rng(seed)
        wanted = penalised(excess)
        wanted += self._random.random(n)[(np.arange(n) - np.arange(n)[:, None])] * 1e-3
        for tail, head, value in flow:
            wanted[tail, head] = -self._unit * (1 + value)
        np.fill_diagonal(wanted, np.inf)
        count = min(_POOL, n - 1)
        self._pool = np.sort(np.argpartition(wanted, count, axis=1)[:, :count], axis=1)
        self._wanted = wanted

    def _neighbours(self) -> Any:
        """A new draw of the arcs to try, since on a plant's matrix too many are equally good."""
        pool = self._pool
        wanted = np.take_along_axis(self._wanted, pool, axis=1)
        wanted += self._random.random(pool.shape) * self._unit * _NOISE
        drawn = np.argsort(wanted, axis=1)[:, :_NEIGHBOURS]
        return self._loop.argument(np.take_along_axis(pool, drawn, axis=1))

    def improve(self, best: IncumbentCircuit, kicks: int, start: Sequence[int] = ()) -> None:
        """Offer what so many kicks make of `start`, or of a circuit near the steering."""
        if self._pool is None:
            self.steer(self._excess)
        if not start:
            start = self._rules.repaired(patched(self._guide, self._wanted), self._given)
        loop, n, cost = self._loop, len(start), closed_cost(self._guide, start)
        place = np.argsort(start)
        ring = loop.argument(
            np.array([start, place, np.roll(start, -1)[place], np.roll(start, 1)[place]])
        )
        found = loop.argument(np.array(start))
        state = loop.argument(np.array([cost, cost, 0, self._random.integers(1, 2**31 - 1)]))
        steps = self._given[start, np.roll(start, -1)]
        warmth = _WARMTH * steps.mean(where=np.isfinite(steps)) if np.isfinite(steps).any() else 0
        batch, offered = min(_BATCH if loop.compiled else 30, kicks // 8 + 1), np.inf
        for done in range(-batch, kicks if n > 4 else 0, batch):
            state[2] = warmth * (1 - done / max(kicks, 1))
            given = self._costs, self._neighbours(), self._later, ring, found, self._work, state
            loop.run(*given, batch if done >= 0 else 0)
            self._effort.add_kicks(batch, compiled=loop.compiled)
            if state[1] < offered:
                offered, circuit = state[1], list(map(int, found))
                if self._rules.grouped(circuit):
                    best.offer(self._given, circuit)
            if not best.is_open():
                return
            self._clock.check()


def construct(
    costs: Matrix, rules: CircuitRules, best: IncumbentCircuit, clock: Clock, kicks: int = 0
) -> None:
    """Give `best` a circuit and a bound without any LP. It may find no circuit."""
    least, excess = reduce(costs)
    best.raise_bound(math.inf if components(np.isfinite(costs)).any() else least)
    if best.is_open() and not rules:
        best.offer(costs, patched(penalised(excess)))
    if best.is_open() and (kicks or rules):
        with suppress(Stopped):
            LocalSearch(costs, rules, clock, compiled=False).improve(best, kicks, best.circuit)


def opening_kicks(size: int, clock: Clock) -> int:
    """Under a time limit a proof may never come, the less so the larger the matrix."""
    return 1 + min(size**3 // 50_000, 100) if clock.deadline < math.inf else 0
