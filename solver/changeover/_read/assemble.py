"""From the table that a layout has found to a validated problem, with all faults told together.

The cells become times, and each pair of parts gets one of them. That leaves gaps, the pairs with no
time. --symmetric and then --blank may close them; any gap that stays open is a fault.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.errors import FAULTS_SHOWN, Fault, InputError, faults_of
from changeover._core.options.declaration import flag
from changeover._core.problem import Matrix, Problem
from changeover._core.text import count, time_text
from changeover._read.cells.words import words
from changeover._read.doubts import ignored_diagonal
from changeover._read.entries import Entries, read_entries, time_of_pairs
from changeover._read.files.grid import quoted
from changeover._read.layouts.table import LoneLabelFault, Table, way_out
from changeover._read.options import Options

Gaps = NDArray[np.bool_]  # of the matrix's shape: whether a pair still lacks its time

_LONGEST_LIST = 700  # characters of pairs in one fault, so that its advice is not cut off


class Assembled(NamedTuple):
    """A table's times, with row = from. The diagonal is as read, and NaN where it has no time."""

    times: Matrix
    unit: str | None


def build(table: Table, options: Options, notices: list[str]) -> Problem:
    """The problem that a table states. What was assumed is added to `notices`."""
    times, unit = assemble(table, options, notices)
    diagonal = times.diagonal() if (table.origins == table.targets).any() else None
    return Problem(tuple(table.parts), times, unit, _rules=table.rules, _diagonal=diagonal)


def assemble(table: Table, options: Options, notices: list[str]) -> Assembled:
    """Read the cells into a matrix. The diagonal's faults count only if the job uses it."""
    try:
        entries, diagonal = read_entries(table, options, notices)
    except InputError as error:
        raise InputError(*table.remarks.faults, *faults_of(error)) from None
    between = time_of_pairs(entries, options.repeats, notices)
    matrix = np.full((len(table.parts), len(table.parts)), math.nan)
    matrix.flat[between.pairs] = between.times
    np.fill_diagonal(matrix, 0)
    missing = _close_gaps(matrix, entries, options, notices)
    if machines := table.remarks.machines:
        # Pairs of parts that share no machine have no time, and need none.
        missing = [Fault(machines)] if missing and not between.faults else []
        notices.append(f"All rows were read as one machine's. {machines}")
    faults = [*table.remarks.faults, *entries.faults(), *between.faults, *missing]

    own = time_of_pairs(diagonal, options.repeats, notices if options.uses_diagonal else [])
    np.fill_diagonal(matrix, math.nan)
    if not own.faults:
        matrix.flat[own.pairs] = own.times
    if options.uses_diagonal:
        faults += diagonal.faults() + own.faults
    else:
        notices += ignored_diagonal(diagonal.cells, entries.values)
    if faults:
        raise InputError(*faults)
    return Assembled(matrix.T if options.transpose else matrix, entries.times.unit)


def _close_gaps(
    matrix: Matrix, entries: Entries, options: Options, notices: list[str]
) -> list[Fault]:
    """Fill in the matrix where it is NaN, and give the fault if no option says with what."""
    table, blank, advice = entries.table, options.blank_time(), ""
    gaps = np.isnan(matrix)
    gaps.flat[entries.pairs[entries.faulty]] = False
    if options.symmetric:
        _mirror(matrix, gaps, table, notices)
    if table.is_long:
        advice = _close_starting_states(table, gaps, options) if blank is None else ""
    elif table.remarks.faults or table.remarks.unmade:
        # A pair without a cell is told of as a missing row or column.
        gaps &= np.bincount(entries.pairs, minlength=gaps.size).reshape(gaps.shape) > 0
    matrix[np.isnan(matrix) & ~gaps] = math.inf
    if not gaps.any():
        return []
    if blank is None:
        hints = [_ways_to_fill(gaps), advice, _spelt_twice(table, gaps)]
        return [Fault(_no_time(entries, gaps), suggestion=" ".join(filter(None, hints)))]
    matrix[gaps] = blank
    n_pairs = count(int(gaps.sum()), "pair")
    filled = f"{flag('blank')}: {n_pairs} with no time became {time_text(blank)}."
    notices.append(f"{filled} {_advice_on_half()}" if _is_half(gaps) else filled)
    return []


