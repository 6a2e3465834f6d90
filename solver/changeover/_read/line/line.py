"""The whole way from a line file's keys to a problem, with every fault reported together."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from changeover._core.errors import FAULTS_SHOWN, Fault, InputError, did_you_mean
from changeover._core.exact import multiplied
from changeover._core.options import DIAGONAL
from changeover._core.options.declaration import flag
from changeover._core.options.reading import READING
from changeover._core.problem import Matrix, Problem
from changeover._core.rules.stated import Group, Rules
from changeover._read.cells.units import known_factor, unconvertible, unit_factor
from changeover._read.cells.words import key
from changeover._read.container import Container
from changeover._read.line import is_line
from changeover._read.line.attributes import attribute_times, read_attributes
from changeover._read.line.exceptions import read_exceptions
from changeover._read.line.file import ANY_TABLE, LineFile
from changeover._read.line.parts import Parts, listed_parts, read_parts
from changeover._read.line.selectors import Picker, TooMuchWork, read_rules
from changeover._read.line.times import LineTimes
from changeover._read.options import Options
from changeover._read.tabular import Understood, from_table

_GIVE_TIMES = ("changeovers", "base", "attributes", "exceptions")


class _Measured(NamedTuple):
    """What a measured matrix gives the line's parts, in the line's unit."""

    times: Matrix | None = None
    diagonal: Matrix | None = None
    rules: Rules = Rules()
    unmade: Mapping[str, Fault] = {}


class _Line(NamedTuple):
    """All that the keys state."""

    times: LineTimes
    rules: Rules
    parts: Parts
    measured: _Measured
    joint_time: float | str | None


def read_line(source: Any, options: Options) -> Understood:
    """The caller's unit is that of bare times only where the file itself settles none."""
    try:
        return _understood(source, options, options.unit if options.blank else None)
    except InputError:
        if not options.unit:
            raise
    return _understood(source, options, options.unit)


def _understood(source: Any, options: Options, assumed_unit: str | None) -> Understood:
    """Read in the line's own unit, and convert the whole at the end."""
    file = LineFile(source, options, assumed_unit)
    line, unit = _read_keys(file), file.unit
    if unit is None:
        with file.noting():
            unit = file.settled_unit()
        file.raise_faults()
        if len(file.stated_units) > 1:
            return _understood(source, options, unit)
    factor = _conversion(file, unit)
    with file.noting():
        problem = _problem(line, factor, options.unit or unit)
    file.raise_faults()

    m, remarks = len(problem.parts), file.remarks
    only_exceptions = (
        file.document.keys().isdisjoint(("base", "changeovers")) and not line.times.jobs
    )
    if only_exceptions and (n_free := m * (m - 1) - line.times.n_excepted):
        remarks.notices.append(
            f"No exception matches {n_free:,} of the changeovers, so they take no time. "
            "Give their time as base, even if it is 0."
        )
    notices, unmade = list(dict.fromkeys(remarks.told())), dict(line.measured.unmade)
    return Understood(problem, Container("toml"), "line", notices, remarks.left_out, unmade)


def _conversion(file: LineFile, unit: str | None) -> Fraction:
    """The factor from the line's unit to the caller's."""
    asked = file.options.unit
    if not (unit and asked) or asked == unit:
        return Fraction(1)
    if (factor := unit_factor(unit, asked)) is None:
        file.fault((), unconvertible(unit, asked))
        file.raise_faults()
    if factor != 1:
        file.remarks.notices.append(f"Times in {unit} were converted to {asked}.")
    return Fraction(factor or 1).limit_denominator(10**9)


def _problem(line: _Line, factor: Fraction, unit: str | None) -> Problem:
    times = line.times if factor == 1 else line.times.converted(factor)
    diagonal, joint_time = line.measured.diagonal, line.joint_time
    if isinstance(joint_time, int | float):
        joint_time = multiplied(np.array(joint_time), factor).item()
    return Problem(
        tuple(times.index),
        times.matrix(np.arange(len(times.index))),
        unit,
        _rules=line.rules,
        _causes=times,
        _part_table=line.parts.table(),
        _joint_time=joint_time,
        _diagonal=None if diagonal is None else multiplied(diagonal, factor),
    )


def _read_keys(file: LineFile) -> _Line:
    """Each step reads whatever is sound, so that a fault in one key hides no other."""
    file.check()
    keys = file.document.keys()
    if keys.isdisjoint(("parts", "changeovers")):
        file.fault((), 'a line file names its parts, as in parts = "parts.csv".')
    elif keys.isdisjoint(_GIVE_TIMES):
        file.fault((), "no key gives a time. Add base, changeovers, attributes or exceptions.")
    base, joint_time = file.time(("base",), file.document.get("base", 0)), _joint_time(file)
    matrix, parts = _read_matrix(file, joint_time == DIAGONAL), read_parts(file)
    if matrix and "parts" not in keys:
        parts = listed_parts(matrix.problem.parts)
    stated_times = attribute_times(file)
    if parts is None:
        file.raise_faults()
    assert parts is not None

    measured = _for_parts(file, matrix, parts) if matrix else _Measured()
    attributes = read_attributes(file, stated_times, parts)
    exceptions, rules, picker = None, measured.rules, Picker(parts)
    try:
        exceptions = read_exceptions(file, picker)
        rules += read_rules(file, picker)
    except TooMuchWork as error:
        file.fault((), str(error))
    file.raise_faults()
    side_by_side = file.sound("combine") == "max"
    times = LineTimes(parts.index, base, measured.times, attributes, side_by_side, exceptions)
    return _Line(times, rules, parts, measured, joint_time)


