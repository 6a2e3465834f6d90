"""A study: a scenario file, read and validated whole before anything is solved.

`Study` lays each variant of each scenario over each base, and reads every matrix and list of parts
that the resulting cases need. All the faults that it meets on the way are raised together.
"""

import hashlib
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, cast

from changeover._commands.run.case import Case, Layer
from changeover._commands.run.scenario import (
    KEYS,
    LINE,
    LISTS,
    MAX_CASES,
    MAX_RUNS,
    ScenarioFile,
    Variant,
    line_changes,
    named,
    variants,
    without_line_keys,
)
from changeover._core.errors import Fault, InputError, faults_of, notice
from changeover._core.files import PathLike
from changeover._core.options import DIAGONAL, RULES
from changeover._core.options.reading import READING
from changeover._core.problem import position, tell_of_repeats
from changeover._read import Reading
from changeover._read.line import ChangedLine, named_files
from changeover._read.programme import Opened, open_matrix
from changeover._read.toml_file import TomlFile, as_reading_key, notices_about
from changeover._read.toml_keys import Keys, shown

_BASE = ("base",)


class Study:
    """All the cases of a scenario file, or of a dictionary with its keys.

    Attributes:
        bases: One case, or several if the base sweeps.
        cases: Those that give the table its rows. Without scenarios, they are the bases.
        runs: How many runs the cases have, with the draws of their noise.
    """

    def __init__(self, source: PathLike | Mapping[str, Any]) -> None:
        self._file = file = TomlFile(source, _as_key)
        self._typed = file.document
        self._inputs = _Inputs(file)
        tables = self._validated()
        self.bases = self._cases(_BASE, tables.base, self._typed["base"], [None])
        self.cases = [
            case
            for name, table in tables.scenarios.items()
            for case in self._cases(
                ("scenarios", name), table, self._typed["scenarios"][name], self.bases
            )
        ] or self.bases
        self.runs = sum(len(case.draws) for case in self.cases)
        if self.runs > MAX_RUNS:
            file.fault((), f"{self.runs:,} runs are above the limit of {MAX_RUNS:,}.")
        file.raise_faults()
        if any("workers" in layer for case in self.cases for layer in case.layers):
            cause = "workers is ignored. Each run takes one process; use --workers."
            notice(str(Fault(cause, file=str(file.path or ""))))

    @property
    def name(self) -> str | None:
        """The scenario file's name; None for a dictionary."""
        return self._file.path.name if self._file.path else None

    @property
    def inputs(self) -> list[Path]:
        """Every file that was read, so that no report overwrites one."""
        return [self._file.folder / name for name in self._inputs.hashes]

    @property
    def sweep_keys(self) -> list[str]:
        return list(dict.fromkeys(key for case in self.cases for key in case.swept))

    def provenance(self) -> dict[str, object]:
        """What the run folder records of the inputs."""
        return {"scenario_file": self.name, "sha256": self._inputs.hashes, "settings": self._typed}

    def _validated(self) -> ScenarioFile:
        """The tables with their keys checked, apart from those that change a line file."""
        document = dict(self._typed)
        if "base" in document:
            document["base"] = without_line_keys(document["base"])
        if isinstance(scenarios := document.get("scenarios"), dict):
            document["scenarios"] = {k: without_line_keys(each) for k, each in scenarios.items()}
        self._file.document = document
        tables = self._file.validate(ScenarioFile)
        self._file.raise_faults()
        assert tables is not None
        return tables

    def _cases(
        self, place: Keys, table: Any, typed: Mapping[str, Any], bases: Sequence[Case | None]
    ) -> list[Case]:
        """Each variant of one table on each base. A fault is noted once, however many have it."""
        name = str(place[-1])
        crossings: list[tuple[Case | None, Variant]] = []
        with self._file.noting(*place):
            if not name.strip():
                raise InputError("a scenario needs a name.")
            own = variants(table, typed, self._file)
            if (n := len(own) * len(bases)) > MAX_CASES:
                raise InputError(f"{n:,} crossings with the base are above {MAX_CASES:,}.")
            crossings += product(bases, own)
        cases: dict[str, Case] = {}
        for base, variant in crossings:
            with self._file.noting(*place, inherited_from=_BASE):
                case = self._case(name, variant, base)
                if cases.setdefault(case.name, case) is not case:
                    raise InputError(f"the sweep gives {case.name} twice.")
                if case.swept and case.name in self._typed.get("scenarios", ()):
                    raise InputError(f"{case.name} is also the name of another scenario.")
                _validate(case)
        return list(cases.values())

    def _case(self, table: str, variant: Variant, base: Case | None) -> Case:
        """One variant of the table of this name, laid over a base unless it is one."""
        _refuse_misplaced_keys(variant, base)
        below = [_without(layer, variant.taken_back) for layer in base.layers] if base else []
        own = dict(variant.given)
        opened = self._inputs.matrix([*below, own])
        if "parts_from" in own or "parts_sheet" in own:
            own["parts_from"] = self._inputs.listed_parts(opened, own)
        tell_of_repeats(own.get("parts") or (), f"{table}: parts")
        if opened.unmade:  # rows without a column are dropped, and may not be asked for
            labels = opened.problem.parts
            chosen = [*(own.get("parts") or ()), *own.get("parts_from", ())]
            opened.check(labels[position(labels, part, "parts")] for part in chosen)
            own["drop"] = [*own.get("drop", ()), *opened.unmade]
        for key in RULES:
            if key in variant.taken_back and getattr(opened.problem._rules, key):
                notice(
                    f"{table}: {key} = false takes back the base's rules, and not those of the "
                    f"matrix's own file. For a line file's, use {LINE}.rules.{key} = false."
                )
        swept = {**(base.swept if base else {}), **variant.swept}
        return Case(named(table, swept), table, swept, opened.problem, (*below, own), base)


