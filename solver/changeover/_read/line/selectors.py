"""Selectors, which pick parts by their names or their attributes."""

import re
from fnmatch import translate

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import InputError, did_you_mean
from changeover._read.cells.words import key
from changeover._read.files.grid import Cell, as_cell, label, quoted
from changeover._read.line.parts import Parts
from changeover._read.line.values import Column
from changeover._read.toml import shown

Mask = NDArray[np.bool_]

LONGEST_PATTERN = 200
MAX_PATTERNS = 5_000  # that differ
MAX_WORK = 2_000_000_000  # characters compared, or their like: a few seconds
_STEP = 2_000  # the work of any look-up
_HINT = 2_000_000  # and of the search for a name that was meant
_SUGGESTED = 20


class TooMuchWork(Exception):
    """Not an `InputError`, so that it ends the reading instead of joining the other faults."""


class Picker:
    """All of a line's selectors draw on one allowance of work."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self._matched: dict[tuple[int, str], Mask] = {}
        self._work = self._hints = 0

    def spend(self, work: int) -> None:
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
        for each in selector if isinstance(selector, list) else [selector]:
            self.spend(_STEP)
            if isinstance(each, dict):
                matches = np.ones_like(mask)
                for name, values in each.items():
                    matches &= self._having(self.column(name), values)
                mask |= matches
            else:
                mask |= self._having(self.parts.own, each, "a part's name or a table of attributes")
        return mask

    def unknown(self, selector: object) -> list[str]:
        """A sentence for each name and value in the selector that no part has."""
        found = []
        for each in selector if isinstance(selector, list) else [selector]:
            for name, values in each.items() if isinstance(each, dict) else [("part", each)]:
                column = self.column(name)
                for value in values if isinstance(values, list) else [values]:
                    if not self._having(column, value).any():
                        found.append(self._lack(column, label(as_cell(value))))
        return found

    def _lack(self, column: Column, value: str) -> str:
        if column is not self.parts.own:
            lack = f"No part has {column.name} {quoted(value)}."
        elif is_pattern(value):
            return f"No part's name fits {quoted(value)}."
        else:
            lack = f"There is no part {quoted(value)}."
        self._hints += 1
        if self._hints > _SUGGESTED:
            return lack
        known = {item[:60] for items in column.items for item in items.values()}
        return lack + did_you_mean(value[:60], sorted(known)[:2000])

    def _having(self, column: Column, values: object, kind: str = "a value or a pattern") -> Mask:
        mask = np.zeros(len(column.cells), dtype=np.bool_)
        for value in values if isinstance(values, list) else [values]:
            if not isinstance(value, str | int | float):
                raise InputError(f"{shown(value)} is not {kind}.")
            found = self._equal(column, as_cell(value))
            self.spend(_STEP + 30 * len(found))
            if found:
                mask[found] = True
            elif isinstance(value, str) and is_pattern(value):
                mask |= self._fitting(column, key(value))
        return mask

    def _equal(self, column: Column, value: Cell) -> list[int]:
        if column is self.parts.own and label(value) in self.parts.index:
            return [self.parts.index[label(value)]]
        return column.find(value)

    def _fitting(self, column: Column, pattern: str) -> Mask:
        if len(pattern) > LONGEST_PATTERN:
            raise InputError(f"{quoted(pattern)} is longer than {LONGEST_PATTERN} characters.")
        if (known := (id(column), pattern)) not in self._matched:
            # fnmatch never goes back behind a star, so the work is at most text times pattern.
            texts = column.spellings
            self.spend(100 * len(texts) + len(pattern) * (_STEP + sum(map(len, texts))))
            fits = re.compile(translate(pattern.replace("[", "[[]"))).match
            found = [part for text in filter(fits, texts) for part in texts[text]]
            self.spend(30 * len(found))
            self._matched[known] = np.zeros(len(column.cells), dtype=np.bool_)
            self._matched[known][found] = True
        return self._matched[known]


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text
