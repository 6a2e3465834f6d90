"""What `plan` says."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from textwrap import shorten

from changeover._commands.plan import advice
from changeover._commands.plan.bottleneck import Bottleneck
from changeover._commands.plan.lead import headlines, lead
from changeover._commands.plan.machine_cycle import MachineCycle
from changeover._commands.plan.result import PlantPlan
from changeover._core.text import count, order, timed
from changeover._present import blocks
from changeover._present.outline import (
    Block,
    Cell,
    Chart,
    Lines,
    Moment,
    Report,
    Section,
    Sheet,
    Table,
    Time,
)
from changeover._present.summary import CHECKS, STATUSES, reasons

_MOST_CHARTS = 12  # beyond this, only each product's bottlenecks are drawn
_RULES_PRINTED = 6
_FIGURES = (
    "Series",
    "Processing",
    "Changeover",
    "Cycle",
    "Per series",
    "In horizon",
    "Longest wait",
)
_STEP = ("Step", "Series", "No.", "Part", "Changeover", "What changes", "Pieces", "Start", "End")


def describe(plan: PlantPlan) -> Report:
    products = advice.products(plan)
    machines = shorten(", ".join(dict.fromkeys(job.machine for job in plan._plant.jobs)), 120)
    return Report(
        title="Production plan",
        subtitle=f"{Path(plan._plant.paths[0]).name} ({machines}), {advice.scope(plan)}",
        lead=[*lead(products), *_reasons(plan), advice.LIMITS],
        cautions=advice.cautions(plan),
        headlines=headlines(products),
        brief=[
            Lines([f"Production plan for {advice.scope(plan)}", *advice.cautions(plan)]),
            *(block for product in products for block in _in_brief(product)),
            Lines(_reasons(plan)),
            Lines([*advice.KEY, advice.LIMITS]),
        ],
        sections=lambda: [
            Section("Rules", [block for each in products for block in _rules(each, 200)]),
            Section("Machine load", _charts(products)),
            Section("Capacity", [_paces(plan._bottlenecks, plan.unit), _cycles(products)]),
            Section("The order for the shop floor", _shop_floor(plan, products)),
            Section("What was proved and checked", _proof(plan)),
        ],
        chart=lambda: _load(products[0], products[0].busiest[0]),
    )


def _reasons(plan: PlantPlan) -> list[str]:
    return [f"{a} on {b}: {why}" for (a, b), own in plan.results.items() for why in reasons(own)]


def _rules(product: advice.Product, most: int) -> Iterator[Block]:
    for place, result in {cycle.job.place: cycle.result for cycle in product.cycles}.items():
        yield from blocks.rules(result, most, f"The rules for {place}:")


def _in_brief(product: advice.Product) -> Iterator[Block]:
    unit, proved = product.plant.unit, all(c.plan.status == "optimal" for c in product.cycles)
    yield f"== {product.name}, {product.plant.series_sizes[product.name]:,} in a series"
    yield Lines(product.advice())
    yield from _rules(product, _RULES_PRINTED)
    cycles = _cycles([product]).without("Product", *["Status"] * proved)
    yield replace(cycles, note="Each of these is proved optimal." * proved)
    yield _paces(list(product.paces.values()), unit).without("Product")
    for cycle in product.chosen:
        made = count(len(cycle.job.batches), "part")
        made += ", not proved" * (cycle.plan.status != "optimal")
        title = f"The {cycle.plan.mode} on {cycle.job.machine} ({made}), with each series' time:"
        times = (f"{timed(float(time), unit)}:" for time in cycle.series_times)
        yield blocks.series_list(title, cycle.plan, times)


def _time(time: Fraction | None, unit: str | None) -> Time | None:
    return None if time is None else Time(float(time), unit)


def _paces(paces: Sequence[Bottleneck], unit: str | None) -> Table:
    rows = [
        (p.product, p.mode, ", ".join(p.machines), *figures, STATUSES[p.status])
        for p in paces
        for figures in [(_time(p.rhythm, unit), p.series_in_horizon)]
    ]
    header = ("Product", "Mode", "Bottleneck", "Rhythm", "In horizon", "Status")
    note = "The rhythm is the longest time per series among a product's machines."
    return Table("Bottlenecks", header, rows, note)


def _cycles(products: list[advice.Product]) -> Table:
    unit, horizon = products[0].plant.unit, products[0].plant.horizon

    def figures(c: MachineCycle) -> list[Cell]:
        if not c.steps:
            return [None] * len(_FIGURES)
        return [
            c.plan.n_series,
            *(_time(time, unit) for time in (c.processing, c.changeover, c.time, c.per_series)),
            c.series_within(horizon) if horizon and c.repeats else None,
            _time(c.longest_wait[0] if c.repeats else None, unit),
        ]

    rows = [
        (c.job.product, c.job.machine, c.plan.mode, *figures(c), advice.cycle_status(c))
        for product in products
        for c in product.cycles
    ]
    header = ("Product", "Machine", "Mode", *_FIGURES, "Status")
    return Table("Machine cycles", header, rows, " ".join(advice.KEY))


def _charts(products: list[advice.Product]) -> list[Chart]:
    every = sum(len(product.machines) for product in products) <= _MOST_CHARTS
    return [
        _load(product, machine)
        for product in products
        for machine in dict.fromkeys(product.busiest + product.machines * every)
    ]


def _load(product: advice.Product, machine: str) -> Chart:
    from changeover._commands.plan.load_chart import load_chart

    chart = load_chart(product, machine)
    modes = [
        mode for mode, pace in product.paces.items() if pace.rhythm and machine in pace.machines
    ]
    if not modes or len(product.machines) == 1:
        return chart
    where = "every mode" if len(modes) == 3 else f"the {' and the '.join(modes)}"
    return replace(chart, caption=f"{chart.caption} This is the bottleneck in {where}.")


def _run_rows(product: advice.Product, cycle: MachineCycle) -> Iterator[dict[str, Cell]]:
    batches, unit = (step for step in cycle.steps if step.origin is None), product.plant.unit
    for row in blocks.run_rows(cycle.result, cycle.plan, product.numbers):
        step = next(batches, None)  # a tour's last row only sets the machine up again
        yield row | {
            "Pieces": cycle.job.batches[step.part].pieces if step else None,
            "Start": Moment(step.start, unit) if step else None,
            "End": Moment(step.end if step else cycle.time, unit),
        }


def _shop_floor(plan: PlantPlan, products: list[advice.Product]) -> list[Block]:
    chosen = [(product, cycle) for product in products for cycle in product.chosen]

    told = any(cycle.result.problem._causes for _, cycle in chosen)
    header = [name for name in _STEP if told or name != "What changes"]

    def steps() -> Iterator[list[Cell]]:
        for product, cycle in chosen:
            for row in _run_rows(product, cycle):
                yield [product.name, cycle.job.machine, *map(row.get, header)]

    sheets: list[Block] = [Sheet("Run sheet", ("Product", "Machine", *header), steps)]
    for product, c in chosen:
        title = f"Run sheet of {c.job.place}: the {c.plan.mode}"
        sheets.append(blocks.run_sheet(title, c.result, c.plan, _run_rows(product, c)))
        sheets += blocks.time_by_cause(f"Time by attribute, {c.job.place}", c.result, c.plan)
    batches = [
        (job.product, job.machine, part, batch.pieces, float(batch.time))
        for job in plan._plant.jobs
        for part, batch in job.batches.items()
    ]
    orders = [
        (c.job.product, c.job.machine, c.plan.mode, c.plan.status, at, float(time), order(series))
        for c in plan._cycles
        for at, (series, time) in enumerate(zip(c.plan.series, c.series_times, strict=True), 1)
    ]
    timetable = [name.replace("_", " ").capitalize() for name in plan._timetable_columns]
    return [
        *sheets,
        Table(
            "Batches", ("Product", "Machine", "Part", "Pieces", "Processing"), batches, page_rows=0
        ),
        Table(
            "Orders",
            ("Product", "Machine", "Mode", "Status", "Series", "Time", "Order"),
            orders,
            page_rows=0,
        ),
        Sheet("Timetable", timetable, plan._timetable_rows),
    ]


def _proof(plan: PlantPlan) -> list[Block]:
    rows = [
        (c.job.product, c.job.machine, c.plan.mode, advice.cycle_status(c), CHECKS[c.plan.check])
        for c in plan._cycles
    ]
    alike = len({row[3:] for row in rows}) == 1 and rows[0][3] == "optimal"
    table = Table("Proofs", ("Product", "Machine", "Mode", "Status", "Check"), rows)
    shown: list[Block] = [table]
    if alike:
        shown = [f"Every plan is optimal ({rows[0][4]}).", replace(table, page_rows=0)]
    return [*shown, *blocks.proof_words(cycle.plan.check for cycle in plan._cycles)]
