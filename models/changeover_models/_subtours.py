"""Four ways to rule out subtours, each an add-on to the Stage I core.

Each sees a path through k parts. In a tour the first part plays the dummy, so k = m − 1.
"""

from collections.abc import Callable, Collection, Hashable
from typing import Any, NamedTuple

import pyomo.core as pyo

from changeover_models._graph import Model, incident


def forbid_subtour(model: Model, parts: Collection[Hashable]) -> None:
    """Add to a "dfj" model the cut of a set S of parts:  Σ_{i, j ∈ S} follows[i, j] ≤ |S| − 1."""
    inside = [model.follows[i, j] for i in parts for j in parts if (i, j) in model.time]
    if inside:
        model.no_subtour.add(sum(inside) <= len(parts) - 1)


def _dfj(model: Model) -> None:
    """Dantzig, Fulkerson and Johnson: a cut for each set of parts, added once it is violated."""
    model.no_subtour = pyo.ConstraintList()


def _mtz(model: Model) -> None:
    """Miller, Tucker and Zemlin: positions u from 1 to k that rise along the series.

    u[i] − u[j] + k · follows[i, j] ≤ k − 1
    """
    parts, arcs, _, _ = _as_path(model)
    k = len(parts)
    model.position = u = pyo.Var(parts, bounds=(1, k))
    model.rises = pyo.Constraint(
        arcs, rule=lambda m, i, j: u[i] - u[j] + k * m.follows[i, j] <= k - 1
    )


def _dl(model: Model) -> None:
    """Desrochers and Laporte: the MTZ constraints, lifted.

    u[i] − u[j] + k · follows[i, j] + (k − 2) · follows[j, i] ≤ k − 1
    2 − starts[i] + (k − 2) · ends[i]  ≤  u[i]  ≤  k − 1 + ends[i] − (k − 2) · starts[i]
    """
    parts, arcs, starts, ends = _as_path(model)
    k = len(parts)
    model.position = u = pyo.Var(parts, bounds=(1, k))
    model.rises = pyo.Constraint(
        arcs,
        rule=lambda m, i, j: u[i] - u[j] + k * m.follows[i, j] + (k - 2) * _arc(m, j, i) <= k - 1,
    )
    model.earliest = pyo.Constraint(
        parts, rule=lambda _, i: u[i] >= 2 - starts[i] + (k - 2) * ends[i]
    )
    model.latest = pyo.Constraint(
        parts, rule=lambda _, i: u[i] <= k - 1 + ends[i] - (k - 2) * starts[i]
    )


def _flow(model: Model) -> None:
    """Gavish and Graves: k units enter at the start, and each part keeps one.

    k · starts[j] + Σ_i flow[i, j] − Σ_i flow[j, i] = 1
    flow[i, j] ≤ (k − 1) · follows[i, j]
    """
    parts, arcs, starts, _ = _as_path(model)
    k = len(parts)
    model.flow = pyo.Var(arcs, bounds=(0, k - 1))
    leaving, entering = incident(parts, model.flow)
    model.keeps_one = pyo.Constraint(
        parts, rule=lambda _, j: k * starts[j] + sum(entering[j]) - sum(leaving[j]) == 1
    )
    model.carries = pyo.Constraint(
        arcs, rule=lambda m, i, j: m.flow[i, j] <= (k - 1) * m.follows[i, j]
    )


class _Path(NamedTuple):
    parts: list[Any]
    arcs: list[Any]
    starts: Any
    ends: Any


def _as_path(model: Model) -> _Path:
    if hasattr(model, "starts"):
        return _Path(list(model.parts), list(model.arcs), model.starts, model.ends)
    first, *others = model.parts
    return _Path(
        others,
        [arc for arc in model.arcs if first not in arc],
        {part: _arc(model, first, part) for part in others},
        {part: _arc(model, part, first) for part in others},
    )


def _arc(model: Model, before: Hashable, after: Hashable) -> Any:
    return model.follows[before, after] if (before, after) in model.time else 0


FORMULATIONS: dict[str, Callable[[Model], None]] = {
    "dfj": _dfj,
    "mtz": _mtz,
    "dl": _dl,
    "flow": _flow,
}
