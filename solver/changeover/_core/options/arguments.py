"""The public functions' arguments: their kinds are checked, and their options explained."""

import functools
import inspect
import os
import reprlib
import textwrap
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Number, Real
from typing import Any, ParamSpec, TypeVar

import numpy as np

from changeover._core.errors import InputError, did_you_mean
from changeover._core.options import OPTIONS
from changeover._core.options.declaration import Declared, Kind
from changeover._core.options.reading import READING

_Given = ParamSpec("_Given")
_Returned = TypeVar("_Returned")

_PLAIN = (Number, np.bool_, str, bytes, list, tuple, set, dict)
_NO = ("no", "n", "false", "off", "0")
_TEXT = (str, "text")
_TYPES: dict[Kind, tuple[Any, str]] = {
    Kind.FLAG: (bool, "True or False"),
    Kind.COUNT: (Real, "a whole number"),
    Kind.SECONDS: (Real, "a number of seconds"),
    Kind.PERCENT: (Real, "a number"),
    Kind.TEXT: _TEXT,
    Kind.WORD: _TEXT,
    Kind.FILE: (str | os.PathLike, "a path"),
    Kind.NAMES: (Iterable, "a list of parts"),
}
# Arguments that are no options. Any other takes any value, or is checked where it is used.
_OTHERS: dict[str, tuple[Any, str]] = {
    **dict.fromkeys(("file", "out", "path"), (str | os.PathLike, "a path")),
    **dict.fromkeys(("times_to", "times_from"), (Mapping, "a dictionary of part and time")),
    **dict.fromkeys(("product", "machine"), _TEXT),
    **dict.fromkeys(("parts_sheet", "plan_sheet", "current_sheet"), (str | Integral, "a name")),
}


class KeywordError(InputError, TypeError):
    """Also a TypeError, as Python itself raises for an unknown keyword."""


def checked(
    function: Callable[_Given, _Returned], own: Declared | None = None
) -> Callable[_Given, _Returned]:
    """Refuse an argument of the wrong kind by its name, before any work is done.

    So too a keyword that the function's `**reading` would catch, but `read` does not take.
    """
    options = {**OPTIONS, **READING, **(own or {})}
    types = {name: _TYPES[o.kind] for name, o in options.items() if o.kind in _TYPES} | _OTHERS
    parameters = inspect.signature(function).parameters
    called = function.__qualname__.removesuffix(".__init__")
    # None stands for a keyword left out, unless it has no default or a word for one.
    required = {n for n, p in parameters.items() if p.default is p.empty or type(p.default) is str}
    known = [name for name in (*parameters, *READING) if name not in ("self", "reading")]

    @functools.wraps(function)
    def call(*values: _Given.args, **keywords: _Given.kwargs) -> _Returned:
        faults = [
            f"{called}: {name} must be {words}, not {_shown(value)}."
            for name, value in (*zip(parameters, values, strict=False), *keywords.items())
            if name in types and (name in required or not _left_out(value, types[name]))
            for kind, words in [types[name]]
            if not _fits(value, kind)
        ]
        if faults:
            raise InputError(*faults)
        if "reading" in parameters and (unknown := [key for key in keywords if key not in known]):
            raise KeywordError(*(_no_keyword(called, name, known) for name in unknown))
        return function(*values, **keywords)

    return call


def published(function: Callable[..., object], offered: Declared) -> Callable[..., object]:
    """Checked and explained by its command's options, and by the reader's if it takes a source."""
    taken = inspect.signature(function).parameters
    options = {name: each for name, each in offered.items() if name in taken}
    if "source" in taken:
        options |= READING
    public = checked(function, options)
    public.__doc__ = _explained(function, options)
    return public


def _explained(function: Callable[..., object], options: Declared) -> str:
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


def _left_out(value: object, kind: tuple[Any, str]) -> bool:
    """In place of text, an empty value will do too, as in `solver=slow and "cbc"`."""
    return value is None or (kind is _TEXT and isinstance(value, _PLAIN) and not value)


def _fits(value: object, kind: Any) -> bool:
    if kind is bool:  # any plain value counts by its truth, but a word for no would count as yes
        return isinstance(value, _PLAIN) and str(value).strip().lower() not in _NO * bool(value)
    # A pandas Series serves as a dictionary without being one.
    return isinstance(value, kind) or (kind is Mapping and hasattr(value, "items"))


def _shown(value: object) -> str:
    plain = value is None or isinstance(value, _PLAIN)
    return reprlib.repr(value) if plain else f"a value of type {type(value).__name__}"
