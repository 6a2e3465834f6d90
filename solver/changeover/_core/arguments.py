"""The kinds of the public functions' arguments. A name means the same in every function."""

import functools
import inspect
import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

import numpy as np

from changeover._core.errors import InputError

_Given = ParamSpec("_Given")
_Returned = TypeVar("_Returned")

# A name that is missing here takes any value, or is checked where it is used.
_KINDS: list[tuple[str, Any, str]] = [
    ("file out path", str | os.PathLike, "a path"),
    ("parts drop", Iterable, "a list of parts"),
    ("times_to times_from", Mapping, "a dictionary of part and time"),
    ("mode method formulation solver check scheduler product machine", str, "text"),
    ("encoding unit layout decimal", str, "text"),
    ("stage series max_series campaign workers", Integral, "a whole number"),
    ("time_limit", Real, "a number of seconds"),
    ("all_pairs ties dry_run transpose", Integral | np.bool_, "True or False"),
]
_KIND_OF = {name: (kind, words) for names, kind, words in _KINDS for name in names.split()}


def checked(function: Callable[_Given, _Returned]) -> Callable[_Given, _Returned]:
    """Refuse an argument of the wrong kind by its name, before any work is done."""
    parameters = inspect.signature(function).parameters
    called = function.__qualname__.removesuffix(".__init__")
    # None stands for a keyword left out, unless it has no default or a word for one.
    required = {n for n, p in parameters.items() if p.default is p.empty or type(p.default) is str}

    @functools.wraps(function)
    def call(*values: _Given.args, **keywords: _Given.kwargs) -> _Returned:
        faults = [
            f"{called}: {name} must be {words}, not {_shown(value)}."
            for name, value in (*zip(parameters, values, strict=False), *keywords.items())
            if name in _KIND_OF and (value is not None or name in required)
            for kind, words in [_KIND_OF[name]]
            if not _fits(value, kind)
        ]
        if faults:
            raise InputError(*faults)
        return function(*values, **keywords)

    return call


def _fits(value: object, kind: Any) -> bool:
    # A pandas Series serves as a dictionary without being one.
    return isinstance(value, kind) or (kind is Mapping and hasattr(value, "items"))


def _shown(value: object) -> str:
    plain = isinstance(value, str | bytes | Real | list | tuple | dict | None)
    return reprlib.repr(value) if plain else f"a value of type {type(value).__name__}"
