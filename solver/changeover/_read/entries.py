"""A table's cells read as times, and one time for each pair of parts.

An entry is one cell of the table. A square has one entry for each pair, while a log may have many,
from which --repeats takes one time. The entries on the diagonal are kept apart from the others.
They often hold a filler, which must not settle the unit or the decimal mark of the real times.
"""

import re
import shlex
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import FAULTS_SHOWN, Fault
from changeover._core.options.declaration import flag
from changeover._core.text import count
from changeover._read.cells.times import NotANumberFault, Parser, Times
from changeover._read.cells.words import DATE, key, says
from changeover._read.files.grid import Cell, label, quoted
from changeover._read.layouts.rows import where_option
from changeover._read.layouts.table import Table
from changeover._read.options import Options

Indices = NDArray[np.intp]

_MOST_SPELT_OUT = 1000  # with more faulty cells a table is wrong as a whole, and they are counted
_MOST_CODES = 12  # more different words than this are no legend
_CLASHES_SHOWN = 5  # with more contradicting pairs the table is a log, and one example will do


@dataclass(frozen=True)
class Entries:
    """Some cells of a table. Entry i is the table's cell `in_table[i]`, and has `values[i]`."""

    table: Table
    in_table: Indices
    cells: list[Cell]  # as written
    decoded: list[Cell]  # with each word of --codes replaced by its time
    times: Times
    transposed: bool

    @property
    def values(self) -> NDArray[np.float64]:
        """`inf` where forbidden, and NaN where blank or at fault."""
        return self.times.values

    @cached_property
    def pairs(self) -> NDArray[np.int64]:
        """Each entry's place in the flattened matrix."""
        origins, targets = self.table.origins[self.in_table], self.table.targets[self.in_table]
        return origins.astype(np.int64) * len(self.table.parts) + targets

    @cached_property
    def unread(self) -> list[int]:
        """The entries that are blank or at fault."""
        return list(np.flatnonzero(np.isnan(self.values)).tolist())

    @cached_property
    def faulty(self) -> list[int]:
        """The entries that hold something, but no time."""
        return [i for i in self.unread if self.decoded[i] in self.times.faults]

    def pair_name(self, pair: int) -> str:
        """Such as "from 'A' to 'B'", in the direction that the user means."""
        i, j = divmod(pair, len(self.table.parts))
        origin, target = quoted(self.table.parts[i]), quoted(self.table.parts[j])
        if i == j:
            return f"from {origin} to itself"
        return f"from {target} to {origin}" if self.transposed else f"from {origin} to {target}"

    def cell_place(self, i: int) -> str:
        """Where an entry stands, for the middle of a sentence."""
        return _in_lower_case(self.table.place(self.in_table[i]))

    def place(self, i: int) -> str:
        """Where an entry stands and which changeover it is, to begin a fault with."""
        return f"{self.table.place(self.in_table[i])} ({self.pair_name(self.pairs[i])})"

    def faults(self) -> list[Fault]:
        """One for each cell that is no time, but only one for a word that stands in many."""
        words = self._possible_codes()
        first = {self.cells[i]: i for i in reversed(self.faulty)}
        told = [i for i in self.faulty if self.cells[i] not in words or first[self.cells[i]] == i]
        spelt_out = told if len(told) <= _MOST_SPELT_OUT else told[: FAULTS_SHOWN - 2]
        faults = {i: self._fault(i, words[self.cells[i]]) for i in spelt_out}

        last_word = max((first[word] for word in words), default=None)
        if last_word in faults:
            legend = ",".join({key(word): f"{word}=TIME" for word in words}.values())
            advice = (
                f"If words stand for times, give those with {flag('codes', shlex.quote(legend))}."
            )
            faults[last_word] = replace(faults[last_word], suggestion=advice)
        if n_untold := len(told) - len(spelt_out):
            return [*faults.values(), Fault(f"The same goes for {count(n_untold, 'more cell')}.")]
        return list(faults.values())

    def _fault(self, i: int, n_cells_alike: int) -> Fault:
        fault = replace(self.times.faults[self.decoded[i]], place=self.place(i))
        if n_cells_alike <= 1:
            return fault
        others = count(n_cells_alike - 1, "more cell")
        return replace(
            fault, cause=f"{quoted(self.cells[i])} is not a number, here and in {others}."
        )

    def _possible_codes(self) -> Counter[Cell]:
        """How often each word such as CIP stands in place of a time, if there are few of them."""
        words = Counter(
            self.cells[i]
            for i in self.faulty
            if isinstance(self.times.faults[self.decoded[i]], NotANumberFault)
        )
        words = Counter({w: n for w, n in words.items() if re.match(r"[^\W\d]|[*+]", label(w))})
        return words if len(words) <= _MOST_CODES else Counter()


def read_entries(table: Table, options: Options, notices: list[str]) -> tuple[Entries, Entries]:
    """The entries between different parts, and those on the diagonal."""
    is_between = table.origins != table.targets
    between_at, diagonal_at = np.flatnonzero(is_between), np.flatnonzero(~is_between)
    between = list(compress(table.cells, is_between.tolist()))
    diagonal = [table.cells[k] for k in diagonal_at.tolist()]
    codes = options.code_times
    if codes and codes.keys().isdisjoint(map(key, set(table.cells))):
        notices.append(f"{flag('codes')} was not needed: no cell holds one of its words.")

    def place(i: int) -> str:
        return _in_lower_case(table.place(between_at[i]))

    parser = Parser(table.context._replace(diagonal=diagonal, place=place), options)
    decoded, own_decoded = _decoded(between, codes), _decoded(diagonal, codes)
    times = parser.parse(decoded, notices)
    own_times = parser.parse_alike(own_decoded)
    return (
        Entries(table, between_at, between, decoded, times, options.transpose),
        Entries(table, diagonal_at, diagonal, own_decoded, own_times, options.transpose),
    )


