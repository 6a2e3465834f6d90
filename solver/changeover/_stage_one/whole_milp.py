"""The plain route: any formulation, handed whole to any MILP solver."""

import math
from typing import Any, NamedTuple

import numpy as np

from changeover._core.clock import Clock, Stopped
from changeover._core.errors import SolverFailure, notice
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers import milp
from changeover._solvers.graph import Mask, circuits, components, largest
from changeover._solvers.highs import Outcome
from changeover._stage_one.branch_and_cut import BranchAndCutEngine
from changeover._stage_one.engine import Engine, IncumbentCircuit
from changeover._stage_one.model import circuit_model
from changeover_models import forbid_subtour


class Solved(NamedTuple):
    """`order` is the model's parts as solved, or empty; `bound` is on its objective."""

    outcome: Outcome
    order: list[Any]
    bound: float


def solve_series(
    model: Any, solver: str, clock: Clock, subtours: list[list[Any]], *, confirm: bool = True
) -> Solved:
    """Solve a Stage I model. A "dfj" one is solved again while it has subtours, which are noted."""
    bound, parts = -math.inf, list(model.parts)
    while True:
        try:
            answer = milp.solve(model, solver, clock, confirm=confirm)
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


def _circuits(model: Any) -> list[list[int]]:
    """The circuits that the solution forms, by the parts' positions; the dummy comes last."""
    node = {part: at for at, part in enumerate(model.parts)}
    arcs = [(node[i], node[j]) for (i, j), x in model.follows.items() if (x.value or 0) > 0.5]
    if dummy := hasattr(model, "starts"):
        arcs += [(len(node), node[j]) for j, x in model.starts.items() if (x.value or 0) > 0.5]
        arcs += [(node[i], len(node)) for i, x in model.ends.items() if (x.value or 0) > 0.5]
    whole = len(arcs) == len(dict(arcs)) == len({head for _, head in arcs}) == len(node) + dummy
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
        self.size: tuple[int, int] | None = None  # the last model's variables and constraints

    def minimise(self, allowed: Mask, best: IncumbentCircuit, cutoff: float, clock: Clock) -> None:
        """Find the cheapest circuit on the allowed arcs; the cutoff saves no work here."""
        while best.is_open(cutoff):
            costs = np.where(allowed & (self.costs <= best.cost), self.costs, np.inf)
            if components(np.isfinite(costs)).any():
                best.raise_bound(math.inf)
            else:
                self._solve(costs, best, clock)

    def _solve(self, costs: Matrix, best: IncumbentCircuit, clock: Clock) -> None:
        clock.afford(np.isfinite(costs).sum() * milp.SECONDS_PER_ARC)
        scale = milp.scale(largest(costs))
        model = circuit_model(costs * scale, self.dummy, self._formulation, self.rules)
        for subtour in self._subtours[-len(costs) :]:
            forbid_subtour(model, subtour)
        outcome, order, bound = solve_series(
            model, self._solver, clock, self._subtours, confirm=False
        )
        self.size = model.nvariables(), model.nconstraints()
        best.offer(costs, order and [*order, *[len(order)] * self.dummy])
        if outcome is Outcome.STOPPED:
            best.raise_bound(milp.sure_bound(bound / scale, largest(costs), self._solver))
            raise Stopped
        # A huge time blunts the solver's tolerances; once a plan shows it is not needed, go again.
        if largest(costs) <= max(best.cost, 1e6):
            if milp.resolution(self._solver) < max(largest(costs), best.cost) < math.inf:
                self._confirm(np.isfinite(costs), best, clock)
            best.raise_bound(math.inf)

    def _confirm(self, allowed: Mask, best: IncumbentCircuit, clock: Clock) -> None:
        """A solver's word is no proof where its tolerances can hide a tick; the fast route's is."""
        claimed = best.cost
        BranchAndCutEngine(self.costs, dummy=self.dummy, rules=self._given).minimise(
            allowed, best, math.inf, clock
        )
        if best.cost < claimed:
            notice(
                f"These times have more digits than {self._solver} resolves. An order that it "
                "called optimal was improved by the default search."
            )
