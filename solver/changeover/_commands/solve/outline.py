"""The report of `solve`."""

from changeover._core.options import flag
from changeover._core.result import Plan, Result
from changeover._present.charts.bars import mode_bars
from changeover._present.charts.diagram import diagram, is_ring
from changeover._present.charts.heat import changeover_map
from changeover._present.common import order_table, proof_words, shop_order
from changeover._present.outline import Block, Chart, Headline, Report, Section, Share, Table
from changeover._present.summary import (
    CHECKS,
    MEANINGS,
    recommended,
    saving_words,
    savings,
    scope_words,
    status_words,
    timed,
)

_MOST_COMPARED = 30  # parts; beyond, only the workbook lists the orders of the other modes


def describe(result: Result) -> Report:
    best = recommended(result)
    facts = [scope_words(result.problem, result.parts)]
    facts += [f"{flag(name)} {value}" for name, value in result.constraints.items()]
    return Report(
        title="Changeover plan",
        subtitle=", ".join(facts),
        lead=lead(result),
        cautions=cautions(result),
        headlines=headlines(result),
        sections=[
            Section("Charts", charts(result)),
            shop_floor(result),
            Section("What was proved and checked", proof(result)),
        ],
        main_chart=diagram(result, best) if best else mode_bars(result),
    )


def lead(result: Result) -> list[str]:
    if (best := recommended(result)) is None:
        if all(plan.status == "infeasible" for plan in result.plans.values()):
            rules = "forbidden changeovers" + " and the conditions above" * bool(result.constraints)
            return [f"There is no plan: the {rules} rule out every order."]
        return ["No plan was found in the time given."]
    what = f"{best.mode} of {best.n_series:,} series" if best.n_series > 1 else best.mode
    proved = "proved the least" if best.status == "optimal" else "not proved the least"
    time = timed(best.per_series, result.problem.unit)
    words = [f"Run the {what}: its changeover is {time} per series, {proved} of any {best.mode}"]
    words[0] += " that meets the conditions above." if result.constraints else "."
    if best.mode == "campaign":
        words.append(f"The whole campaign takes {timed(best.changeover, result.problem.unit)}.")
    return words + [" ".join(saving_words(result))] * bool(savings(result))


def cautions(result: Result) -> list[str]:
    words = [
        f"The {mode} {'is' if plan.series else 'was'} {status_words(plan)}."
        for mode, plan in result.plans.items()
        if plan.status in ("feasible", "unknown")
    ]
    return [" ".join(words)] if words else []


def headlines(result: Result) -> list[Headline]:
    unit, best = result.problem.unit, recommended(result)
    if best is None:
        return []
    figures = [
        _per_series(plan, unit) for plan in (result.campaign, result.cycle) if plan and plan.series
    ]
    figures = figures if best.mode in ("cycle", "campaign") else [_per_series(best, unit), *figures]
    for rival, saving in zip(
        ("Saving over the tour", "Over its rotations"), savings(result) or (), strict=False
    ):
        note = f"{timed(saving.time, unit)} per series"
        figures.append(Headline(rival, Share(saving.share), note))
    return figures


def _per_series(plan: Plan, unit: str | None) -> Headline:
    note = f"{unit or 'changeover'} per series" + (
        "" if plan.status == "optimal" else ", not proved"
    )
    return Headline(plan.mode.capitalize(), plan.per_series, note)


def charts(result: Result) -> list[Chart]:
    """An order too long for a ring is left to the shop floor's section."""
    best = recommended(result)
    drawn = [mode_bars(result)] if best and len(result.plans) > 1 else []
    drawn += [diagram(result, best)] if best and is_ring(result, best) else []
    return drawn + [changeover_map(result, best)] * (len(result.parts) > 1)


def shop_floor(result: Result) -> Section:
    best = recommended(result)
    plans = sorted((p for p in result.plans.values() if p.series), key=lambda p: p is not best)
    blocks: list[Block] = [
        shop_order(
            ("The" if plan is best else "For comparison, the")
            + f" {plan.mode}: {MEANINGS[plan.mode]}",
            result,
            plan,
        )
        for plan in (plans if len(result.parts) <= _MOST_COMPARED else plans[:1])
    ]
    return Section("The order for the shop floor", [*blocks, order_table(result)] if blocks else [])


def proof(result: Result) -> list[Block]:
    plans = list(result.plans.values())
    rows = [
        (
            p.mode,
            p.per_series,
            p.n_series or None,
            p.changeover,
            p.bound,
            status_words(p),
            CHECKS[p.check],
        )
        for p in plans
    ]
    header = ("Mode", "Per series", "Series", "In all", "Bound", "Status", "Check")
    marked = frozenset(at for at, plan in enumerate(plans) if plan is recommended(result))
    return [Table("Modes", header, rows, marked=marked), *proof_words(p.check for p in plans)]
