"""Cuts, in a form that gives the coefficient of any arc, whether the LP holds it or not."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices, Mask

Table = NDArray[np.int16]
LARGEST_COEFFICIENT = 300


@dataclass
class Cuts:
    """Cut k says:  Σ_{i ∈ S, j ∉ S} x[i, j]  +  Σ table[i, j] · x[i, j]  ≥  least[k].

    A subtour cut has a set S = `sets[k]` and no table. It is the model's `forbid_subtour` less the
    `leave` rows of S, a form that is sparse for large sets too. Other cuts have a table alone,
    whose entries are whole numbers from 0 to `least`.
    """

    sets: Mask
    tables: list[Table | None]
    least: Matrix

    @classmethod
    def of_sets(cls, sets: Mask) -> "Cuts":
        return cls(sets, [None] * len(sets), np.ones(len(sets)))

    @classmethod
    def of_tables(cls, size: int, tables: Sequence[Table], least: Sequence[float]) -> "Cuts":
        return cls(np.zeros((len(tables), size), dtype=bool), [*tables], np.array(least, float))

    def __len__(self) -> int:
        return len(self.sets)

    def __add__(self, more: "Cuts") -> "Cuts":
        sets = np.concatenate([self.sets, more.sets])
        return Cuts(sets, self.tables + more.tables, np.concatenate([self.least, more.least]))

    def only(self, kept: Mask) -> "Cuts":
        tables = [table for table, keep in zip(self.tables, kept, strict=True) if keep]
        return Cuts(self.sets[kept], tables, self.least[kept])

    def on(self, tails: Indices, heads: Indices) -> Table:
        """The coefficients of these arcs, one row for each cut."""
        rows = (self.sets[:, tails] > self.sets[:, heads]).astype(np.int16)
        arcs = tails * self.sets.shape[1] + heads
        for cut, table in enumerate(self.tables):
            if table is not None:
                rows[cut] = table.take(arcs)
        return rows

    def weighted(self, weights: Matrix) -> Matrix:
        """The weighted sum of the cuts' coefficients, for every arc."""
        used = np.flatnonzero(weights)
        inside = self.sets[used].astype(float)
        total: Matrix = (inside.T * weights[used]) @ (1 - inside)
        for cut in used.tolist():
            if (table := self.tables[cut]) is not None:
                total += weights[cut] * table
        return total


def as_masks(sets: Sequence[Sequence[int]], size: int) -> Mask:
    """One row for each set. A set and its complement have one cut; this is the side without 0."""
    masks = np.zeros((len(sets), size), dtype=bool)
    for mask, nodes in zip(masks, sets, strict=True):
        mask[nodes] = True
    return masks ^ masks[:, :1]
