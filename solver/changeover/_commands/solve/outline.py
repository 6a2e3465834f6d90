"""What `solve` says: the decision first, then the run sheet, and last the proof.

The charts are imported where they are drawn, so that the terminal never loads matplotlib.
"""

from collections.abc import Iterator
from functools import partial

from changeover._commands.solve import advice
from changeover._core.modes import MODES, PATH
from changeover._core.result import Plan, Result
from changeover._core.text import number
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
)
from changeover._present.run_sheet import Entry, Run
from changeover._present.steps import (
    Breakdown,
    changeovers,
    long_from,
    steps,
    todays_steps,
    total_time,
)
from changeover._present.summary import CHECKS, STATUSES, recommended, scope_words, status_words

_MOST_COMPARED = 30  # parts; beyond, only the workbook lists the orders of the other modes
_LISTED = 12  # rules or faults in the terminal: half a screen


def describe(result: Result) -> Report:
    """The report on one machine."""
    scope = partial(scope_words, result.problem, result.parts, result.constraints)
    return Report(
        title="Changeover plan",
        subtitle=scope(named=True),
        lead=advice.lead(result),
        cautions=advice.cautions(result),
        headlines=advice.headlines(result),
        brief=[f"Changeover time for {scope()}", *_in_brief(result)],
        sections=lambda: _sections(result),
        chart=lambda: _main_chart(result),
    )


def _in_brief(result: Result) -> Iterator[Block]:
    """The terminal's blocks. Lists that can be long come before the answer, or are a `Listing`."""
    today, best = result.current, recommended(result)
    if today:
        title = "The faults of today's order:"
        yield from blocks.listed(title, today.faults, _LISTED, ", listed by --json")
    yield from blocks.rules(result, _LISTED)

    rows: list[list[Cell]] = [
        [plan.mode, plan.per_series, plan.n_series or None, status_words(plan)]
        for plan in result.plans.values()
    ]
    if today:
        rows.insert(
            0, ["today", today.per_series, len(today.series), "not valid" if today.faults else ""]
        )
    yield Table("", ("Mode", "Per series", "Series", "Status"), rows)

    yield Lines(advice.in_brief(result))
    if best and best.saving:
        yield _breakdown(result, best).sentence()
    checks = {mode: plan.check for mode, plan in result.plans.items()}
    yield blocks.how_solved(result._method, checks)
    plans = [plan for plan in result.plans.values() if plan.series]
    yield Listing(
        [_orders(result, plan) for plan in plans],
        in_full=lambda: [_orders(result, plan, most=None) for plan in plans],
    )


def _sections(result: Result) -> list[Section]:
    best = recommended(result)
    return [
        *_where_the_time_goes(result, best),
        Section("The plan at a glance", _ring(result, best)),
        Section("Rules", blocks.rules(result)),
        *_run_sheets(result, best),
        proof(result),
        _other_orders(result, best),
        Section("All changeover times", _heat_map(result, best)),
    ]


def charts(result: Result) -> list[Block]:
    """The charts of a result, for another command's report."""
    best = recommended(result)
    return [*_ring(result, best), *_heat_map(result, best)]


def shop_floor(result: Result, chosen: Plan | None = None) -> list[Section]:
    """For another command's report: the run sheet of a plan, by default the recommended one."""
    plan = chosen or recommended(result)
    return [
        *_where_the_time_goes(result, plan),
        *_run_sheets(result, plan, "better " if chosen else ""),
        _other_orders(result, plan),
    ]


def proof(result: Result) -> Section:
    """Every mode's cost, bound and check, and what those words mean."""
    plans, best = list(result.plans.values()), recommended(result)
    header = ("Mode", "Per series", "Series", "In all", "Bound", "Status", "Check")
    rows = [
        (
            p.mode,
            p.per_series,
            p.n_series or None,
            p.changeover,
            p.bound,
            STATUSES[p.status],
            CHECKS[p.check],
        )
        for p in plans
    ]
    note = " ".join(MODES[plan.mode].explained for plan in plans)
    if result.path and best is not result.path:
        note += f" {PATH.caveat}"
    table = Table(
        "Modes", header, rows, note, marked=frozenset([plans.index(best)] if best else [])
    )
    words = blocks.proof_words((plan.check for plan in plans), result._method)
    return Section("What was proved and checked", [table, *words])


def _breakdown(result: Result, plan: Plan) -> Breakdown:
    today = [] if plan.saving is None else todays_steps(result)
    return Breakdown(result.problem, steps(result, plan), today)


def _where_the_time_goes(result: Result, plan: Plan | None) -> list[Section]:
    if plan is None:
        return []
    breakdown = _breakdown(result, plan)
    return [Section(breakdown.title, breakdown.blocks("Changeovers per series"))]


