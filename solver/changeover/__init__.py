"""Find and prove the best order of parts on a machine with sequence-dependent changeovers.

The names in `__all__` and the module `changeover.plots` are public. Each loads on first use, so
that importing the package, and `changeover --help`, cost nothing. A function is handed out behind
the check of its arguments' kinds.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from changeover._core.moved import keep_old_names as _keep_old_names
from changeover._core.shown import Preview as _Preview
from changeover._core.shown import preview_with as _preview_with

if _TYPE_CHECKING:
    from changeover._commands.compare.work import compare
    from changeover._commands.export.models import build_model, solve_model
    from changeover._commands.export.work import export
    from changeover._commands.plan.result import PlantPlan
    from changeover._commands.plan.work import plan
    from changeover._commands.reports import write_report
    from changeover._commands.reproduce.work import reproduce
    from changeover._commands.run.work import run
    from changeover._commands.savings.result import Savings
    from changeover._commands.savings.work import savings
    from changeover._commands.schedule.result import Schedule
    from changeover._commands.schedule.work import schedule
    from changeover._commands.solve.work import solve
    from changeover._commands.tables.result import Tables
    from changeover._commands.tables.subsets import SubsetTables
    from changeover._commands.tables.work import tables
    from changeover._commands.verify.result import Verdict
    from changeover._commands.verify.work import verify
    from changeover._core.errors import (
        ChangeoverError,
        ChangeoverWarning,
        CrossCheckError,
        InputError,
    )
    from changeover._core.problem import Problem
    from changeover._core.result import Plan, Result
    from changeover._read import read

_HOMES = {
    "ChangeoverError": "_core.errors",
    "ChangeoverWarning": "_core.errors",
    "CrossCheckError": "_core.errors",
    "InputError": "_core.errors",
    "Plan": "_core.result",
    "PlantPlan": "_commands.plan.result",
    "Problem": "_core.problem",
    "Result": "_core.result",
    "Savings": "_commands.savings.result",
    "Schedule": "_commands.schedule.result",
    "SubsetTables": "_commands.tables.subsets",
    "Tables": "_commands.tables.result",
    "Verdict": "_commands.verify.result",
    "build_model": "_commands.export.models",
    "compare": "_commands.compare.work",
    "export": "_commands.export.work",
    "plan": "_commands.plan.work",
    "read": "_read",
    "reproduce": "_commands.reproduce.work",
    "run": "_commands.run.work",
    "savings": "_commands.savings.work",
    "schedule": "_commands.schedule.work",
    "solve": "_commands.solve.work",
    "solve_model": "_commands.export.models",
    "tables": "_commands.tables.work",
    "verify": "_commands.verify.work",
    "write_report": "_commands.reports",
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
    "Savings",
    "Schedule",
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
    "savings",
    "schedule",
    "solve",
    "solve_model",
    "tables",
    "verify",
    "write_report",
]


def _preview_of(subject: object) -> _Preview:
    """What a result shows at a prompt. The reports load only when one is first shown."""
    from changeover._commands.reports import preview_of

    return preview_of(subject)


_keep_old_names()
_preview_with(_preview_of)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'changeover' has no attribute {name!r}")
    found = getattr(_import_module(f"changeover.{_HOMES[name]}"), name)
    if not isinstance(found, type):
        from changeover._core.options.arguments import published

        command = _import_module(found.__module__.rpartition(".")[0])
        found = published(found, getattr(command, "OPTIONS", {}))
        found.__module__ = __name__  # where pickle finds it
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return list(__all__)
