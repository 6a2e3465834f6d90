"""Reading for a job whose options may explain a row that has no column."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from changeover._core.errors import InputError
from changeover._core.options import DIAGONAL
from changeover._core.problem import Names, Problem, names_in, positions, sub_programme
from changeover._read.inputs import check_streams
from changeover._read.options import Options, Reading
from changeover._read.pipeline import Source, told


class Opened(NamedTuple):
    """A problem, in which each row without a column is a part that nothing changes over to."""

    problem: Problem
    unmade: dict[str, str]  # such parts, each with the fault of trying to make it

    def check(self, parts: Iterable[str]) -> None:
        if faults := [self.unmade[part] for part in parts if part in self.unmade]:
            raise InputError(*faults)

    def chosen(self, given: Mapping[str, Any], encoding: str | None) -> Names:
        """The options `parts` and `parts_from` together."""
        parts, file, sheet = (given.get(name) for name in ("parts", "parts_from", "parts_sheet"))
        if file is None:
            if sheet is not None:
                raise InputError("--parts-sheet needs --parts-from.")
            return settled(parts)
        from changeover._read.lists.plans import read_names

        labels = self.problem.parts
        named = [] if parts is None else positions(labels, parts, "--parts")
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
        dropped = [] if drop is None else positions(labels, drop, "--drop")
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
    """Read a source in which `drop`, and the `states` of --set-for, need no column."""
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
    """The whole problem and the parts to make, by a command's options or a function's locals."""
    check_streams(source, given)
    drop = settled(given["drop"])
    opened = open_matrix(
        source, reading, drop, [given.get("set_for")], joint_time=given.get("joint_time")
    )
    return opened.problem, opened.programme(opened.chosen(given, reading.get("encoding")), drop)


def settled(names: Names) -> Names:
    """Names that can be gone through twice."""
    return names if names is None or isinstance(names, str) else list(names)
