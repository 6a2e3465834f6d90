"""The line file: a matrix made from the attributes of the parts.

`file` checks the keys, and `reader` brings their times to one unit. `parts`, `measured`,
`attributes`, `exceptions` and `rules` each read one key, and `line` joins them into `times`. This
module imports none of them until a line file is met, so a plain matrix does not pay for them.
"""

import os
from collections.abc import Mapping
from pathlib import Path

_LISTS = {"parts", "changeovers", "exceptions"}


def is_line(source: object) -> bool:
    """Whether this is the path of a TOML file, or a dictionary with a line file's keys."""
    if not isinstance(source, Mapping):
        return isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(".toml")
    if "times" in source or {*_LISTS, "attributes"}.isdisjoint(source):
        return False
    # A dictionary of `parts` and rows of times is a matrix.
    others = (source[name] for name in source.keys() - _LISTS if "parts" in source)
    return not any(isinstance(value, list) or hasattr(value, "shape") for value in others)


def named_files(source: object) -> list[Path]:
    """The files that a line file names; none for any other source, or one that cannot be read."""
    if not is_line(source):
        return []
    from changeover._read.line.file import files_in

    return files_in(source)
