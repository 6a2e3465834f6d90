"""What `run` says of the runs, or of any choice of the rows that it returned."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, cast

from changeover._commands.run.folder import SUMMARY
from changeover._commands.run.table import COLUMNS, Line, Row, Summary
from changeover._core.errors import InputError
from changeover._core.modes import MODES, SERIES
from changeover._core.text import count, rounded, timed
from changeover._present.blocks import listed
from changeover._present.outline import (
    WIDTH,
    Block,
    Cell,
    Chart,
    Figure,
    Headline,
    Report,
    Section,
    Share,
    Table,
    Time,
)

if TYPE_CHECKING:
    import pandas as pd

# A study may have thousands of scenarios. These many of each thing fit a page or a screen.
_CHARTED = 30  # rows of a chart
_PRINTED = 40  # rows of a table in the terminal
_REASONS = 10  # notes on scenarios without a plan
_HISTOGRAMS = 3  # scenarios with noise that get a chart and a sentence of their own
_FEWEST_DRAWS = 10  # for a histogram


def describe(frame: pd.DataFrame) -> Report:
    """The report has a section for each mode. Its lead is about the cycle, or else the tour."""
    if frame.empty or not set(COLUMNS) <= set(frame.columns):
        raise InputError("A report on a DataFrame needs rows, and the columns that run returned.")
    rows = cast(list[Row], frame.astype(object).where(frame.notna(), None).to_dict("records"))
    summary = Summary()
    for row in rows:
        summary.add(row)
    by_mode = summary.by_mode()
    modes = sorted(by_mode, key=lambda mode: (not MODES[mode].wraps, not MODES[mode].repeats))
    main = by_mode[modes[0]]
    runs = len({(row["scenario"], row["draw"]) for row in rows})
    scope = count(frame["scenario"].nunique(), "scenario"), count(runs, "run")
    every = Table("Runs", list(rows[0]), [list(row.values()) for row in rows], page_rows=0)
    sections = [_section(by_mode[mode], rows, in_full=mode == modes[0]) for mode in modes]
    sections[-1] = Section(sections[-1].title, [*sections[-1].blocks, every])
    return Report(
        title="What if",
        subtitle=", ".join(filter(None, [frame.attrs.get("file"), *scope])),
        lead=_lead(main),
        cautions=_cautions(summary.lines),
        headlines=_headlines(main),
        sections=lambda: sections,
        chart=lambda: _change_chart(main),
    )


def listing(runs: Iterable[Row]) -> list[Block]:
    """The runs of a dry run, with a scenario's draws on one line."""
    rows = []
    for key, own in groupby(runs, lambda run: (run["scenario"], run["parts"], run["modes"])):
        states = [run["done"] for run in own]
        rows.append((*key, len(states), sum(states)))
    total, done = (sum(row[at] for row in rows) for at in (-2, -1))
    table = Table("", ("Scenario", "Parts", "Modes", "Runs", "Done"), rows)
    return [table, f"The file is valid: {count(total, 'run')}, {total - done:,} to solve."]


def brief(summary: Summary) -> Iterator[Block]:
    """A table for each mode. The terminal's needs only the summary, and not every row."""
    for lines in summary.by_mode().values():
        yield _narrow_table(lines)
        yield from _reasons(lines)


def _narrow_table(lines: Sequence[Line]) -> Table:
    """What is the same in every line is said once, in the title or below, and takes no column."""
    first, hidden = lines[0], lines[_PRINTED:]
    title, note, left_out = f"{first.mode.capitalize()}: changeover time per series", "", ["Runs"]
    if all(line.unit == first.unit for line in lines):
        title += f" in {first.unit}" if first.unit else ""
        left_out.append("Unit")
    if all(line.base == first.base for line in lines):
        title += "" if first.base is None else f", base {rounded(first.base)}"
        left_out.append("Base")
    if all(line.worst_regret is None for line in lines):
        left_out.append("Worst regret")
    if hidden:
        doubts = sum(bool(line.doubt_words()) for line in hidden)
        noted = f" ({doubts:,} with a note)" if doubts else ""
        note = f"... and {len(hidden):,} more{noted}, listed in {SUMMARY}"
    elif lines[1:] and first.doubt_words() and len({line.doubt_words() for line in lines}) == 1:
        note = f"In every scenario: {first.doubt_words()}."
        left_out.append("Note")
    table = _table(lines[:_PRINTED], with_shares=True).without(*left_out)
    return replace(table, title=title, note=note)


def _reasons(lines: Sequence[Line]) -> list[Block]:
    told = [f"{line.scenario}: {line.reason}" for line in lines if line.reason]
    return listed("Notes where there is no plan:", told, _REASONS)


def _lead(lines: Sequence[Line]) -> list[str]:
    """The report's first paragraphs, on the lines of one mode."""
    explained = (
        "The base is the case that each scenario changes, and the base plan is its best order. "
        f"{SERIES} {MODES[lines[0].mode].explained}"
    )
    return list(filter(None, [_greatest_changes(lines), explained, _base_plan_kept(lines)]))


def _greatest_changes(lines: Sequence[Line]) -> str:
    """A sentence on the scenarios in which the time falls most and rises most."""
    mode = MODES[lines[0].mode]
    extremes = {
        "falls": (min(lines, key=lambda line: line.share), -1),
        "rises": (max(lines, key=lambda line: line.share), 1),
    }
    moves = [
        f"{verb} most in {line.scenario}, by {timed(abs(line.change or 0), line.unit)} "
        f"({abs(line.share):.1%})"
        for verb, (line, sign) in extremes.items()
        if sign * line.share > 0
    ]
    if not moves and any(line.change == 0 for line in lines):
        moves = ["stays the same in every scenario that can be compared"]
    first = f"With {mode.short} (the {mode.name}), the changeover time per series "
    return first + f"{', and '.join(moves) or 'cannot be compared in any scenario'}."


