"""One run, whole: a worker needs nothing else, and its content is its name."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

from changeover._core.options import Options
from changeover._core.problem import Problem, sub_programme
from changeover._core.task import Task
from changeover._driver.costing import exact_sum
from changeover._driver.validity import plan_faults

# Part of every key. A release that mends a wrong answer raises it, and so reuses no older run.
_REVISION = 1


@dataclass(frozen=True, eq=False)
class Job:
    """`problem` holds the `parts` to make, and the one that the machine is set for."""

    problem: Problem
    parts: tuple[str, ...]
    options: Options

    @property
    def programme(self) -> Problem:
        whole = self.parts == self.problem.parts
        return self.problem if whole else sub_programme(self.problem, self.parts)

    @property
    def chosen(self) -> dict[str, object]:
        """The options that are not at their default, so that adding an option changes no key."""
        values = ((field, getattr(self.options, field.name)) for field in fields(Options))
        return {field.name: value for field, value in values if value != field.default}

    @cached_property
    def key(self) -> str:
        named = [_REVISION, self.problem.parts, self.parts, self.chosen]
        if self.problem._rules:
            named.append(self.problem._rules.to_dict())
        words = json.dumps(named, sort_keys=True)
        content = words.encode("ascii") + self.problem.times.astype("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()[:32]

    def cost(self, mode: str, series: Sequence[Sequence[str]]) -> float | None:
        """What these series take here, per series; None unless they are a valid plan."""
        place = {part: at for at, part in enumerate(self.parts)}
        if not series or any(part not in place for order in series for part in order):
            return None
        orders = [tuple(place[part] for part in order) for order in series]
        if plan_faults(self._task, mode, orders, self.parts):
            return None
        return float(exact_sum(self._task.steps(mode, orders)) / len(orders))

    @cached_property
    def _task(self) -> Task:
        return Task.of(self.problem, self.programme, self.options)
