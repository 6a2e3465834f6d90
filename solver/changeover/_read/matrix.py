"""A table to a validated problem, with every fault reported together."""

import math
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import FAULTS_SHOWN, InputError
from changeover._core.problem import Problem
from changeover._core.text import count, number
from changeover._read.cells.times import parse
from changeover._read.doubts import timed_diagonal
from changeover._read.files.grid import quoted
from changeover._read.layouts.table import Table, way_out
from changeover._read.options import Options

_SPELT_OUT = 1000  # beyond this many faults of one kind, the rest are only counted
_HALF = "Each pair has one direction only; a symmetric matrix needs both."


def build(table: Table, options: Options, notices: list[str]) -> Problem:
    """Read the table's cells into a matrix."""
    m = len(table.parts)
    off_diagonal = table.origins != table.targets
    where = np.flatnonzero(off_diagonal)
    cells = list(compress(table.cells, off_diagonal.tolist()))
    diagonal = [table.cells[k] for k in np.flatnonzero(~off_diagonal).tolist()]
    context = table.context._replace(
        diagonal=diagonal, place=lambda i: _lower(table.place(where[i]))
    )
    try:
        times = parse(cells, context, options, notices)
    except InputError as error:
        raise InputError(*table.remarks.faults, *error.faults) from None
    pairs = table.origins[where].astype(np.int64) * m + table.targets[where]

    def pair(flat: int) -> str:
        ends = [quoted(table.parts[i]) for i in divmod(flat, m)]
        return "from {} to {}".format(*(ends[::-1] if options.transpose else ends))

    def place(i: int) -> str:
        return f"{table.place(where[i])} ({pair(pairs[i])})"

    unread = np.flatnonzero(np.isnan(times.values)).tolist()
    bad = [i for i in unread if cells[i] in times.causes]
    faults = list(table.remarks.faults)
    faults += [f"{place(i)}: {quoted(cells[i])} {times.causes[cells[i]]}." for i in _first(bad)]
    faults += _rest(bad, "cell")

    # Written backwards, so that each pair keeps the first cell that gives it a time.
    given = np.flatnonzero(~np.isnan(times.values))[::-1]
    source = np.full(m * m, -1)
    source[pairs[given]] = given
    clashes = given[times.values[given] != times.values[source[pairs[given]]]][::-1].tolist()
    for i in _first(clashes):
        first = source[pairs[i]]
        faults.append(
            f"{place(i)}: {quoted(cells[i])} contradicts {quoted(cells[first])} "
            f"({_lower(table.place(where[first]))}). Keep one time for each pair."
        )
    faults += _rest(clashes, "repeated pair")
    if repeats := len(given) - np.count_nonzero(source >= 0):
        notices.append(f"Left out: {count(int(repeats), 'row')} repeating a pair and its time.")

    matrix = np.full(m * m, math.nan)
    matrix[pairs[given]] = times.values[given]
    matrix[:: m + 1] = 0
    gaps = np.isnan(matrix)
    gaps[pairs[bad]] = False
    blank, advice = options.blank_time(), ""
    if table.layout == "long" and blank is None:
        advice = _one_sided(table, gaps.reshape(m, m), options)
    elif table.layout != "long" and (table.remarks.faults or table.remarks.unmade):
        absent = gaps & (np.bincount(pairs, minlength=m * m) == 0)  # told of as a missing line
        matrix[absent], gaps[absent] = math.inf, False
    if table.layout == "long":
        matrix[np.isnan(matrix) & ~gaps] = math.inf
    if gaps.any() and blank is None:
        cell_of = dict(zip(pairs[unread].tolist(), unread, strict=True))
        named = [
            _lower(place(cell_of[flat])) if flat in cell_of else pair(flat)
            for flat in np.flatnonzero(gaps)[:FAULTS_SHOWN].tolist()
        ]
        faults.append(_no_time(named, gaps.reshape(m, m)) + advice)
    elif gaps.any():
        matrix[gaps] = blank
        meaning = "forbidden" if blank == math.inf else number(blank)
        notices.append(f"--blank: {count(int(gaps.sum()), 'pair')} with no time became {meaning}.")
        if _is_half(gaps.reshape(m, m)):
            notices[-1] += f" {_HALF}"
    if faults:
        raise InputError(*faults)
    notices += timed_diagonal(diagonal, times.values)
    square = matrix.reshape(m, m)
    square = square.T if options.transpose else square
    return Problem(tuple(table.parts), square, times.unit, _rules=table.rules)


def _one_sided(table: Table, gaps: NDArray[np.bool_], options: Options) -> str:
    """Close the gaps of a long table's label that is never to, if the job explains it."""
    gaps = gaps.T if options.transpose else gaps
    never_to = np.flatnonzero(gaps.sum(axis=0) == len(gaps) - 1).tolist()
    advice = ""
    for at in never_to if 2 * len(never_to) < len(gaps) and not _is_half(gaps) else ():
        name = table.parts[at]
        fault = f"Nothing changes over to {quoted(name)}."
        if not (options.starts_in(name) or options.drops(name) or options.any_state):
            if not advice and 2 * gaps[at].sum() < len(gaps):
                advice = f" {fault}{way_out(name, True)}"
            continue
        table.remarks.unmade[name] = fault + way_out(name, True) * (not options.starts_in(name))
        gaps[:, at] = False
        if not options.starts_in(name) and options.drops(name):
            gaps[at] = False
    return advice


def _no_time(named: list[str], gaps: NDArray[np.bool_]) -> str:
    n_gaps = int(gaps.sum())
    more = f"; and {n_gaps - len(named):,} more" if n_gaps > len(named) else ""
    return (
        f"No time is given for {count(n_gaps, 'pair')}: {'; '.join(named)}{more}. "
        + f"{_HALF} " * _is_half(gaps)
        + "Fill in the times, or say what a blank means with --blank forbidden or --blank NUMBER."
    )


def _is_half(gaps: NDArray[np.bool_]) -> bool:
    m = len(gaps)
    return bool(m > 2 and gaps.sum() == m * (m - 1) // 2 and not (gaps & gaps.T).any())


def _first(faulty: list[int]) -> list[int]:
    return faulty if len(faulty) <= _SPELT_OUT else faulty[: FAULTS_SHOWN - 2]


def _rest(faulty: list[int], noun: str) -> list[str]:
    rest = len(faulty) - len(_first(faulty))
    return [f"The same goes for {count(rest, f'more {noun}')}."] if rest else []


def _lower(place: str) -> str:
    return place[:1].lower() + place[1:]
