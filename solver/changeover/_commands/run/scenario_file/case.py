"""A case is the base, or a scenario with its sweep's values chosen. It has a run for each draw."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from changeover._commands.run.jobs.job import Job
from changeover._commands.run.scenario_file.changes import changed
from changeover._commands.run.scenario_file.noise import factors
from changeover._commands.run.scenario_file.schema import Noise
from changeover._commands.run.scenario_file.sweep import Label
from changeover._core.errors import InputError
from changeover._core.options import RULES, Options
from changeover._core.problem import MAX_TIME, Problem, position, sub_programme
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._driver.prepare import prepare

_OPTIONS = [field.name for field in fields(Options) if field.name not in ("workers", *RULES)]


@dataclass(frozen=True, eq=False)
class Case:
    """Its matrix is made when needed, so that a wide sweep holds one at a time."""

    name: str
    table: str  # the name in the file, which seeds noise without a seed
    swept: Mapping[str, Label]
    source: Problem
    layers: tuple[Mapping[str, Any], ...]  # the base's keys, then the scenario's
    base: Case | None

    @property
    def noise(self) -> Noise | None:
        return self.layers[-1].get("noise")

    @property
    def draws(self) -> range:
        """Draw 0 is the one without noise."""
        return range(1, self.noise.draws + 1) if self.noise else range(1)

    def options(self) -> Options:
        return Options(**{k: given[k] for given in self.layers for k in _OPTIONS if k in given})

    def validate(self) -> None:
        """Raise every `InputError` that one of its runs would."""
        faults: list[str] = []
        for step in (self.options, self._rules, self._prepare):
            try:
                step()
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*dict.fromkeys(faults))

    def jobs(self) -> Iterator[tuple[int, Job]]:
        job = self._quiet_job()
        if not (noise := self.noise):
            yield 0, job
            return
        seed, problem = self.table if noise.seed is None else noise.seed, job.problem
        for draw in self.draws:
            times = problem.times * factors(problem.parts, noise.spread, seed, draw)
            yield draw, replace(job, problem=replace(problem, times=times))

    def _rules(self) -> Rules:
        """Those of the matrix's file, of the base and of the scenario, on all the file's parts."""
        given = ([each for layer in self.layers for each in layer.get(key, ())] for key in RULES)
        return self.source._rules + rules_given(self.source.parts, *given)

    def _prepare(self) -> None:
        job = self._quiet_job()
        programme, times = sub_programme(job.problem, job.parts), job.problem.times
        if self.noise and times[np.isfinite(times)].max() * (1 + self.noise.spread) > MAX_TIME:
            raise InputError("noise takes a time out of the range of numbers.")
        prepare(job.problem, programme, job.options)

    def _quiet_job(self) -> Job:
        """Only the parts that matter, so that a change to another one solves nothing again."""
        times, kept = changed(self.source, self.layers)
        options, labels, needed = self.options(), self.source.parts, kept
        if options.set_for is not None:
            needed = sorted({*kept, position(labels, options.set_for, "set_for")})
        parts = tuple(labels[at] for at in needed)
        rules = self._rules().among(parts)
        problem = Problem(parts, times[np.ix_(needed, needed)], self.source.unit, _rules=rules)
        return Job(problem, tuple(labels[at] for at in kept), options)
