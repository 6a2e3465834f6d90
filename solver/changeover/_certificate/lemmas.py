"""Prove lemmas on single series, each by one recorded branch and cut.

A lemma says that every series, from a part i to a part j, has

    scale · time + first[i] + last[j] ≥ least.

Its left-hand side is the cost of a circuit through a dummy node, whose arcs out cost `first` and
whose arcs in cost `last`. So Stage I's branch and cut is started with a pretended incumbent of cost
`least`. If the lemma is true it finds nothing cheaper, and its tree, in which LP duals end every
leaf, is the proof. Since times are whole, the lemma gives

    Z[i, j] ≥ ⌈(least − first[i] − last[j]) / scale⌉.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from changeover._certificate.steps import Step, steps_of
from changeover._core.clock import Clock
from changeover._core.errors import CrossCheckError
from changeover._core.problem import Matrix
from changeover._core.task import Task
from changeover._solvers.graph import Mask
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import with_dummy
from changeover._stage_one.engine import IncumbentCircuit, Node
from changeover._stage_one.recursions import states_are_few
from changeover.checker import MOST_SETS

# Under many `before` rules the LP is weak, but few orders are left. So after this much LP effort
# on one lemma, about a second, the checker's `exhaust` is used instead if it is within reach.
_PATIENCE = 1e6
# It is within reach up to so many states of its recursion, which take the checker a minute or so.
_MOST_STATES = 20_000_000


@dataclass(frozen=True)
class Lemma:
    """A lemma and its proof, as the file has them: None stands for infinity."""

    scale: int
    first: list[int | None]
    last: list[int | None]
    least: int | None
    steps: list[Step]


class _TreeTooLarge(Exception):
    """The tree is given up in favour of the checker's `exhaust`."""


class Lemmas:
    """The lemmas `proved` on a task in ticks, and the `table` of bounds on Z that they give.

    The checker builds the same table. With `has_loop`, the rules put a part before itself. The
    checker sees that by itself, so no lemma needs a search.
    """

    def __init__(self, task: Task, clock: Clock, *, has_loop: bool = False) -> None:
        m = len(task.times)
        self.task = task
        self.clock = clock
        self.proved: list[Lemma] = []
        self.table = np.diag(np.full(m, np.inf))
        self._has_loop = has_loop
        self._costs = with_dummy(task.times, np.zeros(m), np.zeros(m))
        self._engine = BranchAndCutEngine(self._costs, dummy=True, rules=task.rules)

    def prove(self, first: Matrix, last: Matrix, least: float, scale: int = 1) -> None:
        """Prove the lemma with these numbers, unless the table already says as much.

        No potential is negative. One that is `inf` leaves out the series with that end.
        """
        potentials = first[:, None] + last
        covered = np.isfinite(potentials)
        bounds = np.zeros(self.table.shape)
        bounds[covered] = np.ceil((least - potentials[covered]) / scale)
        if not (bounds > self.table).any():
            return
        steps = self._refutation(with_dummy(self.task.times * scale, first, last), least)
        np.maximum(self.table, bounds, out=self.table)
        firsts, lasts = [*map(_whole, first)], [*map(_whole, last)]
        self.proved.append(Lemma(scale, firsts, lasts, _whole(least), steps))

    def exclude(self, starts: Mask, ends: Mask) -> None:
        """Prove that no series leads from one of these starts to one of these ends."""
        self.prove(only(starts), only(ends), math.inf)

    def potential_limits(self, joints: Mask) -> tuple[Matrix, Matrix]:
        """For each part, the lowest and the highest potential at which the cycle's LP bound holds.

        That LP asks for a fractional series that starts with each part as often as it ends with
        it. Potentials between these limits leave no reduced cost negative.
        """
        engine = self._engine
        engine.set_costs(with_dummy(self.task.times, np.zeros(len(joints)), self.task.joint))
        engine.lp.keep_subtour_cuts()
        allowed = np.isfinite(engine.costs)
        joints = joints & allowed[-1, :-1] & allowed[:-1, -1]
        allowed[-1, :-1] = allowed[:-1, -1] = joints
        reduced = engine.cycle_relaxation(allowed, self.clock).dual_bound.reduced
        return np.where(joints, -reduced[-1, :-1], 0), np.where(joints, reduced[:-1, -1], 0)

    def _refutation(self, costs: Matrix, least: float) -> list[Step]:
        """The steps that show that no circuit at these costs is cheaper than `least`."""
        root, size, costed = Node(), len(costs), least < math.inf
        try:
            if not self._has_loop:
                self._search(costs, IncumbentCircuit(cost=least, log=root))
        except _TreeTooLarge:
            # The root's duals still close most arcs, which leaves `exhaust` less to try.
            *closing, done = steps_of(Node(root.duals), size, costed=costed)
            return [*closing, ["exhaust"], done]
        return steps_of(root, size, costed=costed)

    def _search(self, costs: Matrix, incumbent: IncumbentCircuit) -> None:
        """Run the branch and cut, which records its tree in the incumbent's log."""
        engine = self._engine
        engine.set_costs(costs)
        # The checker would have to derive any other cut on all arcs, before some are closed.
        engine.lp.keep_subtour_cuts()
        patience_ends = engine.effort.lp + _PATIENCE

        def check() -> None:
            self.clock.check()
            if engine.effort.lp > patience_ends and self._can_be_exhausted:
                raise _TreeTooLarge

        engine.minimise(np.isfinite(engine.costs), incumbent, np.inf, self.clock.calling(check))
        if incumbent.circuit:
            raise CrossCheckError("The search for a certificate refutes a bound that was proved.")

    @cached_property
    def _can_be_exhausted(self) -> bool:
        """Whether `before` leaves so few ways to begin a series that the checker can try all."""
        rules = self._engine.rules
        return rules.ordered and states_are_few(rules, _MOST_STATES, MOST_SETS)


def only(parts: Mask) -> Matrix:
    """The potentials that confine a lemma to series with one of these parts at that end."""
    return np.where(parts, 0.0, np.inf)


def _whole(ticks: float) -> int | None:
    return None if ticks == math.inf else int(ticks)
