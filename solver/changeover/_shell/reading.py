"""The options that say how to read a matrix file, declared once for every command."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="The changeover matrix: text, a workbook, TSPLIB, or - for stdin."
    ),
]


def _option(help: str, metavar: str | None = None, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, rich_help_panel="Reading the file")


def _options(
    *,
    blank: Annotated[
        str | None, _option("What an empty cell or a missing pair means.", "forbidden|NUMBER")
    ] = None,
    sheet: Annotated[str | None, _option("The workbook's sheet to read.", "NAME")] = None,
    encoding: Annotated[str | None, _option("The text's encoding, such as cp1250.", "NAME")] = None,
    transpose: Annotated[
        bool, _option("Rows are the part after, columns the part before.", None, "--transpose")
    ] = False,
    unit: Annotated[
        str | None, _option("The unit of the times, such as min; others are converted.", "TEXT")
    ] = None,
    column: Annotated[str | None, _option("A long table's column of times.", "NAME")] = None,
    layout: Annotated[
        str | None, _option("The layout, where the file could be two.", "square|bare|long")
    ] = None,
    decimal: Annotated[
        str | None, _option("The decimal mark, where 1,200 is ambiguous.", "point|comma")
    ] = None,
    where: Annotated[list[str] | None, _option("Only these rows.", "COLUMN=VALUE")] = None,
    repeats: Annotated[str | None, _option("One time from several.", "median|mean|min|max")] = None,
    symmetric: Annotated[bool, _option("Mirror missing times.", None, "--symmetric")] = False,
    codes: Annotated[str | None, _option("The time of each word.", "WORD=TIME,...")] = None,
) -> None:
    """Only this signature is used."""


def reads_matrix(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options in place of its `**reading`, which receives them."""

    @functools.wraps(command)
    def extended(**arguments: Any) -> None:
        command(**arguments)

    own = [p for p in inspect.signature(command).parameters.values() if p.kind != p.VAR_KEYWORD]
    parameters = [*own, *inspect.signature(_options).parameters.values()]
    extended.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    extended.__annotations__ = {p.name: p.annotation for p in parameters}
    return extended
