"""The machine that sets a product's pace."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._core.modes import MODES
from changeover._core.result import Status


@dataclass(frozen=True)
class Bottleneck:
    """`machines` all have the largest V / l, the rhythm; without one, they are those with no plan.

    `moved_from` is the tour's bottleneck, where the cycle has relieved it.
    """

    product: str
    mode: str
    machines: tuple[str, ...]
    status: Status
    rhythm: Fraction | None = None
    series_in_horizon: int | None = None
    moved_from: str | None = None


def bottlenecks(cycles: Sequence[MachineCycle], horizon: Fraction | None) -> list[Bottleneck]:
    """One for each product and mode."""
    groups: dict[tuple[str, str], list[MachineCycle]] = {}
    for cycle in cycles:
        groups.setdefault((cycle.job.product, cycle.plan.mode), []).append(cycle)
    found: list[Bottleneck] = []
    tours: dict[str, Bottleneck] = {}
    for (product, mode), group in groups.items():
        found.append(_slowest(group, horizon, tours.get(product) if MODES[mode].wraps else None))
        if MODES[mode].closes:
            tours[product] = found[-1]
    return found


def _slowest(
    group: Sequence[MachineCycle], horizon: Fraction | None, tour: Bottleneck | None
) -> Bottleneck:
    product, mode = group[0].job.product, group[0].plan.mode
    for status in ("infeasible", "unknown"):
        if stuck := [cycle for cycle in group if cycle.plan.status == status]:
            names = tuple(cycle.job.machine for cycle in stuck)
            return Bottleneck(product, mode, names, stuck[0].plan.status)
    rhythm = max(cycle.per_series for cycle in group)
    slowest = tuple(cycle.job.machine for cycle in group if cycle.per_series == rhythm)
    before = tour.machines if tour and tour.rhythm and tour.rhythm > rhythm else ()
    return Bottleneck(
        product,
        mode,
        slowest,
        "optimal" if all(cycle.plan.status == "optimal" for cycle in group) else "feasible",
        rhythm,
        min(c.series_within(horizon) for c in group) if horizon and group[0].repeats else None,
        before[0] if before and set(before).isdisjoint(slowest) else None,
    )
