"""A plant file, read whole: which batches of which product each machine makes."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from changeover._commands.plan.plant_file.exact import exact
from changeover._commands.plan.plant_file.rules import with_own_rules
from changeover._commands.plan.plant_file.schema import PlantKeys
from changeover._commands.plan.plant_file.sources import Sources
from changeover._commands.plan.plant_file.spelling import matrix_labels, timed_parts
from changeover._core.errors import did_you_mean, notice
from changeover._core.files import PathLike
from changeover._core.problem import Problem, folded
from changeover._core.text import number
from changeover._read.toml import TomlFile, dotted

_MOST_SERIES = 10**15  # in the horizon; a spreadsheet holds no larger count exactly


@dataclass(frozen=True)
class Batch:
    """n = N·d pieces of one part, and the time to make them."""

    pieces: int
    time: Fraction


@dataclass(frozen=True)
class Job:
    """One product on one machine. Parts are spelt and ordered as in the machine's matrix."""

    product: str
    machine: str
    problem: Problem
    batches: Mapping[str, Batch]

    @property
    def place(self) -> str:
        return f"{self.product} on {self.machine}"

    @property
    def processing(self) -> Fraction:
        """Of one series."""
        return sum((batch.time for batch in self.batches.values()), Fraction())


@dataclass(frozen=True)
class Plant:
    unit: str | None
    horizon: Fraction | None
    series_sizes: Mapping[str, int]  # N of each product
    jobs: tuple[Job, ...]
    paths: tuple[Path, ...]  # every file read


@dataclass(frozen=True)
class _Machine:
    """What could be read of a machine."""

    problem: Problem | None
    piece_times: dict[str, Fraction]
    labels: dict[str, str]  # the matrix's spelling of each of those parts


def read_plant(path: PathLike) -> Plant:
    """Raise one `InputError` with every fault of the file and of the files that it names."""
    file = TomlFile(path)
    file.validate(PlantKeys)
    sources = Sources(file)
    products = {name: _pieces(sources, name) for name in sources.sound("products") or ()}
    needed = {folded(part) for pieces in products.values() for part in pieces}
    machines = {name: _machine(sources, name, needed) for name in sources.sound("machines") or ()}
    jobs = [job for name in products for job in _jobs(sources, name, products[name], machines)]
    horizon = sources.sound("horizon")
    for job in jobs if horizon and not file.faults else ():
        if horizon > job.processing * _MOST_SERIES:
            cause = f"it holds over {_MOST_SERIES:g} series of {job.product}. Check the units."
            sources.fault(("horizon",), cause)
    file.faults[:] = dict.fromkeys(file.faults)
    file.raise_faults()
    for name in (name for name in machines if all(job.machine != name for job in jobs)):
        notice(f"{dotted('machines', name)} makes no part of any product, and is left out.")
    sizes = {name: sources.sound("products", name, "series_size") for name in products}
    return Plant(sources.unit, horizon and exact(horizon), sizes, tuple(jobs), tuple(sources.paths))


def _pieces(sources: Sources, product: str) -> dict[str, int]:
    """n = N·d for each part."""
    keys, size = ("products", product, "parts"), sources.sound("products", product, "series_size")
    pieces = {}
    for part, each in (sources.part_list(keys) or {}).items():
        batch = each * (size or 1)
        pieces[part] = int(batch)
        if size and batch.denominator > 1:
            found = f"{size} × {number(float(each))} is {number(float(batch))}"
            sources.fault(keys, f"a batch of part {part!r} must be whole pieces, but {found}.")
    return pieces


def _machine(sources: Sources, name: str, needed: set[str]) -> _Machine:
    unit = sources.unit_at("machines", name, "unit", default=sources.unit)
    piece_unit = sources.unit_at("machines", name, "piece_unit", default=unit)
    if problem := sources.matrix(name, unit):
        problem = with_own_rules(sources, name, problem)
    known = problem.parts if problem else ()
    times = sources.part_list(("machines", name, "time_per_piece"), piece_unit, known) or {}
    labels = matrix_labels(sources, name, problem.parts, times, needed) if problem else {}
    return _Machine(problem, times, labels)


def _jobs(
    sources: Sources, product: str, pieces: dict[str, int], machines: dict[str, _Machine]
) -> list[Job]:
    jobs, made = [], set[str]()
    for name, machine in machines.items():
        timed = timed_parts(sources, product, pieces, machine.piece_times)
        made |= timed.keys()
        batches = {
            machine.labels.get(key): Batch(pieces[part], pieces[part] * machine.piece_times[key])
            for part, key in timed.items()
        }
        if batches and machine.problem:
            in_order = {part: batches[part] for part in machine.problem.parts if part in batches}
            jobs.append(Job(product, name, machine.problem, in_order))
    # While some machine's times are unread, any part may be among them.
    if machines and all(machine.piece_times for machine in machines.values()):
        known = [part for machine in machines.values() for part in machine.piece_times]
        for part in (part for part in pieces if part not in made):
            cause = f"no machine has a time for part {part!r}.{did_you_mean(part, known)}"
            sources.fault(("products", product, "parts"), cause)
    return jobs
