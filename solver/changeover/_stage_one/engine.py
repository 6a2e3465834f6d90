"""The state of one search for a circuit, and what an engine does with it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order
from changeover._solvers.graph import Mask, closed_cost
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.parameters import Effort
from changeover._stage_one.proof_log import Node


class DualBound(NamedTuple):
    """Every circuit costs at least the constant plus the reduced costs of its arcs."""

    constant: float
    reduced: Matrix


@dataclass
class IncumbentCircuit:
    """The cheapest circuit so far, beginning at its highest node, and a bound on all circuits."""

    cost: float = math.inf
    circuit: Order = ()
    bound: float = 0.0
    log: Node | None = None  # if given, the fast route records its tree, and guesses nothing
    resume: Callable[[float, Clock], None] | None = None  # takes up a search that was stopped

    def offer(self, costs: Matrix, circuit: Sequence[int] | None) -> None:
        if circuit and (cost := closed_cost(costs, circuit)) < self.cost:
            at = circuit.index(len(circuit) - 1)
            self.cost, self.circuit = cost, (*circuit[at:], *circuit[:at])

    def is_open(self, cutoff: float = math.inf) -> bool:
        """Whether a circuit cheaper than both this one and the cutoff may exist."""
        return self.bound < min(cutoff, self.cost)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))


class Engine(ABC):
    """A way to solve Stage I on one matrix, again and again. `costs` lack what the rules exclude.

    `on_duals` hears of each constant and reduced costs that bound all circuits.
    """

    has_duals = False

    def __init__(self, costs: Matrix, *, dummy: bool, rules: Sequencing | None = None) -> None:
        self.dummy, self.rules = dummy, CircuitRules(rules, len(costs), dummy=dummy)
        self.costs = self.rules.close_arcs(costs)
        self.effort = Effort()
        self.on_duals: Callable[[float, Matrix], None] | None = None

    def set_costs(self, costs: Matrix) -> None:
        """Take other costs, none negative, for the same arcs or fewer."""
        self.costs = self.rules.close_arcs(costs)

    @abstractmethod
    def minimise(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """Improve `best` on the allowed arcs, until its bound reaches its cost or the cutoff."""

    def solve_root(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:  # noqa: B027
        """Get a good circuit and a good bound, if there is a way to that short of `minimise`."""

    def tighten_bound(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> DualBound | None:
        """Do a part of that work, the more the more `rounds`; return duals, if there are any."""
        self.minimise(allowed, best, cutoff, clock)
        return None

    def minimise_one_of_many(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        self.minimise(allowed, best, math.inf, clock)
