"""What `reproduce` says."""

from collections.abc import Iterator
from itertools import groupby

from changeover._commands.reproduce.work import SOURCE, Line
from changeover._core.text import count
from changeover._present.outline import Block, Figure, Lines, Table

_HEADER = ("Entry", "Printed", "Ours", "Printed orders", "Our orders", "")


def brief(found: list[Line]) -> Iterator[Block]:
    yield SOURCE
    for table, group in groupby(found, key=lambda line: line.table):
        rows = [_row([*entry]) for _, entry in groupby(group, key=lambda line: line.entry)]
        yield Table(f"Table {table}", _HEADER, rows)
    yield Lines([_agreement(found, kind) for kind in ("number", "order")])
    for verdict, title in (("truncated", "Cut off, not rounded:"), ("misspelt", "Misspelt:")):
        yield Lines([told(line) for line in found if line.verdict == verdict], title)


def _row(entry: list[Line]) -> list[str]:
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


def told(line: Line) -> str:
    return (
        f"Table {line.table}, {line.entry}: {line.printed or 'nothing'} is printed "
        f"for {line.computed or 'nothing'}"
    )
