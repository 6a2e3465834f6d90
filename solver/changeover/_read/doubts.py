"""Patterns in a finished matrix that are valid, but more often a slip than meant.

None of them changes what is read. Each gives a notice that says what to do if it was a slip.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from changeover._core.options.declaration import flag
from changeover._core.problem import Matrix, Problem
from changeover._read.cells.cell import amount
from changeover._read.cells.words import is_total, key
from changeover._read.files.grid import HEAD, Cell, Grid, label, listed, quoted

_FEWEST_PARTS = 4  # among fewer, any pattern may be chance
_MOST_STAND_INS = 3  # more distinct values than this are measurements


def doubts(problem: Problem, layout: str) -> list[str]:
    """A notice for each sign of totals read as a part, of half a matrix, or of misread labels."""
    times, parts = problem.times, problem.parts
    totals = [part for part in parts if is_total(part)]
    found = []
    if len(parts) >= _FEWEST_PARTS:
        if parts[-1] not in totals and _ends_in_sums(times):
            totals.append(parts[-1])
        if _has_empty_half(times) or _has_empty_half(times.T):
            found.append(
                "Every time on one side of the diagonal is 0, and was read as no time. If both "
                f"directions take the same time, empty those cells and add {flag('symmetric')}."
            )
        if layout == "bare" and _begins_with_numbering(times):
            found.append(
                "The first row and column count up like labels, but were read as times. "
                f"If they are labels, add {flag('layout', 'square')}."
            )
    return found + [
        f"{quoted(part)} was read as a part. If it holds totals, leave it out with {flag('drop')}."
        for part in totals
    ]


def ignored_diagonal(diagonal: Sequence[Cell], times: Matrix) -> list[str]:
    """A notice if the diagonal holds differing times, and not one filler or stand-ins."""
    values = {cell: found.value if (found := amount(label(cell))) else 0 for cell in diagonal}
    longest = times[np.isfinite(times)].max(initial=0)
    real = [
        cell
        for cell, value in values.items()
        # The margin is wide because the other times may have been converted.
        if 0 < value < 100 * longest and not re.fullmatch("9{3,}", label(cell))
    ]
    if not real or len(set(values.values())) < 2:
        return []
    return [
        f"The diagonal holds times ({listed(map(quoted, real), 3)}), which were ignored. If it "
        f"takes that long to go on with the same part, add {flag('joint_time', 'diagonal')}. "
        "If the rows are families of parts, a line file uses them (docs/line-files.md). If they "
        "are not meant, check that the rows and columns line up."
    ]


def allowed_times(problem: Problem) -> Matrix:
    """The time of every changeover that is not forbidden, in one flat array."""
    times: Matrix = problem.times[~np.eye(len(problem.parts), dtype=bool)]
    return times[np.isfinite(times)]


def stand_ins(problem: Problem) -> float | None:
    """The time from which times look like a stand-in for forbidden, such as 9999, or None.

    A stand-in is far above the next lower time. The rounder it is, the less far it need be.
    """
    distinct = np.unique(allowed_times(problem))[-_MOST_STAND_INS - 1 :].tolist()
    for below, time in pairwise(distinct):
        digits = f"{time:.15g}"
        if re.fullmatch(r"9{3,}(\.9+)?", digits):
            least_ratio = 3
        elif time >= 1e4 and re.fullmatch(r"10*(e\+\d+)?", digits):
            least_ratio = 10
        elif time >= 1000 and below > 0:
            least_ratio = 100
        else:
            continue
        if time >= least_ratio * below:
            return float(time)
    return None


def list_of_jobs(problem: Problem, sheets: Sequence[Grid]) -> list[str]:
    """A notice if another sheet gives each of its own names one of the matrix's labels."""
    labels = set(map(key, problem.parts))
    for grid in sheets:
        rows = grid.filled[1:HEAD]
        columns = [[*map(key, grid.column(c, rows))] for c in grid.used_columns(rows)[:HEAD]]
        known = [[name for name in column if name in labels] for column in columns]
        families = any(2 * len(each) > len(rows) and len({*each}) < len(each) for each in known)
        jobs = any(2 * len({*column} - labels) > len(rows) for column in columns)
        if families and jobs and sum(2 * len(each) > len(rows) for each in known) == 1:
            return [
                f"Sheet {grid.sheet!r} looks like a list of jobs whose families are this matrix's "
                "labels. To order the jobs, and not the families, name both sheets in a line file "
                "(docs/line-files.md)."
            ]
    return []


def _ends_in_sums(times: Matrix) -> bool:
    inner, across, down = times[:-1, :-1], times[:-1, -1], times[-1, :-1]
    if not (np.isfinite(times).all() and across.all()):
        return False
    return np.allclose([across, down], [inner.sum(axis=1), inner.sum(axis=0)], atol=0)


def _has_empty_half(times: Matrix) -> bool:
    return bool(not np.tril(times).any() and np.count_nonzero(times) > times.size / 3)


def _begins_with_numbering(times: Matrix) -> bool:
    counting = times[0, 1] + np.arange(len(times) - 1)
    return bool(times[0, 1] < np.inf and (counting == [times[0, 1:], times[1:, 0]]).all())
