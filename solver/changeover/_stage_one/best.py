"""The state of one search for a circuit, and the quick ways to get a first one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._solvers.graph import Mask, closed_cost, components, reduce
from changeover._stage_one.moves import LocalSearch, patched, penalised


@dataclass
class Best:
    """The cheapest circuit so far, beginning at its highest node, and a bound on all circuits."""

    cost: float = math.inf
    circuit: Order = ()
    bound: float = 0.0

    def offer(self, costs: Matrix, circuit: Sequence[int] | None) -> None:
        if circuit and (cost := closed_cost(costs, circuit)) < self.cost:
            at = circuit.index(len(circuit) - 1)
            self.cost, self.circuit = cost, (*circuit[at:], *circuit[:at])

    def is_open(self, cutoff: float = math.inf) -> bool:
        """Whether a circuit cheaper than both this one and the cutoff may exist."""
        return self.bound < min(cutoff, self.cost)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))


class Engine(Protocol):
    """A way to solve Stage I on one matrix of costs, again and again."""

    costs: Matrix

    def minimise(self, allowed: Mask, best: Best, cutoff: float, clock: Clock) -> None:
        """Improve `best` on the allowed arcs, until its bound reaches its cost or the cutoff."""


def kicks_for(size: int, clock: Clock) -> int:
    """Under a time limit a proof may never come, the less so the larger the matrix."""
    return 1 + size**3 // 20_000 if clock.deadline < math.inf else 0


def sketch(costs: Matrix, best: Best, clock: Clock, kicks: int = 0) -> None:
    """Give `best` a circuit and a bound without any LP. It may find no circuit."""
    least, excess = reduce(costs)
    best.raise_bound(math.inf if components(np.isfinite(costs)).any() else least)
    if best.bound >= best.cost:
        return
    guide = penalised(excess)
    circuit = patched(guide)
    best.offer(costs, circuit)
    if kicks and best.bound < best.cost:
        clock.check()
        search = LocalSearch(guide)
        search.start(circuit)
        with suppress(Stopped):
            search.shake(kicks, clock)
        best.offer(costs, search.order)
