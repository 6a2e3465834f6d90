"""Stage II: the cycle of series over Z with the least changeover per series."""

from collections.abc import Iterable, Mapping

import pyomo.core as pyo

from changeover_models._graph import Model, Part, graph_model, incident, total_time


def cycle_model(
    parts: Iterable[Part],
    z: Mapping[tuple[Part, Part], float],
    *,
    min_series: int = 2,
    max_series: int | None = None,
    mean: float = 0,
    no_joint: Iterable[Part] = (),
    joint_times: Mapping[Part, float] | None = None,
) -> Model:
    """One simple cycle of l series, with l a variable (Lis, Stage II).

        min  Σ (Z[i, j] + J[j]) · series[i, j]  −  λ · l
        leave[i], enter[i]:  Σ_j series[i, j] = Σ_j series[j, i] = joint[i]
        counted:             l = Σ joint,   min_series ≤ l ≤ max_series = K

    J is `joint_times`, the time to go on with the same part; in the paper it is 0. λ is `mean`.
    With l fixed and λ = 0 the optimum is S_lm. With l free, Dinkelbach's iteration sets λ to the
    last cycle's S / l until the optimum is 0; that cycle has the least S_lm / l.

    A flow allows one cycle only. The earliest joint is its source, and each joint keeps a unit:

        one_root:       Σ root = 1
        rooted[i]:      root[i] ≤ joint[i] ≤ Σ_{h ≤ i} root[h]
        keeps_one[j]:   K · root[j] + Σ_i flow[i, j] − Σ_i flow[j, i] ≥ joint[j]
        carries[i, j]:  flow[i, j] ≤ (K − 1) · series[i, j]

    Where l ≥ 3, no_return[i, j] tightens the LP:  series[i, j] + series[j, i] ≤ joint[i].
    For each part of `no_joint`, joint[i] = 0.
    """
    model = graph_model("cycle", parts, _with_joints(z, joint_times))
    order = list(model.parts)
    most = len(order) if max_series is None else max_series
    model.series = pyo.Var(model.arcs, domain=pyo.Binary)
    model.joint = pyo.Var(order, domain=pyo.Binary)
    model.n_series = pyo.Var(domain=pyo.Integers, bounds=(min_series, most))
    leaving, entering = incident(order, model.series)

    model.leave = pyo.Constraint(order, rule=lambda m, i: sum(leaving[i]) == m.joint[i])
    model.enter = pyo.Constraint(order, rule=lambda m, j: sum(entering[j]) == m.joint[j])
    model.counted = pyo.Constraint(expr=model.n_series == sum(model.joint.values()))
    model.changeover = pyo.Objective(expr=total_time(model, model.series) - mean * model.n_series)
    for part in no_joint:
        model.joint[part].setub(0)
    if most > 3:  # two cycles need four joints
        _one_cycle(model, most)
    if min_series > 2:
        model.no_return = pyo.Constraint(
            [(i, j) for i, j in z if (j, i) in z],
            rule=lambda m, i, j: m.series[i, j] + m.series[j, i] <= m.joint[i],
        )
    return model


def _with_joints(
    z: Mapping[tuple[Part, Part], float], joint_times: Mapping[Part, float] | None
) -> dict[tuple[Part, Part], float]:
    """Each series of a cycle ends in a joint, so its time is Z[i, j] + J[j]."""
    joint_times = joint_times or {}
    return {(i, j): time + joint_times.get(j, 0) for (i, j), time in z.items()}


def _one_cycle(model: Model, most: int) -> None:
    """Add the flow that keeps the joints from forming two cycles; see `cycle_model`."""
    order = list(model.parts)
    model.root = pyo.Var(order, domain=pyo.Binary)
    model.flow = pyo.Var(model.arcs, bounds=(0, most - 1))
    leaving, entering = incident(order, model.flow)

    model.one_root = pyo.Constraint(expr=sum(model.root.values()) == 1)
    model.root_is_joint = pyo.Constraint(order, rule=lambda m, i: m.root[i] <= m.joint[i])
    model.root_is_earliest = pyo.Constraint(
        order, rule=lambda m, i: m.joint[i] <= sum(m.root[h] for h in order[: order.index(i) + 1])
    )
    model.keeps_one = pyo.Constraint(
        order,
        rule=lambda m, j: most * m.root[j] + sum(entering[j]) - sum(leaving[j]) >= m.joint[j],
    )
    model.carries = pyo.Constraint(
        model.arcs, rule=lambda m, i, j: m.flow[i, j] <= (most - 1) * m.series[i, j]
    )


def mean_cycle_model(
    parts: Iterable[Part],
    z: Mapping[tuple[Part, Part], float],
    *,
    no_joint: Iterable[Part] = (),
    joint_times: Mapping[Part, float] | None = None,
) -> Model:
    """The LP form of Stage II for free l: share = series / l, a circulation of total weight 1.

        min  Σ (Z[i, j] + J[j]) · share[i, j]
        balance[i]:  Σ_j share[i, j] = Σ_j share[j, i]
        whole:       Σ share = 1

    Its vertices are exactly the simple cycles, so its optimum is the least S_lm / l. For each part
    of `no_joint`, share[i, j] = 0.
    """
    model = graph_model("mean_cycle", parts, _with_joints(z, joint_times))
    model.share = pyo.Var(model.arcs, domain=pyo.NonNegativeReals)
    leaving, entering = incident(model.parts, model.share)

    touched = [part for part in model.parts if leaving[part] or entering[part]]
    model.balance = pyo.Constraint(
        touched, rule=lambda _, i: sum(leaving[i]) - sum(entering[i]) == 0
    )
    model.whole = pyo.Constraint(expr=sum(model.share.values()) == 1)
    model.changeover = pyo.Objective(expr=total_time(model, model.share))
    for part in no_joint:
        for share in leaving[part]:
            share.setub(0)
    return model
