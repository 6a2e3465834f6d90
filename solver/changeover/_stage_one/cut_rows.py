"""Cuts, in a form that gives the coefficient of any arc, whether the LP holds it or not.

An arc that is priced in needs its column, and an exact bound needs the reduced cost of every arc.
So a cut is kept here as what it says of all arcs, and HiGHS gets only the part that it has loaded.
Each cut also keeps its `Origin`, from which a certificate derives it again.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from changeover._core.problem import Matrix
from changeover._solvers.graph import Indices, Mask

Table = NDArray[np.int16]  # a coefficient for every arc


@dataclass(eq=False, slots=True)
class Origin:
    """Why a cut holds. `kind` is "set", "first", "last", "between", "runs" or "gomory".

    A Gomory cut has its `modulus`, its weights on the `leave` and then the `enter` rows, and its
    weights on earlier cuts. "runs" has its `sets`, and the others their set of `nodes`.
    """

    kind: str
    nodes: Mask | None = None
    pair: tuple[int, int] | None = None
    sets: Mask | None = None
    modulus: int = 0
    on_rows: NDArray[np.int8] | Mask | None = None
    on_cuts: Sequence[tuple["Origin", int]] = ()


class TableCut(NamedTuple):
    """The cut  Σ table[i, j] · x[i, j] ≥ least."""

    table: Table
    least: float
    origin: Origin


@dataclass
class Cuts:
    """Cut k says:  Σ_{i ∈ S, j ∈ T} x[i, j]  +  Σ table[i, j] · x[i, j]  ≥  least[k].

    A subtour cut has a set S = `sets[k]`, all other nodes as T = `targets[k]`, and no table. It is
    the model's `forbid_subtour` less the `leave` rows of S, a form that is sparse for large sets
    too. A precedence cut leaves nodes out of both. Other cuts have a table alone, whose entries
    are whole numbers from 0 to `least`.
    """

    sets: Mask
    targets: Mask
    tables: list[Table | None]
    least: Matrix
    origins: list[Origin]

    @classmethod
    def between(cls, sets: Mask, targets: Mask, origins: list[Origin]) -> "Cuts":
        """The cuts that ask for one arc from each set to its targets."""
        return cls(sets, targets, [None] * len(sets), np.ones(len(sets)), origins)

    @classmethod
    def of_sets(cls, sets: Mask) -> "Cuts":
        """The subtour cuts of these sets."""
        return cls.between(sets, ~sets, [Origin("set", nodes) for nodes in sets])

    @classmethod
    def of_tables(cls, size: int, cuts: Sequence[TableCut]) -> "Cuts":
        """These cuts, on a matrix of so many nodes."""
        none = np.zeros((len(cuts), size), dtype=bool)
        least = np.array([cut.least for cut in cuts], float)
        return cls(none, none, [cut.table for cut in cuts], least, [cut.origin for cut in cuts])

    @property
    def subtours(self) -> Mask:
        """Which cuts are subtour cuts."""
        return np.asarray((self.sets | self.targets).all(axis=1))

    def __len__(self) -> int:
        return len(self.sets)

    def __add__(self, more: "Cuts") -> "Cuts":
        return Cuts(
            np.concatenate([self.sets, more.sets]),
            np.concatenate([self.targets, more.targets]),
            self.tables + more.tables,
            np.concatenate([self.least, more.least]),
            self.origins + more.origins,
        )

    def only(self, kept: Mask) -> "Cuts":
        """The cuts that are marked."""
        tables, origins = list(compress(self.tables, kept)), list(compress(self.origins, kept))
        return Cuts(self.sets[kept], self.targets[kept], tables, self.least[kept], origins)

    def on(self, tails: Indices, heads: Indices) -> Table:
        """The coefficients of these arcs, one row for each cut."""
        rows = (self.sets[:, tails] & self.targets[:, heads]).astype(np.int16)
        arcs = tails * self.sets.shape[1] + heads
        for cut, table in enumerate(self.tables):
            if table is not None:
                rows[cut] = table.take(arcs)
        return rows

    def weighted(self, weights: Matrix) -> Matrix:
        """The weighted sum of the cuts' coefficients, for every arc."""
        used = np.flatnonzero(weights)
        inside = self.sets[used].astype(float)
        total: Matrix = (inside.T * weights[used]) @ self.targets[used].astype(float)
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
