"""Selectors, which pick parts by their names or their attributes, and the rules that use them.

A selector is a name or a pattern, a table of attributes that must all match, or a list of those.
A file may hold a great many, so the work that they take is counted, and limited.
"""

import re
from collections.abc import Iterator
from fnmatch import translate
from functools import partial
from itertools import chain, compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import InputError, did_you_mean
from changeover._core.rules.stated import Group, Rules
from changeover._core.text import count
from changeover._read.cells.words import as_glob, key
from changeover._read.files.grid import Cell, as_cell, label, quoted
from changeover._read.line.file import LineFile
from changeover._read.line.parts import Parts
from changeover._read.line.values import Column, identity
from changeover._read.toml_keys import Keys, shown

Mask = NDArray[np.bool_]

LONGEST_PATTERN = 200  # characters
MAX_PATTERNS = 5_000  # that differ
MAX_WORK = 2_000_000_000  # characters compared, or their like: a few seconds
_STEP = 2_000  # the work of any look-up
_HINT = 2_000_000  # and of the search for a name that was meant
_NAME_KEPT = 1_000  # and of a name in a rule, since it stays in memory
_SUGGESTED = 20  # unknown values that get such a search


class TooMuchWork(Exception):
    """Not an `InputError`, so that it ends the reading instead of joining the other faults."""


class Lack(NamedTuple):
    """A name or a value in a selector that no part has."""

    sentence: str
    is_name: bool = False  # of one part, and not a pattern or an attribute's value


