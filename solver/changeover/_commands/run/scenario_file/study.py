"""A scenario file, read and validated whole before anything is solved."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import Any, cast

from changeover._commands.run.scenario_file.case import Case
from changeover._commands.run.scenario_file.schema import MAX_RUNS, Scenario, ScenarioFile, Settings
from changeover._commands.run.scenario_file.sweep import (
    ADDED_UP,
    MAX_CASES,
    Variant,
    named,
    variants,
)
from changeover._core.errors import InputError, holding_notices, notice
from changeover._core.files import PathLike
from changeover._core.options import flag
from changeover._core.options.reading import READING
from changeover._core.problem import Names, position, tell_of_repeats
from changeover._read import Reading
from changeover._read.line import named_files
from changeover._read.programme import Opened, open_matrix
from changeover._read.toml import Keys, TomlFile

_KEY_OF = {flag(key): key for key in Settings.model_fields}


class Study:
    """`cases` give the table's rows, and are compared with `bases`: several, if the base sweeps."""

    def __init__(self, path: PathLike) -> None:
        self._file = file = TomlFile(path)
        self._sources: dict[object, Opened | InputError] = {}
        self._hashes: dict[str, str] = {}
        self._told: dict[Keys, set[str]] = {}
        tables = file.validate(ScenarioFile)
        file.raise_faults()
        assert tables is not None
        self.bases = self._cases(("base",), tables.base, [None])
        self.cases = [
            case
            for name, table in tables.scenarios.items()
            for case in self._cases(("scenarios", name), table, [*self.bases])
        ] or self.bases
        self.runs = sum(len(case.draws) for case in self.cases)
        if self.runs > MAX_RUNS:
            file.faults.append(((), f"{self.runs:,} runs are above the limit of {MAX_RUNS:,}."))
        file.raise_faults()
        if any("workers" in given for case in self.cases for given in case.layers):
            notice(f"{path}: workers is ignored. Each run takes one process; use --workers.")

    @property
    def inputs(self) -> list[Path]:
        return [self._file.path, *map(self._file.resolve, self._hashes)]

    @property
    def sweep_keys(self) -> list[str]:
        return list(dict.fromkeys(key for case in self.cases for key in case.swept))

    def provenance(self) -> dict[str, object]:
        """What the run folder records of the inputs."""
        path = self._file.path
        return {
            "scenario_file": path.name,
            "sha256": {path.name: _sha256(path), **self._hashes},
            "settings": self._file.document,
        }

    def _cases(self, place: Keys, table: Scenario, bases: list[Case | None]) -> list[Case]:
        typed = self._file.document[str(place[0])]
        own: list[Variant] = []
        with self._noting(place):
            if not str(place[-1]).strip():
                raise InputError("a scenario needs a name.")
            own = variants(table, typed[place[1]] if place[1:] else typed, self._file)
            if (n := len(own) * len(bases)) > MAX_CASES:
                own = []
                raise InputError(f"{n:,} crossings with the base are above {MAX_CASES:,}.")
        cases: dict[str, Case] = {}
        for base, variant in product(bases, own):
            with self._noting(place):
                case = self._case(str(place[-1]), variant, base)
                if cases.setdefault(case.name, case) is not case:
                    raise InputError(f"the sweep gives {case.name} twice.")
                if case.swept and case.name in self._file.document.get("scenarios", ()):
                    raise InputError(f"{case.name} is also the name of another scenario.")
                with self._noting(place, case.swept.get("changeovers")):
                    case.validate()
        return list(cases.values())

    def _case(self, table: str, variant: Variant, base: Case | None) -> Case:
        given = variant.given
        if base is None and "changeovers" not in given:
            raise InputError('name the matrix, as in changeovers = "homag.csv".')
        if base is None and given.get("noise"):
            raise InputError("noise belongs in a scenario: the base is what draws are compared to.")
        inherited = dict(base.swept) if base else {}
        for key in inherited:
            if key in variant.swept or (key in given and key not in (*ADDED_UP, "scale")):
                raise InputError(f"{key} varies in the base, so a scenario cannot replace it.")
        below, swept = base.layers if base else (), inherited | variant.swept
        opened = self._opened((*below, given))
        if "parts_from" in given or "parts_sheet" in given:
            given = given | {"parts": self._listed(opened, given)}
        layers = (*below, given)
        if chosen := given.get("parts"):
            tell_of_repeats(chosen, f"{table}: parts")
        if opened.unmade:
            labels = opened.problem.parts
            opened.check(labels[position(labels, part, "parts")] for part in chosen or ())
            layers = (*layers[:-1], {**given, "drop": [*given.get("drop", ()), *opened.unmade]})
        return Case(named(table, swept), table, swept, opened.problem, layers, base)

    def _listed(self, opened: Opened, given: Mapping[str, Any]) -> Names:
        path = self._file.named(name).absolute() if (name := given.get("parts_from")) else None
        parts = opened.chosen({"parts": None, **given, "parts_from": path}, None)
        if path:
            self._hashes[str(name)] = _sha256(path)
        return parts

    def _opened(self, layers: Sequence[Mapping[str, Any]]) -> Opened:
        """Only a file that needs it is read again for each drop and set_for."""
        given = {key: layer[key] for layer in layers for key in layer}
        try:
            return self._source(given, (), ())
        except InputError:
            drop = tuple(part for layer in layers for part in layer.get("drop", ()))
            return self._source(given, drop, tuple(layer.get("set_for") for layer in layers))

    def _source(
        self, given: dict[str, Any], drop: tuple[str, ...], states: tuple[Any, ...]
    ) -> Opened:
        name = given["changeovers"]
        reading = {key: given[key] for key in READING if key in given}
        if (known := (name, drop, states, repr(reading))) not in self._sources:
            try:
                self._sources[known] = self._read(name, cast(Reading, reading), drop, states)
            except InputError as error:
                self._sources[known] = error
        if isinstance(source := self._sources[known], InputError):
            raise InputError(*source.faults)
        return source

    def _read(
        self, name: str, reading: Reading, drop: tuple[str, ...], states: tuple[Any, ...]
    ) -> Opened:
        path = self._file.named(name)
        with holding_notices() as held:
            opened = open_matrix(path, reading, drop, states)
        for message in held:  # among many files, a notice must say which it is about
            notice(f"{name}: {_as_keys(message)}")
        self._hashes[name] = _sha256(path)
        for table in named_files(path):
            inside = table.is_relative_to(folder := self._file.path.parent)
            known_as = table.relative_to(folder) if inside else table
            self._hashes[known_as.as_posix()] = _sha256(table)
        return opened

    @contextmanager
    def _noting(self, place: Keys, matrix: object = None) -> Iterator[None]:
        """Note each fault once, however many cases inherit it."""
        try:
            yield
        except InputError as error:
            for fault in error.faults:
                cause = _as_keys(fault if matrix is None else f"with {matrix}: {fault}")
                told = self._told.setdefault(place, set())
                if cause not in told and cause not in self._told.get(("base",), ()):
                    told.add(cause)
                    self._file.faults.append((place, cause))


def _as_keys(message: str) -> str:
    """The message with each flag of `solve` spelt as this file's key."""
    return re.sub(r"(?<![\w'-])--[a-z-]+", lambda found: _KEY_OF.get(found[0], found[0]), message)


def _sha256(path: Path) -> str:
    try:
        with path.expanduser().open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: Cannot be read: {error.strerror}.") from None
