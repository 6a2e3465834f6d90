"""Scenario runs as lines for the terminal."""

from collections.abc import Iterable
from itertools import groupby

from changeover._commands.run.folder import SUMMARY
from changeover._commands.run.rows import Row
from changeover._commands.run.summary import Line, Summary
from changeover._core.text import count, number
from changeover._shell import console

_LINES_SHOWN = 40


def listing_lines(runs: Iterable[Row]) -> list[str]:
    """The runs of a dry run, with a scenario's draws on one line."""
    rows, total, done = [], 0, 0
    for (scenario, parts, modes), own in groupby(
        runs, lambda run: (run["scenario"], run["parts"], run["modes"])
    ):
        states = [run["done"] for run in own]
        rows.append((scenario, f"{parts:,}", modes, f"{len(states):,}", f"{sum(states):,}"))
        total, done = total + len(states), done + sum(states)
    table = console.table(("Scenario", "Parts", "Modes", "Runs", "Done"), rows, "<><>>")
    return [*table, "", f"The file is valid: {count(total, 'run')}, {total - done:,} to solve."]


def summary_lines(summary: Summary) -> list[str]:
    """A table for each mode."""
    lines: list[str] = []
    for mode, own in summary.by_mode().items():
        lines += [""] * bool(lines) + _mode_lines(mode, own)
    return lines


def _mode_lines(mode: str, own: list[Line]) -> list[str]:
    shown, units, bases = own[:_LINES_SHOWN], {x.unit for x in own}, {x.base for x in own}
    heading = f"{mode.capitalize()}: changeover time per series"
    heading += f" in {own[0].unit}" if len(units) == 1 and own[0].unit else ""
    heading += f", base {number(own[0].base)}" if len(bases) == 1 and None not in bases else ""
    columns = {
        "<Scenario": [line.scenario for line in shown],
        "<Unit": [line.unit or "" for line in shown if len(units) > 1],
        ">Base": [number(line.base) for line in shown if len(bases) > 1],
        ">Mean" if any(line.runs > 1 for line in own) else ">Time": [number(x.mean) for x in shown],
        ">Change": [line.change_words() for line in shown],
        "<Base plan": [line.base_plan_words() for line in shown],
        ">Worst regret": [number(line.worst_regret) for line in shown],
        "<Note": [line.doubt_words() for line in shown],
    }
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    header, align = [name[1:] for name in columns], "".join(name[0] for name in columns)
    table = console.table(header, zip(*columns.values(), strict=True), align)
    if hidden := own[_LINES_SHOWN:]:
        doubts = sum(bool(line.doubt_words()) for line in hidden)
        noted = f" ({doubts:,} with a note)" if doubts else ""
        table.append(f"... and {len(hidden):,} more{noted}, listed in {SUMMARY}")
    return [heading, *table]