def _joint_time(file: LineFile) -> float | str | None:
    """A time, DIAGONAL for that of the measured matrix, or None if a joint is free."""
    given = file.document.get("joint_time", 0)
    if not (isinstance(given, str) and key(given) == DIAGONAL):
        return file.time(("joint_time",), given) or None
    if "changeovers" not in file.document:
        cause = "only a measured matrix has a diagonal, and no changeovers are named."
        file.fault(("joint_time",), Fault(cause, suggestion="Give one time for all parts."))
    return DIAGONAL


def _read_matrix(file: LineFile, uses_diagonal: bool) -> Understood | None:
    """The key `changeovers`. The reading keys at the top, and the caller's options, are for it."""
    caller, names = file.options, [name for name in READING if name != "unit"]
    typed = {name: file.document[name] for name in names if name in file.document}
    asked = {name: getattr(caller, name) for name in names}
    asked = {
        name: v for name, v in asked.items() if v != READING[name].default and v not in ([], ())
    }
    if "changeovers" not in file.document:
        _tell_of_idle_options(file, typed, asked)
    if "changeovers" not in file.document or not all(map(file.is_sound, ("changeovers", *typed))):
        return None
    with file.noting("changeovers"):
        source, own = file.named_table(file.document["changeovers"], READING)
        if is_line(source):
            raise InputError("this must be a matrix, not another line file.")
        if (blank := caller.blank_time()) and blank < math.inf:  # it is in the caller's unit
            asked["blank"] = blank * (unit_factor(caller.unit, file.unit) or 1)
        job = {name: getattr(caller, name) for name in ("drop", "states", "any_state")}
        job["uses_diagonal"] = uses_diagonal or caller.uses_diagonal
        found = from_table(source, file.options_for(typed | own | asked | job))
        file.tell(("changeovers",), *found.notices)
        return found._replace(problem=_in_unit(file, found.problem))
    return None


def _in_unit(file: LineFile, measured: Problem) -> Problem:
    diagonal = measured._diagonal
    if diagonal is not None and file.unit not in (None, measured.unit):
        diagonal = multiplied(diagonal, known_factor(measured.unit, file.unit))
    return replace(measured, times=file.in_unit(measured.times, measured.unit), _diagonal=diagonal)


def _tell_of_idle_options(file: LineFile, typed: Collection[str], asked: Collection[str]) -> None:
    """Without a measured matrix, a reading key is a fault, and most options are ignored."""
    for name in sorted({*typed} - {*ANY_TABLE}):
        file.fault((name,), "this key says how to read changeovers, but none are named.")
    for name in sorted({*asked} - {*ANY_TABLE}):
        if name == "transpose":
            advice = "Here, give a table transpose = true."
            file.fault((), Fault(f"{flag(name)} is for a matrix.", suggestion=advice))
        else:
            told = f"{flag(name)} was ignored: the line file has no measured matrix."
            file.remarks.notices.append(told)


def _for_parts(file: LineFile, found: Understood, parts: Parts) -> _Measured:
    """The measured times, and what came with them, for the line's parts."""
    matrix = found.problem
    at = _places_in(matrix.parts, parts, file)
    if at is None:
        return _Measured()
    names = {matrix.parts[k]: name for k, name in zip(at, parts.names, strict=True)}
    return _Measured(
        matrix.times[np.ix_(at, at)],
        None if matrix._diagonal is None else matrix._diagonal[at],
        _renamed(matrix._rules, names),
        {part: fault for part, fault in found.unmade.items() if part in parts.index},
    )


def _places_in(labels: Sequence[str], parts: Parts, file: LineFile) -> list[int] | None:
    """Where each part stands among the matrix's labels; None if one is not there."""
    exact, column = {name: at for at, name in enumerate(labels)}, listed_parts(labels).own
    found = [[exact[name]] if name in exact else column.find(name) for name in parts.names]
    missing = [part for part, each in enumerate(found) if len(each) != 1 and parts.names[part]]
    for n, part in enumerate(missing):
        hint = did_you_mean(parts.names[part], labels) if n < FAULTS_SHOWN else ""
        file.fault(("parts",), parts.own.fault(part, "is not in changeovers", hint))
    if missing or not all(found):
        return None
    at = [each[0] for each in found]
    if len(set(at)) < len(parts.index):
        file.fault(("parts",), "two of these name the same part of changeovers.")
    return at


def _renamed(rules: Rules, names: dict[str, str]) -> Rules:
    """The rules among some parts, as the line spells their names."""

    def spelt(group: Group) -> Group:
        return tuple(names[part] for part in group)

    rules = rules.among(list(names))
    before = tuple(tuple(map(spelt, chain)) for chain in rules.before)
    return Rules(before, tuple(map(spelt, rules.together)), spelt(rules.no_joint))
