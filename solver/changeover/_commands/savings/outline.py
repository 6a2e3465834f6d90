"""What `savings` says: the change that is worth most, the ranking, and what is proved of it."""

from collections.abc import Iterator
from itertools import pairwise

from changeover._commands.savings.result import Row, Savings
from changeover._commands.solve import advice
from changeover._core.modes import MODES, SERIES
from changeover._core.result import Plan
from changeover._core.text import number, order, percent, rounded, timed_with_hours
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
from changeover._present.run_sheet import what_changes
from changeover._present.steps import Step, steps
from changeover._present.summary import CHECKS, STATUSES, scope_words, status_words

_RULES_PRINTED = 12  # half a screen
_PREVIEWED = 5  # rows, at a prompt or in a notebook
_BARS = 20  # that a chart has room for on one page
_NOW = "As things are"
_ALONE = "Each change is made alone, and the order is planned anew, so the savings do not add up."


def describe(savings: Savings) -> Report:
    """The report on a ranking. Its table draws the savings as bars, so a page needs no chart."""
    solved = savings._solved
    scope = scope_words(solved.problem, solved.parts, solved.constraints)
    return Report(
        title="What is worth working on",
        subtitle=": ".join(filter(None, (solved.problem._origin, scope))),
        lead=_lead(savings),
        cautions=_cautions(savings),
        previewed=_first_rows(savings),
        brief=[f"Savings for {scope}", *blocks.rules(solved, _RULES_PRINTED), *_in_brief(savings)],
        sections=lambda: [
            Section(
                f"What is saved if {_what(savings)}", [_ranking(savings)] if savings._rows else []
            ),
            Section("Rules", blocks.rules(solved)),
            Section("What was proved and checked", _proof(savings)),
        ],
        chart=lambda: _chart(savings),
    )


def _in_brief(savings: Savings) -> Iterator[Block]:
    """For the terminal. The answer comes last, since a ranking can be longer than a screen."""
    if not savings._rows:
        yield Lines([*_lead(savings), *_cautions(savings)])
        return
    yield f"This is saved if {_what(savings)}:"
    yield _ranking(savings).without("Share", "What changes")
    yield Lines([_as_things_are(savings), _best_change(savings)])
    yield Lines([*_cautions(savings), *_completeness(savings), _ALONE])


def _first_rows(savings: Savings) -> list[Headline]:
    unit = savings._solved.problem.unit
    return [
        Headline(order(row.names), Time(row.saving, unit), "saved per series")
        for row in savings._rows[:_PREVIEWED]
    ]


def _what(savings: Savings) -> str:
    if savings.by == "part":
        return "one part leaves this machine"
    what = "one changeover is" if savings.by == "changeover" else "the times of one attribute are"
    return f"{what} shortened by {number(savings.cut)}%"


def _lead(savings: Savings) -> list[str]:
    base = savings.base
    if not base.series:
        return [
            *advice.no_plan(savings._solved),
            "So there is nothing to measure a saving against.",
        ]
    if not base.per_series:
        return ["The best plan takes no changeover time."]
    if not savings._rows:
        none = "Nothing is saved" if savings.status == "optimal" else "No saving was found"
        return [f"{none} if {_what(savings)}.", _as_things_are(savings)]
    return [_best_change(savings), f"{SERIES} {_as_things_are(savings)}"]


def _as_things_are(savings: Savings) -> str:
    base = savings.base
    best = f"best {base.mode}" if base.status == "optimal" else f"best {base.mode} found"
    time = timed_with_hours(base.per_series, savings._solved.problem.unit)
    return f"{_NOW}, the {best} ({MODES[base.mode].short}) takes {time} of changeover per series."


def _best_change(savings: Savings) -> str:
    """The first row of the ranking as a sentence."""
    first, *others = savings._rows
    name, by = " to ".join(f"“{name}”" for name in first.names), f"by {number(savings.cut)}%"
    act = {
        "changeover": f"Shortening the changeover from {name} {by}",
        "attribute": f"Shortening the times for {name} {by}",
        "part": f"Making {name} elsewhere",
    }[savings.by]
    most = "saves most" if savings.status == "optimal" else "saves most, as far as was found"
    saved = timed_with_hours(first.saving, savings._solved.problem.unit)
    words = f"{act} {most}: {saved} per series, or {percent(_share(savings, first))}."
    return f"{words} Others save as much." if others and others[0].saving == first.saving else words


