"""A case: the base, or one variant of a scenario laid over it. It has a run for each draw.

The keys come in layers, first the base's and then the scenario's. Each layer in turn chooses the
parts and changes the times. Of an option, the last layer's value counts, and rules add up.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import blake2b
from typing import Any

import numpy as np

from changeover._commands.run.jobs import Job
from changeover._commands.run.scenario import Label, Noise, Pair, Time
from changeover._core.errors import Fault, InputError, faults_of
from changeover._core.exact import exact_product
from changeover._core.joints import stated_joint_time
from changeover._core.options import DIAGONAL, RULES, Options
from changeover._core.options.declaration import declared
from changeover._core.problem import (
    MAX_TIME,
    Matrix,
    Problem,
    position,
    positions,
    sub_programme,
)
from changeover._core.rules.given import rules_given
from changeover._core.rules.stated import Rules
from changeover._driver.prepare import prepare

# The keys of the base or of a scenario. Under `parts_from` stand the parts that the file lists.
Layer = Mapping[str, Any]

_OPTIONS = [name for name in declared(Options) if name not in ("workers", *RULES)]


@dataclass(frozen=True, eq=False)
class Case:
    """Its matrix is made when needed, so that a wide sweep holds one at a time."""

    name: str
    table: str  # the name in the file, which seeds noise without a seed
    swept: Mapping[str, Label]
    source: Problem  # as it was read, before the layers change it
    layers: tuple[Layer, ...]
    base: Case | None

    @property
    def noise(self) -> Noise | None:
        return self.layers[-1].get("noise")

    @property
    def draws(self) -> range:
        """Draw 0 is the one without noise."""
        return range(1, self.noise.draws + 1) if self.noise else range(1)

    @property
    def _uses_diagonal(self) -> bool:
        given = [layer["joint_time"] for layer in self.layers if "joint_time" in layer]
        return bool((given[-1] if given else self.source._joint_time) == DIAGONAL)

    def options(self) -> Options:
        """A joint time is brought to the matrix's unit, so that "1 h" and 60 name the same run."""
        given = {key: layer[key] for layer in self.layers for key in _OPTIONS if key in layer}
        options = Options(**{"joint_time": self.source._joint_time, **given})
        joint_time = stated_joint_time(options.joint_time, self.source.unit)
        return replace(options, joint_time=joint_time)

    def validate(self) -> None:
        """Raise every `InputError` that one of its runs would."""
        faults: list[Fault] = []
        for step in (self.options, self._rules, self._prepare):
            try:
                step()
            except InputError as error:
                faults += faults_of(error)
        if faults:
            raise InputError(*dict.fromkeys(faults))

    def jobs(self) -> Iterator[tuple[int, Job]]:
        """Each draw with its job."""
        job = self._job_without_noise()
        if not (noise := self.noise):
            yield 0, job
            return
        seed = self.table if noise.seed is None else noise.seed
        problem, times = job.problem, _times_of(job.problem, with_diagonal=True)
        for draw in self.draws:
            noisy = times * factors(problem.parts, noise.spread, seed, draw)
            yield (
                draw,
                replace(job, problem=replace(problem, times=noisy, _diagonal=np.diag(noisy))),
            )

    def _rules(self) -> Rules:
        """Those of the matrix's file, of the base and of the scenario, on all the file's parts."""
        given = ([each for layer in self.layers for each in layer.get(key, ())] for key in RULES)
        return self.source._rules + rules_given(self.source.parts, *given)

    def _prepare(self) -> None:
        job = self._job_without_noise()
        programme = sub_programme(job.problem, job.parts)
        times = _times_of(job.problem, with_diagonal=True)
        longest = times[np.isfinite(times)].max(initial=0)
        if self.noise and longest * (1 + self.noise.spread) > MAX_TIME:
            raise InputError("noise takes a time out of the range of numbers.")
        prepare(job.problem, programme, job.options)

    def _job_without_noise(self) -> Job:
        """It has only the parts that matter, so that a change to another solves nothing again."""
        changes = _Changes(self.source, self._uses_diagonal)
        for layer in self.layers:
            changes.apply(layer)
        made = changes.parts_to_make()
        options, labels, needed = self.options(), self.source.parts, made
        if options.set_for is not None:
            needed = sorted({*made, position(labels, options.set_for, "set_for")})
        parts, times = tuple(labels[at] for at in needed), changes.times[np.ix_(needed, needed)]
        problem = Problem(parts, times, self.source.unit, _rules=self._rules().among(parts))
        if self.source._diagonal is None and np.isnan(np.diag(times)).all():
            problem = replace(problem, _diagonal=None)  # so the fault says that there is none
        return Job(problem, tuple(labels[at] for at in made), options)


