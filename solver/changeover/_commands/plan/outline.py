"""The report of `plan`."""

from dataclasses import replace

from changeover._commands.plan import words
from changeover._commands.plan.lead import headlines, lead
from changeover._commands.plan.load_chart import load_chart
from changeover._commands.plan.result import PlantPlan
from changeover._commands.plan.timetable import COLUMNS
from changeover._core.text import order
from changeover._present.common import proof_words, shop_order
from changeover._present.outline import Block, Cell, Chart, Report, Section, Sheet, Table
from changeover._present.summary import CHECKS, STATUSES, timed

_MOST_CHARTS = 12  # beyond this, only each product's bottlenecks are drawn
_WHOLE = "A series' time includes processing."
_FIGURES = {
    "Series": "n_series",
    "Processing": "processing",
    "Changeover": "changeover",
    "Cycle": "cycle_time",
    "Per series": "per_series_time",
    "In horizon": "series_in_horizon",
    "Longest wait": "longest_wait",
}


def describe(plan: PlantPlan) -> Report:
    products = words.products(plan)
    return Report(
        title="Production plan",
        subtitle=words.scope(plan),
        lead=[*lead(products), words.LIMITS],
        cautions=words.cautions(plan),
        headlines=headlines(products),
        sections=[
            Section("Machine load", _charts(products)),
            Section("Capacity", _capacity(plan)),
            Section("The order for the shop floor", _shop_floor(plan, products)),
            Section("What was proved and checked", _proof(plan)),
        ],
        main_chart=_load(products[0], products[0].busiest[0]),
    )


def _charts(products: list[words.Product]) -> list[Chart]:
    every = sum(len(product.machines) for product in products) <= _MOST_CHARTS
    return [
        _load(product, machine)
        for product in products
        for machine in dict.fromkeys(product.busiest + product.machines * every)
    ]


def _load(product: words.Product, machine: str) -> Chart:
    chart = load_chart(product, machine)
    modes = [
        mode for mode, pace in product.paces.items() if pace.rhythm and machine in pace.machines
    ]
    if not modes or len(product.machines) == 1:
        return chart
    where = "every mode" if len(modes) == 3 else f"the {' and the '.join(modes)}"
    return replace(chart, caption=f"{chart.caption} This is the bottleneck in {where}.")


def _capacity(plan: PlantPlan) -> list[Block]:
    paces: list[list[Cell]] = [
        [
            *(each.product, each.mode, ", ".join(each.machines)),
            *(
                float(each.rhythm) if each.rhythm else None,
                each.series_in_horizon,
                STATUSES[each.status],
            ),
        ]
        for each in plan._bottlenecks
    ]
    cycles = [
        [
            e["product"],
            e["machine"],
            e["mode"],
            *(e[key] for key in _FIGURES.values()),
            STATUSES[e["status"]],
        ]
        for e in plan.to_dict()["plans"]
    ]
    return [
        Table(
            "Bottlenecks",
            ("Product", "Mode", "Bottleneck", "Rhythm", "In horizon", "Status"),
            paces,
            "The rhythm is the longest time per series among a product's machines.",
        ),
        Table(
            "Machine cycles",
            ("Product", "Machine", "Mode", *_FIGURES, "Status"),
            cycles,
            " ".join(words.KEY),
        ),
    ]


def _shop_floor(plan: PlantPlan, products: list[words.Product]) -> list[Block]:
    blocks: list[Block] = []
    for product in products:
        for cycle in product.cycles:
            if product.best and cycle.plan.mode == product.best.mode:
                title = f"{product.name} on {cycle.job.machine}: the {cycle.plan.mode}"
                shown = shop_order(title, cycle.result, cycle.plan)
                series = [
                    (f"Series {at}: {timed(float(time), plan.unit)}", chain)
                    for at, (time, (_, chain)) in enumerate(
                        zip(cycle.series_times, shown.series, strict=False), 1
                    )
                ]
                blocks.append(replace(shown, series=series, note=f"{_WHOLE} {shown.note}"))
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
    timetable = [name.replace("_", " ").capitalize() for name in COLUMNS]
    return [
        *blocks,
        Table("Batches", ("Product", "Machine", "Part", "Pieces", "Processing"), batches),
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
        (c.job.product, c.job.machine, c.plan.mode, words.cycle_status(c), CHECKS[c.plan.check])
        for c in plan._cycles
    ]
    alike = len({row[3:] for row in rows}) == 1 and rows[0][3] == "optimal"
    table = Table("Proofs", ("Product", "Machine", "Mode", "Status", "Check"), rows)
    blocks: list[Block] = [table]
    if alike:
        blocks = [f"Every plan is {rows[0][3]}; {rows[0][4]}.", replace(table, page_rows=0)]
    return [*blocks, *proof_words(cycle.plan.check for cycle in plan._cycles)]
