"""The blocks that the outlines of several commands share."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from changeover._core.causes import what_changes
from changeover._core.modes import JOINT, MODES
from changeover._core.result import Plan, Result
from changeover._present.outline import LONG_NAME, Block, Cell, Lines, Orders, Share, Table, Time
from changeover._present.summary import rule_words, steps

_SERIES_LISTED = 24
_SERIES_ON_PAGE, _STEPS_ON_PAGE = 40, 1000
_CHECKED = {
    "dp": "“MILP and DP agree”: the paper's dynamic programme (DP), which shares no code with the "
    "integer models (MILP), found the same answer.",
    "windows": "“The DP improves no stretch”: the plan is valid, its cost adds up, and the paper's "
    "dynamic programme (DP) cannot improve any run of consecutive parts. That is evidence, not a "
    "second proof.",
    "none": "“Not checked”: no second method confirmed the answer.",
    "certificate": "“Certified”: a certificate proves the answer, and a short, independent program "
    "checks it in exact arithmetic, with no solver.",
}


def proof_words(checks: Iterable[str]) -> list[str]:
    """What the statuses mean, and those checks that occur."""
    made = set(checks)
    return [
        "“Optimal” means proved: the plan meets a lower bound that holds for every order. "
        "All costs were recomputed from the input.",
        *(words for check, words in _CHECKED.items() if check in made),
    ]


def listed(title: str, items: Sequence[str], most: int, rest: str = "") -> list[Block]:
    """The first items under a title, and a count of the others; nothing if there are none."""
    more = [f"... and {len(items) - most:,} more{rest}"] * (len(items) > most)
    return [Lines([*items[:most], *more], title)] if items else []


def rules(
    result: Result, most: int = 200, title: str = "Every series keeps these rules:"
) -> list[Block]:
    return listed(title, rule_words(result), most) + [JOINT] * ("no_joint" in result.constraints)


def series_list(title: str, plan: Plan, times: Iterable[Cell]) -> Table:
    """The first series of a plan, each after its time, in a form that `verify` reads."""
    rows = []
    for series, time in zip(plan.series[:_SERIES_LISTED], times, strict=False):
        closing = [f"({series[0]})"] if MODES[plan.mode].closes and len(series) > 1 else []
        rows.append((time, Orders([(*series, *closing)])))
    more = plan.n_series - len(rows)
    note = f"... and {more:,} more series, listed by --json" * bool(more)
    return Table(title, (), rows, note, page_letters=10_000, in_workbook=False)


def first_series(plan: Plan) -> Plan:
    """What `series_list` shows, so that a long campaign is not costed in full for it."""
    return replace(plan, series=plan.series[:_SERIES_LISTED])


def run_rows(result: Result, plan: Plan, numbers: Mapping[str, int]) -> Iterator[dict[str, Cell]]:
    """By headings, each batch and the changeover that leads to it; last, a tour's change back."""
    unit, causes, step = result.problem.unit, result.problem._causes, itertools.count(1)
    closes = MODES[plan.mode].closes
    for at, (series, changes) in enumerate(zip(plan.series, steps(result, plan), strict=True), 1):
        unchanged = [(None, series[0], None)] * (closes or len(changes) < len(series))
        for a, b, time in (*unchanged, *changes):
            back = closes and a is not None and b == series[0]
            row: dict[str, Cell] = {"Step": next(step), "Series": at, "No.": numbers[b]}
            row["Part"] = f"Set up again for {b}" if back else b
            row["Changeover"] = None if time is None else Time(time, unit)
            if causes:
                row["What changes"] = "" if a is None else what_changes(causes, a, b)
            yield row


def run_sheet(title: str, result: Result, plan: Plan, rows: Iterable[dict[str, Cell]]) -> Table:
    """For a page: as many whole series of the rows as it has room for."""
    most = max(1, min(_SERIES_ON_PAGE, _STEPS_ON_PAGE // len(result.parts)))
    shown = list(itertools.takewhile(lambda row: row["Series"] != most + 1, rows))
    needed = {"Series": plan.n_series > 1, "No.": max(map(len, result.parts)) > LONG_NAME}
    header = [name for name in shown[0] if needed.get(name, True)]
    notes = ["The changeover is the one before the step."]
    notes += ["No. is the part's number in the charts."] * needed["No."]
    if len(result.parts) > 1 and plan.n_series > 1:
        notes.append("The part that ends a series is made again to start the next.")
    if "set_for" in result.constraints and MODES[plan.mode].has_ends:
        notes.append(f"The machine is set up for {result.constraints['set_for']} at the start.")
    if plan.n_series > most:
        notes.append(
            f"These are the first {most}; the .xlsx report has all {plan.n_series:,} series."
        )
    return Table(
        title + ("" if plan.status == "optimal" else " (not proved)"),
        header,
        [[row[name] for name in header] for row in shown],
        " ".join(notes),
        page_rows=len(shown),
        marked=frozenset(range(0, len(shown), len(result.parts)) if plan.n_series > 1 else ()),
        in_workbook=False,
    )


def time_by_cause(title: str, result: Result, plan: Plan) -> list[Block]:
    """Where the plan's changeover time goes, if a line file tells."""
    if not (causes := result.problem._causes):
        return []
    times: dict[str, float] = {}
    counts: Counter[str] = Counter()
    used = Counter((a, b) for changes in steps(result, plan) for a, b, _ in changes)
    for (a, b), n in used.items():
        for cause in causes.of(a, b):
            times[cause.name] = times.get(cause.name, 0) + n * cause.time
            counts[cause.name] += n
    whole, unit = sum(times.values()), result.problem.unit
    rows = [
        (name, counts[name] / plan.n_series, Time(time / plan.n_series, unit), Share(time / whole))
        for name, time in sorted(times.items(), key=lambda each: -each[1])
        if time
    ]
    header = ("Cause", "Changeovers per series", "Time per series", "Share")
    return [Table(title, header, rows)] if rows else []