def _times_of(problem: Problem, *, with_diagonal: bool) -> Matrix:
    """A copy of the times. On the diagonal, NaN marks a part that has no time for its joint."""
    times = problem.times.copy()
    if with_diagonal:
        np.fill_diagonal(times, np.nan if problem._diagonal is None else problem._diagonal)
    return times


class _Changes:
    """What `parts`, `drop`, `set`, `forbid` and `scale` do to a matrix, layer after layer.

    A diagonal that holds the joints' times is changed like any other time.
    """

    def __init__(self, source: Problem, has_diagonal: bool) -> None:
        self._parts, self._has_diagonal = source.parts, has_diagonal
        self._made = set(range(len(source.parts)))
        self._faults: list[Fault] = []
        self.times = _times_of(source, with_diagonal=has_diagonal)

    def apply(self, layer: Layer) -> None:
        """Make one layer's changes, in the order that the manual gives."""
        chosen = [layer[key] for key in ("parts", "parts_from") if layer.get(key) is not None]
        if chosen or "parts" in layer:
            self._made = {
                at for names in chosen or [self._parts] for at in self._find(names, "parts")
            }
        self._made -= set(self._find(layer.get("drop", ()), "drop"))
        for key in ("set", "forbid"):
            for pair in layer.get(key, ()):
                self._change(pair, key)
        if layer.get("scale", 1) != 1:
            self._scale(layer["scale"])

    def parts_to_make(self) -> list[int]:
        """Their positions. This raises the faults of all the layers."""
        if self._faults:
            raise InputError(*self._faults)
        if not self._made:
            raise InputError("parts and drop leave no part to make.")
        return sorted(self._made)

    def _find(self, names: Sequence[str], key: str) -> list[int]:
        try:
            return positions(self._parts, names, key)
        except InputError as error:
            self._faults += faults_of(error)
            return []

    def _change(self, pair: Pair, key: str) -> None:
        if not (ends := self._find((pair.origin, pair.target), key)):
            return
        origin, target = ends
        if origin != target or (isinstance(pair, Time) and self._has_diagonal):
            self.times[origin, target] = pair.time if isinstance(pair, Time) else np.inf
        else:
            self._faults.append(Fault(f"from and to are both {self._parts[origin]!r}.", place=key))

    def _scale(self, scale: float) -> None:
        scaled = exact_product(self.times, scale)
        out_of_range = (scaled > MAX_TIME) | ((scaled == 0) & (self.times > 0))
        if (np.isfinite(self.times) & out_of_range).any():
            raise InputError(f"scale: {scale:g} takes a time out of the range of numbers.")
        self.times = scaled


def factors(parts: Sequence[str], spread: float, seed: int | str, draw: int) -> Matrix:
    """For each ordered pair, a uniform factor from 1 - spread to 1 + spread.

    It depends on the seed, the draw and the pair's two labels, and on nothing else. Stored runs are
    found by their noisy matrix, so these numbers must never change. That is why they come from a
    hash, and not from a library's generator, whose streams may.
    """
    stream = json.dumps([seed, draw]).encode("ascii")
    digests = b"".join(
        blake2b(stream + part.encode("utf-8", "surrogatepass"), digest_size=16).digest()
        for part in parts
    )
    leaving, entering = np.frombuffer(digests, dtype="<u8").reshape(-1, 2).T
    bits = leaving[:, None] + entering
    # The finaliser of SplitMix64 (Steele, Lea and Flood), which wraps around on purpose.
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(multiplier)
    bits ^= bits >> np.uint64(31)
    # The top 53 bits, as many as a float holds, make a number from 0 to 1.
    uniform: Matrix = (bits >> np.uint64(11)).astype(np.float64) * 2.0**-53
    return 1 + spread * (2 * uniform - 1)
