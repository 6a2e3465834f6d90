"""Stage I: one series, as a Hamiltonian path or tour."""

from collections.abc import Collection, Iterable, Mapping

import pyomo.core as pyo

from changeover_models._graph import Model, Part, graph_model, incident, total_time
from changeover_models._rules import keep_before, keep_together
from changeover_models._subtours import FORMULATIONS


def path_model(
    parts: Iterable[Part],
    times: Mapping[tuple[Part, Part], float],
    *,
    start: Part | None = None,
    end: Part | None = None,
    first_times: Mapping[Part, float] | None = None,
    formulation: str = "mtz",
    before: Iterable[tuple[Part, Part]] = (),
    together: Iterable[Collection[Part]] = (),
) -> Model:
    """The shortest series; with `start` = i and `end` = j its optimum is Z[i, j] (Lis, Stage I).

        min  Σ P[i, j] · follows[i, j]  +  Σ F[i] · starts[i]
        leave[i]:   Σ_j follows[i, j] + ends[i]   = 1
        enter[j]:   Σ_i follows[i, j] + starts[j] = 1
        one_start:  Σ starts = 1
        one_end:    Σ ends   = 1

    `starts` and `ends` are the arcs from and to a dummy part. F is `first_times`, the changeover
    from what the machine is set up for; a part left out of it cannot start. `formulation` names
    the add-on that rules out subtours: "dfj", "mtz", "dl" or "flow". In each pair of `before` the
    first part comes somewhere before the second, and each group of `together` is made in one run.
    """
    model = _core("series", parts, times)
    model.first_time = dict.fromkeys(model.parts, 0) if first_times is None else dict(first_times)
    model.starts = pyo.Var(model.parts, domain=pyo.Binary)
    model.ends = pyo.Var(model.parts, domain=pyo.Binary)
    leaving, entering = incident(model.parts, model.follows)

    model.leave = pyo.Constraint(model.parts, rule=lambda m, i: sum(leaving[i]) + m.ends[i] == 1)
    model.enter = pyo.Constraint(model.parts, rule=lambda m, j: sum(entering[j]) + m.starts[j] == 1)
    model.one_start = pyo.Constraint(expr=sum(model.starts.values()) == 1)
    model.one_end = pyo.Constraint(expr=sum(model.ends.values()) == 1)
    first = sum(time * model.starts[part] for part, time in model.first_time.items())
    model.changeover = pyo.Objective(expr=total_time(model, model.follows) + first)

    for part in model.parts:
        if part not in model.first_time:
            model.starts[part].setub(0)
    if start is not None:
        model.starts[start].setlb(1)
    if end is not None:
        model.ends[end].setlb(1)
    FORMULATIONS[formulation](model)
    keep_before(model, before)
    keep_together(model, together)
    return model


def tour_model(
    parts: Iterable[Part],
    times: Mapping[tuple[Part, Part], float],
    *,
    formulation: str = "mtz",
    before: Iterable[tuple[Part, Part]] = (),
    together: Iterable[Collection[Part]] = (),
) -> Model:
    """The shortest order that repeats, the paper's N_m: the path model without its dummy part.

    Every part needs an allowed changeover out of it and one into it. Rules are read from a first
    part, so under `before` or `together` this is the path model and its closing changeover.
    """
    before, together = list(before), list(together)
    if before or together:
        path = path_model(parts, times, formulation=formulation, before=before, together=together)
        return _closed(path)
    model = _core("tour", parts, times)
    leaving, entering = incident(model.parts, model.follows)
    for part in model.parts:
        if not leaving[part] or not entering[part]:
            raise ValueError(f"No tour exists: part {part!r} cannot be both reached and left.")

    model.leave = pyo.Constraint(model.parts, rule=lambda _, i: sum(leaving[i]) == 1)
    model.enter = pyo.Constraint(model.parts, rule=lambda _, j: sum(entering[j]) == 1)
    model.changeover = pyo.Objective(expr=total_time(model, model.follows))
    FORMULATIONS[formulation](model)
    return model


def _closed(model: Model) -> Model:
    """The path also pays  Σ P[i, j] · closes[i, j],  from its last part to its first.

    from_end[i]:  Σ_j closes[i, j] = ends[i]
    to_start[j]:  Σ_i closes[i, j] = starts[j]
    """
    model.name = "tour"
    model.closes = pyo.Var(model.arcs, domain=pyo.Binary)
    leaving, entering = incident(model.parts, model.closes)
    model.from_end = pyo.Constraint(model.parts, rule=lambda m, i: sum(leaving[i]) == m.ends[i])
    model.to_start = pyo.Constraint(model.parts, rule=lambda m, j: sum(entering[j]) == m.starts[j])
    model.changeover.expr += total_time(model, model.closes)
    return model


def _core(name: str, parts: Iterable[Part], times: Mapping[tuple[Part, Part], float]) -> Model:
    model = graph_model(name, parts, times)
    model.follows = pyo.Var(model.arcs, domain=pyo.Binary)
    return model
