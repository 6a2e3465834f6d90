"""The LP bound of a formulation."""

import math
from typing import Any

import numpy as np

from changeover._commands.compare.ruled import formulated
from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.rules.sequencing import Sequencing
from changeover._solvers import highs, milp
from changeover._solvers.graph import components, largest
from changeover._stage_one.cuts.subtours import violated_sets
from changeover._stage_one.model import arc_variables
from changeover_models import forbid_subtour


def lp_bound(
    costs: Matrix, dummy: bool, formulation: str, clock: Clock, rules: Sequencing | None = None
) -> float:
    """The optimum without integrality; for "dfj", with every subtour cut that it violates."""
    if components(np.isfinite(costs)).any():
        return math.inf
    clock.afford(np.isfinite(costs).sum() * milp.SECONDS_PER_ARC)
    scale = highs.cost_scale(largest(costs))
    model = formulated(costs * scale, dummy, formulation, rules)
    size = len(model.parts) + hasattr(model, "starts")
    while True:
        lp, variables = highs.load(model, relaxed=True)
        if not highs.solve_lp(lp, clock):
            return math.inf
        violated = violated_sets(size, _flow(model, lp, variables)) if formulation == "dfj" else []
        if not violated:
            return float(lp.getObjectiveValue()) / scale
        for nodes in violated:
            # The other side of a set gives the same cut, and one of the two lacks the dummy.
            forbid_subtour(model, set(range(size)) - set(nodes) if size - 1 in nodes else nodes)


def _flow(model: Any, lp: Any, variables: list[Any]) -> list[tuple[int, int, float]]:
    value = dict(zip(map(id, variables), lp.getSolution().col_value, strict=True))
    flow = ((*arc, value.get(id(each), 0.0)) for arc, each in arc_variables(model).items())
    return [arc for arc in flow if arc[2] > 1e-7]
