"""What `savings` says."""

from collections import Counter

from changeover._commands.savings.result import Savings
from changeover._commands.solve import advice
from changeover._core.causes import what_changes
from changeover._core.modes import MODES
from changeover._core.result import Plan
from changeover._core.text import number, order, rounded, timed
from changeover._present import blocks
from changeover._present.outline import (
    Block,
    Cell,
    Chart,
    Headline,
    Lines,
    Report,
    Section,
    Share,
    Sheet,
    Table,
    Time,
)
from changeover._present.summary import CHECKS, STATUSES, scope_words, status_words, steps

_RULES_PRINTED = 12
_HEADLINES, _BARS = 3, 20
_NOW = "As things are"
_ALONE = "Each change is made alone, and the order is planned anew, so the savings do not add up."


def describe(savings: Savings) -> Report:
    solved, rows = savings._solved, savings._rows
    scope = scope_words(solved.problem, solved.parts, solved.constraints)
    lead, cautions, table = _lead(savings), _cautions(savings), _ranking(savings)
    return Report(
        title="What is worth working on",
        subtitle=": ".join(filter(None, (solved.problem._origin, scope))),
        lead=lead,
        cautions=cautions,
        headlines=_headlines(savings),
        brief=[
            f"Savings for {scope}",
            *blocks.rules(solved, _RULES_PRINTED),
            Lines([lead[1], f"This is saved if {_what(savings)}:"] if rows else lead),
            *[table.without("Share", "What changes", *["Status"] * (not cautions))] * bool(rows),
            Lines([*cautions, *_completeness(savings)]),
        ],
        sections=lambda: [
            Section("The ranking", [_chart(savings), table] if rows else []),
            Section("Rules", blocks.rules(solved)),
            Section("What was proved and checked", _proof(savings)),
        ],
        chart=lambda: _chart(savings),
    )


def _what(savings: Savings) -> str:
    if savings.by == "part":
        return "one part leaves this machine"
    what = "one changeover is" if savings.by == "changeover" else "the times of one attribute are"
    return f"{what} shortened by {number(savings.cut)}%"


def _lead(savings: Savings) -> list[str]:
    base, unit, rows = savings.base, savings._solved.problem.unit, savings._rows
    if not base.per_series:
        return ["The best plan takes no changeover time."] if base.series else _no_plan(savings)
    found = " found" * (base.status != "optimal")
    now = (
        f"As things are, the best {base.mode}{found} ({MODES[base.mode].short}) takes "
        f"{timed(base.per_series, unit)} of changeover per series."
    )
    if not rows:
        none = "Nothing is saved" if savings.status == "optimal" else "No saving was found"
        return [f"{none} if {_what(savings)}.", now]
    name, by = " to ".join(f"“{name}”" for name in rows[0].names), f"by {number(savings.cut)}%"
    act = {
        "changeover": f"Shortening the changeover from {name} {by}",
        "attribute": f"Shortening the times for {name} {by}",
        "part": f"Making {name} elsewhere",
    }[savings.by]
    most = "saves most" if savings.status == "optimal" else "saves most, as far as was found"
    saved = f"{timed(rows[0].saving, unit)} per series, or {rows[0].saving / base.per_series:.1%}"
    tied = " Others save as much." * (len(rows) > 1 and rows[1].saving == rows[0].saving)
    return [f"{act} {most}: {saved}.{tied}", now]


def _no_plan(savings: Savings) -> list[str]:
    return [*advice.lead(savings._solved), "So there is nothing to measure a saving against."]


def _cautions(savings: Savings) -> list[str]:
    base, unit = savings.base, savings._solved.problem.unit
    if savings.status != "feasible":
        return []
    words = ["The ranking is not proved."]
    if base.status != "optimal":
        words.append(f"The {base.mode} that it starts from is {status_words(base)}.")
    if savings._left_out:
        most = f"{number(savings._left_out)} {unit or ''}".strip()
        words.append(f"A change that is not listed saves {most} at most.")
    return [" ".join(words)]


