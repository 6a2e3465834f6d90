"""What `compare` says, for people and as JSON."""

from collections.abc import Sequence
from typing import Any

from changeover._commands.compare.work import Trial
from changeover._core.options import Options
from changeover._core.result import document_head
from changeover._core.task import Task
from changeover._core.text import count, plain
from changeover._present import blocks
from changeover._present.outline import Block, Cell, Figure, Table
from changeover._present.summary import status_words

_HEADER = ("Method", "Variables", "Constraints", "LP bound", "Changeover", "Seconds", "Status")
_RULES_SHOWN = 6  # more would push the table off the screen


def document(trials: Sequence[Trial], task: Task, unit: str | None) -> dict[str, Any]:
    """What `compare --json` prints."""
    head = document_head(task.parts, unit)
    if task.stated:
        head["constraints"] = task.stated.to_dict()
    rows = [
        {key: plain(value) if isinstance(value, float) else value for key, value in row.items()}
        for row in (trial.row() for trial in trials)
    ]
    return head | {"mode": task.modes[0], "methods": rows}


def brief(
    trials: Sequence[Trial], task: Task, unit: str | None, options: Options, interrupted: bool
) -> list[Block]:
    """What was solved and by which solver, the rules, and a row for each method."""
    heading = f"The best {options.mode}"
    if options.start:
        heading += f" from {options.start}"
    if options.end:
        heading += f" to {options.end}"
    heading += f" for {count(len(task.parts), 'part')}"
    if unit:
        heading += f", times in {unit}"
    left_out = "left out" if interrupted else "left out: too many parts"
    return [
        f"{heading}, by {options.solver or 'highs'}",
        *blocks.listed("Every series keeps these rules:", task.stated.sentences(), _RULES_SHOWN),
        Table("", _HEADER, [_row(trial, left_out) for trial in trials]),
    ]


def _row(trial: Trial, left_out: str) -> list[Cell]:
    return [
        trial.method,
        Figure(f"{trial.states:,} states") if trial.states else _whole(trial.variables),
        _whole(trial.constraints),
        trial.lp_bound,
        trial.plan.changeover if trial.plan else None,
        None if trial.seconds is None else Figure(f"{trial.seconds:.3f}"),
        status_words(trial.plan) if trial.plan else left_out,
    ]


def _whole(value: int | None) -> Figure | None:
    return None if value is None else Figure(f"{value:,}")
