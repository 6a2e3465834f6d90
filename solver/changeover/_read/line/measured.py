"""The measured matrix that a line file names as its `changeovers`."""

import math
from dataclasses import replace

import numpy as np

from changeover._core.errors import FAULTS_SHOWN, InputError, did_you_mean
from changeover._core.options.reading import READING
from changeover._core.problem import Matrix, Problem
from changeover._core.rules.stated import Group, Rules
from changeover._read.cells.units import unit_factor
from changeover._read.line import is_line
from changeover._read.line.parts import Parts, listed_parts
from changeover._read.line.reader import ANY_TABLE, LineReader
from changeover._read.options import Options
from changeover._read.tabular import Understood, from_table


def read_measured(file: LineReader) -> Understood | None:
    """The matrix in the line's unit. Reading keys and the caller's options are meant for it."""
    plain = Options()
    keys = [key for key in READING if key != "unit"]
    typed = {key: file.document[key] for key in keys if key in file.document}
    asked = {
        k: v
        for k in keys
        if (v := getattr(file.options, k)) != getattr(plain, k) and v not in ([], ())
    }
    if "changeovers" not in file.document:
        for key in sorted(typed.keys() - {*ANY_TABLE}):
            file.fault((key,), "this key says how to read changeovers, but none are named.")
        if asked.pop("transpose", False):
            file.fault((), "--transpose is for a matrix. Here, give a table transpose = true.")
        for key in sorted(asked.keys() - {*ANY_TABLE}):
            file.remarks.notices.append(
                f"--{key} was ignored: the line file has no measured matrix."
            )
        return None
    if not all(map(file.is_sound, ("changeovers", *typed))):
        return None
    with file.noting("changeovers"):
        source, own = file.source(file.document["changeovers"], READING)
        if is_line(source):
            raise InputError("this must be a matrix, not another line file.")
        if (blank := file.options.blank_time()) and blank < math.inf:  # in the caller's unit
            asked["blank"] = blank * (unit_factor(file.options.unit, file.unit) or 1)
        job = {key: getattr(file.options, key) for key in ("drop", "states", "any_state")}
        found = from_table(source, file.options_for(typed | own | asked | job))
        file.tell(("changeovers",), *found.notices)
        times = file.in_unit(found.problem.times, found.problem.unit)
        return found._replace(problem=replace(found.problem, times=times))
    return None


def for_parts(file: LineReader, measured: Problem, parts: Parts) -> tuple[Matrix | None, Rules]:
    """The measured times, and the rules that came with them, for the line's parts."""
    known = {part: at for at, part in enumerate(measured.parts)}
    column = listed_parts(measured.parts).own
    found = [[known[name]] if name in known else column.find(name) for name in parts.names]
    missing = [i for i, each in enumerate(found) if len(each) != 1 and parts.names[i]]
    for n, i in enumerate(missing):
        hint = did_you_mean(parts.names[i], measured.parts) if n < FAULTS_SHOWN else ""
        file.fault(("parts",), parts.own.fault(i, "is not in changeovers") + hint)
    if missing or not all(found):
        return None, Rules()
    at = [each[0] for each in found]
    if len(set(at)) < len(parts.index):
        file.fault(("parts",), "two of these name the same part of changeovers.")
    names = {measured.parts[k]: name for k, name in zip(at, parts.names, strict=True)}
    return measured.times[np.ix_(at, at)], _renamed(measured._rules, names)


def _renamed(rules: Rules, names: dict[str, str]) -> Rules:
    """The rules among some parts, as the line spells their names."""

    def spelt(group: Group) -> Group:
        return tuple(names[part] for part in group)

    rules = rules.among(list(names))
    before = tuple(tuple(map(spelt, chain)) for chain in rules.before)
    return Rules(before, tuple(map(spelt, rules.together)), spelt(rules.no_joint))
