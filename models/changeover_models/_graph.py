"""What every model starts from: the parts, the allowed arcs and their times."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

import pyomo.core as pyo

Model: TypeAlias = Any  # a ConcreteModel; Pyomo ships no types
Part = TypeVar("Part", bound=Hashable)


def graph_model(
    name: str, parts: Iterable[Part], times: Mapping[tuple[Part, Part], float]
) -> Model:
    """An empty model with the sets `parts` and `arcs`, and the dictionary `time` of each arc."""
    model = pyo.ConcreteModel(name)
    model.parts = pyo.Set(initialize=list(parts), dimen=1)
    model.arcs = pyo.Set(initialize=list(times), dimen=2)
    model.time = dict(times)
    return model


def incident(parts: Iterable[Part], on_arcs: Any) -> tuple[dict[Part, Any], dict[Part, Any]]:
    """For each part, the variables of `on_arcs` that leave it and those that enter it."""
    leaving: dict[Part, Any] = {part: [] for part in parts}
    entering: dict[Part, Any] = {part: [] for part in leaving}
    for (before, after), variable in on_arcs.items():
        leaving[before].append(variable)
        entering[after].append(variable)
    return leaving, entering


def total_time(model: Model, on_arcs: Any) -> Any:
    """Σ time[i, j] · on_arcs[i, j]."""
    return pyo.quicksum(model.time[arc] * variable for arc, variable in on_arcs.items())
