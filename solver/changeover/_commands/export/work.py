"""A model as an LP or MPS file that any solver reads."""

import re
import shutil
import unicodedata
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import numpy as np
import pyomo.environ  # noqa: F401  # registers the writers of LP and MPS

from changeover._commands.export.models import build, model_options
from changeover._core.clock import Clock
from changeover._core.errors import InputError, notice
from changeover._core.files import PathLike, check_output, whole_file
from changeover._core.options import RuleList
from changeover._core.problem import Names, Problem
from changeover._read import Reading, Source, programme_asked
from changeover._read.lists.plans import Given
from changeover._read.programme import files_of
from changeover._solvers.highs import one_thread

_COMMENT = {".lp": "\\", ".mps": "*"}
_WRITING = {".lp": {}, ".mps": {"skip_objective_sense": True}}  # GLPK knows no OBJSENSE
_LONGEST = 30  # letters of a label in a name; CBC takes names of up to 100
_TINY, _HUGE = 1e-4, 1e9  # beyond these, a cost is near the default tolerances of solvers
_LETTERS = str.maketrans("łŁøØđĐ", "lLoOdD") | {ord("ß"): "ss"}  # those without a base letter


def export(
    source: Source,
    out: PathLike,
    *,
    stage: int = 1,
    mode: str | None = None,
    parts: Names = None,
    parts_from: Given | None = None,
    parts_sheet: str | None = None,
    drop: Names = None,
    start: str | None = None,
    end: str | None = None,
    series: int | None = None,
    joint_time: float | str | None = None,
    before: RuleList = None,
    together: RuleList = None,
    no_joint: RuleList = None,
    formulation: str | None = None,
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> Path:
    """Write a complete model to `out`, which ends in .lp or .mps, and return its path.

    The file's optimum is the changeover of the series at stage 1; at stage 2 it is S_lm with
    `series`, and the least S_lm / l without.
    """
    given = {
        "stage": stage,
        "mode": mode,
        "parts": parts,
        "parts_from": parts_from,
        "parts_sheet": parts_sheet,
        "drop": drop,
        "start": start,
        "end": end,
        "series": series,
        "joint_time": joint_time,
        "before": before,
        "together": together,
        "no_joint": no_joint,
        "formulation": formulation,
    }
    options = model_options(given)
    clock = Clock.lasting(time_limit)
    if formulation == "dfj":
        raise InputError(
            "--formulation dfj adds its cuts while it solves, so no file holds it whole. "
            "Choose mtz, dl or flow."
        )
    path = check_output(out, _COMMENT, files_of(source, given))
    problem, programme = programme_asked(source, given, reading)
    model = build(problem, programme, options, clock, mean_as_lp=True)
    _warn_of_scale(programme)
    _write(model, path, programme, meaning(stage, mode, series))
    return path


def _write(model: Any, path: Path, programme: Problem, optimum: str) -> None:
    """Write the model under a comment that tells its optimum, its unit, and each changed label."""
    names, suffix = safe_names(programme.parts), path.suffix.lower()
    heading = [f"changeover: the optimum is {optimum}."]
    if programme.unit:
        heading.append(f"Times are in {programme.unit[:80]!a}.")
    heading += [f"{name} is {part[:80]!a}" for part, name in names.items() if name != part]
    with whole_file(path) as draft, TemporaryDirectory() as folder, one_thread():
        body = Path(folder) / f"model{suffix}"
        model.write(str(body), io_options={"labeler": partial(_name, names), **_WRITING[suffix]})
        with draft.open("wb") as file, body.open("rb") as written:
            file.writelines(f"{_COMMENT[suffix]} {line[:200]}\n".encode() for line in heading)
            shutil.copyfileobj(written, file)


def meaning(stage: int, mode: str | None, series: int | None) -> str:
    """What the optimum of the file is."""
    if stage == 1:
        return f"the changeover time of the best {mode or 'path'}"
    if series:
        return f"the changeover time of the best cycle of {series} series"
    return "the changeover time per series of the best cycle"


def safe_names(parts: Sequence[str]) -> dict[str, str]:
    """For each label, a name of letters, digits and underscores that no other shares."""
    safe = re.compile(f"[A-Za-z0-9_]{{1,{_LONGEST}}}")
    names = {part: part for part in parts if safe.fullmatch(part)}
    taken = set(names)
    for at, part in enumerate(parts, 1):
        if part not in names:
            letters = unicodedata.normalize("NFKD", part.translate(_LETTERS))
            letters = "".join(each for each in letters if not unicodedata.combining(each))
            name = re.sub("[^A-Za-z0-9]+", "_", letters).strip("_")[:_LONGEST] or f"part{at}"
            while name in taken:
                name += f"_{at}"
            names[part] = name
            taken.add(name)
    return {part: names[part] for part in parts}


def _name(names: Mapping[str, str], component: Any) -> str:
    """A variable or constraint as the file names it, such as follows(A,B)."""
    family, index = component.parent_component().local_name, component.index()
    if index is None:
        return str(family)
    parts = index if isinstance(index, tuple) else (index,)
    return f"{family}({','.join(names.get(part, str(part)) for part in parts)})"


def _warn_of_scale(programme: Problem) -> None:
    times = programme.times[np.isfinite(programme.times) & (programme.times > 0)]
    if times.max(initial=0) >= _HUGE or times.min(initial=1) < _TINY:
        notice(
            f"Times run from {times.min():g} to {times.max():g}, and solvers misjudge very small "
            "and very large costs. Choose another unit, and write x for a forbidden changeover."
        )
