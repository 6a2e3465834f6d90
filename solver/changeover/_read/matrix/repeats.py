# FORWARD: use `assemble` with `uses_diagonal`.
import numpy as np

from changeover._core.errors import Fault
from changeover._core.problem import Matrix
from changeover._read import entries as new
from changeover._read.matrix.entries import Entries


def time_of_pairs(
    entries: Entries, repeats: str | None, notices: list[str]
) -> tuple[Matrix, list[Fault]]:
    found = new.time_of_pairs(entries.inner, repeats, notices)
    flat = np.full(len(entries.inner.table.parts) ** 2, np.nan)
    flat[found.pairs] = found.times
    return flat, found.faults