class Picker:
    """All of a line's selectors draw on one allowance of work."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._matched: dict[tuple[int, str], Mask] = {}
        self._work = self._hints = 0
        self._looked_into: set[tuple[int, str]] = set()

    def spend(self, work: int) -> None:
        """Count some work, and end the reading if that passes the limit."""
        self._work += work
        if self._work > MAX_WORK or len(self._matched) > MAX_PATTERNS:
            raise TooMuchWork(
                "the patterns, exceptions and rules are beyond the limit of work, which includes "
                f"{MAX_PATTERNS:,} different patterns. Use fewer, or a table between the values."
            )

    def column(self, name: str) -> Column:
        try:
            return self.parts.column(name)
        except InputError:
            self.spend(_HINT)
            raise

    def pick(self, selector: object) -> Mask:
        """A name or pattern, a table of attributes that must all match, or a list of either."""
        mask = np.zeros(len(self.parts.names), dtype=np.bool_)
        for each in _as_list(selector):
            self.spend(_STEP)
            if isinstance(each, dict):
                matches = np.ones_like(mask)
                for name, values in each.items():
                    matches &= self._having(self.column(name), values)
                mask |= matches
            else:
                mask |= self._having(self.parts.own, each, "a part's name or a table of attributes")
        return mask

    def unknown(self, selector: object) -> list[Lack]:
        """Each name and value in the selector that no part has."""
        return [
            self._lack(column, label(as_cell(value)))
            for column, values in self._conditions(selector)
            for value in values
            if not self._having(column, value).any()
        ]

    def near_misses(self, selector: object) -> list[str]:
        """A notice for each value that misses a cell that lists it, as "milk" does "milk; nuts"."""
        notices = []
        for column, values in self._conditions(selector):
            if column is self.parts.own or not column.unsplit:
                continue
            if (asked := (id(column), repr(values))) in self._looked_into:
                continue
            self._looked_into.add(asked)
            picked = self._having(column, values)
            for value in map(label, map(as_cell, values)):
                if missed := [part for part in self._listing(column, value) if not picked[part]]:
                    notices.append(_near_miss(column, value, missed))
        return notices

    def _listing(self, column: Column, value: str) -> list[int]:
        """The parts whose cell has the value as one of its pieces."""
        if not _is_pattern(value):
            return column.unsplit.get(identity(value), [])
        return sorted(set(self._fits(column.unsplit, key(value))))

    def _conditions(self, selector: object) -> Iterator[tuple[Column, list[object]]]:
        """Each column that the selector looks at, with the values that it seeks there."""
        for each in _as_list(selector):
            for name, values in each.items() if isinstance(each, dict) else [("part", each)]:
                yield self.column(name), _as_list(values)

    def _lack(self, column: Column, value: str) -> Lack:
        is_name = column is self.parts.own
        if is_name and _is_pattern(value):
            return Lack(f"No part's name fits {quoted(value)}.")
        subject = "There is no part" if is_name else f"No part has {column.name}"
        self._hints += 1
        hint = ""
        if self._hints <= _SUGGESTED:
            known = {item[:60] for items in column.items for item in items.values()}
            hint = did_you_mean(value[:60], sorted(known)[:2000])
        return Lack(f"{subject} {quoted(value)}.{hint}", is_name)

    def _having(self, column: Column, values: object, kind: str = "a value or a pattern") -> Mask:
        """The parts with any of the values. One is a pattern only if no part has it as it is."""
        mask = np.zeros(len(column.cells), dtype=np.bool_)
        for value in _as_list(values):
            if not isinstance(value, str | int | float):
                raise InputError(f"{shown(value)} is not {kind}.")
            found = self._equal(column, as_cell(value))
            self.spend(_STEP + 30 * len(found))
            if found:
                mask[found] = True
            elif isinstance(value, str) and _is_pattern(value):
                # In "No.*" the point may be a point, so that reading goes first.
                fitting = self._fitting(column, key(value))
                mask |= fitting if fitting.any() else self._fitting(column, as_glob(value))
        return mask

    def _equal(self, column: Column, value: Cell) -> list[int]:
        if column is self.parts.own and label(value) in self.parts.index:
            return [self.parts.index[label(value)]]
        return column.find(value)

    def _fitting(self, column: Column, pattern: str) -> Mask:
        if (known := (id(column), pattern)) not in self._matched:
            found = self._fits(column.spellings, pattern)
            self._matched[known] = np.zeros(len(column.cells), dtype=np.bool_)
            self._matched[known][found] = True
        return self._matched[known]

    def _fits(self, texts: dict[str, list[int]], pattern: str) -> list[int]:
        """The parts of each text that fits a pattern of * and ?."""
        if len(pattern) > LONGEST_PATTERN:
            raise InputError(f"{quoted(pattern)} is longer than {LONGEST_PATTERN} characters.")
        # fnmatch never goes back behind a star, so the work is at most text times pattern.
        self.spend(100 * len(texts) + len(pattern) * (_STEP + sum(map(len, texts))))
        fits = re.compile(translate(pattern.replace("[", "[[]"))).match
        found = [part for text in filter(fits, texts) for part in texts[text]]
        self.spend(30 * len(found))
        return found


def _as_list(given: object) -> list[object]:
    return given if isinstance(given, list) else [given]


def _is_pattern(text: str) -> bool:
    """Whether text has a wildcard, as in "RAL*", "RAL.+", "^RAL" or "RAL%". "3%" is a value."""
    return re.search(r"[*?]|\.\+|^\^|(?<![\d ])%", text) is not None


def _near_miss(column: Column, value: str, missed: list[int]) -> str:
    others = f", nor {count(len(missed) - 1, 'more cell')}" if missed[1:] else ""
    advice = "part its items with ;" if column.is_list else "give the attribute add = 0"
    anywhere = f"*{value.strip('*')}*"
    return (
        f"{column.place(missed[0])}: {quoted(value)} does not match "
        f"{quoted(column.cells[missed[0]])}{others}. To have that read as a list, {advice}. "
        f"Or select with {shown(anywhere)}."
    )


def read_rules(file: LineFile, picker: Picker) -> Rules:
    """The `[rules]`, with names in place of their selectors.

    A rule that picks too few parts to say anything is left out, with a notice.
    """
    group = partial(_group, file, picker)
    before = []
    for keys, steps in _stated(file, "before"):
        if len(steps) < 2:
            file.fault(keys, 'two selectors or more are needed, as in before = [["A", "B"]].')
        groups = [group((*keys, k), step) for k, step in enumerate(steps)]
        before.append(tuple(filter(None, groups)))
    together = []
    for keys, selector in _stated(file, "together"):
        together.append(group(keys, selector))
        if len(together[-1]) == 1 and isinstance(selector, str):
            file.tell(keys, 'this is one part alone. A group is a list, as in [["A", "B"]].')
    for keys, name in _stated(file, "together_by"):
        with file.noting(*keys):
            together += _by_value(file, keys, name, picker)
    no_joint = [group(keys, selector) for keys, selector in _stated(file, "no_joint")]
    return Rules(
        tuple(dict.fromkeys(rule for rule in before if len(rule) > 1)),
        tuple(dict.fromkeys(rule for rule in together if len(rule) > 1)),
        tuple(dict.fromkeys(chain(*no_joint))),
    )


def _stated(file: LineFile, kind: str) -> list[tuple[Keys, Any]]:
    """Each rule of one kind, with its key. A single one needs no list around it."""
    given = dict(file.entries("rules")).get(kind, []) if file.is_sound("rules", kind) else []
    if isinstance(given, list):
        return [(("rules", kind, k), value) for k, value in enumerate(given)]
    return [(("rules", kind), given)]


def _group(file: LineFile, picker: Picker, keys: Keys, selector: object) -> Group:
    """The names that a selector picks. An unknown name is a fault, but an unknown value is not."""
    with file.noting(*keys):
        group = tuple(compress(picker.parts.names, picker.pick(selector).tolist()))
        picker.spend(_NAME_KEPT * len(group) + 20 * len(picker.parts.names))
        lacks = picker.unknown(selector)
        if unknown := [lack.sentence for lack in lacks if lack.is_name]:
            raise InputError(*unknown)
        sentences = [] if group else ["This picks no part."]
        sentences += [lack.sentence for lack in lacks[:3]]
        if sentences:
            file.tell(keys, " ".join(sentences))
        file.tell(keys, *picker.near_misses(selector))
        return group
    return ()


def _by_value(file: LineFile, keys: Keys, name: str, picker: Picker) -> list[Group]:
    """A group for each value of a column."""
    column, names = picker.column(name), picker.parts.names
    picker.spend(_NAME_KEPT * len(names))
    groups = [group for group in column.groups if column.items[group[0]]]
    if n_free := len(names) - sum(map(len, groups)):
        file.tell(keys, f"{count(n_free, 'part')} with no {column.name} joined no group.")
    return [tuple(names[part] for part in group) for group in groups]
