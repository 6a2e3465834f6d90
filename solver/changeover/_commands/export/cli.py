"""`changeover export`: a Stage I or Stage II model as a file."""

from typing import Annotated, Any

import typer

from changeover._shell import console, options
from changeover._shell.reading import File, reads_matrix


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="What to find")


@reads_matrix
def export(
    file: File,
    out: Annotated[str, typer.Option(metavar="FILE", help="The model's file: .lp or .mps.")],
    stage: Annotated[int, _option("1|2", "One series, or the cycle of series over Z.")] = 1,
    mode: Annotated[str | None, _option("NAME", "At stage 1: path, the default, or tour.")] = None,
    formulation: Annotated[
        str | None, _option("NAME", "At stage 1: mtz, the default, dl or flow.")
    ] = None,
    parts: options.Parts = None,
    drop: options.Drop = None,
    start: options.Start = None,
    end: options.End = None,
    series: options.Series = None,
    time_limit: Annotated[
        float | None, _option("SECONDS", "At stage 2: give up if Z is not solved by then.")
    ] = None,
    **reading: Any,
) -> None:
    """Write a Stage I or Stage II model as an LP or MPS file."""
    from changeover._commands.export.work import export, meaning

    path = export(
        file,
        out,
        stage=stage,
        mode=mode,
        parts=options.joined(parts),
        drop=options.joined(drop),
        start=start,
        end=end,
        series=series,
        formulation=formulation,
        time_limit=time_limit,
        **reading,
    )
    console.say(f"Wrote {path}. Its optimum is {meaning(stage, mode, series)}.")
