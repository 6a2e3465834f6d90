"""What `show` says."""

from collections.abc import Sequence
from typing import Any

from changeover._core.text import count, number
from changeover._present.outline import Block, Facts, Figure, Table, square
from changeover._read.files.grid import listed
from changeover._read.pipeline import Understood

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


def summary(understood: Understood, document: dict[str, Any]) -> list[Block]:
    facts, parts = Facts([*_source(understood, document), *_contents(document)]), document["parts"]
    if len(parts) > _LARGEST_MATRIX_SHOWN:
        return [facts]
    rows = [
        [
            Figure("" if i == j else "x" if time is None else number(time))
            for j, time in enumerate(row)
        ]
        for i, row in enumerate(document["times"])
    ]
    return [facts, square("", "from \\ to", parts, rows)]


def explanation(pair: dict[str, Any], unit: str | None) -> list[Block]:
    def time(value: float | None) -> Figure:
        return Figure("forbidden" if value is None else number(value))

    total = time(pair["time"]) + (f" {unit}" if unit and pair["time"] is not None else "")
    rows = [[i["words"] or i["name"], time(i["time"]), i["working"]] for i in pair["items"]]
    table = Table("", ["item", "time", "how"], [*rows, ["total", time(pair["time"]), ""]])
    return [f"From {pair['from']} to {pair['to']}: {total}", *[table] * bool(rows)]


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
