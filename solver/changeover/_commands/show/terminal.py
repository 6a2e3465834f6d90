"""What `show` prints for people."""

import textwrap
from collections.abc import Sequence
from typing import Any

from changeover._core.text import count, number
from changeover._read.files.grid import listed
from changeover._read.pipeline import Understood
from changeover._shell import console

_WIDTH, _INDENT = 80, 11
_PARTS_SHOWN = 30
_LONG_NAMES_SHOWN = 12
_PAIRS_SHOWN = 8
_RULES_SHOWN = 12
_LARGEST_MATRIX_SHOWN = 12

_LAYOUTS = {
    "square": "square with labels",
    "bare": "square of bare numbers",
    "long": "long rows of from, to and time",
    "tsplib": "TSPLIB matrix",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces", "  ": "spaces"}


def summary(understood: Understood, document: dict[str, Any]) -> list[str]:
    lines = []
    for name, text in [*_source(understood, document), *_contents(document)]:
        for piece in text.split("\n"):
            wrapped = textwrap.wrap(
                piece, _WIDTH - _INDENT, break_long_words=False, break_on_hyphens=False
            )
            for line in wrapped:
                lines.append(f"{name:<{_INDENT}}{line}")
                name = ""
    if len(document["parts"]) <= _LARGEST_MATRIX_SHOWN:
        lines += ["", *_matrix(document["parts"], document["times"])]
    return lines


def explanation(pair: dict[str, Any], unit: str | None) -> list[str]:
    def time(value: float | None) -> str:
        return "forbidden" if value is None else number(value)

    total = time(pair["time"]) + (f" {unit}" if unit and pair["time"] is not None else "")
    lines = [f"From {pair['from']} to {pair['to']}: {total}"]
    rows = [[i["words"] or i["name"], time(i["time"]), i["working"]] for i in pair["items"]]
    if rows:
        rows.append(["total", time(pair["time"]), ""])
        lines += ["", *console.table(["item", "time", "how"], rows, "<><")]
    return lines


def _source(understood: Understood, document: dict[str, Any]) -> list[tuple[str, str]]:
    if understood.line:
        return understood.line.facts
    rules = understood.problem._rules.sentences()
    rules[_RULES_SHOWN:] = [f"and {len(rules) - _RULES_SHOWN:,} more"][: len(rules) > _RULES_SHOWN]
    return [
        ("Format", _format(document)),
        ("Layout", _LAYOUTS[document["layout"]]),
        ("Direction", "from = {from}, to = {to}".format_map(document["direction"])),
        *(("Rule", rule) for rule in rules),
    ]


def _contents(document: dict[str, Any]) -> list[tuple[str, str]]:
    parts, forbidden, spread = document["parts"], document["forbidden"], document["spread"]
    pairs = _some([f"{origin} > {target}" for origin, target in forbidden], _PAIRS_SHOWN)
    times = "none"
    if spread:
        least, median, greatest = (number(spread[name]) for name in ("min", "median", "max"))
        symmetric = ", the same in both directions" * document["symmetric"]
        times = f"{least} to {greatest}, median {median}{symmetric}"
    facts = [
        ("Parts", f"{len(parts):,}:{_some(parts, _PARTS_SHOWN)}"),
        ("Unit", document["unit"] or "not stated"),
        ("Times", times),
        ("Forbidden", f"{count(len(forbidden), 'pair')}:{pairs}" if forbidden else "none"),
        ("Left out", listed(document["left_out"], 20) or "nothing"),
    ]
    if (large := document["stand_in"]) is not None:
        advice = "and above count as times; write x if they are forbidden"
        facts.append(("Stand-ins", f"{number(large)} {advice}"))
    return facts


def _some(names: Sequence[str], most: int) -> str:
    """Long names, and those that hold commas, get a line each."""
    if all(len(name) < 25 and "," not in name for name in names[:most]):
        return f" {listed(names, most)}"
    most = min(most, _LONG_NAMES_SHOWN)
    more = [f"and {len(names) - most:,} more"] * (len(names) > most)
    return "\n".join(["", *names[:most], *more])


def _format(document: dict[str, Any]) -> str:
    if document["format"] == "json":
        return "JSON" + ("" if document["sheet"] is None else f", key {document['sheet']!r}")
    if document["sheet"] is not None:
        return f"{document['format']}, sheet {document['sheet']!r}"
    mark = document["delimiter"]
    cells = f", separated by {_DELIMITERS.get(mark, repr(mark))}" if mark else ""
    return f"{document['encoding']} text{cells}"


def _matrix(parts: list[str], times: list[list[float | None]]) -> list[str]:
    """Where the names are too wide for headings, the columns take the rows' numbers."""
    cells = [
        ["" if i == j else "x" if time is None else number(time) for j, time in enumerate(row)]
        for i, row in enumerate(times)
    ]

    def table(top: list[str], side: list[str]) -> list[str]:
        rows = [[name, *row] for name, row in zip(side, cells, strict=True)]
        return console.table(["from \\ to", *top], rows, "<" + ">" * len(parts))

    numbers = [str(i + 1) for i in range(len(parts))]
    keyed = [f"{n:>2} {part}" for n, part in zip(numbers, parts, strict=True)]
    for lines in (table(parts, parts), table(numbers, keyed)):
        if max(map(len, lines)) <= _WIDTH:
            return lines
    return [*keyed, "", *table(numbers, numbers)]
