"""Reading for a job: the matrix, the parts to make of it, and the files that must not be replaced.

A job's options may explain a row that has no column: it is dropped, or the machine starts in it.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from changeover._core.errors import Fault, InputError
from changeover._core.files import PathLike
from changeover._core.options import DIAGONAL
from changeover._core.options.declaration import flag
from changeover._core.problem import Names, Problem, names_in, positions, sub_programme
from changeover._read.line import named_files
from changeover._read.options import Options, Reading
from changeover._read.pipeline import Source, told

_LISTS = ("parts_from", "current", "plan")  # the arguments that may name another file to read


class Opened(NamedTuple):
    """A problem, in which each row without a column is a part that nothing changes over to."""

    problem: Problem
    unmade: dict[str, Fault]  # such parts, each with the fault of trying to make it

    def check(self, parts: Iterable[str]) -> None:
        """Refuse to make a part that nothing changes over to."""
        if faults := [self.unmade[part] for part in parts if part in self.unmade]:
            raise InputError(*faults)

    def chosen(self, given: Mapping[str, Any], encoding: str | None) -> Names:
        """The options `parts` and `parts_from` together."""
        parts, file, sheet = (given.get(name) for name in ("parts", "parts_from", "parts_sheet"))
        if file is None:
            if sheet is not None:
                raise InputError(f"{flag('parts_sheet')} needs {flag('parts_from')}.")
            return settled(parts)
        from changeover._read.lists.plans import read_names

        labels = self.problem.parts
        named = [] if parts is None else positions(labels, parts, flag("parts"))
        return [*{*read_names(file, labels, sheet, encoding), *(labels[at] for at in named)}]

    def programme(self, parts: Names, drop: Names) -> Problem:
        """The parts to make."""
        programme = sub_programme(self.problem, parts, self.dropping(drop, parts))
        self.check(programme.parts)
        return programme

    def dropping(self, drop: Names, parts: Names) -> Names:
        """`drop`, and the rows that cannot be made unless `parts` chooses among them."""
        if not self.unmade or parts is not None:
            return drop
        labels = self.problem.parts
        dropped = [] if drop is None else positions(labels, drop, flag("drop"))
        return [*(labels[at] for at in dropped), *self.unmade]


def open_matrix(
    source: Source,
    reading: Reading,
    drop: Names = None,
    states: Iterable[object] = (),
    *,
    any_state: bool = False,
    joint_time: object = None,
) -> Opened:
    """Read a source in which `drop`, and the `states` of --set-for, need no column.

    With `any_state` no row needs one, and the caller checks the parts that it makes. If the
    `joint_time` is taken from the diagonal, that must be readable.
    """
    options = replace(
        Options(**reading),
        drop=names_in(drop),
        states=tuple(str(state) for state in states if state is not None),
        any_state=any_state,
        uses_diagonal=str(joint_time).strip().lower() == DIAGONAL,
    )
    return Opened(*told(source, options))


def programme_asked(
    source: Source, given: Mapping[str, Any], reading: Reading
) -> tuple[Problem, Problem]:
    """The whole problem and the parts to make, by the options that a command was `given`."""
    check_streams(source, given)
    drop = settled(given["drop"])
    opened = open_matrix(
        source, reading, drop, [given.get("set_for")], joint_time=given.get("joint_time")
    )
    return opened.problem, opened.programme(opened.chosen(given, reading.get("encoding")), drop)


def settled(names: Names) -> Names:
    """Names that can be gone through twice."""
    return names if names is None or isinstance(names, str) else list(names)


def files_of(source: object, given: Mapping[str, Any] | None = None) -> list[PathLike]:
    """Its own file, the tables that a line file names, and the lists among the `given` options."""
    named = [source, *map((given or {}).get, _LISTS)]
    return [*(each for each in named if isinstance(each, str | os.PathLike)), *named_files(source)]


def check_streams(source: object, given: Mapping[str, Any]) -> None:
    """Standard input can be read once."""
    named = {"the matrix": source} | {
        "the plan" if name == "plan" else flag(name): given.get(name) for name in _LISTS
    }
    piped = [words for words, each in named.items() if isinstance(each, str) and each == "-"]
    if len(piped) > 1:
        raise InputError(f"Only one of {' and '.join(piped)} can come from standard input.")
