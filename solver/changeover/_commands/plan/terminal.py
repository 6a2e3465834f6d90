"""A production plan as lines for the terminal: for each product the advice, figures and orders."""

from fractions import Fraction

from changeover._commands.plan import words
from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._commands.plan.result import PlantPlan
from changeover._commands.solve.terminal import series_lines
from changeover._core.text import count, number
from changeover._present.summary import STATUSES
from changeover._shell import console

_SERIES_SHOWN = 12
_FIGURES = (
    "Machine", "Mode", "Series", "Processing", "Changeover", "Cycle", "Per series", "In horizon",
    "Wait", "Status",
)  # fmt: skip


def plan_lines(plan: PlantPlan) -> list[str]:
    """Everything that `plan` prints."""
    lines = [f"Production plan for {words.scope(plan)}", *words.cautions(plan)]
    horizon = plan._plant.horizon
    for product in words.products(plan):
        size = product.plant.series_sizes[product.name]
        lines += ["", f"== {product.name}, {size:,} in a series", "", *product.advice(), ""]
        rows = [_figures(cycle, horizon) for cycle in product.cycles]
        lines += console.table(_FIGURES, rows, "<<>>>>>>><")
        lines += ["", *_paces(product)]
        for cycle in product.cycles:
            if product.best and cycle.plan.mode == product.best.mode:
                lines += ["", *_order(cycle)]
    return [
        *lines,
        "",
        *words.KEY,
        *words.LIMITS.replace(". ", ".\n").splitlines(),
    ]


def _figures(cycle: MachineCycle, horizon: Fraction | None) -> list[str]:
    figures = ["-"] * 7
    if cycle.steps:
        times = (cycle.processing, cycle.changeover, cycle.time, cycle.per_series)
        figures = [
            str(cycle.plan.n_series),
            *(number(float(time)) for time in times),
            str(cycle.series_within(horizon)) if horizon and cycle.repeats else "-",
            number(float(cycle.longest_wait[0])) if cycle.repeats else "-",
        ]
    return [cycle.job.machine, cycle.plan.mode, *figures, words.cycle_status(cycle)]


def _paces(product: words.Product) -> list[str]:
    rows = [
        (
            mode,
            ", ".join(pace.machines),
            number(float(pace.rhythm) if pace.rhythm else None),
            number(pace.series_in_horizon),
            STATUSES[pace.status],
        )
        for mode, pace in product.paces.items()
    ]
    return console.table(("Mode", "Bottleneck", "Rhythm", "In horizon", "Status"), rows, "<<>><")


def _order(cycle: MachineCycle) -> list[str]:
    plan, times = cycle.plan, [number(float(time)) for time in cycle.series_times]
    made = count(len(cycle.job.batches), "part")
    proof = "" if plan.status == "optimal" else ", not proved"
    lines = [f"The {plan.mode} on {cycle.job.machine} ({made}{proof}), with each series' time:"]
    return lines + series_lines(plan, times, _SERIES_SHOWN)
