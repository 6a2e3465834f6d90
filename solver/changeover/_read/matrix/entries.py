"""A table's cells off the diagonal, read as times, and the faults of single cells."""

import re
import shlex
from collections import Counter
from collections.abc import Callable
from itertools import compress

import numpy as np

from changeover._core.errors import FAULTS_SHOWN
from changeover._core.text import count
from changeover._read.cells.times import NOT_A_NUMBER, parse
from changeover._read.cells.words import key
from changeover._read.files.grid import label, quoted
from changeover._read.layouts.table import Table
from changeover._read.options import Options

_SPELT_OUT = 1000  # beyond this many faults of one kind, the rest are only counted
_MOST_CODES = 12  # more different words than this are no legend


class Entries:
    """Entry i gives `values[i]` to the pair `pairs[i]`, which is from * parts + to."""

    def __init__(self, table: Table, options: Options, notices: list[str]) -> None:
        self.table, self._transpose = table, options.transpose
        off_diagonal = table.origins != table.targets
        self.in_table = at = np.flatnonzero(off_diagonal)
        self.pairs = table.origins[at].astype(np.int64) * len(table.parts) + table.targets[at]
        self.cells = meant = list(compress(table.cells, off_diagonal.tolist()))
        self.diagonal = [table.cells[k] for k in np.flatnonzero(~off_diagonal).tolist()]
        if codes := options.code_times:
            coded = {cell: codes[key(cell)] for cell in set(meant) if key(cell) in codes}
            meant = [coded.get(cell, cell) for cell in meant]
            notices += ["--codes was not needed: no cell holds one of its words."] * (not coded)
        context = table.context._replace(diagonal=self.diagonal, place=self.cell_place)
        self.values, self.unit, self._causes = parse(meant, context, options, notices)
        self.unread: list[int] = np.flatnonzero(np.isnan(self.values)).tolist()
        self.faulty = [i for i in self.unread if meant[i] in self._causes]
        self._meant = meant

    def pair_name(self, pair: int) -> str:
        ends = [quoted(self.table.parts[i]) for i in divmod(pair, len(self.table.parts))]
        return "from {} to {}".format(*(ends[::-1] if self._transpose else ends))

    def cell_place(self, i: int) -> str:
        """For the middle of a sentence."""
        place = self.table.place(self.in_table[i])
        return place[:1].lower() + place[1:]

    def place(self, i: int) -> str:
        return f"{self.table.place(self.in_table[i])} ({self.pair_name(self.pairs[i])})"

    def faults(self) -> list[str]:
        """One for each cell that is no time, but only one for a word that stands in many."""
        cells = self.cells
        cause = {i: self._causes[self._meant[i]] for i in self.faulty}
        words = Counter(cells[i] for i in self.faulty if cause[i] == NOT_A_NUMBER)
        words = Counter({w: n for w, n in words.items() if re.match(r"[^\W\d]|[*+]", label(w))})
        if len(words) > _MOST_CODES:
            words.clear()
        first = {cells[i]: i for i in reversed(self.faulty)}
        told = [i for i in self.faulty if cells[i] not in words or first[cells[i]] == i]
        legend = ",".join({key(word): f"{word}=TIME" for word in words}.values())
        last_word = max((first[word] for word in words), default=None)

        def fault(i: int) -> str:
            n_others = words.get(cells[i], 1) - 1
            others = f", here and in {count(n_others, 'more cell')}" * bool(n_others)
            advice = f" If words stand for times, give those with --codes {shlex.quote(legend)}."
            return f"{self.place(i)}: {quoted(cells[i])} {cause[i]}{others}." + advice * (
                i == last_word
            )

        return _spelt_out(told, fault)


def _spelt_out(faulty: list[int], fault: Callable[[int], str]) -> list[str]:
    if len(faulty) <= _SPELT_OUT:
        return list(map(fault, faulty))
    first = faulty[: FAULTS_SHOWN - 2]
    return [
        *map(fault, first),
        f"The same goes for {count(len(faulty) - len(first), 'more cell')}.",
    ]
