"""The line file: a matrix made from the attributes of the parts.

`file` checks the keys; `parts`, `tables` and `exceptions` read what they name; `attributes` and
`rules` give it meaning; `line` joins these into `times`. This module imports none of them until a
line file is met, so a plain matrix does not pay for them.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from changeover._core.problem import Problem
    from changeover._read.options import Options


class Line(NamedTuple):
    """A problem, and what was understood of its line file."""

    problem: Problem
    notices: list[str]
    left_out: list[str]
    unmade: dict[str, str]  # of the measured matrix
    facts: list[tuple[str, str]]  # for people: a heading and a sentence
    document: dict[str, Any]  # the same as plain values


def is_line(source: object) -> bool:
    """Whether this is the path of a TOML file, or a dictionary with a line file's keys."""
    if isinstance(source, Mapping):
        own = {"parts", "changeovers", "attributes", "exceptions"}
        return "times" not in source and not own.isdisjoint(source)
    return isinstance(source, str | os.PathLike) and os.fspath(source).lower().endswith(".toml")


def read_line(source: Any, options: Options, understand: Callable[[Any, Options], Any]) -> Line:
    """Read a source for which `is_line` holds. `understand` reads its measured matrix."""
    from changeover._read.line.line import build

    return build(source, options, understand)


def named_files(source: object) -> list[Path]:
    """The files that a line file names; none for any other source, or one that cannot be read."""
    if not is_line(source):
        return []
    from changeover._read.line.file import files_in

    return files_in(source)