def _decoded(cells: list[Cell], codes: dict[str, Cell]) -> list[Cell]:
    if not codes:
        return cells
    times = {cell: codes.get(key(cell), cell) for cell in set(cells)}
    return [times[cell] for cell in cells]


def _in_lower_case(place: str) -> str:
    return place[:1].lower() + place[1:]


class PairTimes(NamedTuple):
    """One time for each pair that some entry gives one."""

    pairs: NDArray[np.int64]  # places in the flattened matrix
    times: NDArray[np.float64]  # a pair at fault has its first entry's time
    faults: list[Fault]  # of pairs whose entries contradict each other


def time_of_pairs(entries: Entries, repeats: str | None, notices: list[str]) -> PairTimes:
    """Join the entries of each pair. Where they differ, `repeats` says which time to take."""
    pairs, values = entries.pairs, entries.values
    given = np.flatnonzero(~np.isnan(values))
    # For each pair, the first entry that gives it a time: written backwards, that one stays.
    first = np.full(len(entries.table.parts) ** 2, -1, np.int32)
    first[pairs[given[::-1]]] = given[::-1]
    kept = given[first[pairs[given]] == given]
    clashes = given[values[given] != values[first[pairs[given]]]]
    found = PairTimes(pairs[kept], values[kept], [])

    if n_empty := int(np.count_nonzero(np.isnan(values) & (first[pairs] >= 0))):
        notices.append(f"Left out: {count(n_empty, 'row')} with no time, of pairs that have one.")
    if not len(clashes):
        if n_repeats := len(given) - len(kept):
            notices.append(f"Left out: {count(n_repeats, 'row')} repeating a pair and its time.")
        return found
    if repeats is None:
        advice = entries.table.remarks.machines or _advice_on_repeats(entries, given)
        return found._replace(faults=[_contradiction(entries, clashes, first, advice)])
    barred = clashes[np.isinf(values[clashes]) | np.isinf(values[first[pairs[clashes]]])]
    if len(barred):
        advice = f"{flag('repeats')} cannot join a time and a ban: keep one of them."
        return found._replace(faults=[_contradiction(entries, barred, first, advice)])

    measured = given[np.isin(pairs[given], pairs[clashes])]
    summaries = _summaries(pairs[measured], values[measured], repeats)
    found.times[np.searchsorted(kept, first[list(summaries)])] = list(summaries.values())
    notices.append(
        f"{flag('repeats')}: took the {repeats} for {count(len(summaries), 'pair')} with "
        f"differing times, in {count(len(measured), 'row')}."
    )
    return found


def _summaries(pairs: NDArray[np.int64], values: NDArray[np.float64], how: str) -> dict[int, float]:
    """The median, mean, min or max of each pair's measurements."""
    import pandas as pd

    times = pd.Series(values).groupby(pairs).agg(how)
    # The mean of 0.1 and 0.2 is 0.15, or the times would lose their common step.
    digits = 17 if how in ("min", "max") else 15
    rounded = [float(f"{time:.{digits}g}") for time in times.tolist()]
    return dict(zip(times.index.tolist(), rounded, strict=True))


def _contradiction(
    entries: Entries, clashes: Indices, first: NDArray[np.int32], advice: str
) -> Fault:
    """One fault for all the pairs that have differing times, since a log has thousands."""
    _, one_of_each_pair = np.unique(entries.pairs[clashes], return_index=True)
    examples = clashes[np.sort(one_of_each_pair)].tolist()
    n_pairs = len(examples)
    if entries.table.remarks.machines or n_pairs > _CLASHES_SHOWN:
        examples = examples[:1]

    def clash(i: int) -> str:
        earlier = int(first[entries.pairs[i]])
        return (
            f"{quoted(entries.cells[i])} contradicts {quoted(entries.cells[earlier])} "
            f"({entries.cell_place(earlier)})."
        )

    sentences = [clash(examples[0]), *(f"{entries.place(i)}: {clash(i)}" for i in examples[1:])]
    if n_pairs > len(examples):
        sentences.append(f"The same goes for {count(n_pairs - len(examples), 'more pair')}.")
    return Fault(" ".join(sentences), entries.place(examples[0]), suggestion=advice)


def _advice_on_repeats(entries: Entries, given: Indices) -> str:
    """Name --repeats, and --where too if a column of a few values gives no pair twice in each."""
    advice = (
        "Keep one time for each pair, or take one from them with "
        f"{flag('repeats', 'median|mean|min|max')}."
    )
    pairs, in_table = entries.pairs[given].tolist(), entries.in_table[given].tolist()
    for heading, cells in entries.table.other_columns():
        keys = {cell: key(cell) for cell in set(cells)}
        few = 2 * len(keys) <= len(cells) and "" not in keys and not says(heading, DATE)
        keyed = zip(pairs, (keys[cells[k]] for k in in_table), strict=True)
        if few and len(set(keyed)) == len(pairs):
            option = where_option(heading, cells[0])
            return f"{advice} If column {quoted(heading)} tells them apart, choose as in {option}."
    return advice
