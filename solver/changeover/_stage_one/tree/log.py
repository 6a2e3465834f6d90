"""A record of a search tree, from which a certificate can be written."""

from dataclasses import dataclass, field
from typing import NamedTuple

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.cuts.rows import Origin


class Duals(NamedTuple):
    """Prices under which no open arc is negative. For a `ray`, all costs count as 0.

    A cut's weight counts `limit` times: its right-hand side or, for a set that is split, 1 with a
    weight of either sign (left once) or 2 (left at least twice).
    """

    leave: Matrix
    enter: Matrix
    cuts: list[tuple[Origin, float, float]]  # each with its weight and its limit
    ray: bool


@dataclass
class Node:
    """The duals, in turn, close arcs or end the node. So does a node with no way in or out.

    The first of the `children` uses the arc of `branch`, or leaves its set once. The second avoids
    the arc, or leaves the set at least twice.
    """

    duals: list[Duals] = field(default_factory=list)
    branch: tuple[int, int] | Mask | None = None
    children: tuple["Node", ...] = ()
