"""What `solve` says."""

from collections.abc import Iterator
from functools import partial

from changeover._commands.solve import advice
from changeover._core.causes import what_changes
from changeover._core.modes import MODES
from changeover._core.result import Plan, Result
from changeover._core.text import number
from changeover._present import blocks
from changeover._present.outline import Block, Cell, Chart, Lines, Report, Section, Sheet, Table
from changeover._present.summary import (
    CHECKS,
    STATUSES,
    reasons,
    recommended,
    saving_words,
    scope_words,
    series_costs,
    status_words,
    steps,
)

_MOST_COMPARED = 30  # parts; beyond, only the workbook lists the orders of the other modes
_LISTED = 12


def describe(result: Result) -> Report:
    scope = partial(scope_words, result.problem, result.parts, result.constraints)
    faults = result.current.faults if result.current else ()
    return Report(
        title="Changeover plan",
        subtitle=scope(named=True),
        lead=advice.lead(result),
        cautions=advice.cautions(result),
        headlines=advice.headlines(result),
        brief=[
            f"Changeover time for {scope()}",
            Lines(advice.today(result)),
            *blocks.listed("The faults of today's order:", faults, _LISTED, ", listed by --json"),
            *blocks.rules(result, _LISTED),
            _modes(result).without("In all", "Bound"),
            Lines([*saving_words(result), *reasons(result), *_unexpected(result)]),
            *(_orders(result, plan) for plan in result.plans.values() if plan.series),
        ],
        sections=lambda: [
            Section("Rules", blocks.rules(result)),
            Section("Charts", charts(result)),
            *shop_floor(result),
            proof(result),
        ],
        chart=lambda: _main_chart(result),
    )


def _unexpected(result: Result) -> list[str]:
    """The terminal names the best way to repeat where that is not the cycle."""
    best, cycle = recommended(result), result.cycle
    if best and cycle and best is result.tour and cycle.per_series != best.per_series:
        proved = best.status == "optimal" and cycle.status in ("optimal", "infeasible")
        return [f"The tour is the best way to repeat{' that was found' * (not proved)}."]
    return []


def _orders(result: Result, plan: Plan, page: bool = False) -> Table:
    shown, doubt = blocks.first_series(plan), page and plan.status != "optimal"
    title = f"{plan.mode.capitalize()}: {MODES[plan.mode].meaning}" + " (not proved)" * doubt
    if (first := steps(result, shown)[0]) and first[0][0] != plan.series[0][0]:
        title += f", after a set-up of {number(first[0][2])} from {first[0][0]} (included)"
    return blocks.series_list(title, plan, series_costs(result, shown))


def _main_chart(result: Result) -> Chart:
    from changeover._present.charts.bars import mode_bars
    from changeover._present.charts.diagram import diagram

    return diagram(result, best) if (best := recommended(result)) else mode_bars(result)


def charts(result: Result) -> list[Block]:
    """An order too long for a ring is left to the run sheet."""
    from changeover._present.charts.bars import mode_bars
    from changeover._present.charts.diagram import diagram, is_ring
    from changeover._present.charts.heat import changeover_map

    best = recommended(result)
    drawn: list[Block] = (
        [mode_bars(result)]
        if best and (result.plans.keys() - {best.mode} or result.current)
        else []
    )
    drawn += [diagram(result, best)] if best and is_ring(result, best) else []
    return drawn + [changeover_map(result, best)] * (len(result.parts) > 1)


def shop_floor(result: Result, chosen: Plan | None = None) -> list[Section]:
    """The run sheet of one plan, by default the recommended one."""
    if (best := chosen or recommended(result)) is None:
        return []
    causes = result.problem._causes
    numbers = {part: at for at, part in enumerate(result.parts, 1)}

    def sheet(title: str, plan: Plan) -> Sheet:
        rows = partial(blocks.run_rows, result, plan, numbers)
        return Sheet(title, list(next(rows())), lambda: ([*row.values()] for row in rows()))

    def changeovers() -> Iterator[list[Cell]]:
        for mode, plan in result.plans.items():
            for series, changes in enumerate(steps(result, plan), 1):
                for step, change in enumerate(changes, 1):
                    words = [what_changes(causes, *change[:2])] if causes else []
                    yield [mode, STATUSES[plan.status], series, step, *change, *words]

    title = f"Run sheet of the {'better ' * bool(chosen)}{best.mode}"
    title += f": {result.problem._origin}" * bool(result.problem._origin)
    header: tuple[str, ...] = ("Mode", "Status", "Series", "Step", "From", "To", "Changeover")
    header += ("What changes",) * bool(causes)
    rivals = [plan for plan in result.plans.values() if plan.series and plan.mode != best.mode]
    sheets: list[Block] = [
        blocks.run_sheet(title, result, best, blocks.run_rows(result, best, numbers)),
        sheet("Run sheet", best),
        *(sheet(f"Run sheet, {plan.mode}", plan) for plan in rivals if MODES[plan.mode].repeats),
        Sheet("Orders", header, changeovers),
    ]
    others: list[Block] = [_orders(result, plan, page=True) for plan in rivals]
    if others and len(result.parts) > _MOST_COMPARED:
        others = ["The sheet Orders of the .xlsx report lists the orders of every mode."]
    return [
        Section("Where the time goes", blocks.time_by_cause("Time by attribute", result, best)),
        Section("The order for the shop floor", sheets),
        Section("The other orders, for comparison", others),
    ]


def _modes(result: Result) -> Table:
    plans, best = list(result.plans.values()), recommended(result)
    header = ("Mode", "Per series", "Series", "In all", "Bound", "Status", "Check")
    rows = [
        (p.mode, p.per_series, p.n_series or None, p.changeover, p.bound, *checks)
        for p in plans
        for checks in [(status_words(p), CHECKS[p.check])]
    ]
    return Table("Modes", header, rows, marked=frozenset([plans.index(best)] if best else []))


def proof(result: Result) -> Section:
    words = blocks.proof_words(plan.check for plan in result.plans.values())
    return Section("What was proved and checked", [_modes(result), *words])
