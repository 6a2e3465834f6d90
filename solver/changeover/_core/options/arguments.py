"""The public functions' arguments: their kinds are checked, and their options explained."""

import functools
import inspect
import os
import reprlib
import textwrap
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Number, Real
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from changeover._core.errors import InputError, did_you_mean
from changeover._core.options.declaration import Declared, Kind
from changeover._core.options.reading import READING
from changeover._core.options.solving import HOOKS, OPTIONS, WATCHING

_Given = ParamSpec("_Given")
_Returned = TypeVar("_Returned")

_PLAIN = (Number, np.bool_, str, bytes, list, tuple, set, dict)  # values that can be quoted
_NO = ("no", "n", "false", "off", "0")  # as text these are true to Python, and false to people


class _Expected(NamedTuple):
    """The types that an argument may have, and the words for them in a message."""

    types: Any
    words: str


_TEXT = _Expected(str, "text")
_PATH = _Expected(str | os.PathLike, "a path")
_FLAG = _Expected(bool, "True or False")
_BY_KIND = {
    Kind.FLAG: _FLAG,
    Kind.COUNT: _Expected(Real, "a whole number"),
    Kind.SECONDS: _Expected(Real, "a number of seconds"),
    Kind.PERCENT: _Expected(Real, "a number"),
    Kind.TEXT: _TEXT,
    Kind.WORD: _TEXT,
    Kind.FILE: _PATH,
    Kind.NAMES: _Expected(Iterable, "a list of parts"),
    Kind.HOOK: _Expected(Callable, "a function that takes a Pyomo model"),
}
# Arguments that are no options. Any other takes any value, or is checked where it is used.
_BY_NAME = {
    **dict.fromkeys(("file", "out", "path"), _PATH),
    **dict.fromkeys(
        ("times_to", "times_from"), _Expected(Mapping, "a dictionary of part and time")
    ),
    **dict.fromkeys(("product", "machine"), _TEXT),
    **dict.fromkeys(
        ("parts_sheet", "plan_sheet", "current_sheet", "demand_sheet"),
        _Expected(str | Integral, "a name"),
    ),
}
_BY_FUNCTION = {"run": {"file": _Expected(str | os.PathLike | Mapping, "a path or a dictionary")}}


class KeywordError(InputError, TypeError):
    """Also a TypeError, as Python itself raises for an unknown keyword."""


def checked(
    function: Callable[_Given, _Returned], own: Declared | None = None
) -> Callable[_Given, _Returned]:
    """Refuse an unknown keyword, or an argument of the wrong kind, before any work is done.

    `own` has the options that the function's command declares beyond those of `solve`.
    """
    options = {**OPTIONS, **WATCHING, **HOOKS, **READING, **(own or {})}
    expected = {name: _BY_KIND[o.kind] for name, o in options.items() if o.kind in _BY_KIND}
    called = function.__qualname__.removesuffix(".__init__")
    expected |= _BY_NAME | _BY_FUNCTION.get(called, {})
    parameters = inspect.signature(function).parameters
    known = _keywords(parameters)

    @functools.wraps(function)
    def call(*values: _Given.args, **keywords: _Given.kwargs) -> _Returned:
        given = dict(zip(parameters, values, strict=False)) | keywords
        if known is not None and (unknown := [name for name in keywords if name not in known]):
            raise KeywordError(*(_no_keyword(called, name, known) for name in unknown))
        faults = [
            f"{called}: {name} must be {expected[name].words}, not {_shown(value)}."
            for name, value in given.items()
            if name in expected and not _allowed(value, expected[name], parameters.get(name))
        ]
        if faults:
            raise InputError(*faults)
        return function(*values, **keywords)

    return call


def _keywords(parameters: Mapping[str, inspect.Parameter]) -> list[str] | None:
    """The keywords that a function takes, with those of `read` for `**reading`; None for any."""
    named = [name for name, each in parameters.items() if each.kind is not each.VAR_KEYWORD]
    if "reading" in parameters:
        named += READING
    elif len(named) < len(parameters):
        return None
    return [name for name in named if name != "self"]


def published(function: Callable[..., object], offered: Declared) -> Callable[..., object]:
    """Checked and explained by its command's options, and by the reader's if it takes a source."""
    taken = inspect.signature(function).parameters
    options = {
        name: each for name, each in {**offered, **WATCHING, **HOOKS}.items() if name in taken
    }
    if "reading" in taken or "source" in taken:
        options |= READING
    public = checked(function, options)
    public.__doc__ = _explained(function, options)
    return public


def _explained(function: Callable[..., object], options: Declared) -> str:
    """The function's docstring, followed by a line for each option, for `help()`."""
    lines = [
        textwrap.fill(
            f"{name}: {each.explanation}", 88, initial_indent=" " * 4, subsequent_indent=" " * 8
        )
        for name, each in options.items()
    ]
    heading = ["", "Keywords:"] if lines else []
    return "\n".join([inspect.getdoc(function) or "", *heading, *lines])


def _no_keyword(called: str, name: str, known: list[str]) -> str:
    hint = did_you_mean(name, known) or f" Its keywords are {', '.join(known)}."
    return f"{called}() has no keyword {name!r}.{hint}"


def _allowed(value: object, expected: _Expected, parameter: inspect.Parameter | None) -> bool:
    """Whether the value is of the expected kind, or stands for an argument that is left out."""
    required = parameter is not None and (
        parameter.default is parameter.empty or isinstance(parameter.default, str)
    )
    # In place of text, any empty value will do for None, as in `solver=slow and "cbc"`.
    empty_for_text = expected is _TEXT and isinstance(value, _PLAIN) and not value
    if not required and (value is None or empty_for_text):
        return True
    if expected is _FLAG:  # a plain value counts by its truth, unless that would surprise
        return isinstance(value, _PLAIN) and not (value and str(value).strip().lower() in _NO)
    if expected.types is Mapping:  # a pandas Series serves as a dictionary without being one
        return hasattr(value, "items")
    return isinstance(value, expected.types)


def _shown(value: object) -> str:
    plain = value is None or isinstance(value, _PLAIN)
    return reprlib.repr(value) if plain else f"a value of type {type(value).__name__}"
