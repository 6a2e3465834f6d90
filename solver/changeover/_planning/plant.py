"""A plant file, read whole: which batches of which product each machine makes."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from changeover._errors import InputError, did_you_mean, notice
from changeover._files import PathLike
from changeover._planning.exact import exact
from changeover._planning.schema import PlantKeys, form_of
from changeover._planning.sources import Sources
from changeover._problem import Problem, position
from changeover._text import count, number
from changeover._toml import TomlFile, dotted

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
    problem: Problem | None
    piece_times: dict[str, Fraction] | None


def read_plant(path: PathLike) -> Plant:
    """Raise one `InputError` with every fault of the file and of the files that it names."""
    file = TomlFile(path)
    file.validate(PlantKeys)
    sources = Sources(file)
    products = {name: _pieces(sources, name) for name in sources.sound("products") or ()}
    machines = {name: _machine(sources, name) for name in sources.sound("machines") or ()}
    needed = {_folded(part) for pieces in products.values() for part in pieces}
    labels = {name: _labels(sources, name, each, needed) for name, each in machines.items()}

    jobs = []
    for product, pieces in products.items():
        made: set[str] = set()
        for name, machine in machines.items():
            timed = _timed(sources, product, pieces, machine.piece_times or {})
            made |= timed.keys()
            if timed and machine.problem and machine.piece_times:
                batches = {
                    labels[name].get(key): Batch(
                        pieces[part], pieces[part] * machine.piece_times[key]
                    )
                    for part, key in timed.items()
                }
                in_order = {
                    part: batches[part] for part in machine.problem.parts if part in batches
                }
                jobs.append(Job(product, name, machine.problem, in_order))
        if machines and all(each.piece_times for each in machines.values()):
            known = [part for each in machines.values() for part in each.piece_times or ()]
            for part in (part for part in pieces if part not in made):
                cause = f"no machine has a time for part {part!r}.{did_you_mean(part, known)}"
                sources.fault(("products", product, "parts"), cause)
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


def _machine(sources: Sources, name: str) -> _Machine:
    unit = sources.unit_at("machines", name, "unit", default=sources.unit)
    piece_unit = sources.unit_at("machines", name, "piece_unit", default=unit)
    problem = sources.matrix(name, unit)
    return _Machine(problem, sources.part_list(("machines", name, "time_per_piece"), piece_unit))


def _labels(sources: Sources, name: str, machine: _Machine, needed: set[str]) -> dict[str, str]:
    """The matrix's label for each part that has a time."""
    keys = ("machines", name, "time_per_piece")
    if not (machine.problem and machine.piece_times):
        return {}
    inline = form_of(sources.sound(*keys)) == "<inline>"
    parts, spelt, spare = machine.problem.parts, dict[str, str](), []
    for part in machine.piece_times:
        try:
            label = parts[position(parts, part, "in the changeover matrix")]
        except InputError as error:
            if inline or _folded(part) in needed:
                sources.fault(keys, str(error).replace(": ", " ", 1))
            else:
                spare.append(part)  # a file of times may be a catalogue of the whole plant
            continue
        if spelt.setdefault(label, part) != part:
            sources.fault(keys, f"{spelt[label]!r} and {part!r} are the same part.")
    if spare:
        notice(
            f"{dotted(*keys)}: left out {count(len(spare), 'part')} that neither the matrix "
            f"nor a product has, such as {spare[0]!r}."
        )
    return {part: label for label, part in spelt.items()}


def _timed(
    sources: Sources, product: str, pieces: Mapping[str, int], times: Mapping[str, Fraction]
) -> dict[str, str]:
    """Those of a product's parts that have a time, each with its spelling among the times."""
    alike: dict[str, list[str]] = {}
    for key in (key for key in times if key not in pieces):
        alike.setdefault(_folded(key), []).append(key)
    found: dict[str, str] = {}
    for part in pieces:
        keys = [part] if part in times else alike.get(_folded(part), [])
        if len(keys) > 1 or (keys and keys[0] not in pieces and keys[0] in found.values()):
            cause = f"part {part!r} is ambiguous; a machine has {' and '.join(map(repr, keys))}."
            sources.fault(("products", product, "parts"), cause)
        if keys:
            found[part] = keys[0]
    return found


def _folded(part: str) -> str:
    return unicodedata.normalize("NFC", part).strip().casefold()
