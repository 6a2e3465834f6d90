"""The whole way from a line file's keys to a problem, with every fault reported together."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from changeover._core.errors import FAULTS_SHOWN, InputError, did_you_mean
from changeover._core.options.reading import READING
from changeover._core.problem import Matrix, Problem
from changeover._core.rules.stated import Rules
from changeover._read.cells.units import unit_factor
from changeover._read.files.grid import as_cell, label, listed, quoted
from changeover._read.files.limits import MAX_CELLS
from changeover._read.layouts.table import Remarks
from changeover._read.line import Line, is_line
from changeover._read.line.exceptions import Stated, read_exceptions, resolve
from changeover._read.line.facts import document, facts
from changeover._read.line.file import LineFile
from changeover._read.line.parts import Parts, listed_parts, read_parts
from changeover._read.line.rules import read_rules, renamed
from changeover._read.line.selectors import Picker, TooMuchWork
from changeover._read.line.tables import matched, value_table
from changeover._read.line.times.attributes import TIMED, Attribute
from changeover._read.line.times.exact import multiplied
from changeover._read.line.times.total import Exceptions, LineTimes
from changeover._read.line.unit import Unit
from changeover._read.line.values import Column
from changeover._read.options import Options
from changeover._read.toml import Keys

MAX_ITEMS = 2_000  # that differ, in one column of lists

_ANY_TABLE = ("encoding", "decimal")  # given once, these hold for every table
_RANKED = ("up", "down", "per_step", "max_step")
_LISTED = ("add", "remove")

Understand = Callable[[Any, Options], Any]


def build(source: Any, options: Options, understand: Understand) -> Line:
    """The caller's unit is that of bare times only where the file itself settles none."""
    try:
        return _build(source, options, understand, options.unit if options.blank else None)
    except InputError:
        if not options.unit:
            raise
    return _build(source, options, understand, options.unit)


def _build(source: Any, options: Options, understand: Understand, assumed: str | None) -> Line:
    """Read in the line's own unit, and convert the whole at the end."""
    file = LineFile(source)
    file.check()
    unit = Unit(file.get("unit") or assumed or None, options.decimal or file.get("decimal"))
    reader = _Reader(file, options, understand, unit)
    times, rules = reader.read()
    name = unit.name
    if name is None:
        with file.noting():
            name = unit.settled(file.notices)
        file.raise_faults()
        if len(unit.stated) > 1:
            return _build(source, options, understand, name)
    if name and options.unit and options.unit != name:
        factor = unit_factor(name, options.unit)
        if factor is None:
            file.fault(
                (),
                f"The file's times are in {name}, which cannot be converted to "
                f"--unit {options.unit!r}. The known units are ms, s, min, h and d.",
            )
            file.raise_faults()
        elif factor != 1:
            times = times.converted(Fraction(factor).limit_denominator(10**9))
            file.notices.append(f"Times in {name} were converted to {options.unit}.")
    with file.noting():
        matrix = times.matrix(np.arange(len(times.index)))
        problem = Problem(
            tuple(times.index), matrix, options.unit or name, _rules=rules, _causes=times
        )
    file.raise_faults()
    if file.document.keys().isdisjoint(("base", "changeovers")) and not times.jobs:
        n_set = 0 if times.exceptions is None else int((times.exceptions.first >= 0).sum())
        if n_free := matrix.size - len(matrix) - n_set:
            file.notices.append(
                f"No exception matches {n_free:,} of the changeovers, so they take no time. "
                "Give their time as base, even if it is 0."
            )
    notices = list(dict.fromkeys(file.notices))
    notices += [f"Left out: {listed(file.left_out)}."] * bool(file.left_out)
    unmade = {part: fault for part, fault in reader.unmade.items() if part in times.index}
    return Line(
        problem, notices, file.left_out, unmade, facts(times, rules), document(times, rules)
    )


