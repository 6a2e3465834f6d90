"""A command's flags, made from the declarations of its options.

Typer reads a command's flags off the signature of its function. Options are declared once, as
data, so `offers` builds that signature from the declarations. `Command` is the class of every
subcommand: it refuses an option whose repetition would lose a value, and tidies `--help`.
"""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from changeover._core.errors import Fault, InputError
from changeover._core.log import showing_log
from changeover._core.options.declaration import Declared, Kind, Option, flag
from changeover._core.options.reading import READING
from changeover._core.text import joined
from changeover._shell.console import reporting
from changeover._shell.outputs import OUTPUTS, FilesOption, Outputs
from changeover._shell.progress import LogLines

CommandFunction = Callable[..., None]
Given = dict[str, Any]  # each option's value, by its keyword
File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The matrix (text, workbook, JSON, TSPLIB), a line file, or - for stdin.",
    ),
]

# What Typer turns each kind of option into; any other kind stays text. A list may be repeated.
_TYPES: dict[Kind, Any] = {
    Kind.FLAG: bool,
    Kind.COUNT: int | None,
    Kind.SECONDS: float | None,
    Kind.PERCENT: float | None,
    Kind.NAMES: list[str] | None,
    Kind.RULES: list[str] | None,
    Kind.PAIRS: list[str] | None,
}


def offers(options: Declared, outputs: str = "") -> Callable[[CommandFunction], CommandFunction]:
    """Give a command its flags. Three of its parameters each receive a group of them.

    - `given` is a dictionary of the values of `options`.
    - `outputs` is an `Outputs`, for those options of output that are named here, as in
      "json report log". The decorator itself carries out --log.
    - `reading` is a dictionary of the options that say how to read a matrix.

    Any other parameter is left to Typer.
    """
    groups = {
        "given": options,
        "outputs": {name: OUTPUTS[name] for name in outputs.split()},
        "reading": READING,
    }

    def decorate(command: CommandFunction) -> CommandFunction:
        """Wrap the command in a function whose signature has a parameter for each flag."""
        own = inspect.signature(command).parameters

        @functools.wraps(command)
        def with_flags(**arguments: Any) -> None:
            for group in groups.keys() & own.keys():
                arguments[group] = {
                    name: _value(option, arguments.pop(name))
                    for name, option in groups[group].items()
                }
            asked = Outputs.of(**arguments.get("outputs", {}))
            if "outputs" in own:
                arguments["outputs"] = asked
            with showing_log(asked.log, LogLines()):
                command(**arguments)

        parameters = []
        for name, parameter in own.items():
            if name in groups:
                parameters += [_parameter(key, option) for key, option in groups[name].items()]
            else:
                parameters.append(parameter.replace(kind=parameter.KEYWORD_ONLY))
        with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_flags

    return decorate


def _parameter(name: str, option: Option) -> inspect.Parameter:
    """The parameter from which Typer makes this option's flag."""
    kind = list[str] | None if isinstance(option, FilesOption) else _TYPES.get(option.kind)
    shown = typer.Option(
        flag(name), help=option.explanation, metavar=option.metavar, rich_help_panel=option.panel
    )
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=option.default,
        annotation=Annotated[kind or str | None, shown],
    )


def _value(option: Option, typed: Any) -> Any:
    """What Typer parsed, in the form that the public functions and `Outputs` take."""
    if isinstance(option, FilesOption):
        return list(dict.fromkeys(typed or ()))
    if option.kind is Kind.NAMES:  # repeated lists of parts become lines of one text
        return "\n".join(typed) if typed else None
    return None if typed == [] else typed


class Command(TyperCommand):
    """A subcommand. Its contexts and parameters are Click's, which Typer does not export."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse as usual, but refuse two values for an option that takes one."""
        typed = list(args)  # parsing empties the list
        rest = super().parse_args(ctx, args)
        with reporting():
            self._refuse_lost_values(ctx, typed)
        return rest

    def _refuse_lost_values(self, ctx: Any, args: list[str]) -> None:
        """Click keeps only an option's last value, so parse again as if each took many."""
        parser = self.make_parser(ctx)
        single = [
            each
            for each in self.get_params(ctx)
            if each.param_type_name == "option" and not each.is_flag and not each.multiple
        ]
        for option in single:
            collecting = copy.copy(option)
            collecting.multiple = True
            collecting.add_to_parser(parser, ctx)
        collected, _, _ = parser.parse_args(args)

        faults = []
        for option in single:
            values = [repr(text) for text in dict.fromkeys(collected.get(option.name, ()))]
            if len(values) > 1:
                cause = f"It takes one value, but was given {joined(values)}."
                faults.append(Fault(cause, place=option.opts[0], suggestion="Keep one of them."))
        if faults:
            raise InputError(*faults)

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_names(super().get_params(ctx))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """The usage line says FILE, where Typer would say {FILE}."""
        return [piece.strip("{}") for piece in super().collect_usage_pieces(ctx)]


class Group(TyperGroup):
    """The `changeover` command itself."""

    def get_params(self, ctx: Any) -> list[Any]:
        return _without_type_names(super().get_params(ctx))


def _without_type_names(parameters: list[Any]) -> list[Any]:
    """Newer versions of Typer show Python's types in the help, such as <bool> beside a flag."""
    for each in parameters:
        if each.param_type_name == "argument" or each.is_flag:
            each.display_type_rich = lambda ctx: None
    return parameters