def _mirror(matrix: Matrix, gaps: Gaps, table: Table, notices: list[str]) -> None:
    """Give each gap the time of the other direction, where that has one."""
    mirrored = gaps & ~gaps.T
    # Nothing changes over to the state that the machine starts in.
    mirrored[:, [table.parts.index(part) for part in table.remarks.unmade]] = False
    if n_differing := np.count_nonzero(matrix < matrix.T):
        notices.append(
            f"{flag('symmetric')} kept both times of {count(int(n_differing), 'pair')} "
            "whose directions differ."
        )
    matrix[mirrored] = matrix.T[mirrored]
    gaps &= ~mirrored


def _close_starting_states(table: Table, gaps: Gaps, options: Options) -> str:
    """Close the gaps of a long table's label that nothing changes over to, such as "Clean".

    That is done only if the job drops the label or starts in it. Otherwise this returns the advice
    to do so.
    """
    gaps = gaps.T if options.transpose else gaps
    never_to = np.flatnonzero(gaps.sum(axis=0) == len(gaps) - 1).tolist()
    if 2 * len(never_to) >= len(gaps) or _is_half(gaps):
        return ""
    advice = ""
    for at in never_to:
        name = table.parts[at]
        cause = f"Nothing changes over to {quoted(name)}."
        with_way_out = LoneLabelFault(cause, suggestion=way_out(name, is_origin=True))
        if options.starts_in(name):
            table.remarks.unmade[name] = Fault(cause)
            gaps[:, at] = False
        elif options.drops(name):
            table.remarks.unmade[name] = with_way_out
            gaps[:, at] = gaps[at] = False
        elif options.any_state:
            table.remarks.unmade[name] = with_way_out
            gaps[:, at] = False
        elif not advice and 2 * gaps[at].sum() < len(gaps):
            advice = str(with_way_out)
    return advice


def _no_time(entries: Entries, gaps: Gaps) -> str:
    """The first pairs that have no time, each with its empty cell if it has one."""
    entry_of = dict(zip(entries.pairs[entries.unread].tolist(), entries.unread, strict=True))
    most = 3 if _is_half(gaps) else FAULTS_SHOWN
    n_gaps, named = int(gaps.sum()), []
    for pair in np.flatnonzero(gaps)[:most].tolist():
        name = entries.pair_name(pair)
        named.append(f"{entries.cell_place(entry_of[pair])} ({name})" if pair in entry_of else name)
        if sum(map(len, named)) > _LONGEST_LIST:
            break
    more = f"; and {n_gaps - len(named):,} more" if n_gaps > len(named) else ""
    return f"No time is given for {count(n_gaps, 'pair')}: {'; '.join(named)}{more}."


def _ways_to_fill(gaps: Gaps) -> str:
    if _is_half(gaps):
        way = f"{_advice_on_half()} Otherwise fill in the times,"
    elif (gaps & ~gaps.T).any():
        way = f"Fill in the times, take those of the other direction with {flag('symmetric')},"
    else:
        way = "Fill in the times,"
    return (
        f"{way} or say what a blank means with {flag('blank', 'forbidden')} or "
        f"{flag('blank', 'NUMBER')}."
    )


def _advice_on_half() -> str:
    return f"Each pair has one direction only. If both take the same time, add {flag('symmetric')}."


def _spelt_twice(table: Table, gaps: Gaps) -> str:
    """A hint if two labels differ only in their signs, and have no time between them."""
    first: dict[tuple[str, ...], int] = {}
    for at, part in enumerate(table.parts):
        other = first.setdefault(tuple(words(part)) or (part,), at)
        if other != at and gaps[at, other] | gaps[other, at]:
            first_spelling = quoted(table.parts[other])
            return f"If {first_spelling} and {quoted(part)} are one part, spell them alike."
    return ""


def _is_half(gaps: Gaps) -> bool:
    """Whether every pair has its time in exactly one direction."""
    m = len(gaps)
    return bool(m > 2 and gaps.sum() == m * (m - 1) // 2 and not (gaps & gaps.T).any())
