"""`changeover show`: what was understood of a file."""

from typing import Annotated, Any

import typer

from changeover._core.errors import notice
from changeover._core.text import count, number
from changeover._shell import console
from changeover._shell.reading import File, reads_matrix

_PARTS_SHOWN = 30
_PAIRS_SHOWN = 8
_LARGEST_MATRIX_SHOWN = 12

_LAYOUTS = {
    "square": "square with labels",
    "bare": "square of bare numbers",
    "long": "long rows of from, to and time",
    "tsplib": "TSPLIB matrix",
}
_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", " ": "spaces", "  ": "spaces"}


@reads_matrix
def show(
    file: File,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON document.")] = False,
    **reading: Any,
) -> None:
    """Show what was understood of a matrix file."""
    from changeover._commands.show.describe import describe
    from changeover._read.options import Options
    from changeover._read.pipeline import understand

    understood = understand(file, Options(**reading))
    for message in understood.notices:
        notice(message)
    document = describe(understood)
    if as_json:
        console.say_json(document)
        return
    console.say(*(f"{name:<11}{text}" for name, text in _facts(document)))
    if len(document["parts"]) <= _LARGEST_MATRIX_SHOWN:
        console.say("", *_matrix(document["parts"], document["times"]))


def _facts(document: dict[str, Any]) -> list[tuple[str, str]]:
    from changeover._read.files.grid import listed

    parts, forbidden, spread = document["parts"], document["forbidden"], document["spread"]
    pairs = listed((f"{origin} > {target}" for origin, target in forbidden), _PAIRS_SHOWN)
    times = "none"
    if spread:
        least, median, greatest = (number(spread[name]) for name in ("min", "median", "max"))
        symmetric = ", the same in both directions" * document["symmetric"]
        times = f"{least} to {greatest}, median {median}{symmetric}"
    facts = [
        ("Format", _format(document)),
        ("Layout", _LAYOUTS[document["layout"]]),
        ("Direction", "from = {from}, to = {to}".format_map(document["direction"])),
        ("Parts", f"{len(parts):,}: {listed(parts, _PARTS_SHOWN)}"),
        ("Unit", document["unit"] or "not stated"),
        ("Times", times),
        ("Forbidden", f"{count(len(forbidden), 'pair')}: {pairs}" if forbidden else "none"),
        ("Left out", listed(document["left_out"], 20) or "nothing"),
    ]
    if (large := document["stand_in"]) is not None:
        facts.append(
            (
                "Stand-ins",
                f"{number(large)} and above count as times; write x if they are forbidden",
            )
        )
    return facts


def _format(document: dict[str, Any]) -> str:
    if document["sheet"] is not None:
        return f"{document['format']}, sheet {document['sheet']!r}"
    mark = document["delimiter"]
    cells = f", separated by {_DELIMITERS.get(mark, repr(mark))}" if mark else ""
    return f"{document['encoding']} text{cells}"


def _matrix(parts: list[str], times: list[list[float | None]]) -> list[str]:
    rows = [
        [part, *("" if i == j else "x" if t is None else number(t) for j, t in enumerate(times[i]))]
        for i, part in enumerate(parts)
    ]
    return console.table(["from \\ to", *parts], rows, "<" + ">" * len(parts))
