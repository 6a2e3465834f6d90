"""The pairs that a table gives no time: mirrored, filled in, or refused."""

import math

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import FAULTS_SHOWN
from changeover._core.problem import Matrix
from changeover._core.text import count, time_text
from changeover._read.cells.words import words
from changeover._read.files.grid import quoted
from changeover._read.layouts.table import Table, way_out
from changeover._read.matrix.entries import Entries
from changeover._read.options import Options

Gaps = NDArray[np.bool_]

_HALF = "Each pair has one direction only. If both take the same time, add --symmetric."


def close_gaps(matrix: Matrix, entries: Entries, options: Options, notices: list[str]) -> list[str]:
    """Fill in the matrix where it is NaN, and give the fault if no option says with what."""
    table, blank, advice = entries.table, options.blank_time(), ""
    gaps = np.isnan(matrix)
    gaps.flat[entries.pairs[entries.faulty]] = False
    if options.symmetric:
        _mirror(matrix, gaps, table, notices)
    if table.layout == "long":
        advice = _one_sided(table, gaps, options) if blank is None else ""
    elif table.remarks.faults or table.remarks.unmade:
        # A pair without a cell is told of as a missing row or column.
        gaps &= np.bincount(entries.pairs, minlength=gaps.size).reshape(gaps.shape) > 0
    matrix[np.isnan(matrix) & ~gaps] = math.inf
    if not gaps.any():
        return []
    if blank is None:
        return [_no_time(entries, gaps) + advice + _spelt_twice(table, gaps)]
    matrix[gaps] = blank
    notices.append(
        f"--blank: {count(int(gaps.sum()), 'pair')} with no time became {time_text(blank)}."
        + f" {_HALF}" * _is_half(gaps)
    )
    return []


def _mirror(matrix: Matrix, gaps: Gaps, table: Table, notices: list[str]) -> None:
    mirrored = gaps & ~gaps.T
    # Nothing changes over to the state that the machine starts in.
    mirrored[:, [table.parts.index(part) for part in table.remarks.unmade]] = False
    if n_differing := np.count_nonzero(matrix < matrix.T):
        notices.append(
            f"--symmetric kept both times of {count(int(n_differing), 'pair')} "
            "whose directions differ."
        )
    matrix[mirrored] = matrix.T[mirrored]
    gaps &= ~mirrored


def _one_sided(table: Table, gaps: Gaps, options: Options) -> str:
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


def _no_time(entries: Entries, gaps: Gaps) -> str:
    entry_of = dict(zip(entries.pairs[entries.unread].tolist(), entries.unread, strict=True))
    n_gaps, named = int(gaps.sum()), []
    for pair in np.flatnonzero(gaps)[:FAULTS_SHOWN].tolist():
        name = entries.pair_name(pair)
        named.append(f"{entries.cell_place(entry_of[pair])} ({name})" if pair in entry_of else name)
        if sum(map(len, named)) > 700 or (len(named) > 2 and _is_half(gaps)):
            break
    more = f"; and {n_gaps - len(named):,} more" if n_gaps > len(named) else ""
    if _is_half(gaps):
        way = f"{_HALF} Otherwise fill in the times,"
    elif (gaps & ~gaps.T).any():
        way = "Fill in the times, take those of the other direction with --symmetric,"
    else:
        way = "Fill in the times,"
    return (
        f"No time is given for {count(n_gaps, 'pair')}: {'; '.join(named)}{more}. "
        f"{way} or say what a blank means with --blank forbidden or --blank NUMBER."
    )


def _spelt_twice(table: Table, gaps: Gaps) -> str:
    """A second spelling of a part lacks most of its times."""
    first: dict[tuple[str, ...], int] = {}
    for at, part in enumerate(table.parts):
        other = first.setdefault(tuple(words(part)) or (part,), at)
        if other != at and gaps[at, other] | gaps[other, at]:
            names = f"{quoted(table.parts[other])} and {quoted(part)}"
            return f" If {names} are one part, spell them alike."
    return ""


def _is_half(gaps: Gaps) -> bool:
    m = len(gaps)
    return bool(m > 2 and gaps.sum() == m * (m - 1) // 2 and not (gaps & gaps.T).any())
