"""The engine behind `--formulation` and `--solver`: each model goes whole to a MILP solver.

The "dfj" model has too many subtour cuts to write down. It is solved without them, the cut of each
subtour in the solution is added, and so on until the solution is one circuit (row generation). Each
of those models is a relaxation, so its optimum is a bound, and the last one's is the optimum.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure, notice
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers import milp
from changeover._solvers.graph import Mask, circuits, components, largest
from changeover._solvers.highs import Model, Outcome
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.circuit import circuit_model
from changeover._stage_one.engine import Engine, IncumbentCircuit
from changeover_models import forbid_subtour

_HARMLESS = 1e6  # a cost up to this does not blunt a solver's tolerances


class Solved(NamedTuple):
    """`order` is the model's parts as solved, or empty; `bound` is on its objective."""

    outcome: Outcome
    order: list[Any]
    bound: float


def solve_series(
    model: Model,
    solver: str,
    clock: Clock,
    subtours: list[list[Any]],
    *,
    confirm: bool = True,
    gap: float = 0.0,
) -> Solved:
    """Solve a Stage I model. A "dfj" one is solved again while it has subtours, which are noted."""
    bound, parts = -math.inf, list(model.parts)
    while True:
        try:
            answer = milp.solve(model, solver, clock, confirm=confirm, gap=gap)
        except Stopped:
            return Solved(Outcome.STOPPED, [], bound)
        bound = max(bound, answer.bound)
        found = _circuits(model) if answer.loaded else []
        if len(found) == 1:
            at = found[0].index(len(parts)) + 1 if hasattr(model, "starts") else 0
            order = [parts[node] for node in found[0][at:] + found[0][:at] if node < len(parts)]
            return Solved(answer.outcome, order, bound)
        if answer.outcome is not Outcome.SOLVED:
            return Solved(answer.outcome, [], bound)
        if not found or not hasattr(model, "no_subtour"):
            raise SolverFailure(f"The solver {solver} returned something that is no series.")
        for circuit in found:
            if len(parts) not in circuit:
                subtours.append([parts[node] for node in circuit])
                forbid_subtour(model, subtours[-1])
                clock.tally.cuts += 1


def _circuits(model: Model) -> list[list[int]]:
    """The circuits that the solution forms, by the parts' positions; the dummy comes last."""
    node = {part: at for at, part in enumerate(model.parts)}
    arcs = [(node[i], node[j]) for (i, j), x in model.follows.items() if (x.value or 0) > 0.5]
    if dummy := hasattr(model, "starts"):
        arcs += [(len(node), node[j]) for j, x in model.starts.items() if (x.value or 0) > 0.5]
        arcs += [(node[i], len(node)) for i, x in model.ends.items() if (x.value or 0) > 0.5]
    size = len(node) + 1 if dummy else len(node)
    whole = len(arcs) == len(dict(arcs)) == len({head for _, head in arcs}) == size
    return circuits(dict(arcs)) if whole else []


class MilpEngine(Engine):
    """Builds the model anew for each search. Subtour cuts hold for every pair, and are kept."""

    def __init__(
        self,
        costs: Matrix,
        *,
        dummy: bool,
        formulation: str,
        solver: str,
        rules: Sequencing | None = None,
    ) -> None:
        super().__init__(costs, dummy=dummy, rules=rules)
        self._given = rules
        self._formulation, self._solver = formulation, solver
        self._subtours: list[list[int]] = []

    def advance(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """Find the cheapest circuit on the allowed arcs; the cutoff saves no work here."""
        costs = np.where(allowed & (self.costs <= best.cost), self.costs, np.inf)
        if components(np.isfinite(costs)).any():  # some node cannot reach another
            best.raise_bound(math.inf)
        else:
            self._solve(costs, best, clock)

    def _solve(self, costs: Matrix, best: IncumbentCircuit, clock: Clock) -> None:
        """Build and solve one model. It ends the search, unless the costs call for another."""
        clock.afford(np.isfinite(costs).sum() * milp.SECONDS_PER_ARC)
        scale = milp.scale(largest(costs))
        model = circuit_model(costs * scale, self.dummy, self._formulation, self.rules)
        for subtour in self._subtours[-len(costs) :]:
            forbid_subtour(model, subtour)
        outcome, order, bound = solve_series(
            model, self._solver, clock, self._subtours, confirm=False
        )
        if order:
            best.offer(costs, [*order, len(order)] if self.dummy else order)
        if outcome is Outcome.STOPPED:
            best.raise_bound(milp.sure_bound(bound / scale, largest(costs), self._solver))
            raise Stopped
        # A huge time blunts the solver's tolerances; once a plan shows it is not needed, go again.
        if largest(costs) <= max(best.cost, _HARMLESS):
            if milp.resolution(self._solver) < max(largest(costs), best.cost) < math.inf:
                self._confirm(np.isfinite(costs), best, clock)
            best.raise_bound(math.inf)

    def _confirm(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        """A solver's word is no proof where its tolerances can hide a tick; our own bound is."""
        claimed = best.cost
        BranchAndCutEngine(self.costs, dummy=self.dummy, rules=self._given).minimise(
            allowed, best, math.inf, clock
        )
        if best.cost < claimed:
            notice(
                f"These times have more digits than {self._solver} resolves. An order that it "
                "called optimal was improved by the default search."
            )