def _base_plan_kept(lines: Sequence[Line]) -> str:
    """Sentences on how often the base plan stays optimal; none if that is never known."""
    kept = []
    if single := _single(lines):
        best, invalid = (sum(x.verdicts[key] for x in single) for key in ("optimal", "invalid"))
        kept.append(
            f"The base plan stays optimal in {best:,} of {count(len(single), 'scenario')}"
            + (f", and is not valid in {invalid:,}." if invalid else ".")
        )
    kept += [
        f"With the random errors of {x.scenario}, the base plan stays optimal in "
        f"{x.verdicts['optimal']:,} of {count(x.decided, 'draw')}."
        for x in lines
        if x.runs > 1 and x.decided
    ][:_HISTOGRAMS]
    return " ".join(kept)


def _single(lines: Sequence[Line]) -> list[Line]:
    """The decided scenarios without noise. Draws are counted apart, or they would swamp these."""
    return [line for line in lines if line.runs == line.decided == 1]


def _cautions(lines: Sequence[Line]) -> list[str]:
    cautions = []
    for status, words in {
        "error": "failed; the column note in results.csv says why",
        "pending": "not solved yet; the same command goes on",
        "feasible": "stopped before a proof; the optimum may be lower than shown",
        "unknown": "stopped without a plan",
    }.items():
        if n := sum(line.statuses[status] for line in lines):
            cautions.append(f"{count(n, 'answer')} {words}.")
    if any(line.base_status not in (None, "optimal", "infeasible") for line in lines):
        cautions.append("The base has no proved optimum, so the changes from it are not certain.")
    return cautions


def _headlines(lines: Sequence[Line]) -> list[Headline]:
    first, headlines = lines[0], []
    if len({line.base for line in lines}) == 1:
        headlines.append(Headline(f"Base {first.mode}", first.base, _per_series(first)))
    if single := _single(lines):
        share = Share(sum(line.verdicts["optimal"] for line in single) / len(single))
        headlines.append(
            Headline("Base plan stays optimal", share, f"of {count(len(single), 'scenario')}")
        )
    if (worst := max(lines, key=lambda line: line.worst_regret or 0)).worst_regret:
        note = f"{_per_series(worst)}, in {worst.scenario}"
        headlines.append(Headline("Keeping it costs up to", worst.worst_regret, note))
    return headlines


def _per_series(line: Line) -> str:
    return f"{line.unit or ''} per series".strip()


def _section(lines: Sequence[Line], rows: Sequence[Row], *, in_full: bool) -> Section:
    from changeover._commands.run import charts

    mode = lines[0].mode
    blocks: list[Block] = [_change_chart(lines)]
    if compared := _charted([line for line in lines if line.decided and line.runs > 1]):
        caption = "Each bar is all the draws of one scenario with noise."
        blocks.append(Chart(caption, partial(charts.verdicts, compared), _size(compared)))
    noisy = [x for x in lines if in_full and x.runs >= _FEWEST_DRAWS and x.least != x.greatest]
    for line in noisy[:_HISTOGRAMS]:
        own = [r for r in rows if (r["scenario"], r["mode"]) == (line.scenario, mode)]
        caption = f"The draws range from {rounded(line.least)} to {rounded(line.greatest)}."
        blocks.append(Chart(caption, partial(charts.draws, line, own), (WIDTH, 2.6)))
    blocks += [_table(lines), *_reasons(lines)]
    return Section(f"{mode.capitalize()}: {MODES[mode].meaning}", blocks)


def _change_chart(lines: Sequence[Line]) -> Chart:
    from changeover._commands.run import charts

    shown = _charted(lines)
    caption = "A dot is a scenario's time, or the mean of its draws; a band is their range."
    if len(shown) < len(lines):
        caption += f" These are the {len(shown)} of {len(lines):,} that change most."
    return Chart(caption, partial(charts.changes, shown), _size(shown))


def _charted(lines: Sequence[Line]) -> list[Line]:
    largest = sorted(range(len(lines)), key=lambda at: -abs(lines[at].share))[:_CHARTED]
    return [lines[at] for at in sorted(largest)]


def _size(lines: Sequence[Line]) -> tuple[float, float]:
    return WIDTH, 1.2 + 0.26 * len(lines)


def _table(lines: Sequence[Line], *, with_shares: bool = False) -> Table:
    def times(name: str) -> list[Cell]:
        return [None if (t := getattr(x, name)) is None else Time(t, None) for x in lines]

    columns: dict[str, Sequence[Cell]] = {
        "Scenario": [line.scenario for line in lines],
        "Runs": [line.runs for line in lines],
        "Base": times("base"),
        "Mean" if any(line.runs > 1 for line in lines) else "Time": times("mean"),
        "Change": [Figure(x.change_words()) for x in lines] if with_shares else times("change"),
        "Base plan": [line.base_plan_words() for line in lines],
        "Worst regret": times("worst_regret"),
        "Unit": [line.unit or "" for line in lines],
        "Note": [line.doubt_words() for line in lines],
    }
    note = "Regret is what keeping the base plan costs per series above the optimum."
    filled = {name: cells for name, cells in columns.items() if set(cells) != {""}}
    rows = list(zip(*filled.values(), strict=True))
    return Table(f"{lines[0].mode.capitalize()} by scenario", list(filled), rows, note)