def _completeness(savings: Savings) -> list[str]:
    if not savings._rows:
        return []
    rest = "more than the last of these" if savings._left_out else "anything"
    proved = f"Every saving is proved, and no other {savings.by} saves {rest}."
    return [*[proved] * (savings.status == "optimal"), _ALONE]


def _headlines(savings: Savings) -> list[Headline]:
    unit, base = savings._solved.problem.unit, savings.base
    return [
        *[Headline(_NOW, Time(base.per_series or 0, unit), "per series")] * bool(base.series),
        *(
            Headline(f"Saving {at}", Time(row.saving, unit), order(row.names))
            for at, row in enumerate(savings._rows[:_HEADLINES], 1)
        ),
    ]


def _ranking(savings: Savings) -> Table:
    solved, base, rows = savings._solved, savings.base, []
    problem, causes = solved.problem, solved.problem._causes
    laid = steps(solved, base) if base.series else []
    used = Counter((a, b) for changes in laid for a, b, _ in changes)
    for at, row in enumerate(savings._rows, 1):
        cells: dict[str, Cell] = {"No.": at}
        cells |= dict(zip(map(str.capitalize, savings._keys), row.names, strict=True))
        if savings.by == "changeover":
            a, b = row.names
            cells |= {"What changes": what_changes(causes, a, b)} if causes else {}
            cells["Takes"] = float(problem.times[problem.parts.index(a), problem.parts.index(b)])
            cells["In use"] = "yes" if used[a, b] else "no"
        cells |= {"Saving": row.saving, "Share": Share(row.saving / (base.per_series or 1))}
        cells |= {"Per series": row.plan.per_series, "Status": STATUSES[row.plan.status]}
        rows.append(cells)
    notes = [f"Times are in {problem.unit}."] * bool(problem.unit)
    notes += ["In use tells whether the best plan, as things are, has that changeover."] * (
        savings.by == "changeover"
    )
    header = list(rows[0]) if rows else []
    return Table("Savings", header, [[*row.values()] for row in rows], " ".join([*notes, _ALONE]))


def _chart(savings: Savings) -> Chart:
    from changeover._present.charts.bars import Bar, bar_chart

    rows = savings._rows
    bars = [
        Bar(order(row.names), row.saving, rounded(row.saving) + ", not proved" * unproved)
        for row in rows[:_BARS]
        for unproved in [row.plan.status != "optimal"]
    ]
    title = f"The saving if {_what(savings)}"
    title += f": the first {_BARS} of {len(rows):,}" * (len(rows) > _BARS)
    title += " (ranking not proved)" * (savings.status == "feasible")
    caption = "What the best plan gains from each change."
    unit = savings._solved.problem.unit
    return bar_chart(title if rows else _lead(savings)[0], bars, "Per series", unit, caption)


def _plans(savings: Savings) -> list[tuple[str, Plan]]:
    return [(_NOW, savings.base), *((order(row.names), row.plan) for row in savings._rows)]


def _orders(savings: Savings) -> Sheet:
    return Sheet(
        "Orders",
        ("Change", "Series", "Step", "Part"),
        lambda: (
            [name, at, step, part]
            for name, plan in _plans(savings)
            for at, series in enumerate(plan.series, 1)
            for step, part in enumerate(series, 1)
        ),
    )


def _proof(savings: Savings) -> list[Block]:
    plans = _plans(savings)
    rows = [
        (name, p.per_series, p.n_series or None, p.bound, STATUSES[p.status], CHECKS[p.check])
        for name, p in plans
    ]
    return [
        *_completeness(savings)[:-1],
        Table("Plans", ("Change", "Per series", "Series", "Bound", "Status", "Check"), rows),
        *blocks.proof_words(plan.check for _, plan in plans),
        "The .xlsx report and the JSON list the orders of each of these plans.",
        _orders(savings),
    ]