def _share(savings: Savings, row: Row) -> Share:
    return Share(row.saving / (savings.per_series or 1))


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
    """What a proved ranking says about the changes that it leaves out."""
    if not savings._rows or savings.status != "optimal":
        return []
    rest = "more than the last of these" if savings._left_out else "anything"
    return [f"Every saving is proved, and no other {savings.by} saves {rest}."]


def _ranking(savings: Savings) -> Table:
    """A row for each change. A changeover also has its time, and whether the plan uses it now."""
    problem = savings._solved.problem
    in_use = _changeovers_in_use(savings)
    rows = []
    for at, row in enumerate(savings._rows, 1):
        cells: dict[str, Cell] = {"No.": at}
        cells |= dict(zip(map(str.capitalize, savings._keys), row.names, strict=True))
        if savings.by == "changeover":
            a, b = row.names
            time = float(problem.times[problem.parts.index(a), problem.parts.index(b)])
            if problem._causes:
                cells["What changes"] = what_changes(problem, Step(a, b, time))
            cells |= {"Takes": time, "In use": "yes" if (a, b) in in_use else "no"}
        cells |= {"Saving": row.saving, "Share": _share(savings, row)}
        cells["Per series"] = row.plan.per_series
        if savings.status != "optimal":
            cells["Status"] = STATUSES[row.plan.status]
        rows.append(cells)

    notes = [f"Times are in {problem.unit}."] if problem.unit else []
    notes.append("Per series is the changeover time that is left after the change.")
    if savings.by == "changeover":
        notes.append("In use tells whether the best plan, as things are, has that changeover.")
    values = [list(row.values()) for row in rows]
    return Table("Savings", list(rows[0]), values, " ".join([*notes, _ALONE]), bars=("Saving",))


def _changeovers_in_use(savings: Savings) -> set[tuple[str | None, str]]:
    """Those of the plan as things are. A long campaign repeats only a few different series."""
    base = savings.base
    within = {pair for series in set(base.series) for pair in pairwise(series)}
    (first,) = steps(savings._solved, base, most=1)  # it starts with the set-up or the way back
    return {(first[0].previous, first[0].part), *within}


def _chart(savings: Savings) -> Chart:
    from changeover._present.charts.bars import Bar, bar_chart

    rows, bars = savings._rows, []
    for row in rows[:_BARS]:
        doubt = "" if row.plan.status == "optimal" else ", not proved"
        bars.append(Bar(order(row.names), row.saving, rounded(row.saving) + doubt))
    title = f"The saving if {_what(savings)}"
    if len(rows) > _BARS:
        title += f": the first {_BARS} of {len(rows):,}"
    if savings.status == "feasible":
        title += " (ranking not proved)"
    caption = "What the best plan gains from each change."
    unit = savings._solved.problem.unit
    return bar_chart(title if rows else _lead(savings)[0], bars, "Per series", unit, caption)


def _plans(savings: Savings) -> list[tuple[str, Plan]]:
    return [(_NOW, savings.base), *((order(row.names), row.plan) for row in savings._rows)]


def _orders(savings: Savings) -> Table:
    rows: list[list[Cell]] = [
        [name, at, step, part]
        for name, plan in _plans(savings)
        for at, series in enumerate(plan.series, 1)
        for step, part in enumerate(series, 1)
    ]
    return Table("Orders", ("Change", "Series", "Step", "Part"), rows)


def _proof(savings: Savings) -> list[Block]:
    plans = _plans(savings)
    rows = [
        (name, p.per_series, p.n_series or None, p.bound, STATUSES[p.status], CHECKS[p.check])
        for name, p in plans
    ]
    return [
        *_completeness(savings),
        Table("Plans", ("Change", "Per series", "Series", "Bound", "Status", "Check"), rows),
        *blocks.proof_words((plan.check for _, plan in plans), savings._solved._method),
        "The .xlsx report and the JSON list the orders of each of these plans.",
        Sheet(lambda: _orders(savings)),
    ]
