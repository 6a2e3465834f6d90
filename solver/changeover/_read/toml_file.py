"""A TOML file, and the faults that are found in it. Line, plant and scenario files are such.

A reader does not stop at the first fault. It notes each under its key, goes on with whatever is
sound, and raises them all together at the end:

    file = TomlFile(path)
    file.validate(PlantKeys)
    with file.noting("machines", "saw", "changeovers"):
        ...  # an InputError in here is kept, and ends only this block
    file.raise_faults()

These files are stored for years. A later version may add keys, but must give every file without
`format`, or with `format = 1`, the meaning that it has today.
"""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from changeover._core.errors import Fault, InputError, faults_of, holding_notices, notice
from changeover._core.files import PathLike
from changeover._core.options.declaration import Kind, Spell, spelling
from changeover._core.options.reading import READING
from changeover._read.files.content import decode, load
from changeover._read.toml_keys import KeyFault, Keys, Model, check, dotted, shown, unquoted

FORMAT = 1  # the newest value of the key `format` that this version reads
_DEEPEST = 10  # levels of a dictionary; no file needs as many, and one may contain itself

# What a line that is not valid TOML may look like, and the advice for it. The first fit counts.
_SLIPS = {
    r'"[^"]*\\': "In a path, write / for \\.",
    r"=\s*\d+,\d": "Write a decimal point, not a comma.",
    "[“”„‘’]": 'Write straight quotes, as in "text".',
    "\xa0": "It holds a no-break space.",
    r"(^|[\[{,.])\s*\w*[^\x00-\x7f]": 'Put a name with accents in quotes, as in "Półka".',
    r"(^|[\[{,.])\s*\w+ +\w": 'Put a name with spaces in quotes, as in "side panel".',
}


def as_reading_key(option: str, value: str | None) -> str | None:
    """How a message names a reading option to someone who writes a file, and not a command."""
    if option not in READING:
        return None
    if READING[option].kind is Kind.FLAG:
        return f"{option} = true"
    if value is None:
        return f"the key {option}"
    if len(value) > 1 and value[0] == value[-1] == "'":  # as it is quoted for a shell
        value = value[1:-1]
    return f"{option} = {value if value == 'NUMBER' else shown(value)}"


class TomlFile:
    """A document, and the faults that have been found in it so far.

    Args:
        source: The file's path, or its keys as a dictionary, which is copied.
        spell: How messages name an option, such as `blank`, while a key is being read.

    Attributes:
        path: None for a dictionary.
        folder: Where the paths in the document start from.
        document: The keys and their values, without `format`.
    """

    def __init__(self, source: PathLike | Mapping[str, Any], spell: Spell = as_reading_key) -> None:
        self.path = None if isinstance(source, Mapping) else Path(source)
        self.folder = self.path.parent if self.path else Path()
        self._spell = spell
        self._faults: dict[KeyFault, None] = {}  # a set that keeps its order
        self._refused: set[Keys] = set()  # the keys that `validate` found at fault
        self._holding_refused: set[Keys] = set()  # and the tables and lists around them
        self.document: dict[str, Any] = {}
        with self.noting():
            self.document = _parse(self.path) if self.path else plain_copy(source)
            _check_format(self.document.pop("format", FORMAT))
        self.raise_faults()

    def resolve(self, name: str) -> Path:
        """A path as it is written in the file, where either slash separates folders."""
        return self.folder / name.replace("\\", "/")

    def named(self, name: str) -> Path:
        """The same for a file that is to be read. TOML makes a tab of the \\t in "in\\table"."""
        if re.search("[\x00-\x1f]", name):
            cause = f"{shown(name)} holds a control character."
            raise InputError(Fault(cause, suggestion="In a path, write / for \\."))
        return self.resolve(name)

    def validate(self, model: type[Model], at: Keys = ()) -> Model | None:
        """The document, or the table `at` a key, as the model. If it has faults, they are noted."""
        table, faults = check(self._typed(at), model)
        for keys, fault in faults:
            whole_keys = (*at, *keys)
            self.fault(whole_keys, fault)
            self._refused.add(whole_keys)
            self._holding_refused.update(_ways_to(whole_keys))
        return table

    def value(self, *keys: str | int) -> Any:
        """The value at a key, or None if it is missing or `validate` has refused it.

        A table is given even if some of its own keys were refused.
        """
        return self._typed(keys) if self._refused.isdisjoint(_ways_to(keys)) else None

    def is_sound(self, *keys: str | int) -> bool:
        """Whether `validate` refused neither this key, nor one around it or inside it."""
        return keys not in self._holding_refused and self._refused.isdisjoint(_ways_to(keys))

    @property
    def faults(self) -> list[KeyFault]:
        """In the order in which they were noted."""
        return list(self._faults)

    def fault(self, keys: Keys, fault: str | Fault) -> None:
        """Note a fault at a key. One that is noted there again still counts once."""
        self._faults[KeyFault(keys, Fault(fault) if isinstance(fault, str) else fault)] = None

    @contextmanager
    def noting(self, *keys: str | int, inherited_from: Keys | None = None) -> Iterator[None]:
        """Note the faults of an `InputError` at a key, and go on after the block.

        Those that are already noted at the key `inherited_from` are not noted again.
        """
        try:
            with spelling(self._spell):
                yield
        except InputError as error:
            for fault in faults_of(error):
                if inherited_from is None or KeyFault(inherited_from, fault) not in self._faults:
                    self.fault(keys, fault)

    def raise_faults(self) -> None:
        """Raise all that have been noted as one `InputError`, if there are any."""
        if self._faults:
            raise InputError(*(self._located(keys, fault) for keys, fault in self._faults))

    def _located(self, keys: Keys, fault: Fault) -> Fault:
        """The fault with this file and the key in front."""
        return replace(fault.within(dotted(*keys)), file=str(self.path or ""))

    def _typed(self, keys: Keys) -> Any:
        """Whatever stands at a key, or None."""
        value: Any = self.document
        for key in keys:
            if isinstance(value, list) and isinstance(key, int):
                value = value[key]
            else:
                value = value.get(key) if isinstance(value, dict) else None
        return value


