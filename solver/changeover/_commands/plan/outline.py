"""What `plan` says: the decision for each product, the capacity, and the run sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from textwrap import shorten

from changeover._commands.plan import advice
from changeover._commands.plan.machine_cycle import Bottleneck, MachineCycle
from changeover._commands.plan.result import PlantPlan
from changeover._core.modes import PATH
from changeover._core.text import count, order, timed
from changeover._present import blocks, run_sheet
from changeover._present.outline import (
    Block,
    Cell,
    Chart,
    Lines,
    Listing,
    Report,
    Section,
    Sheet,
    Table,
    Time,
)
from changeover._present.run_sheet import Entry, Run
from changeover._present.steps import Breakdown, Step, long_from, steps
from changeover._present.summary import CHECKS, STATUSES, reasons

_MOST_CHARTS = 12  # beyond this, only each product's bottlenecks are drawn
_RULES_PRINTED = 6  # for each product and machine, so that the figures stay near their heading
_FIGURES = (
    "Series",
    "Processing",
    "Changeover",
    "Cycle",
    "Per series",
    "In horizon",
    "Longest wait",
)


def describe(plan: PlantPlan) -> Report:
    """The report on a plant. In the terminal the advice comes last, under each product's tables."""
    products = advice.products(plan)
    machines = shorten(", ".join(dict.fromkeys(job.machine for job in plan._plant.jobs)), 120)
    limits = [advice.LIMITS] if len({job.machine for job in plan._plant.jobs}) > 1 else []
    return Report(
        title="Production plan",
        subtitle=f"{Path(plan._plant.paths[0]).name} ({machines}), {advice.scope(plan)}",
        lead=[*advice.lead(products), *_reasons(plan), *limits],
        cautions=advice.cautions(plan),
        headlines=advice.headlines(products),
        brief=[
            f"Production plan for {advice.scope(plan)}",
            *(block for product in products for block in _in_brief(product)),
            Lines(advice.KEY),
            Lines(_reasons(plan)),
            *(Lines(product.advice()) for product in products),
            Lines([*advice.overall(products), *advice.cautions(plan), _proof_in_brief(plan)]),
            Lines([*advice.sharing(products), *limits]),
        ],
        sections=lambda: [
            Section("Machine load", _charts(products)),
            Section("Capacity", _capacity(plan, products)),
            Section("Where the time goes", list(_breakdowns(products))),
            Section("Rules", [block for each in products for block in _rules(each, 200)]),
            Section(
                "The order for the shop floor", [*_run_sheets(products), *_further_sheets(plan)]
            ),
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
    """For the terminal: one product's rules, tables and orders."""
    unit = product.plant.unit
    yield f"== {product.name}, {product.plant.series_sizes[product.name]:,} in a series"
    yield from _rules(product, _RULES_PRINTED)
    if all(cycle.plan.status == "optimal" for cycle in product.cycles):
        yield _cycles([product]).without("Product", "Status")
    else:
        yield _cycles([product]).without("Product")
    if len(product.machines) > 1:
        yield _paces(list(product.paces.values()), unit).without("Product")
    orders = []
    for cycle in product.chosen:
        made = count(len(cycle.job.batches), "part")
        if cycle.plan.status != "optimal":
            made += ", not proved"
        title = f"The {cycle.plan.mode} on {cycle.job.machine} ({made}), with each series' time:"
        times = (f"{timed(float(time), unit)}:" for time in cycle.series_times)
        orders.append(blocks.series_list(title, cycle.plan, times))
    yield Listing(orders)


def _proof_in_brief(plan: PlantPlan) -> str:
    proved = all(cycle.plan.status == "optimal" for cycle in plan._cycles)
    return "Every plan is proved optimal." if proved else ""


def _time(time: Fraction | None, unit: str | None) -> Time | None:
    return None if time is None else Time(float(time), unit)


def _capacity(plan: PlantPlan, products: list[advice.Product]) -> list[Block]:
    """Where each product has one machine, the bottlenecks would repeat its figures on a page."""
    paces = _paces(plan._bottlenecks, plan.unit)
    if all(len(product.machines) == 1 for product in products):
        paces = replace(paces, page_rows=0)
    return [paces, _cycles(products)]


def _paces(paces: Sequence[Bottleneck], unit: str | None) -> Table:
    rows = []
    for pace in paces:
        figures = (_time(pace.rhythm, unit), pace.series_in_horizon)
        rows.append(
            (pace.product, pace.mode, ", ".join(pace.machines), *figures, STATUSES[pace.status])
        )
    header = ("Product", "Mode", "Bottleneck", "Rhythm", "In horizon", "Status")
    note = "The rhythm is the longest time per series among a product's machines."
    return Table("Bottlenecks", header, rows, note)


def _cycles(products: list[advice.Product]) -> Table:
    """A row for each product, machine and mode."""
    unit, horizon = products[0].plant.unit, products[0].plant.horizon

    def figures(c: MachineCycle) -> list[Cell]:
        if not c.steps:
            return [None] * len(_FIGURES)
        return [
            c.plan.n_series,
            *(_time(time, unit) for time in (c.processing, c.changeover, c.time, c.per_series)),
            c.series_within(horizon) if horizon and c.repeats else None,
            _time(c.longest_wait.time if c.repeats else None, unit),
        ]

    rows = [
        (c.job.product, c.job.machine, c.plan.mode, *figures(c), advice.cycle_status(c))
        for product in products
        for c in product.cycles
    ]
    header = ("Product", "Machine", "Mode", *_FIGURES, "Status")
    notes = [*advice.KEY, PATH.caveat] if "path" in products[0].paces else advice.KEY
    return Table("Machine cycles", header, rows, " ".join(notes))


def _charts(products: list[advice.Product]) -> list[Chart]:
    every = sum(len(product.machines) for product in products) <= _MOST_CHARTS
    return [
        _load(product, machine)
        for product in products
        for machine in dict.fromkeys(product.busiest + (product.machines if every else []))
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


def _breakdowns(products: list[advice.Product]) -> Iterator[Block]:
    for cycle in (cycle for product in products for cycle in product.chosen):
        breakdown = Breakdown(cycle.result.problem, steps(cycle.result, cycle.plan), today=())
        yield from breakdown.blocks(f"Changeovers per series, {cycle.job.place}")


def _run_sheets(products: list[advice.Product]) -> list[Block]:
    chosen = [cycle for product in products for cycle in product.chosen]

    def runs() -> Iterator[Run]:
        return (run for cycle in chosen for run in _runs(cycle))

    n_series = sum(cycle.plan.n_series for cycle in chosen)
    return (
        [*run_sheet.pages(runs(), n_series), run_sheet.sheet("Run sheet", runs)] if chosen else []
    )


def _runs(cycle: MachineCycle) -> Iterator[Run]:
    """A run for each series. The machine starts set up, and ends set up for its next round."""
    job, plan = cycle.job, cycle.plan
    laid_out = steps(cycle.result, plan)
    long = long_from(step for series in laid_out for step in series)
    way_back, laid_out[0][0] = laid_out[0][0], Step(None, plan.series[0][0], 0.0)
    ends = (float(step.end) for step in cycle.steps if step.origin is None)
    now = 0.0
    for at, series in enumerate(laid_out, 1):
        entries = []
        for step in series:
            entries.append(Entry(step, job.batches[step.part].pieces, now, now := next(ends)))
        if at == plan.n_series and cycle.steps[-1].origin is not None:
            entries.append(Entry(way_back, None, now, float(cycle.time), makes_batch=False))
        title = f"Run sheet of {job.place}: the {plan.mode}"
        if plan.n_series > 1:
            title += f", series {at} of {plan.n_series}"
        if plan.status != "optimal":
            title += " (not proved)"
        keys: dict[str, Cell] = {"Product": job.product, "Machine": job.machine, "Series": at}
        yield Run(title, cycle.result.problem, entries, long, keys)


def _further_sheets(plan: PlantPlan) -> list[Block]:
    """What only the workbook has: every batch, every mode's orders, and the timetable."""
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
        Table(
            "Batches", ("Product", "Machine", "Part", "Pieces", "Processing"), batches, page_rows=0
        ),
        Table(
            "Orders",
            ("Product", "Machine", "Mode", "Status", "Series", "Time", "Order"),
            orders,
            page_rows=0,
        ),
        Sheet(lambda: Table("Timetable", timetable, list(plan._timetable_rows()))),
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
    return [
        *shown,
        *blocks.proof_words(
            (cycle.plan.check for cycle in plan._cycles), plan._cycles[0].result._method
        ),
    ]
