"""A matrix of costs as a Stage I model, and the model's variables as arcs of that matrix.

The formulations themselves are `changeover_models.path_model` and `tour_model`. The costs out of
the dummy become the model's `first_times`, and those into it are added to its objective.
"""

import numpy as np

from changeover._core.problem import Matrix
from changeover._solvers.graph import arc_times
from changeover._solvers.highs import Constraint, Model, Variable
from changeover._stage_one.circuit import CircuitRules
from changeover_models import path_model, tour_model


def circuit_model(
    costs: Matrix, dummy: bool, formulation: str, rules: CircuitRules | None = None
) -> Model:
    """The path model if the last node is a dummy, or else the tour model, which takes no rules."""
    m = len(costs) - dummy
    times = arc_times(costs[:m, :m])
    if not dummy:
        return tour_model(range(m), times, formulation=formulation)
    first = {part: time for part, time in enumerate(costs[m].tolist()) if time < np.inf}
    before = [(a, b) for a, b in np.argwhere(rules.covers).tolist()] if rules else []
    together = [np.flatnonzero(group).tolist() for group in rules.groups] if rules else []
    model = path_model(
        range(m),
        times,
        first_times=first,
        formulation=formulation,
        before=before,
        together=together,
    )
    for part, time in enumerate(costs[:m, m].tolist()):
        if time == np.inf:
            model.ends[part].setub(0)
        elif time:
            model.changeover.expr += time * model.ends[part]
    return model


def arc_variables(model: Model) -> dict[tuple[int, int], Variable]:
    """The variable of each arc. Those of the dummy are the model's `starts` and `ends`."""
    variables = dict(model.follows.items())
    if hasattr(model, "starts"):
        dummy = len(model.parts)
        variables |= {(dummy, part): variable for part, variable in model.starts.items()}
        variables |= {(part, dummy): variable for part, variable in model.ends.items()}
    return variables


def degree_rows(model: Model) -> list[Constraint]:
    """The constraint on leaving each node, then the one on entering each."""
    if hasattr(model, "starts"):
        return [*model.leave.values(), model.one_start, *model.enter.values(), model.one_end]
    return [*model.leave.values(), *model.enter.values()]