@contextmanager
def notices_about(place: str) -> Iterator[None]:
    """Put a place before each notice of the block, where one command reads or solves many."""
    try:
        with holding_notices() as held:
            yield
    finally:
        for message in held:
            notice(f"{place}: {message}")


def plain_copy(value: Any, depth: int = 0) -> Any:
    """A copy of Python's values in the types that TOML has. A key set to None is left out.

    What TOML has no type for, such as a DataFrame, stays as it is.
    """
    if depth > _DEEPEST:
        raise InputError("The dictionary is nested far more deeply than any file's keys are.")
    if isinstance(value, Mapping):
        return {str(k): plain_copy(v, depth + 1) for k, v in value.items() if v is not None}
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) == 1:
        return [plain_copy(each, depth + 1) for each in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic) else value


def _ways_to(keys: Keys) -> list[Keys]:
    """The key itself, and each table or list in which it stands."""
    return [keys[:n] for n in range(len(keys) + 1)]


def _parse(path: Path) -> dict[str, Any]:
    """The document in a file of any common encoding, and with any line ends."""
    text = re.sub("\r+\n?", "\n", _text_of(path).lstrip("\ufeff").rstrip("\x00\x1a"))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = f"this is not valid TOML: {error}."
        raise InputError(Fault(cause, suggestion=_advice(text, error))) from None


def _text_of(path: Path) -> str:
    content = load(path.absolute())
    if isinstance(content, str):
        return content
    guesses: list[str] = []
    try:
        text, encoding = decode(content, None, guesses)
    except InputError:
        cause = "this is not a text file in a known encoding."
        raise InputError(Fault(cause, suggestion="Save it as UTF-8.")) from None
    if guesses:
        notice(
            f"{path}: The text is not UTF-8. It was read as {encoding}. "
            "Save it as UTF-8 to be sure."
        )
    return text


def _advice(text: str, error: Exception) -> str:
    """The line at fault, and the likely slip in it."""
    # Before Python 3.14, tomllib gives the line's number only within its message.
    if not (found := re.search(r"at line (\d+)", str(error))):
        return ""
    line = text.split("\n")[int(found[1]) - 1].strip()
    quotation = f"The line is: {line[:120]}"
    for slip, advice in _SLIPS.items():
        if re.search(slip, line):
            return f"{quotation}\n    {advice}"
    return quotation


def _check_format(given: object) -> None:
    version = unquoted(given)
    if type(version) is not int or version < 1:
        raise InputError(f"format: {shown(version)} is not a whole number from 1 up.")
    if version > FORMAT:
        raise InputError(
            f"format = {version} needs a newer changeover; this one reads format {FORMAT}."
        )
