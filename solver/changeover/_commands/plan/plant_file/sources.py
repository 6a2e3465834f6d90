"""The matrices and part lists that a plant file names, in the plant's unit.

These functions work on whatever is sound in the file, so that a fault in one key hides no other.
They give None for what cannot be had, with the fault noted on the file.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

from changeover._commands.plan.plant_file.exact import exact
from changeover._commands.plan.plant_file.schema import LARGEST, ListFile, form_of
from changeover._core.errors import InputError, holding_notices, notice
from changeover._core.options.reading import READING
from changeover._core.problem import Problem, converted
from changeover._read import read, read_part_values, unit_factor
from changeover._read.inputs import files_of
from changeover._read.toml import Keys, TomlFile, as_keys, dotted, shown

_NO_UNIT = "no unit"  # the reader refuses to convert a stated unit to this, as it should


@contextmanager
def notices_about(place: str) -> Iterator[None]:
    """Say which machine or file each notice is about."""
    try:
        with holding_notices() as held:
            yield
    finally:
        for message in held:
            notice(f"{place}: {_as_keys(message)}")


def _as_keys(message: str) -> str:
    return as_keys(message, " If it is no part, take it out of the file.")


class Sources:
    """`paths` are the files named so far, which no output may replace."""

    def __init__(self, file: TomlFile) -> None:
        self._file = file
        self._unsound = [keys for keys, _ in file.faults]
        self.paths = [file.path]
        self.unit: str | None = self.sound("unit")

    def sound(self, *keys: str) -> Any:
        """The value at a key, or None if it is missing or at fault."""
        value: Any = self._file.document
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return None if self._at_fault(keys) else value

    def fault(self, keys: Keys, cause: str) -> None:
        self._file.faults.append((keys, cause))

    def unit_at(self, *keys: str, default: str | None) -> str | None:
        """The unit that a machine names, if the plant's can be had from it."""
        if (unit := self.sound(*keys)) is None or unit == self.unit:
            return unit or default
        if self.unit is None:
            self.fault(keys, 'the plant needs a unit too, such as unit = "h" on the first line.')
        elif unit_factor(unit, self.unit) is None:
            self.fault(
                keys,
                f"{shown(unit)} cannot be converted to the plant's {shown(self.unit)}. "
                "The known units are ms, s, min, h and d.",
            )
        else:
            return str(unit)
        return default

    def matrix(self, machine: str, unit: str | None) -> Problem | None:
        at = ("machines", machine)
        name = self.sound(*at, "changeovers")
        if name is None or any(self._at_fault((*at, key)) for key in READING):
            return None
        given = {key: value for key in READING if (value := self.sound(*at, key)) is not None}
        given["unit"] = unit or _NO_UNIT
        with self._reading((*at, "changeovers")):
            return converted(read(self._path(name), **given), self._factor(unit), self.unit)
        return None

    def part_list(
        self, keys: tuple[str, ...], unit: str | None = None, known: Iterable[str] = ()
    ) -> dict[str, Fraction] | None:
        """Each part's number. An entry at fault stays, as 1, so that its name is still checked."""
        given = self.sound(*keys)
        factor = self._factor(unit)
        if given is None:
            return None
        if form_of(given) == "<inline>":
            return {part: exact(self.sound(*keys, part) or 1) * factor for part in given}
        if any(at[: len(keys)] == keys for at in self._unsound):
            return None
        source = ListFile(file=given) if isinstance(given, str) else ListFile(**given)
        unit = None if keys[0] == "products" else unit or _NO_UNIT
        with self._reading(keys):
            path = self._path(source.file)
            how = source.model_dump(exclude={"file"})
            values = read_part_values(path, **how, unit=unit, parts=known)
            for part, value in values.items():
                if not 0 < value <= LARGEST:
                    cause = f"{value:g} is not above 0 and at most {LARGEST:g}."
                    self.fault(keys, f"{path}: part {part!r}: {cause}")
            return {part: exact(value or 1) * factor for part, value in values.items()}
        return None

    def _at_fault(self, keys: Keys) -> bool:
        return any(keys[: len(at)] == at for at in self._unsound)

    def _factor(self, unit: str | None) -> Fraction:
        return exact(unit_factor(unit, self.unit) or 1)

    def _path(self, name: str) -> Path:
        path = self._file.named(name)
        self.paths += map(Path, files_of(path))
        return path.absolute() if str(path) == "-" else path

    @contextmanager
    def _reading(self, keys: Keys) -> Iterator[None]:
        try:
            with notices_about(dotted(*keys)):
                yield
        except InputError as error:
            for fault in error.faults:
                stated, no_unit, _ = fault.partition(
                    f", which cannot be converted to --unit {_NO_UNIT!r}"
                )
                advice = ', so the plant needs a unit, such as unit = "h" on the first line.'
                self.fault(keys, stated + advice if no_unit else _as_keys(fault))
