"""A plant file, and the matrices and part lists that it names, read into a `Plant`.

The classes that end in `Keys` declare the file's keys; a key, once released, keeps its meaning.
`_PlantReader` works on whatever is sound in the file, so that a fault in one key hides no other.
Its methods give None, or nothing, for what cannot be had, and note the fault on the file.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from changeover._commands.plan.machine_cycle import Batch, Job, Plant
from changeover._core.errors import Fault, InputError, did_you_mean, faults_of, notice
from changeover._core.exact import meant
from changeover._core.files import PathLike
from changeover._core.options import DIAGONAL, RULES, Options
from changeover._core.options.reading import READING
from changeover._core.problem import Problem, converted, folded, position
from changeover._core.rules.given import rules_given
from changeover._core.text import count, joined, number
from changeover._core.units import Duration
from changeover._read import read_part_values, unit_factor
from changeover._read.cells.units import UnitFault
from changeover._read.layouts.table import LoneLabelFault
from changeover._read.programme import files_of, open_matrix
from changeover._read.toml_file import TomlFile, notices_about
from changeover._read.toml_keys import Keys, ReadingKeys, RuleKeys, Table, Text, dotted, shown

_LARGEST = 10**12  # of any number in the file, so that no product of them overflows
_MOST_SERIES = 10**15  # in the horizon; a spreadsheet holds no larger count exactly
_NO_UNIT = "no unit"  # the reader refuses to convert a file's stated unit to this, as it should
_NEEDS_UNIT = 'the plant needs a unit too, such as unit = "h" on the first line.'


def _without_unit(value: object) -> object:
    """A time such as "45 min" is checked as its number."""
    duration = Duration.read(value)
    return duration.value if duration and duration.unit else value


_Amount = Annotated[float, Field(gt=0, le=_LARGEST)]
_Time = Annotated[_Amount, BeforeValidator(_without_unit)]


class ListFileKeys(Table):
    """A table of part and number, with what it takes to read it."""

    file: Text
    sheet: Text | None = None
    encoding: Text | None = None
    column: Text | None = None


def _form_of(given: object) -> str | None:
    """Which form a part list has. A part may be called "file" too, but its value is no name."""
    if isinstance(given, dict):
        return "<file>" if isinstance(_without_unit(given.get("file")), str) else "<inline>"
    return "<name>" if isinstance(given, str) else None


_InFile = Annotated[Text, Tag("<name>")] | Annotated[ListFileKeys, Tag("<file>")]
_BY_FORM = Discriminator(
    _form_of,
    custom_error_type="part_list",
    custom_error_message="a table such as { A = 1, B = 2 } or a file name is needed",
)


class ProductKeys(Table):
    series_size: Annotated[int, Field(ge=1, le=_LARGEST)]
    parts: Annotated[
        Annotated[dict[str, _Amount], Field(min_length=1), Tag("<inline>")] | _InFile, _BY_FORM
    ]


class MachineKeys(RuleKeys, ReadingKeys):
    changeovers: Text
    time_per_piece: Annotated[
        Annotated[dict[str, _Time], Field(min_length=1), Tag("<inline>")] | _InFile, _BY_FORM
    ]
    piece_unit: Text | None = None
    joint_time: Any = None  # has several forms, and is checked as the option is


class PlantKeys(Table):
    unit: Text | None = None
    horizon: _Time | None = None
    joint_time: Any = None  # for the machines that have none of their own
    gap: Annotated[float, Field(ge=0, le=100)] | None = None
    products: Annotated[dict[str, ProductKeys], Field(min_length=1)]
    machines: Annotated[dict[str, MachineKeys], Field(min_length=1)]


def read_plant(path: PathLike, joint_time: float | str | None = None) -> Plant:
    """Raise one `InputError` with every fault of the file and of the files that it names.

    `joint_time` is the option that will override the file's. If it asks for the diagonals of the
    matrices, these are read as strictly as any other time.
    """
    return _PlantReader(path, joint_time).plant()


@dataclass(frozen=True)
class _Machine:
    """What could be read of a machine."""

    problem: Problem | None
    piece_times: dict[str, Fraction]  # by each part's spelling in that list
    labels: dict[str, str]  # the matrix's spelling of each of those parts


class _PlantReader:
    """Reads one plant file. Every time that it returns is in the plant's unit."""

    def __init__(self, path: PathLike, joint_time: float | str | None) -> None:
        self._file = TomlFile(path)
        self._file.validate(PlantKeys)
        self._joint_time_asked = joint_time
        self._unit: str | None = self._file.value("unit")
        self._paths = [Path(path)]

    def plant(self) -> Plant:
        """The whole plant, unless there is a fault anywhere."""
        file = self._file
        matrices = {name: self._matrix(name) for name in file.value("machines") or ()}
        known = [part for problem in matrices.values() if problem for part in problem.parts]
        products = {name: self._pieces(name, known) for name in file.value("products") or ()}
        needed = {folded(part) for pieces in products.values() for part in pieces}
        machines = {name: self._machine(name, each, needed) for name, each in matrices.items()}
        jobs = [job for name in products for job in self._jobs(name, products[name], machines)]
        horizon = self._horizon(jobs)
        file.raise_faults()

        busy = {job.machine for job in jobs}
        for name in machines:
            if name not in busy:
                notice(f"{dotted('machines', name)} makes no part of any product, and is left out.")
        sizes = {name: file.value("products", name, "series_size") for name in products}
        return Plant(self._unit, horizon, sizes, tuple(jobs), tuple(self._paths), file.value("gap"))

    def _horizon(self, jobs: Iterable[Job]) -> Fraction | None:
        if self._file.value("horizon") is None:
            return None
        horizon = self._time(("horizon",), self._unit)
        for job in () if self._file.faults else jobs:
            if horizon > job.processing * _MOST_SERIES:
                cause = f"it holds over {_MOST_SERIES:g} series of {job.product}. Check the units."
                self._file.fault(("horizon",), cause)
        return horizon

    def _pieces(self, product: str, known: Iterable[str]) -> dict[str, int]:
        """The batch of each part: n = N·d, for a series of N products with d pieces in each.

        Of several columns of names in a file, the one with most of the `known` parts is taken.
        """
        keys = ("products", product, "parts")
        size = self._file.value("products", product, "series_size")
        if _form_of(self._file.value(*keys)) == "<inline>":
            typed = self._file.value(*keys)  # one that is at fault counts as 1, as a time does
            per_product = {part: meant(self._file.value(*keys, part) or 1) for part in typed}
        else:
            per_product = self._listed_in_file(keys, known)
        pieces = {}
        for part, each in per_product.items():
            batch = each * (size or 1)
            pieces[part] = int(batch)
            if size and batch.denominator > 1:
                found = f"{size} × {number(float(each))} is {number(float(batch))}"
                self._file.fault(
                    keys, f"a batch of part {part!r} must be whole pieces, but {found}."
                )
        return pieces

    def _machine(self, name: str, problem: Problem | None, needed: set[str]) -> _Machine:
        """A machine with its piece times. `needed` are the products' parts, folded."""
        unit = self._unit_at(("machines", name, "unit"), default=self._unit)
        piece_unit = self._unit_at(("machines", name, "piece_unit"), default=unit)
        keys = ("machines", name, "time_per_piece")
        if _form_of(self._file.value(*keys)) == "<inline>":
            times = {
                part: self._time((*keys, part), piece_unit) for part in self._file.value(*keys)
            }
        else:
            listed = self._listed_in_file(
                keys, problem.parts if problem else (), piece_unit or _NO_UNIT
            )
            times = {part: time * self._factor(piece_unit) for part, time in listed.items()}
        labels = self._matrix_labels(keys, problem, times, needed) if problem else {}
        return _Machine(problem, times, labels)

    def _matrix(self, machine: str) -> Problem | None:
        """The machine's changeovers, with the rules and the joint time that its keys add."""
        file, at = self._file, ("machines", machine)
        unit = self._unit_at((*at, "unit"), default=self._unit)
        joint_time = self._joint_time((*at, "joint_time"), unit)
        if joint_time is None:
            joint_time = self._joint_time(("joint_time",), self._unit)
        name = file.value(*at, "changeovers")
        if name is None or not all(file.is_sound(*at, key) for key in READING):
            return None
        reading: Any = {
            key: value for key in READING if (value := file.value(*at, key)) is not None
        }
        reading["unit"] = unit or _NO_UNIT
        in_force = joint_time if self._joint_time_asked is None else self._joint_time_asked
        with self._reading((*at, "changeovers")):
            problem = open_matrix(self._path(name), reading, joint_time=in_force).problem
            problem = self._with_rules(at, converted(problem, self._factor(unit), self._unit))
            return problem if joint_time is None else replace(problem, _joint_time=joint_time)
        return None

    def _with_rules(self, at: Keys, problem: Problem) -> Problem:
        """The rules of a machine's keys add to those of its line file."""
        rules = problem._rules
        for key in RULES:
            given = self._file.value(*at, key)
            if given is None or not self._file.is_sound(*at, key):
                continue
            try:
                rules += rules_given(problem.parts, **RuleKeys(**{key: given}).model_dump())
            except InputError as error:
                for fault in faults_of(error):  # the key stands in the place of the option
                    self._file.fault((*at, key), replace(fault, place=""))
        return replace(problem, _rules=rules)

    def _joint_time(self, keys: Keys, unit: str | None) -> float | str | None:
        """A time, "diagonal", or None if the key is missing. A bare number is in `unit`."""
        try:
            given = Options(joint_time=self._file.value(*keys)).joint_time
        except InputError as error:
            for fault in faults_of(error):
                self._file.fault(keys, replace(fault, place=""))
            return None
        return given if given in (None, DIAGONAL, 0) else float(self._time(keys, unit))

    def _time(self, keys: Keys, unit: str | None) -> Fraction:
        """The number at a key, converted from its own unit or else from `unit`.

        One that is at fault counts as 1, so that its part's name is still checked.
        """
        duration = Duration.read(self._file.value(*keys)) or Duration(1)
        if duration.unit:
            self._check_convertible(keys, duration.unit)
        return meant(duration.value) * self._factor(duration.unit or unit)

    def _unit_at(self, keys: Keys, default: str | None) -> str | None:
        """The unit that a machine names, if the plant's can be had from it."""
        unit: str | None = self._file.value(*keys)
        return unit if unit is not None and self._check_convertible(keys, unit) else default

    def _check_convertible(self, keys: Keys, unit: str) -> bool:
        """Whether the unit converts to the plant's. If not, that is noted as a fault of the key."""
        if unit == self._unit or unit_factor(unit, self._unit) is not None:
            return True
        if self._unit is None:
            self._file.fault(keys, _NEEDS_UNIT)
        else:
            cause = f"{shown(unit)} cannot be converted to the plant's {shown(self._unit)}."
            self._file.fault(
                keys, Fault(cause, suggestion="The known units are ms, s, min, h and d.")
            )
        return False

    def _factor(self, unit: str | None) -> Fraction:
        return meant(unit_factor(unit, self._unit) or 1)

    def _listed_in_file(
        self, keys: Keys, known: Iterable[str], unit: str | None = None
    ) -> dict[str, Fraction]:
        """Each part's number in the file that a key names: a time in `unit`, or else a quantity."""
        given = self._file.value(*keys)
        if given is None or not self._file.is_sound(*keys):
            return {}
        source = ListFileKeys(file=given) if isinstance(given, str) else ListFileKeys(**given)
        with self._reading(keys):
            path = self._path(source.file)
            how = source.model_dump(exclude={"file"})
            values = read_part_values(path, **how, unit=unit, parts=known)
            if not values:
                raise InputError(Fault("it lists no part that is made.", file=str(path)))
            for part, value in values.items():
                if not 0 < value <= _LARGEST:
                    cause = f"{value:g} is not above 0 and at most {_LARGEST:g}."
                    self._file.fault(keys, Fault(cause, f"part {part!r}", str(path)))
            return {part: meant(value or 1) for part, value in values.items()}
        return {}

    def _path(self, name: str) -> Path:
        """The file of that name, which no output may replace. In a plant, "-" is a file too."""
        path = self._file.named(name)
        self._paths += map(Path, files_of(path))
        return path.absolute() if str(path) == "-" else path

    @contextmanager
    def _reading(self, keys: Keys) -> Iterator[None]:
        """Put the key before the notices and the faults of the file that it names."""
        with self._file.noting(*keys), notices_about(dotted(*keys)):
            try:
                yield
            except InputError as error:
                raise InputError(*map(self._for_a_plant, faults_of(error))) from None

    def _for_a_plant(self, fault: Fault) -> Fault:
        """A reader's fault, with a way out that a plant file has."""
        if isinstance(fault, UnitFault) and self._unit is None:
            cause = f"its times are in {fault.stated}, so {_NEEDS_UNIT}"
            return replace(fault, cause=cause, suggestion="")
        if isinstance(fault, LoneLabelFault):
            return replace(fault, suggestion="If it is no part, take it out of the file.")
        return fault

    def _matrix_labels(
        self, keys: Keys, problem: Problem, timed: Iterable[str], needed: set[str]
    ) -> dict[str, str]:
        """The matrix's label for each part that has a time under the key."""
        inline = _form_of(self._file.value(*keys)) == "<inline>"
        spelt, spare = dict[str, str](), []
        for part in timed:
            try:
                label = problem.parts[position(problem.parts, part, "")]
            except InputError as error:
                if inline or folded(part) in needed:
                    cause = f"in the changeover matrix there is no part {part!r}."
                    self._file.fault(keys, replace(faults_of(error)[0], cause=cause))
                else:
                    spare.append(part)  # a file of times may be a catalogue of the whole plant
                continue
            if spelt.setdefault(label, part) != part:
                self._file.fault(keys, f"{spelt[label]!r} and {part!r} are the same part.")
        if spare:
            notice(
                f"{dotted(*keys)}: left out {count(len(spare), 'part')} that neither the matrix "
                f"nor a product has, such as {spare[0]!r}."
            )
        return {part: label for label, part in spelt.items()}

    def _jobs(
        self, product: str, pieces: dict[str, int], machines: Mapping[str, _Machine]
    ) -> list[Job]:
        """The product's batches on each machine that has a time for some of its parts."""
        jobs, made = [], set[str]()
        for name, machine in machines.items():
            timed = self._timed_parts(product, pieces, machine.piece_times)
            made |= timed.keys()
            batches = {
                machine.labels.get(key): Batch(
                    pieces[part], pieces[part] * machine.piece_times[key]
                )
                for part, key in timed.items()
            }
            if batches and machine.problem:
                in_order = {
                    part: batches[part] for part in machine.problem.parts if part in batches
                }
                jobs.append(Job(product, name, machine.problem, in_order))
        self._refuse_unmade(product, [part for part in pieces if part not in made], machines)
        return jobs

    def _refuse_unmade(
        self, product: str, parts: list[str], machines: Mapping[str, _Machine]
    ) -> None:
        if not machines or not all(machine.piece_times for machine in machines.values()):
            return  # while some machine's times are unread, any part may be among them
        known = [part for machine in machines.values() for part in machine.piece_times]
        for part in parts:
            fault = Fault(
                f"no machine has a time for part {part!r}.", suggestion=did_you_mean(part, known)
            )
            self._file.fault(("products", product, "parts"), fault)

    def _timed_parts(
        self, product: str, pieces: Mapping[str, int], times: Mapping[str, Fraction]
    ) -> dict[str, str]:
        """Those of a product's parts that have a time, each with its spelling among the times."""
        alike: dict[str, list[str]] = {}
        for key in times:
            if key not in pieces:
                alike.setdefault(folded(key), []).append(key)
        found: dict[str, str] = {}
        for part in pieces:
            spellings = [part] if part in times else alike.get(folded(part), [])
            if not spellings:
                continue
            if len(spellings) > 1 or spellings[0] in found.values():
                cause = (
                    f"part {part!r} is ambiguous; a machine has {joined([*map(repr, spellings)])}."
                )
                self._file.fault(("products", product, "parts"), cause)
            found[part] = spellings[0]
        return found
