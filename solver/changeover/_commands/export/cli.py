"""`changeover export`: a Stage I or Stage II model as a file."""

from typing import Annotated, Any

import typer

from changeover._commands.export import OPTIONS
from changeover._shell import console
from changeover._shell.options import File, Given, offers


@offers(OPTIONS)
def export(
    file: File,
    out: Annotated[str, typer.Option(metavar="FILE", help="The model's file: .lp or .mps.")],
    given: Given,
    reading: Any,
) -> None:
    """Write a Stage I or Stage II model as an LP or MPS file."""
    from changeover._commands.export.work import export, meaning

    path = export(file, out, **given, **reading)
    optimum = meaning(given["stage"], given["mode"], given["series"])
    console.say(f"Wrote {path}. Its optimum is {optimum}.")
