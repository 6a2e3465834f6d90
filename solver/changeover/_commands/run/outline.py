"""The report on what `run` returned, or on any choice of its rows."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import pandas as pd

from changeover._commands.run import charts
from changeover._commands.run.rows import COLUMNS, Row
from changeover._commands.run.summary import Line, Summary
from changeover._core.errors import InputError
from changeover._core.text import count, number
from changeover._present.outline import (
    WIDTH,
    Block,
    Cell,
    Chart,
    Headline,
    Report,
    Section,
    Share,
    Table,
)
from changeover._present.summary import MEANINGS

_CHARTED = 30
_HISTOGRAMS = 3
_FEWEST_DRAWS = 10  # for a histogram


def describe(frame: pd.DataFrame) -> Report:
    if frame.empty or not set(COLUMNS) <= set(frame.columns):
        raise InputError("A report on a DataFrame needs rows, and the columns that run returned.")
    rows = cast(list[Row], frame.astype(object).where(frame.notna(), None).to_dict("records"))
    summary = Summary()
    for row in rows:
        summary.add(row)
    by_mode = summary.by_mode()
    modes = [mode for mode in ("cycle", "tour", "path", "campaign") if mode in by_mode]
    main = by_mode[modes[0]]
    runs = len({(row["scenario"], row["draw"]) for row in rows})
    every = Table("Runs", list(rows[0]), [list(row.values()) for row in rows], page_rows=0)
    sections = [_section(by_mode[mode], rows, in_full=mode == modes[0]) for mode in modes]
    sections[-1] = Section(sections[-1].title, [*sections[-1].blocks, every])
    return Report(
        title="What if",
        subtitle=f"{count(frame['scenario'].nunique(), 'scenario')}, {count(runs, 'run')}",
        lead=_lead(main),
        cautions=_cautions(summary.lines),
        headlines=_headlines(main),
        sections=sections,
        main_chart=_change_chart(main),
    )


def _share(line: Line) -> float:
    return line.change / line.base if line.change and line.base else 0.0


def _lead(lines: Sequence[Line]) -> list[str]:
    mode, words = lines[0].mode, []
    if _share(best := min(lines, key=_share)) < 0:
        words.append(f"The {mode} gains most in {best.scenario}: {best.change_words()} per series.")
    if _share(worst := max(lines, key=_share)) > 0:
        words.append(
            f"The {mode} loses most in {worst.scenario}: {worst.change_words()} per series."
        )
    if decided := sum(line.decided for line in lines):
        kept, invalid = (sum(x.verdicts[key] for x in lines) for key in ("optimal", "invalid"))
        words.append(
            f"The base's {mode} stays optimal in {kept:,} of {count(decided, 'run')}"
            + (f", and is not valid in {invalid:,}." if invalid else ".")
        )
    return [" ".join(words) or f"No scenario's {mode} can be compared with the base's."]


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
    if decided := sum(line.decided for line in lines):
        share = Share(sum(line.verdicts["optimal"] for line in lines) / decided)
        headlines.append(Headline("Base plan optimal", share, f"of {count(decided, 'run')}"))
    if (worst := max(lines, key=lambda line: line.worst_regret or 0)).worst_regret:
        note = f"{_per_series(worst)}, in {worst.scenario}"
        headlines.append(Headline("Worst regret", worst.worst_regret, note))
    return headlines


def _per_series(line: Line) -> str:
    return f"{line.unit or ''} per series".strip()


def _section(lines: Sequence[Line], rows: Sequence[Row], *, in_full: bool) -> Section:
    mode = lines[0].mode
    blocks: list[Block] = [_change_chart(lines)]
    if compared := _charted([line for line in lines if line.decided]):
        caption = "Regret is what keeping the base plan costs per series above the optimum."
        blocks.append(Chart(caption, partial(charts.verdicts, compared), _size(compared)))
    noisy = [x for x in lines if in_full and x.runs >= _FEWEST_DRAWS and x.least != x.greatest]
    for line in noisy[:_HISTOGRAMS]:
        own = [r for r in rows if (r["scenario"], r["mode"]) == (line.scenario, mode)]
        caption = f"The draws range from {number(line.least)} to {number(line.greatest)}."
        blocks.append(Chart(caption, partial(charts.draws, line, own), (WIDTH, 2.6)))
    return Section(f"{mode.capitalize()}: {MEANINGS[mode]}", [*blocks, _table(lines)])


def _change_chart(lines: Sequence[Line]) -> Chart:
    shown = _charted(lines)
    caption = "A dot is a scenario's time, or the mean of its draws; a band is their range."
    if len(shown) < len(lines):
        caption += f" These are the {len(shown)} of {len(lines):,} that change most."
    return Chart(caption, partial(charts.changes, shown), _size(shown))


def _charted(lines: Sequence[Line]) -> list[Line]:
    largest = sorted(range(len(lines)), key=lambda at: -abs(_share(lines[at])))[:_CHARTED]
    return [lines[at] for at in sorted(largest)]


def _size(lines: Sequence[Line]) -> tuple[float, float]:
    return WIDTH, 1.2 + 0.26 * len(lines)


def _table(lines: Sequence[Line]) -> Table:
    columns: dict[str, Sequence[Cell]] = {
        "Scenario": [line.scenario for line in lines],
        "Runs": [line.runs for line in lines],
        "Base": [line.base for line in lines],
        "Mean": [line.mean for line in lines],
        "Change": [line.change for line in lines],
        "Base plan": [line.base_plan_words() for line in lines],
        "Worst regret": [line.worst_regret for line in lines],
        "Unit": [line.unit or "" for line in lines],
        "Note": [line.doubt_words() for line in lines],
    }
    filled = {name: cells for name, cells in columns.items() if set(cells) != {""}}
    rows = list(zip(*filled.values(), strict=True))
    return Table(f"{lines[0].mode.capitalize()} by scenario", list(filled), rows)
