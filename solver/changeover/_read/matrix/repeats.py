"""One time for each pair, where a long table gives it several."""

import math

import numpy as np
from numpy.typing import NDArray

from changeover._core.text import count
from changeover._read.cells.words import DATE, key, says
from changeover._read.files.grid import quoted
from changeover._read.layouts.long.machines import where_option
from changeover._read.matrix.entries import Entries

Indices = NDArray[np.intp]

_CLASHES_SHOWN = 5
_KEEP_ONE = "Keep one time for each pair, or take one from them with --repeats median|mean|min|max."


def time_of_pairs(
    entries: Entries, repeats: str | None, notices: list[str]
) -> tuple[NDArray[np.float64], list[str]]:
    """The flat matrix, NaN where a pair has no time, and the faults of pairs that have several."""
    pairs, values = entries.pairs, entries.values
    given = np.flatnonzero(~np.isnan(values))
    # Written backwards, so that each pair keeps the first entry that gives it a time.
    first = np.full(len(entries.table.parts) ** 2, -1)
    first[pairs[given[::-1]]] = given[::-1]
    matrix = np.append(values, math.nan)[first]
    n_repeats = len(given) - int(np.count_nonzero(first >= 0))
    clashes = given[values[given] != matrix[pairs[given]]]
    if n_empty := int(np.count_nonzero(np.isnan(values) & (first[pairs] >= 0))):
        notices.append(f"Left out: {count(n_empty, 'row')} with no time, of pairs that have one.")
    if not len(clashes):
        if n_repeats:
            notices.append(f"Left out: {count(n_repeats, 'row')} repeating a pair and its time.")
        return matrix, []
    if repeats is None:
        advice = entries.table.remarks.machines or _KEEP_ONE + _parting(entries, given)
        return matrix, [_contradiction(entries, clashes, first, advice)]
    barred = clashes[np.isinf(values[clashes]) | np.isinf(matrix[pairs[clashes]])]
    if len(barred):
        advice = "--repeats cannot join a time and a ban: keep one of them."
        return matrix, [_contradiction(entries, barred, first, advice)]
    measured = given[np.isin(pairs[given], pairs[clashes])]
    repeated, times = _summed_up(pairs[measured], values[measured], repeats)
    matrix[repeated] = times
    notices.append(
        f"--repeats: took the {repeats} for {count(len(repeated), 'pair')} with differing times, "
        f"in {count(len(measured), 'row')}."
    )
    return matrix, []


def _summed_up(
    pairs: NDArray[np.int64], values: NDArray[np.float64], how: str
) -> tuple[NDArray[np.int64], list[float]]:
    import pandas as pd

    times = pd.Series(values).groupby(pairs).agg(how)
    # The mean of 0.1 and 0.2 is 0.15, or the times would lose their common step.
    digits = 17 if how in ("min", "max") else 15
    return times.index.to_numpy(), [float(f"{time:.{digits}g}") for time in times.tolist()]


def _contradiction(entries: Entries, clashes: Indices, first: Indices, advice: str) -> str:
    """One fault for all, since a log has thousands."""
    _, at = np.unique(entries.pairs[clashes], return_index=True)
    n_shown = 1 if entries.table.remarks.machines or len(at) > _CLASHES_SHOWN else len(at)
    sentences = []
    for i in clashes[np.sort(at)[:n_shown]].tolist():
        earlier = int(first[entries.pairs[i]])
        sentences.append(
            f"{entries.place(i)}: {quoted(entries.cells[i])} contradicts "
            f"{quoted(entries.cells[earlier])} ({entries.cell_place(earlier)})."
        )
    if len(at) > n_shown:
        sentences.append(f"The same goes for {count(len(at) - n_shown, 'more pair')}.")
    return " ".join([*sentences, advice])


def _parting(entries: Entries, given: Indices) -> str:
    """Advice to choose by a column of a few values, each of which gives no pair twice."""
    pairs, in_table = entries.pairs[given].tolist(), entries.in_table[given].tolist()
    for heading, cells in entries.table.other_columns():
        keys = {cell: key(cell) for cell in set(cells)}
        few = 2 * len(keys) <= len(cells) and "" not in keys and not says(heading, DATE)
        keyed = zip(pairs, (keys[cells[k]] for k in in_table), strict=True)
        if few and len({*keyed}) == len(pairs):
            option = where_option(heading, cells[0])
            return f" If column {quoted(heading)} tells them apart, choose as in {option}."
    return ""
