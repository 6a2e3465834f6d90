"""A command's flags, made from the declarations of its options."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from changeover._core.options.declaration import Declared, Kind, Option, flag
from changeover._core.options.reading import READING
from changeover._shell.outputs import OUTPUTS, Outputs

Command = Callable[..., None]
Given = dict[str, Any]
File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The matrix (text, workbook, JSON, TSPLIB), a line file, or - for stdin.",
    ),
]

_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.COUNT: int | None,
    **dict.fromkeys((Kind.SECONDS, Kind.PERCENT), float | None),
    **dict.fromkeys((Kind.NAMES, Kind.RULES, Kind.PAIRS), list[str] | None),
}


def offers(options: Declared, outputs: str = "") -> Callable[[Command], Command]:
    """Put flags in the place of those parameters of a command that receive their values.

    `given` gets the command's own options, `outputs` the named ones of `OUTPUTS`, and `reading`
    the reader's.
    """
    shown = {name: OUTPUTS[name] for name in outputs.split()}
    groups = {"given": options, "outputs": shown, "reading": READING}

    def decorate(command: Command) -> Command:
        own = inspect.signature(command).parameters

        @functools.wraps(command)
        def extended(**arguments: Any) -> None:
            for into in groups.keys() & own.keys():
                values = {
                    key: _value(each, arguments.pop(key)) for key, each in groups[into].items()
                }
                arguments[into] = Outputs(**values) if into == "outputs" else values
            command(**arguments)

        parameters = []
        for name, each in own.items():
            if name in groups:
                parameters += [_parameter(*item) for item in groups[name].items()]
            else:
                parameters.append(each.replace(kind=each.KEYWORD_ONLY))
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
