"""A pickle names each class by its module, so the modules of version 1.0.0 must still answer."""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

_NOW_IN = {
    "_read.line.times.attributes": "_read.line.times",
    "_read.line.times.total": "_read.line.times",
    "_commands.plan.bottleneck": "_commands.plan.machine_cycle",
    "_commands.plan.plant_file.plant": "_commands.plan.machine_cycle",
    "_errors": "_core.errors",
    "_problem": "_core.problem",
    "_result": "_core.result",
    "_planning": "_commands.plan",
    "_planning.bottleneck": "_commands.plan.machine_cycle",
    "_planning.machine_cycle": "_commands.plan.machine_cycle",
    "_planning.plant": "_commands.plan.machine_cycle",
    "_planning.result": "_commands.plan.result",
    "_validation": "_commands.tables",
    "_validation.entries": "_commands.tables.result",
    "_validation.subsets": "_commands.tables.subsets",
    "_validation.verdict": "_commands.verify.result",
}


def keep_old_names() -> None:
    """Nothing loads until a class is asked for."""
    for old, new in _NOW_IN.items():
        module = sys.modules[f"changeover.{old}"] = ModuleType(f"changeover.{old}")
        vars(module)["__getattr__"] = partial(_class_in, f"changeover.{new}")


def _class_in(module: str, name: str) -> object:
    if not name[:1].isupper():  # tools probe every module for names such as __file__
        raise AttributeError(name)
    return getattr(import_module(module), name)