def _refuse_misplaced_keys(variant: Variant, base: Case | None) -> None:
    """Some keys belong only in the base or only in a scenario, and none may undo a base's sweep."""
    if base is None:
        if "changeovers" not in variant.given:
            raise InputError('name the matrix, as in changeovers = "homag.csv".')
        if "noise" in variant.given:
            raise InputError("noise belongs in a scenario: the base is what draws are compared to.")
        return
    kept = _without(base.swept, variant.taken_back)
    for key in base.swept:
        replaced = key in variant.given and key not in (*LISTS, "scale")
        if replaced or key in variant.swept or key not in kept:
            raise InputError(f"{key} varies in the base, so a scenario cannot replace it.")


def _without(layer: Layer, taken_back: frozenset[str]) -> Layer:
    """A layer without the keys that a scenario takes back; `line` stands for each `line.KEY`."""
    return {key: value for key, value in layer.items() if key.split(".")[0] not in taken_back}


def _validate(case: Case) -> None:
    """Where the case is one of several files, its faults name that file."""
    try:
        case.validate()
    except InputError as error:
        if (matrix := case.swept.get("changeovers")) is None:
            raise
        raise InputError(*(each.within(f"with {matrix}") for each in faults_of(error))) from None


def _as_key(option: str, value: str | None) -> str | None:
    """How a message names an option of `solve` to someone who writes a scenario file."""
    if option not in KEYS:
        return None
    if spelt := as_reading_key(option, value):
        return spelt
    if value is None:
        return option
    is_word = value.islower()  # and not a number, or a placeholder such as K
    return f"{option} = {shown(value)}" if is_word else f"{option} {value}"


class _Inputs:
    """The matrices and the lists of parts that a study names. Each matrix is read only once."""

    def __init__(self, file: TomlFile) -> None:
        self._file = file
        self._matrices: dict[object, Opened | InputError] = {}
        self.hashes: dict[str, str] = {}  # of each file that was read, by its name in the study
        if file.path:
            self._record(file.path)

    def listed_parts(self, opened: Opened, given: Layer) -> list[str]:
        """The parts in the file that `parts_from` names."""
        path = self._file.named(given["parts_from"]) if "parts_from" in given else None
        asked = {"parts_from": path and path.absolute(), "parts_sheet": given.get("parts_sheet")}
        parts = opened.chosen(asked, None)
        if path:
            self._record(path)
        return [str(part) for part in parts or ()]

    def matrix(self, layers: Sequence[Layer]) -> Opened:
        """The matrix of a case.

        A row without a column is a fault, unless the case drops that part or is set for it. Only a
        file that has such a row is read again for each `drop` and `set_for`.
        """
        try:
            return self._read_once(layers, (), ())
        except InputError:
            drop = tuple(part for layer in layers for part in layer.get("drop", ()))
            return self._read_once(layers, drop, tuple(layer.get("set_for") for layer in layers))

    def _read_once(
        self, layers: Sequence[Layer], drop: tuple[str, ...], states: tuple[str | None, ...]
    ) -> Opened:
        """Read the matrix, or raise its faults, as was done for the first case that named it."""
        given = {key: value for layer in layers for key, value in layer.items()}
        source = given["changeovers"]
        reading = cast(Reading, {key: given[key] for key in READING if key in given})
        changes = [change for layer in layers for change in line_changes(layer)]
        diagonal = DIAGONAL if given.get("joint_time") == DIAGONAL else None
        name = source if isinstance(source, str) else id(source)
        if (
            known := (name, drop, states, repr([reading, changes, diagonal]))
        ) not in self._matrices:
            try:
                with notices_about(source if isinstance(source, str) else "changeovers"):
                    located = self._located(source, changes)
                    self._matrices[known] = open_matrix(
                        located, reading, drop, states, joint_time=diagonal
                    )
                if isinstance(source, str):
                    self._record(Path(located), *named_files(located))
            except InputError as error:
                self._matrices[known] = error
        if isinstance(matrix := self._matrices[known], InputError):
            raise InputError(*faults_of(matrix))
        return matrix

    def _located(self, source: Any, changes: Sequence[Mapping[str, Any]]) -> Any:
        """What the reader takes: a path, a line file with its changes, or a matrix in memory."""
        if isinstance(source, str):
            path = self._file.named(source)
            return ChangedLine(path, *changes) if changes else path
        if changes:
            raise InputError(Fault("these keys need the path of a line file.", place=LINE))
        return source

    def _record(self, *paths: Path) -> None:
        folder = self._file.folder
        for path in paths:
            name = path.relative_to(folder) if path.is_relative_to(folder) else path
            try:
                with path.expanduser().open("rb") as file:
                    self.hashes[name.as_posix()] = hashlib.file_digest(file, "sha256").hexdigest()
            except OSError as error:
                raise InputError(f"{path}: Cannot be read: {error.strerror}.") from None
