"""The whole way from a line file's keys to a problem, with every fault reported together."""

from fractions import Fraction
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Problem
from changeover._core.rules.stated import Rules
from changeover._read.cells.units import unconvertible, unit_factor
from changeover._read.container import Container
from changeover._read.line.attributes import read_attribute
from changeover._read.line.exceptions import read_exceptions
from changeover._read.line.measured import for_parts, read_measured
from changeover._read.line.parts import listed_parts, read_parts
from changeover._read.line.reader import LineReader
from changeover._read.line.rules import read_rules
from changeover._read.line.selectors import Picker, TooMuchWork
from changeover._read.line.times.attributes import TIMED
from changeover._read.line.times.total import LineTimes
from changeover._read.options import Options
from changeover._read.tabular import Understood


def read_line(source: Any, options: Options) -> Understood:
    """The caller's unit is that of bare times only where the file itself settles none."""
    try:
        return _build(source, options, options.unit if options.blank else None)
    except InputError:
        if not options.unit:
            raise
    return _build(source, options, options.unit)


def _build(source: Any, options: Options, assumed: str | None) -> Understood:
    """Read in the line's own unit, and convert the whole at the end."""
    file = LineReader(source, options, assumed)
    times, rules, unmade, table = _read(file)
    name, remarks = file.unit, file.remarks
    if name is None:
        with file.noting():
            name = file.settled()
        file.raise_faults()
        if len(file.stated) > 1:
            return _build(source, options, name)
    with file.noting():
        if name and options.unit and options.unit != name:
            if (factor := unit_factor(name, options.unit)) is None:
                raise InputError(unconvertible(name, options.unit))
            if factor != 1:
                times = times.converted(Fraction(factor).limit_denominator(10**9))
                remarks.notices.append(f"Times in {name} were converted to {options.unit}.")
        matrix = times.matrix(np.arange(len(times.index)))
        problem = Problem(
            tuple(times.index),
            matrix,
            options.unit or name,
            _rules=rules,
            _causes=times,
            _part_table=table,
        )
    file.raise_faults()
    untimed = file.document.keys().isdisjoint(("base", "changeovers")) and not times.jobs
    if untimed and (n_free := matrix.size - len(matrix) - times.n_excepted):
        remarks.notices.append(
            f"No exception matches {n_free:,} of the changeovers, so they take no time. "
            "Give their time as base, even if it is 0."
        )
    notices = list(dict.fromkeys(remarks.told()))
    return Understood(problem, Container("toml"), "line", notices, remarks.left_out, unmade)


def _read(file: LineReader) -> tuple[LineTimes, Rules, dict[str, str], Any]:
    """Each step reads whatever is sound, so that a fault in one key hides no other."""
    if file.document.keys().isdisjoint(("parts", "changeovers")):
        file.fault((), 'a line file names its parts, as in parts = "parts.csv".')
    elif file.document.keys().isdisjoint(("changeovers", "base", "attributes", "exceptions")):
        file.fault((), "no key gives a time. Add base, changeovers, attributes or exceptions.")
    base = file.time(("base",), file.document.get("base", 0))
    measured, parts = read_measured(file), read_parts(file)
    if measured and "parts" not in file.document:
        parts = listed_parts(measured.problem.parts)
    stated = {name: keys for name, keys in file.entries("attributes") if isinstance(keys, dict)}
    times = {
        name: {key: file.time(("attributes", name, key), keys[key]) for key in TIMED if key in keys}
        for name, keys in stated.items()
    }
    if parts is None:
        file.raise_faults()
    assert parts is not None

    chosen, rules = for_parts(file, measured.problem, parts) if measured else (None, Rules())
    jobs, exceptions, picker = [], None, Picker(parts)
    for name, keys in stated.items():
        with file.noting("attributes", name):
            jobs.append(read_attribute(file, name, keys, times[name], parts.column(name)))
    try:
        exceptions = read_exceptions(file, picker)
        rules += read_rules(file, picker)
    except TooMuchWork as error:
        file.fault((), str(error))
    file.raise_faults()
    unmade = {p: why for p, why in measured.unmade.items() if p in parts.index} if measured else {}
    side_by_side = file.get("combine") == "max"
    line = LineTimes(parts.index, base, chosen, tuple(jobs), side_by_side, exceptions)
    return line, rules, unmade, parts.table
