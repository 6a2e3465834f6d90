"""`changeover reproduce`: the paper's tables beside ours."""

from __future__ import annotations

from itertools import groupby
from typing import TYPE_CHECKING

from changeover._core.errors import CrossCheckError
from changeover._core.text import count
from changeover._shell import console, options

if TYPE_CHECKING:
    from changeover._commands.reproduce.work import Line

_HEADER = ("Entry", "Printed", "Ours", "Printed orders", "Our orders", "")


def reproduce(as_json: options.Json = False) -> None:
    """Compute the paper's Tables 2 to 6, and set them beside the printed values."""
    from changeover._commands.reproduce.work import SOURCE, lines
    from changeover._core.result import SCHEMA

    found = list(lines())
    if as_json:
        console.say_json({"schema": SCHEMA, "rows": [line._asdict() for line in found]})
    else:
        console.say(SOURCE)
        for table, group in groupby(found, key=lambda line: line.table):
            rows = [_row([*entry]) for _, entry in groupby(group, key=lambda line: line.entry)]
            console.say("", f"Table {table}", *console.table(_HEADER, rows, "<>><<<"))
        console.say("", *_summary(found))
    if different := [_told(line) for line in found if line.verdict == "differs"]:
        raise CrossCheckError("\n".join(["our results differ from the paper's.", *different]))


def _row(entry: list[Line]) -> list[str]:
    value, *orders = entry
    remarks = dict.fromkeys(line.verdict for line in entry if line.verdict != "same")
    return [
        value.entry,
        value.printed,
        value.computed,
        " ".join(order.printed or "-" for order in orders),
        " ".join(order.computed or "-" for order in orders),
        ", ".join(remarks),
    ]


def _summary(found: list[Line]) -> list[str]:
    lines = []
    for kind in ("number", "order"):
        verdicts = [line.verdict for line in found if line.kind == kind]
        agreeing = verdicts.count("same") + verdicts.count("truncated")
        lines.append(f"{agreeing} of {count(len(verdicts), kind)} agree.")
    for verdict, title in (("truncated", "Cut off, not rounded:"), ("misspelt", "Misspelt:")):
        if told := [_told(line) for line in found if line.verdict == verdict]:
            lines += [title, *told]
    return lines


def _told(line: Line) -> str:
    return (
        f"  Table {line.table}, {line.entry}: {line.printed or 'nothing'} is printed "
        f"for {line.computed or 'nothing'}"
    )
