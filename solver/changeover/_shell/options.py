"""A command's flags, made from the declarations of its options."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from changeover._core.options import OUTPUT
from changeover._core.options.declaration import Declared, Kind, Option, flag

Command = Callable[..., None]
Given = dict[str, Any]

_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.COUNT: int | None,
    **dict.fromkeys((Kind.SECONDS, Kind.PERCENT), float | None),
    **dict.fromkeys((Kind.NAMES, Kind.RULES, Kind.PAIRS), list[str] | None),
}


def _output(metavar: str | None, help: str, *flags: str) -> Any:
    return typer.Option(*flags, help=help, metavar=metavar, rich_help_panel=OUTPUT)


Report = Annotated[str | None, _output("FILE", "Write a report to pass on: .html or .xlsx.")]
Plot = Annotated[str | None, _output("FILE", "Write the main chart: .png, .svg or .pdf.")]
Json = Annotated[bool, _output(None, "Print one JSON document.", "--json")]


def offers(options: Declared, into: str = "given") -> Callable[[Command], Command]:
    """Put flags in the place of the command's parameter `into`, which receives their values."""

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters

        @functools.wraps(command)
        def extended(**arguments: Any) -> None:
            given = {name: _value(each, arguments.pop(name)) for name, each in options.items()}
            spread = own[into].kind is inspect.Parameter.VAR_KEYWORD
            command(**arguments, **(given if spread else {into: given}))

        parameters = []
        for name, each in own.items():
            if name == into:
                parameters += [_parameter(*item) for item in options.items()]
            else:
                parameters.append(each.replace(kind=max(each.kind, each.KEYWORD_ONLY)))
        extended.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        extended.__annotations__ = {each.name: each.annotation for each in parameters}
        return extended

    return decorate


def _parameter(name: str, option: Option) -> inspect.Parameter:
    shown = typer.Option(
        flag(name), help=option.explanation, metavar=option.metavar, rich_help_panel=option.panel
    )
    typed = Annotated[_TYPES.get(option.kind, str | None), shown]  # type: ignore[valid-type]
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(name, kind, default=option.default, annotation=typed)


def _value(option: Option, typed: Any) -> Any:
    """Repeated lists of parts become the one text that the functions take."""
    if option.kind is Kind.NAMES:
        return "\n".join(typed) if typed else None
    return None if typed == [] else typed