class _Reader:
    """Each step reads whatever is sound, so that a fault in one key hides no other."""

    def __init__(self, file: LineFile, options: Options, understand: Understand, unit: Unit):
        self.file, self.options, self.understand, self.unit = file, options, understand, unit
        self.unmade: dict[str, str] = {}
        self._table_cells = 0

    def read(self) -> tuple[LineTimes, Rules]:
        file = self.file
        if file.document.keys().isdisjoint(("parts", "changeovers")):
            file.fault((), 'a line file names its parts, as in parts = "parts.csv".')
        elif file.document.keys().isdisjoint(("changeovers", "base", "attributes", "exceptions")):
            file.fault((), "no key gives a time. Add base, changeovers, attributes or exceptions.")
        base = self._time(("base",), file.document.get("base", 0))
        measured = self._measured()
        parts = self._parts(measured)
        stated = [
            (
                name,
                keys,
                {k: self._time(("attributes", name, k), keys[k]) for k in TIMED if k in keys},
            )
            for name, keys in file.entries("attributes")
            if isinstance(keys, dict)
        ]
        jobs: list[Attribute] = []
        exceptions, rules, chosen = None, Rules(), None
        if parts is not None:
            if measured is not None:
                chosen, rules = self._chosen(measured, parts)
            for name, keys, times in stated:
                with file.noting("attributes", name):
                    jobs.append(self._attribute(name, keys, times, parts.column(name)))
            picker = Picker(parts)
            try:
                exceptions = self._exceptions(picker)
                rules += read_rules(file, picker)
            except TooMuchWork as error:
                file.fault((), str(error))
        file.raise_faults()
        assert parts is not None
        side_by_side = file.get("combine") == "max"
        return LineTimes(parts.index, base, chosen, tuple(jobs), side_by_side, exceptions), rules

    def _time(self, keys: Keys, given: object) -> float:
        notices: list[str] = []
        with self.file.noting(*keys):
            time = self.unit.time(given, notices)
            if time == math.inf and keys[-1] in ("base", "per_step"):
                raise InputError("this must be a time, and cannot be forbidden.")
            for message in notices:
                if "were converted" not in message:  # the key itself says so
                    self.file.tell(keys, message)
            return time
        return 0

    def _options(self, own: dict[str, Any]) -> Options:
        """How to read one table: by its own keys, then the caller's, then the line's."""
        shared = {key: getattr(self.options, key) or self.file.get(key) for key in _ANY_TABLE}
        return Options(**{**shared, "unit": self.unit.name, **own})

    def _in_unit(self, times: Matrix, unit: str | None) -> Matrix:
        """A table may have a `unit` of its own."""
        self.unit.note(times, unit)
        if self.unit.name in (None, unit):
            return times
        if (factor := unit_factor(unit, self.unit.name)) is None:
            raise InputError(f"times in {unit!r} cannot be converted to {self.unit.name!r}.")
        return multiplied(times, factor)

    def _measured(self) -> Problem | None:
        file, plain = self.file, Options()
        keys = [key for key in READING if key != "unit"]
        typed = {key: file.document[key] for key in keys if key in file.document}
        asked = {
            k: v
            for k in keys
            if (v := getattr(self.options, k)) != getattr(plain, k) and v not in ([], ())
        }
        if "changeovers" not in file.document:
            for key in typed.keys() - {*_ANY_TABLE}:
                file.fault((key,), "this key says how to read changeovers, but none are named.")
            if asked.pop("transpose", False):
                file.fault((), "--transpose is for a matrix. Here, give a table transpose = true.")
            for key in sorted(asked.keys() - {*_ANY_TABLE}):
                file.notices.append(f"--{key} was ignored: the line file has no measured matrix.")
            return None
        if not all(map(file.is_sound, ("changeovers", *typed))):
            return None
        with file.noting("changeovers"):
            source, own = file.source(file.document["changeovers"], READING)
            if is_line(source):
                raise InputError("this must be a matrix, not another line file.")
            if (blank := self.options.blank_time()) and blank < math.inf:  # in the caller's unit
                asked["blank"] = blank * (unit_factor(self.options.unit, self.unit.name) or 1)
            job = {key: getattr(self.options, key) for key in ("drop", "states", "any_state")}
            found = self.understand(source, self._options(typed | own | asked | job))
            for message in found.notices:
                file.tell(("changeovers",), message)
            self.unmade = found.unmade
            problem: Problem = found.problem
            return replace(problem, times=self._in_unit(problem.times, problem.unit))
        return None

    def _parts(self, measured: Problem | None) -> Parts | None:
        file, given = self.file, self.file.get("parts")
        if "parts" not in file.document:
            return None if measured is None else listed_parts(measured.parts)
        with file.noting("parts"):
            if given is None:
                return None
            if isinstance(given, list):
                parts = listed_parts(given)
            else:
                source, own = file.source(given, ("sheet", "name", "where", *_ANY_TABLE))
                wanted = [name for name, _ in file.entries("attributes")]
                parts = read_parts(source, own.pop("name", None), wanted, self._options(own))
            self._remark(("parts",), parts.remarks)
            for name, keys in file.entries("attributes"):
                with suppress(InputError):  # told of with the attribute's other faults
                    column, stated = (
                        parts.column(name),
                        {*keys} if isinstance(keys, dict) else set(),
                    )
                    column.is_list = not stated.isdisjoint(_LISTED)
                    column.is_numeric = not stated.isdisjoint(_RANKED) and "order" not in stated
            return parts
        return None

    def _remark(self, keys: Keys, remarks: Remarks) -> None:
        self.file.faults += [(keys, fault) for fault in remarks.faults]
        self.file.leave(keys, remarks.left_out)
        for message in remarks.notices:
            self.file.tell(keys, message)

    def _chosen(self, measured: Problem, parts: Parts) -> tuple[Matrix | None, Rules]:
        """The measured times, and the rules that came with them, for the line's parts."""
        known = {part: at for at, part in enumerate(measured.parts)}
        column = listed_parts(measured.parts).own
        found = [[known[name]] if name in known else column.find(name) for name in parts.names]
        missing = [i for i, each in enumerate(found) if len(each) != 1 and parts.names[i]]
        for n, i in enumerate(missing):
            hint = did_you_mean(parts.names[i], measured.parts) if n < FAULTS_SHOWN else ""
            self.file.fault(("parts",), parts.own.fault(i, "is not in changeovers") + hint)
        if missing or not all(found):
            return None, Rules()
        at = [each[0] for each in found]
        if len(set(at)) < len(parts.index):
            self.file.fault(("parts",), "two of these name the same part of changeovers.")
        names = {measured.parts[k]: name for k, name in zip(at, parts.names, strict=True)}
        return measured.times[np.ix_(at, at)], renamed(measured._rules, names)

    def _attribute(
        self, name: str, keys: dict[str, Any], times: dict[str, float], column: Column
    ) -> Attribute:
        file, at = self.file, ("attributes", name)
        sound = {key: value for key, value in keys.items() if file.is_sound(*at, key)}
        ranked = [key for key in _RANKED if key in keys]
        if column.is_list and (unfit := [k for k in (*_RANKED, "order", "table") if k in keys]):
            raise InputError(f"add and remove read a list, which {listed(unfit)} cannot.")
        if "order" in keys and not ranked:
            file.fault((*at, "order"), "it serves up, down, per_step or max_step; none is given.")
        elif not keys:
            raise InputError("say what a change takes, as in change = 15.")
        with file.noting(*at):
            column.check_filled()
        self._remark(at, Remarks(notices=column.doubts()))

        firsts = [group[0] for group in column.groups]
        of_part = np.zeros(len(column.cells), np.intp)
        for value, group in enumerate(column.groups):
            of_part[group] = value
        ranks = table = items = None
        if "order" in sound:
            with file.noting(*at, "order"):
                order = list(map(as_cell, sound["order"]))
                ranks = np.array(matched(column, order, "the order"), np.float64)
        elif ranked and "order" not in keys:
            with file.noting(*at):
                if column.is_text:
                    raise InputError(
                        f"the column holds words, such as {quoted(column.cells[0])}. For "
                        f'{listed(ranked)}, list them from low to high: order = ["a", "b"].'
                    )
                ranks = column.numbers(firsts)
                self._remark(at, Remarks(notices=column.notices))
        if "table" in sound:
            with file.noting(*at, "table"):
                table = self._table((*at, "table"), sound["table"], column)
        if column.is_list:
            items = tuple(column.items[part] for part in firsts)
            if len({item for each in items for item in each}) > MAX_ITEMS:
                raise InputError(f"the lists hold more than {MAX_ITEMS:,} different items.")
        values = tuple(label(column.cells[part]) for part in firsts)
        return Attribute(name, values, of_part, times, ranks, sound.get("max_step"), table, items)

    def _table(self, keys: Keys, given: object, column: Column) -> Matrix:
        self._table_cells += len(column.groups) ** 2
        if self._table_cells > MAX_CELLS:
            raise InputError(f"the tables together are beyond the limit of {MAX_CELLS:,} cells.")
        source, own = self.file.source(given, READING)
        tell = partial(self.file.tell, keys)
        return self._in_unit(*value_table(source, self._options(own), column, tell))

    def _exceptions(self, picker: Picker) -> Exceptions | None:
        file, stated = self.file, list[Stated]()
        if not file.names_exceptions():
            for k, each in enumerate(file.document.get("exceptions", [])):
                if file.is_sound(*(keys := ("exceptions", k))):
                    time = self._time((*keys, "time"), each["time"])
                    stated.append(Stated(each.get("from", {}), each.get("to", {}), time, keys))
        elif file.is_sound("exceptions"):
            with file.noting("exceptions"):
                known = ("sheet", "column", "where", "codes", *_ANY_TABLE)
                source, own = file.source(file.document["exceptions"], known)
                remarks = Remarks()
                stated = read_exceptions(
                    source, self._options(own), picker.parts, self.unit, remarks
                )
                self._remark(("exceptions",), remarks)
        return resolve(file, stated, picker) if stated else None
