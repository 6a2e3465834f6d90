"""The keys of a line file. A key, once released, keeps its meaning."""

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from changeover._core.errors import InputError
from changeover._read.layouts.in_memory import is_frame
from changeover._read.layouts.table import Remarks
from changeover._read.line import layers_of
from changeover._read.toml import FORMAT, Keys, ReadingKeys, Table, TomlFile, as_keys, dotted, shown

MOST = {"attributes": 100, "exceptions": 100_000}

# Times, selectors and tables have several forms. Those who read them name what is wrong.
Given = Any


class AttributeKeys(Table):
    change: Given = None
    up: Given = None
    down: Given = None
    per_step: Given = None
    add: Given = None
    remove: Given = None
    order: Annotated[list[str | float], Field(min_length=1, max_length=10_000)] | None = None
    max_step: Annotated[float, Field(ge=0)] | None = None
    table: Given = None


class ExceptionKeys(Table):
    origin: Given = Field(None, alias="from")
    target: Given = Field(None, alias="to")
    time: Given


class RuleKeys(Table):
    before: list[list[Given]] | None = None
    together: list[Given] | None = None
    together_by: list[str] | str | None = None
    no_joint: Given = None


class FileKeys(ReadingKeys):
    file: Given
    name: str | None = None
    describe: str | None = None


class LineKeys(ReadingKeys):
    parts: Given = None
    changeovers: Given = None
    base: Given = None
    combine: Literal["sum", "max"] = "sum"
    attributes: dict[str, AttributeKeys] | None = None
    exceptions: list[ExceptionKeys] | None = None
    rules: RuleKeys | None = None


class LineFile(TomlFile):
    """A line's keys, from a file or a dictionary, with all that has to be told of them."""

    def __init__(self, source: Any) -> None:
        self.remarks = Remarks()
        if not isinstance(source, Mapping):
            super().__init__(source)
            for layer in layers_of(source):
                self.document = laid_over(self.document, _plain(layer))
            return
        self.path, self.called, self.faults, self.known_keys = Path("line.toml"), "", [], {}
        self.document = _plain(source)
        if (version := self.document.pop("format", FORMAT)) not in range(1, FORMAT + 1):
            raise InputError(f"format: this changeover reads {FORMAT}, not {shown(version)}.")

    def check(self) -> None:
        """Note the faults of the keys. Whatever is sound can still be read."""
        for key, most in MOST.items():
            if isinstance(given := self.document.get(key), dict | list) and len(given) > most:
                self.fault((), too_many(len(given), key))
                self.raise_faults()
        whole = self.document
        table = {key: whole[key] for key in ["exceptions"] if self.names_exceptions()}
        self._check((), {k: v for k, v in whole.items() if k not in table}, LineKeys).update(table)
        for keys, given in self.tables():
            if isinstance(given, dict):
                self._check(keys, given, FileKeys)
        self._unsound = {keys[:n] for keys, _ in self.faults for n in range(1, len(keys) + 1)}

    def _check(self, at: Keys, table: dict[str, Any], model: type[Table]) -> dict[str, Any]:
        whole, known = self.document, len(self.faults)
        self.document = table
        self.validate(model)
        self.faults[known:] = [((*at, *keys), cause) for keys, cause in self.faults[known:]]
        self.document = whole if at else table
        return table

    def names_exceptions(self) -> bool:
        """Whether the exceptions stand in a table of their own."""
        return not isinstance(self.document.get("exceptions", []), list)

    def tables(self) -> Iterator[tuple[Keys, Any]]:
        """Each key that names a table, with its value."""
        for key in ("parts", "changeovers", "exceptions"):
            if key in self.document and not isinstance(self.document[key], list):
                yield (key,), self.document[key]
        for name, keys in self.entries("attributes"):
            if isinstance(keys, dict) and "table" in keys:
                yield ("attributes", name, "table"), keys["table"]

    def entries(self, key: str) -> list[tuple[str, Any]]:
        given = self.document.get(key)
        return list(given.items()) if isinstance(given, dict) else []

    def is_sound(self, *keys: str | int) -> bool:
        """Whether `check` found no fault at this key or below it."""
        return keys not in self._unsound

    def get(self, key: str) -> Any:
        return self.document.get(key) if self.is_sound(key) else None

    def source(self, given: Any, known: Collection[str]) -> tuple[Any, dict[str, Any]]:
        """A path or a table in memory, and the keys that go with it."""
        keys = dict(given) if isinstance(given, dict) else {"file": given}
        source = keys.pop("file")
        if unfit := [key for key in keys if key not in known]:
            raise InputError(
                f"{', '.join(unfit)} cannot be used here. The keys are file, {', '.join(known)}."
            )
        if isinstance(source, str) and source.strip():
            return self.named(source), keys
        if is_frame(source) or ("layout" in known and isinstance(source, list | np.ndarray)):
            return source, keys
        raise InputError(f"{shown(source)} is not the path of a table.")

    def fault(self, keys: Keys, cause: str) -> None:
        self.faults.append((keys, cause))

    def tell(self, keys: Keys, *messages: str) -> None:
        self.remarks.notices += [f"{dotted(*keys)}: {as_keys(each)}" for each in messages]

    def remark(self, keys: Keys, remarks: Remarks) -> None:
        """Take over what was found in the table that a key names."""
        self.faults += [(keys, fault) for fault in remarks.faults]
        self.remarks.left_out += [f"{each} of {dotted(*keys)}" for each in remarks.left_out]
        self.tell(keys, *remarks.notices)

    @contextmanager
    def noting(self, *keys: str | int) -> Iterator[None]:
        """Keep the faults of one key, and go on with the next."""
        try:
            yield
        except InputError as error:
            for fault in error.faults:  # a unit to convert to may be the command's own
                self.fault(keys, fault if "converted to --unit" in fault else as_keys(fault))

    def raise_faults(self) -> None:
        self.faults = list(dict.fromkeys(self.faults))
        super().raise_faults()


def laid_over(own: dict[str, Any], layer: dict[str, Any]) -> dict[str, Any]:
    """The keys of both. Tables merge, `false` takes a key away, and other values replace."""
    merged = dict(own)
    for key, value in layer.items():
        below = merged.get(key)
        if value is False:
            merged.pop(key, None)
        elif not isinstance(value, dict):
            merged[key] = value
        elif isinstance(below, str):  # a path is short for { file = path }
            merged[key] = laid_over({"file": below}, value)
        else:
            merged[key] = laid_over(below if isinstance(below, dict) else {}, value)
    return merged


def too_many(n: int, key: str) -> str:
    return f"{n:,} {key} are more than the limit of {MOST[key]:,}."


def files_in(source: Any) -> list[Path]:
    try:
        file = LineFile(source)
    except InputError:
        return []
    names = [given.get("file") if isinstance(given, dict) else given for _, given in file.tables()]
    usable = (name for name in names if isinstance(name, str) and name.isprintable())
    return list(dict.fromkeys(map(file.resolve, usable)))


def _plain(value: Any, depth: int = 0) -> Any:
    """A copy in the types that TOML has. A key whose value is None is left out."""
    if depth > 10:
        raise InputError("The dictionary is nested far more deeply than a line file.")
    if isinstance(value, Mapping):
        return {str(k): _plain(v, depth + 1) for k, v in value.items() if v is not None}
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1:
        return [_plain(each, depth + 1) for each in value]
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic) else value
