"""One run, whole: a worker needs nothing else, and its content is its name."""

import hashlib
import json
from dataclasses import dataclass, field, fields
from functools import cached_property

from changeover._core.options import Options
from changeover._core.problem import Problem, sub_programme
from changeover._core.result import Plan
from changeover._core.task import Task
from changeover._driver.known import Known, Series, priced

# Part of every key. A release that mends a wrong answer raises it, and so reuses no older run.
_REVISION = 1


@dataclass(frozen=True, eq=False)
class Job:
    """`problem` holds the `parts` to make, and the one that the machine is set for.

    `known` has the base's plans, to start from. They change no optimum, so they are not in the key.
    """

    problem: Problem
    parts: tuple[str, ...]
    options: Options
    known: Known = field(default_factory=dict)

    @property
    def programme(self) -> Problem:
        whole = self.parts == self.problem.parts
        return self.problem if whole else sub_programme(self.problem, self.parts)

    @property
    def chosen(self) -> dict[str, object]:
        """The options that are not at their default, so that adding an option changes no key."""
        values = ((each, getattr(self.options, each.name)) for each in fields(Options))
        return {each.name: value for each, value in values if value != each.default}

    @cached_property
    def key(self) -> str:
        named = [_REVISION, self.problem.parts, self.parts, self.chosen]
        if self.problem._rules:
            named.append(self.problem._rules.to_dict())
        words = json.dumps(named, sort_keys=True)
        content = words.encode("ascii") + self.problem.times.astype("<f8").tobytes()
        return hashlib.sha256(content).hexdigest()[:32]

    def priced(self, mode: str, series: Series) -> Plan | None:
        """These series with what they take here; None unless they are a valid plan."""
        return priced(self._task, mode, series)

    @cached_property
    def _task(self) -> Task:
        return Task.of(self.problem, self.programme, self.options)
