"""The blocks that the reports of several subjects share."""

from collections.abc import Iterable, Iterator

from changeover._core.result import Plan, Result
from changeover._present.outline import Cell, Order, Sheet
from changeover._present.summary import STATUSES, chains, series_costs, steps, timed

_SERIES_SHOWN = 40
_CHECKED = {
    "dp": "“MILP and DP agree”: the paper's dynamic programme (DP), which shares no code with the "
    "integer models (MILP), found the same answer.",
    "windows": "“The DP improves no stretch”: the plan is valid, its cost adds up, and the paper's "
    "dynamic programme (DP) cannot improve any run of consecutive parts. That is evidence, not a "
    "second proof.",
    "none": "“Not checked”: no second method confirmed the answer.",
}


def proof_words(checks: Iterable[str]) -> list[str]:
    """What the statuses mean, and those checks that occur."""
    made = set(checks)
    return [
        "“Optimal” means proved: the plan meets a lower bound that holds for every order. "
        "All costs were recomputed from the input.",
        *(words for check, words in _CHECKED.items() if check in made),
    ]


def shop_order(title: str, result: Result, plan: Plan) -> Order:
    unit = result.problem.unit
    series = [
        (f"Series {at}: {timed(cost, unit)}", chain)
        for at, cost, chain in zip(
            range(1, _SERIES_SHOWN + 1),
            series_costs(result, plan),
            chains(result, plan),
            strict=False,
        )
    ]
    notes = ["Arrows give changeover times."] if len(series[0][1]) > 1 else []
    if len(result.parts) > 1 and plan.mode == "tour":
        notes.append("The last changeover sets the machine up for the next series.")
    if len(result.parts) > 1 and plan.n_series > 1:
        notes.append("The part that ends a series is made again to start the next.")
    if "set_for" in result.constraints and plan.mode in ("path", "campaign"):
        notes.append(f"The machine is set up for {result.constraints['set_for']} at the start.")
    if plan.n_series > _SERIES_SHOWN:
        notes.append(f"The .xlsx report has all {plan.n_series:,} series.")
    return Order(
        title + ("" if plan.status == "optimal" else " (not proved)"), series, " ".join(notes)
    )


def order_table(result: Result) -> Sheet:
    """Every changeover of every mode."""

    def rows() -> Iterator[list[Cell]]:
        for mode, plan in result.plans.items():
            for series, changes in enumerate(steps(result, plan), 1):
                for step, change in enumerate(changes, 1):
                    yield [mode, STATUSES[plan.status], series, step, *change]

    return Sheet("Orders", ("Mode", "Status", "Series", "Step", "From", "To", "Changeover"), rows)
