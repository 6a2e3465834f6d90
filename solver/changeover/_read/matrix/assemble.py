"""A table to a validated problem, with every fault reported together."""

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Problem
from changeover._read.layouts.table import Table
from changeover._read.matrix.doubts import timed_diagonal
from changeover._read.matrix.entries import Entries
from changeover._read.matrix.gaps import close_gaps
from changeover._read.matrix.repeats import time_of_pairs
from changeover._read.options import Options


def build(table: Table, options: Options, notices: list[str]) -> Problem:
    """Read the table's cells into a matrix."""
    try:
        entries = Entries(table, options, notices)
    except InputError as error:
        raise InputError(*table.remarks.faults, *error.faults) from None
    flat, clashes = time_of_pairs(entries, options.repeats, notices)
    matrix = flat.reshape(len(table.parts), len(table.parts))
    np.fill_diagonal(matrix, 0)
    missing = close_gaps(matrix, entries, options, notices)
    if machines := table.remarks.machines:
        # Pairs of parts that share no machine have no time, and need none.
        missing = [machines] if missing and not clashes else []
        notices.append(f"All rows were read as one machine's. {machines}")
    if faults := [*table.remarks.faults, *entries.faults(), *clashes, *missing]:
        raise InputError(*faults)
    notices += timed_diagonal(entries.diagonal, entries.values)
    times = matrix.T if options.transpose else matrix
    return Problem(tuple(table.parts), times, entries.unit, _rules=table.rules)
