"""Sequencing rules, each an add-on to a Stage I model that has a first and a last part."""

from collections.abc import Collection, Hashable, Iterable

import pyomo.core as pyo

from changeover_models._graph import Model
from changeover_models._subtours import FORMULATIONS


def keep_before(model: Model, pairs: Iterable[tuple[Hashable, Hashable]]) -> None:
    """For each pair, a comes somewhere before b:  position[a] + 1 ≤ position[b].

    A formulation without positions gets those of "dl". The LP is told what follows at once:
    b does not start, a does not end, and b does not change over to a.
    """
    pairs = list(dict.fromkeys(pairs))
    if not pairs:
        return
    if not hasattr(model, "position"):
        FORMULATIONS["dl"](model)
    model.before = pyo.Constraint(pairs, rule=lambda m, a, b: m.position[a] + 1 <= m.position[b])
    for a, b in pairs:
        model.starts[b].setub(0)
        model.ends[a].setub(0)
        if (b, a) in model.time:
            model.follows[b, a].setub(0)


def keep_together(model: Model, groups: Iterable[Collection[Hashable]]) -> None:
    """Each group G is entered once:  Σ_{j ∈ G} starts[j] + Σ_{i ∉ G, j ∈ G} follows[i, j] = 1."""
    members = [dict.fromkeys(group) for group in groups if len(group)]

    def entered_once(m: Model, at: int) -> object:
        group = members[at]
        arcs = ((i, j) for i in m.parts if i not in group for j in group if (i, j) in m.time)
        return sum(m.starts[j] for j in group) + sum(m.follows[arc] for arc in arcs) == 1

    if members:
        model.together = pyo.Constraint(range(len(members)), rule=entered_once)
