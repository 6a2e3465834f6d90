"""What `show` says."""

from collections.abc import Sequence
from typing import Any

from changeover._commands.show import line_facts
from changeover._core.problem import Problem
from changeover._core.text import count, number, time_text
from changeover._present.outline import Block, Facts, Figure, Table, square
from changeover._read.files.grid import listed
from changeover._read.line.times.total import LineTimes
from changeover._read.tabular import Understood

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
    problem, parts = understood.problem, document["parts"]
    rules = [("Rule", rule) for rule in _first(problem._rules.sentences(), _RULES_SHOWN)]
    facts = Facts([*_source(problem, document), *rules, *_contents(document)])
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
    total = Figure(time_text(pair["time"]))
    rows = [
        [i["words"] or i["name"], Figure(time_text(i["time"])), i["working"]] for i in pair["items"]
    ]
    table = Table("", ["item", "time", "how"], [*rows, ["total", total, ""]])
    in_unit = f" {unit}" if unit and pair["time"] is not None else ""
    return [f"From {pair['from']} to {pair['to']}: {total}{in_unit}", *[table] * bool(rows)]


def _source(problem: Problem, document: dict[str, Any]) -> list[tuple[str, str]]:
    if isinstance(problem._causes, LineTimes):
        return line_facts.facts(problem._causes)
    return [
        ("Format", _format(document)),
        ("Layout", _LAYOUTS[document["layout"]]),
        ("Direction", "from = {from}, to = {to}".format_map(document["direction"])),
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
    return "\n".join(["", *_first(names, min(most, _LONG_NAMES_SHOWN))])


def _first(lines: Sequence[str], most: int) -> list[str]:
    return [*lines[:most], *[f"and {len(lines) - most:,} more"] * (len(lines) > most)]


def _format(document: dict[str, Any]) -> str:
    if document["format"] == "json":
        return "JSON" + ("" if document["sheet"] is None else f", key {document['sheet']!r}")
    if document["sheet"] is not None:
        return f"{document['format']}, sheet {document['sheet']!r}"
    mark = document["delimiter"]
    cells = f", separated by {_DELIMITERS.get(mark, repr(mark))}" if mark else ""
    return f"{document['encoding']} text{cells}"
