"""Stage II of a schedule: where each period starts and ends, given a Z for each."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import pyomo.core as pyo

from changeover_models._graph import Model, Part


def schedule_model(
    z: Sequence[Mapping[tuple[Part, Part], float]],
    between: Mapping[tuple[Part, Part], float],
    *,
    first: Mapping[Part, float] | None = None,
    repeat: bool = False,
) -> Model:
    """One series for each period k = 0, 1, …, and one link from each series to the next.

        min  Σ Z_k[i, j] · series[k, i, j]  +  Σ B[h, i] · link[k, h, i]

        one_series[k]:  Σ_ij series[k, i, j] = 1
        starts[k, i]:   Σ_j series[k, i, j] = Σ_h link[k, h, i]
        ends[k, j]:     Σ_i series[k, i, j] = Σ_h link[k + 1, j, h]

    `z[k]` is Stage I's matrix for the parts of period k; a period of one part has only Z[i, i] = 0.
    link[k, h, i] tells that the period before k ends with h, and that k starts with i. B is
    `between`: the changeover from h to i, or the time of a joint where h = i.

    With `repeat`, period 0 follows the last one. Otherwise no link leads into it, and its series
    also pays `first[i]`, the set-up for its first part. A part that `first` lacks cannot start it.
    """
    n = len(z)
    previous = {k: (k - 1) % n for k in range(0 if repeat else 1, n)}
    series_time = {(k, i, j): time for k in range(n) for (i, j), time in z[k].items()}
    if first is not None and not repeat:
        series_time = _with_set_up(series_time, first)
    link_time = {
        (k, h, i): between[h, i]
        for k, before in previous.items()
        for h, i in _ends_and_starts(z[before], z[k])
        if (h, i) in between
    }

    model = pyo.ConcreteModel("schedule")
    model.periods = pyo.RangeSet(0, n - 1)
    model.series = pyo.Var(list(series_time), domain=pyo.Binary)
    model.link = pyo.Var(list(link_time), bounds=(0, 1))  # whole wherever the series are
    model.changeover = pyo.Objective(
        expr=pyo.quicksum(time * model.series[key] for key, time in series_time.items())
        + pyo.quicksum(time * model.link[key] for key, time in link_time.items())
    )

    _add_constraints(model, previous)
    return model


def _add_constraints(model: Model, previous: Mapping[int, int]) -> None:
    """The rows of `schedule_model`. `previous` has the period before each that has one."""
    of_period, series_from, series_to = _grouped(model.series)
    _, links_from, links_to = _grouped(model.link)
    following = {before: k for k, before in previous.items()}
    model.one_series = pyo.Constraint(
        model.periods,
        rule=lambda _, k: sum(of_period[k]) == 1 if of_period[k] else pyo.Constraint.Infeasible,
    )
    model.starts = pyo.Constraint(
        [(k, i) for k, i in series_from if k in previous],
        rule=lambda _, k, i: sum(series_from[k, i]) == sum(links_to[k, i]),
    )
    model.ends = pyo.Constraint(
        [(k, j) for k, j in series_to if k in following],
        rule=lambda _, k, j: sum(series_to[k, j]) == sum(links_from[following[k], j]),
    )


def _ends_and_starts(
    earlier: Iterable[tuple[Part, Part]], later: Iterable[tuple[Part, Part]]
) -> Iterable[tuple[Part, Part]]:
    """Each part that can end one period's series, with each that can start the next one's."""
    return product(dict.fromkeys(j for _, j in earlier), dict.fromkeys(i for i, _ in later))


def _with_set_up(
    series_time: Mapping[tuple[int, Part, Part], float], first: Mapping[Part, float]
) -> dict[tuple[int, Part, Part], float]:
    """Add the set-up to each series of period 0, and leave out those that cannot be set up."""
    return {
        (k, i, j): time + first[i] if k == 0 else time
        for (k, i, j), time in series_time.items()
        if k > 0 or i in first
    }


def _grouped(variables: Any) -> tuple[dict[Any, list[Any]], ...]:
    """Variables with the index [k, i, j], listed by k, by (k, i) and by (k, j)."""
    by_period, by_tail, by_head = defaultdict(list), defaultdict(list), defaultdict(list)
    for (k, i, j), variable in variables.items():
        by_period[k].append(variable)
        by_tail[k, i].append(variable)
        by_head[k, j].append(variable)
    return by_period, by_tail, by_head
