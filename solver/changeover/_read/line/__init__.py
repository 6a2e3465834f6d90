"""The line file: a matrix that is made from the attributes of the parts.

Start with `line`, which reads the keys in turn. `file` declares and checks them. `parts`,
`attributes` and `exceptions` each read one key, `selectors` picks parts and reads the rules,
and `values` interprets one column of the parts. `times` holds the arithmetic.

This module imports none of them until a line file is met, so a plain matrix does not pay for them.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from changeover._core.errors import Fault, InputError
from changeover._core.files import PathLike

_MAY_BE_LISTS = {"parts", "changeovers", "exceptions"}  # the keys that may hold a list or an array


class ChangedLine:
    """A line file with keys laid over its own. It stands wherever the file's path does.

    The `layers` apply in order. Tables merge, `false` takes a key away, and other values replace.
    """

    def __init__(self, path: PathLike, *layers: Mapping[str, Any]) -> None:
        if not is_line(path):
            cause = f"{Path(path).name} is a matrix, so it has no keys to change."
            advice = "These keys are for a line file, whose name ends in .toml."
            raise InputError(Fault(cause, place="line", suggestion=advice))
        self.path, self.layers = path, layers

    def __fspath__(self) -> str:
        return os.fspath(self.path)


def layers_of(source: object) -> Sequence[Mapping[str, Any]]:
    """The keys that are laid over a line file's own."""
    return source.layers if isinstance(source, ChangedLine) else ()


def is_line(source: object) -> bool:
    """Whether this is the path of a TOML file, or a dictionary with a line file's keys."""
    if isinstance(source, str | os.PathLike):
        return os.fspath(source).lower().endswith(".toml")
    if not isinstance(source, Mapping):
        return False
    if "times" in source or {*_MAY_BE_LISTS, "attributes"}.isdisjoint(source):
        return False
    if "parts" not in source:
        return True
    # A dictionary of `parts` and rows of times, under whatever key, is a matrix.
    others = [source[key] for key in source.keys() - _MAY_BE_LISTS]
    return not any(isinstance(value, list) or hasattr(value, "shape") for value in others)


def named_files(source: Any) -> list[Path]:
    """The files that a line file names; none for any other source, or one that cannot be read."""
    if not is_line(source):
        return []
    from changeover._read.line.file import files_in

    return files_in(source)
