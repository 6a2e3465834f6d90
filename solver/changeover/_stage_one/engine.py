"""What Stage I is asked, and the state of one search.

An engine owns a matrix of costs, and is asked again and again for the cheapest circuit on some of
its arcs. The caller gives a cutoff: a circuit that costs that much or more is of no interest. The
answer grows in an `IncumbentCircuit`, so a search that is stopped still leaves a circuit and a true
bound. On request it also records its tree, from which a certificate can be written.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._core.task import Order
from changeover._solvers.graph import Mask, closed_cost
from changeover._stage_one.circuit import CircuitRules
from changeover._stage_one.cut_rows import Origin
from changeover._stage_one.parameters import Effort


class DualBound(NamedTuple):
    """Every circuit costs at least the constant plus the reduced costs of its arcs."""

    constant: float
    reduced: Matrix


class Block(NamedTuple):
    """The arcs from some tails to some heads. One side is one node, or they are complements."""

    tails: Mask
    heads: Mask


class WeightedCut(NamedTuple):
    """A cut with its dual, which counts `limit` times towards the bound.

    The limit is the cut's right-hand side. For a set that is split, it is 1 with a weight of either
    sign (left once), or 2 (left at least twice).
    """

    origin: Origin
    weight: float
    limit: float


class Duals(NamedTuple):
    """Duals under which no open arc has a negative reduced cost. For a `ray`, all costs are 0."""

    leave: Matrix
    enter: Matrix
    cuts: list[WeightedCut]
    ray: bool


@dataclass
class Node:
    """The record of one node of a tree. Its duals, in turn, close arcs or end the node.

    The first of the `children` uses exactly one arc of `branch`. The second uses none or, where the
    block is a set's border, at least two.
    """

    duals: list[Duals] = field(default_factory=list)
    branch: Block | None = None
    children: tuple["Node", ...] = ()


class HeadStart(NamedTuple):
    """What one LP has found to matter among the parts. Another on the same parts begins with it."""

    arcs: Mask
    sets: Mask  # a row for each subtour cut


class OpenTree(Protocol):
    """A tree search that is under way."""

    def advance(self, allowed: Mask, cutoff: float, clock: Clock) -> None:
        """Solve its next node."""


@dataclass
class IncumbentCircuit:
    """The cheapest circuit so far, beginning at its highest node, and a bound on all circuits."""

    cost: float = math.inf
    circuit: Order = ()
    bound: float = 0.0
    log: Node | None = None  # if given, the tree is recorded here, and no heuristic is run
    tree: OpenTree | None = None  # kept between steps, so that the search goes on where it was

    def offer(self, costs: Matrix, circuit: Sequence[int] | None) -> None:
        """Keep this circuit if it is cheaper."""
        if circuit and (cost := closed_cost(costs, circuit)) < self.cost:
            at = circuit.index(len(circuit) - 1)
            self.cost, self.circuit = cost, (*circuit[at:], *circuit[:at])

    def is_open(self, cutoff: float = math.inf) -> bool:
        """Whether a circuit cheaper than both this one and the cutoff may exist."""
        return self.bound < min(cutoff, self.cost)

    def raise_bound(self, bound: float) -> None:
        """Keep this bound if it is higher, up to the circuit's own cost."""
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
        self.head_starts: list[HeadStart] = []  # from each engine's first LP
        self.on_duals: Callable[[float, Matrix], None] | None = None

    def share_with(self, other: "Engine") -> None:
        """Count effort together with an engine on the same parts, and learn from its LP."""
        self.effort, self.head_starts = other.effort, other.head_starts

    def set_costs(self, costs: Matrix) -> None:
        """Take other costs, none negative, for the same arcs or fewer."""
        self.costs = self.rules.close_arcs(costs)

    def minimise(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """Improve `best` on the allowed arcs, until its bound reaches its cost or the cutoff."""
        while best.is_open(cutoff):
            self.advance(allowed, best, cutoff, clock)

    @abstractmethod
    def advance(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """Take one step of `minimise`. From step to step, no arc may be added to those allowed."""

    def solve_root(  # noqa: B027
        self, allowed: Mask, best: IncumbentCircuit, clock: Clock
    ) -> None:
        """Get a good circuit and a good bound, if there is a way to that short of `minimise`."""

    def tighten_bound(
        self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock, rounds: int = 0
    ) -> DualBound | None:
        """Raise the bound by the LP and so many rounds of general cuts, and return its duals.

        An engine without an LP of its own can only `minimise`.
        """
        self.minimise(allowed, best, cutoff, clock)
        return None

    def minimise_one_of_many(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        """`minimise` without a cutoff, in the way that is quickest when all of Z is wanted."""
        self.minimise(allowed, best, math.inf, clock)
