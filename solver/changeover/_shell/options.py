"""The options of `solve`, declared once so that each means the same in every command."""

from typing import Annotated, Any

import typer

from changeover._core.options import CHOICES

_WHAT, _HOW, _OUTPUT = "What to find", "How to solve", "Output"


def _option(panel: str, metavar: str | None, help: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, rich_help_panel=panel)


def _choice(panel: str, name: str, help: str) -> Any:
    *others, last = (choice for choice in CHOICES[name] if choice)
    return _option(panel, "NAME", f"{', '.join(others)} or {last}. {help}".strip())


Mode = Annotated[str, _choice(_WHAT, "mode", "")]
Parts = Annotated[
    list[str] | None, _option(_WHAT, "A,B,C", "Make only these parts. Quote a name with a comma.")
]
Drop = Annotated[list[str] | None, _option(_WHAT, "A,B,C", "Leave these parts out.")]
Start = Annotated[str | None, _option(_WHAT, "PART", "The first part of the path or campaign.")]
End = Annotated[str | None, _option(_WHAT, "PART", "The last part of the path or campaign.")]
Series = Annotated[int | None, _option(_WHAT, "L", "The cycle has exactly L series.")]
MaxSeries = Annotated[int | None, _option(_WHAT, "L", "The cycle has at most L series.")]
Campaign = Annotated[int | None, _option(_WHAT, "K", "Also find the best chain of K series.")]
SetFor = Annotated[
    str | None,
    _option(_WHAT, "PART", "What the machine is set up for; a path or campaign starts from it."),
]

Method = Annotated[str, _choice(_HOW, "method", "The models, or the paper's recursion.")]
AllPairs = Annotated[
    bool, _option(_HOW, None, "Solve all of Z first, as the paper does.", "--all-pairs")
]
Formulation = Annotated[
    str | None, _choice(_HOW, "formulation", "Hand that whole model to the solver; slower.")
]
Solver = Annotated[
    str | None, _option(_HOW, "NAME", "Hand whole models to this Pyomo MILP solver, such as cbc.")
]
Check = Annotated[
    str, _choice(_HOW, "check", "auto is the DP up to 16 parts and windows beyond; full, the DP.")
]
TimeLimit = Annotated[
    float | None, _option(_HOW, "SECONDS", "Stop then, with the best found so far and its bound.")
]
Scheduler = Annotated[
    str | None, _option(_HOW, "ADDRESS", "Send that work to this Dask cluster instead.")
]
Workers = Annotated[int, _option(_HOW, "N", "Processes for work that divides, such as all of Z.")]

Report = Annotated[
    str | None, _option(_OUTPUT, "FILE", "Write a report to pass on: .html or .xlsx.")
]
Plot = Annotated[str | None, _option(_OUTPUT, "FILE", "Write the main chart: .png, .svg or .pdf.")]
Json = Annotated[bool, _option(_OUTPUT, None, "Print one JSON document.", "--json")]


def joined(lists: list[str] | None) -> str | None:
    """The values of a repeated --parts or --drop, as the one text that the API takes."""
    return "\n".join(lists) if lists else None