def _run_sheets(result: Result, plan: Plan | None, adjective: str = "") -> list[Section]:
    """The plan's run sheet. A workbook also gets that of the other way to repeat."""
    if plan is None:
        return []
    runs = partial(_runs, result, plan, adjective)
    sheets = [*run_sheet.pages(runs(), plan.n_series), run_sheet.sheet("Run sheet", runs)]
    for rival in _rivals(result, plan):
        if MODES[rival.mode].repeats:
            sheets.append(
                run_sheet.sheet(f"Run sheet, {rival.mode}", partial(_runs, result, rival))
            )
    sheets.append(Sheet(lambda: _every_changeover(result)))
    return [Section("The order for the shop floor", sheets)]


def _runs(result: Result, plan: Plan, adjective: str = "") -> Iterator[Run]:
    """A run for each series. A tour starts set up, and ends by setting up for its next round."""
    mode, laid_out = MODES[plan.mode], steps(result, plan)
    long = long_from(step for series in laid_out for step in series)
    for at, series in enumerate(laid_out, 1):
        entries, first = [Entry(step) for step in series], series[0]
        if mode.closes and first.previous is not None:
            entries[0] = Entry(first._replace(previous=None, time=0.0))
            entries.append(Entry(first, makes_batch=False))

        title = f"Run sheet of the {adjective}{plan.mode}"
        if plan.n_series > 1:
            title += f", series {at:,} of {plan.n_series:,}"
        if plan.status != "optimal":
            title += " (not proved)"
        if result.problem._origin:
            title += f": {result.problem._origin}"

        note = ""
        if mode.has_ends and at == 1 and "set_for" in result.constraints:
            note = f"The machine is set up for {result.constraints['set_for']} at the start."
        elif first.is_joint:
            note = "The first part also ended the series before, and is made again."
        yield Run(title, result.problem, entries, long, {"Series": at}, note)


def _every_changeover(result: Result) -> Table:
    problem = result.problem
    header = ["Mode", "Status", "Series", "Step", "From", "To", "Changeover"]
    if problem._causes:
        header.append("What changes")
    rows = []
    for mode, plan in result.plans.items():
        for at, series in enumerate(changeovers(result, plan), 1):
            for place, step in enumerate(series, 1):
                words = [run_sheet.what_changes(problem, step)] if problem._causes else []
                rows.append([mode, STATUSES[plan.status], at, place, *step, *words])
    return Table("Orders", header, rows)


def _rivals(result: Result, chosen: Plan | None) -> list[Plan]:
    """The plans of the other modes."""
    plans = result.plans.values()
    return [plan for plan in plans if chosen and plan.series and plan.mode != chosen.mode]


def _other_orders(result: Result, chosen: Plan | None) -> Section:
    orders: list[Block] = []
    if len(result.parts) <= _MOST_COMPARED:
        orders += (_orders(result, plan, doubts=True) for plan in _rivals(result, chosen))
    elif rivals := _rivals(result, chosen):
        words = "The sheet Orders of the .xlsx report lists the orders of every mode."
        if any(plan is result.cycle for plan in rivals):
            words += " For a report on the cycle, solve with --mode cycle."
        orders.append(words)
    return Section("The other orders, for comparison", orders)


def _orders(
    result: Result, plan: Plan, *, doubts: bool = False, most: int | None = blocks.SERIES_LISTED
) -> Table:
    """A plan's first series, with their times. With `doubts`, the title tells if not proved."""
    laid_out = steps(result, plan, most)
    title = f"{plan.mode.capitalize()}: {MODES[plan.mode].meaning}"
    if doubts and plan.status != "optimal":
        title += " (not proved)"
    first = laid_out[0][0]
    if MODES[plan.mode].has_ends and first.previous is not None:
        title += f", after a set-up of {number(first.time)} from {first.previous} (included)"
    if any(series[0].is_joint and series[0].time for series in laid_out):
        title += " (joints included)"
    return blocks.series_list(title, plan, map(total_time, laid_out))


def _main_chart(result: Result) -> Chart:
    from changeover._present.charts.bars import mode_bars
    from changeover._present.charts.diagram import diagram

    return diagram(result, best) if (best := recommended(result)) else mode_bars(result)


def _ring(result: Result, plan: Plan | None) -> list[Block]:
    """An order too long for a ring is left to the run sheet."""
    from changeover._present.charts.diagram import diagram, is_ring

    return [diagram(result, plan)] if plan and is_ring(result, plan) else []


def _heat_map(result: Result, plan: Plan | None) -> list[Block]:
    from changeover._present.charts.heat import changeover_map

    return [changeover_map(result, plan, by_step=True)] if len(result.parts) > 1 else []
