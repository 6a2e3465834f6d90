"""`changeover reproduce`: the paper's tables beside ours."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING

from changeover._core.errors import CrossCheckError
from changeover._core.text import count
from changeover._present.outline import Block, Figure, Lines, Table
from changeover._shell.options import offers
from changeover._shell.outputs import Outputs

if TYPE_CHECKING:
    from changeover._commands.reproduce.work import Line

_PAPER = 'Wojciech Lis, "Kolejność obróbki elementów meblowych", Agricultural University of Poznań'
_HEADER = ("Entry", "Printed", "Ours", "Printed orders", "Our orders", "")


@offers({}, "json")
def reproduce(outputs: Outputs) -> None:
    """Compute the paper's Tables 2 to 6, and set them beside the printed values."""
    from changeover._commands.reproduce.work import lines
    from changeover._core.result import SCHEMA

    found = list(lines())
    outputs.say({"schema": SCHEMA, "rows": [line._asdict() for line in found]}, _brief(found))
    if different := [f"  {_told(line)}" for line in found if line.verdict == "differs"]:
        raise CrossCheckError("\n".join(["our results differ from the paper's.", *different]))


def _brief(found: list[Line]) -> Iterator[Block]:
    """Each table beside ours, then how much agrees, and each slip of the print."""
    yield _PAPER
    for table, group in groupby(found, key=lambda line: line.table):
        rows = [_row([*entry]) for _, entry in groupby(group, key=lambda line: line.entry)]
        yield Table(f"Table {table}", _HEADER, rows)
    yield Lines([_agreement(found, kind) for kind in ("number", "order")])
    for verdict, title in (("truncated", "Cut off, not rounded:"), ("misspelt", "Misspelt:")):
        yield Lines([_told(line) for line in found if line.verdict == verdict], title)


def _row(entry: list[Line]) -> list[str]:
    """An entry has a line for its number, and then one for each order."""
    value, *orders = entry
    remarks = dict.fromkeys(line.verdict for line in entry if line.verdict != "same")
    return [
        value.entry,
        Figure(value.printed),
        Figure(value.computed),
        " ".join(order.printed or "-" for order in orders),
        " ".join(order.computed or "-" for order in orders),
        ", ".join(remarks),
    ]


def _agreement(found: list[Line], kind: str) -> str:
    verdicts = [line.verdict for line in found if line.kind == kind]
    agreeing = verdicts.count("same") + verdicts.count("truncated")
    return f"{agreeing} of {count(len(verdicts), kind)} agree."


def _told(line: Line) -> str:
    return (
        f"Table {line.table}, {line.entry}: {line.printed or 'nothing'} is printed "
        f"for {line.computed or 'nothing'}"
    )
