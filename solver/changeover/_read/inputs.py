"""The files that a command reads, which no output may replace."""

import os
from collections.abc import Mapping
from typing import Any

from changeover._core.errors import InputError
from changeover._core.files import PathLike
from changeover._read.line import named_files

_LISTS = {"parts_from": "--parts-from", "current": "--current", "plan": "the plan"}


def files_of(source: object, given: Mapping[str, Any] | None = None) -> list[PathLike]:
    """Its own file, the tables that a line file names, and the lists among the `given` options."""
    named = [source, *map((given or {}).get, _LISTS)]
    return [*(each for each in named if isinstance(each, str | os.PathLike)), *named_files(source)]


def check_streams(source: object, given: Mapping[str, Any]) -> None:
    """Standard input can be read once."""
    named = {"the matrix": source} | {words: given.get(name) for name, words in _LISTS.items()}
    piped = [words for words, each in named.items() if isinstance(each, str) and each == "-"]
    if len(piped) > 1:
        raise InputError(f"Only one of {' and '.join(piped)} can come from standard input.")
