"""Find and prove the best order of parts on a machine with sequence-dependent changeovers.

The names in `__all__` and the module `changeover.plots` are public. Each loads on first use, so
that importing the package, and `changeover --help`, cost nothing. A function is handed out behind
the check of its arguments' kinds.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from changeover._driver.solve import solve
    from changeover._errors import ChangeoverError, ChangeoverWarning, CrossCheckError, InputError
    from changeover._planning.plan import plan
    from changeover._planning.result import PlantPlan
    from changeover._problem import Problem
    from changeover._read import read
    from changeover._report import write_report
    from changeover._result import Plan, Result
    from changeover._scenarios.run import run
    from changeover._validation.compare import compare
    from changeover._validation.export import export
    from changeover._validation.models import build_model, solve_model
    from changeover._validation.reproduce import reproduce
    from changeover._validation.subsets import SubsetTables
    from changeover._validation.tables import Tables, tables
    from changeover._validation.verify import Verdict, verify

_HOMES = {
    "ChangeoverError": "_errors",
    "ChangeoverWarning": "_errors",
    "CrossCheckError": "_errors",
    "InputError": "_errors",
    "Plan": "_result",
    "PlantPlan": "_planning.result",
    "Problem": "_problem",
    "Result": "_result",
    "SubsetTables": "_validation.subsets",
    "Tables": "_validation.tables",
    "Verdict": "_validation.verify",
    "build_model": "_validation.models",
    "compare": "_validation.compare",
    "export": "_validation.export",
    "plan": "_planning.plan",
    "read": "_read",
    "reproduce": "_validation.reproduce",
    "run": "_scenarios.run",
    "solve": "_driver.solve",
    "solve_model": "_validation.models",
    "tables": "_validation.tables",
    "verify": "_validation.verify",
    "write_report": "_report",
}

__all__ = [
    "ChangeoverError",
    "ChangeoverWarning",
    "CrossCheckError",
    "InputError",
    "Plan",
    "PlantPlan",
    "Problem",
    "Result",
    "SubsetTables",
    "Tables",
    "Verdict",
    "build_model",
    "compare",
    "export",
    "plan",
    "read",
    "reproduce",
    "run",
    "solve",
    "solve_model",
    "tables",
    "verify",
    "write_report",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'changeover' has no attribute {name!r}")
    found = getattr(_import_module(f"changeover.{_HOMES[name]}"), name)
    if not isinstance(found, type):
        from changeover._arguments import checked

        found = checked(found)
        found.__module__ = __name__  # where pickle finds it
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return list(__all__)
