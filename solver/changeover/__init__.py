"""Find and prove the best order of parts on a machine with sequence-dependent changeovers.

The names in `__all__` and the module `changeover.plots` are public. Each loads on first use, so
that importing the package, and `changeover --help`, cost nothing.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from changeover._driver.solve import solve
    from changeover._errors import ChangeoverError, ChangeoverWarning, CrossCheckError, InputError
    from changeover._problem import Problem
    from changeover._read import read
    from changeover._result import Plan, Result

_HOMES = {
    "ChangeoverError": "_errors",
    "ChangeoverWarning": "_errors",
    "CrossCheckError": "_errors",
    "InputError": "_errors",
    "Plan": "_result",
    "Problem": "_problem",
    "Result": "_result",
    "read": "_read",
    "solve": "_driver.solve",
}

__all__ = [
    "ChangeoverError",
    "ChangeoverWarning",
    "CrossCheckError",
    "InputError",
    "Plan",
    "Problem",
    "Result",
    "read",
    "solve",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'changeover' has no attribute {name!r}")
    return getattr(_import_module(f"changeover.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
