"""Charts. Each function draws on `ax`, or on a new pyplot figure, and returns the axes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from changeover._core.errors import InputError, did_you_mean
from changeover._core.options.arguments import checked

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes

    from changeover._commands.plan.result import PlantPlan
    from changeover._commands.schedule.result import Schedule
    from changeover._commands.tables.result import Tables
    from changeover._core.result import Plan, Result
    from changeover._present.outline import Chart

__all__ = [
    "changeover_heatmap",
    "cycle_diagram",
    "machine_load",
    "mode_bars",
    "per_series_curve",
    "period_load",
    "series_heatmap",
]


@checked
def machine_load(
    plan: PlantPlan,
    *,
    product: str | None = None,
    machine: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The paper's Figure 1: one machine's batches and changeovers in each mode, on one time axis.

    By default, the first product on the machine that is its bottleneck in the tour.
    """
    from changeover._commands.plan.advice import products
    from changeover._commands.plan.load_chart import load_chart
    from changeover._commands.plan.result import PlantPlan

    _require(plan, PlantPlan, "plan")
    known = {each.name: each for each in products(plan)}
    if product is None:
        making = (name for name, each in known.items() if machine in each.machines)
        product = next(making, next(iter(known)))
    chosen = known[_one_of("product", product, list(known))]
    machine = _one_of("machine", chosen.busiest[0] if machine is None else machine, chosen.machines)
    return _drawn(load_chart(chosen, machine), ax)


@checked
def period_load(schedule: Schedule, *, ax: Axes | None = None) -> Axes:
    """Each period's processing and changeover time, against its capacity if that was given."""
    from changeover._commands.schedule.chart import load_chart
    from changeover._commands.schedule.result import Schedule

    _require(schedule, Schedule, "schedule")
    return _drawn(load_chart(schedule), ax)


@checked
def cycle_diagram(
    result: Result | Plan | Tables, *, mode: str | None = None, ax: Axes | None = None
) -> Axes:
    """The paper's Figure 2: the parts in order, with each changeover's time.

    By default, the plan that a report recommends.
    """
    from changeover._present.charts.diagram import diagram

    result = _as_result(result)
    if (plan := _plan(result, mode)) is None:
        raise InputError(f"The result has no {mode or 'plan'} to draw.")
    return _drawn(diagram(result, plan), ax)


@checked
def changeover_heatmap(
    result: Result | Plan | Tables, *, mode: str | None = None, ax: Axes | None = None
) -> Axes:
    """P, with the changeovers of one mode's plan marked; by default, the recommended one's."""
    from changeover._present.charts.heat import changeover_map

    result = _as_result(result)
    return _drawn(changeover_map(result, _plan(result, mode)), ax)


@checked
def mode_bars(result: Result | Plan | Tables, *, ax: Axes | None = None) -> Axes:
    """The changeover per series of each mode, and of the tour's rotations."""
    from changeover._present.charts import bars

    return _drawn(bars.mode_bars(_as_result(result)), ax)


@checked
def series_heatmap(tables: Tables, *, ax: Axes | None = None) -> Axes:
    """Z, with the series of the best cycle marked."""
    from changeover._commands.tables.outline import z_chart
    from changeover._commands.tables.result import Tables

    _require(tables, Tables, "tables")
    return _drawn(z_chart(tables, _as_result(tables)), ax)


@checked
def per_series_curve(tables: Tables, *, ax: Axes | None = None) -> Axes:
    """The least changeover per series, S_lm / l, against the number of series l."""
    from changeover._commands.tables.result import Tables
    from changeover._present.charts.bars import length_curve

    _require(tables, Tables, "tables")
    return _drawn(length_curve(tables.to_dict()["cycles"], _as_result(tables)), ax)


def _require(given: object, kind: type, maker: str) -> None:
    if not isinstance(given, kind):
        raise InputError(
            f"This chart needs what changeover.{maker} returns, "
            f"not a value of type {type(given).__name__}."
        )


def _one_of(what: str, name: str, known: Sequence[str]) -> str:
    if name not in known:
        hint = did_you_mean(str(name), known)
        raise InputError(f"{what}: {name!r} is not one of {', '.join(known)}.{hint}")
    return name


def _as_result(given: Result | Plan | Tables) -> Result:
    from changeover._core.result import Plan, Result, result_of

    if isinstance(given, Plan):
        return result_of(given)
    if isinstance(given, Result):
        return given
    from changeover._commands.tables.result import Tables, implied_result

    _require(given, Tables, "solve or changeover.tables")
    return implied_result(given)


def _plan(result: Result, mode: str | None) -> Plan | None:
    from changeover._present.summary import recommended

    if mode is None:
        return recommended(result)
    plan = result.plans[_one_of("mode", mode, list(result.plans))]
    return plan if plan.series else None


def _drawn(chart: Chart, ax: Axes | None) -> Axes:
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=chart.size, layout="constrained")
    elif not isinstance(ax, Axes):
        raise InputError(f"ax must be one Axes, not a value of type {type(ax).__name__}.")
    chart.draw(ax)
    return ax
