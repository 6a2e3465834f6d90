"""A record of a search tree, from which a certificate can be written."""

from dataclasses import dataclass, field
from typing import NamedTuple

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import Origin

# The arcs from some tails to some heads. One side is a single node, or they are complements.
Block = tuple[Mask, Mask]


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

    The first of the `children` uses exactly one arc of `branch`. The second uses none or, where the
    block is a set's border, at least two.
    """

    duals: list[Duals] = field(default_factory=list)
    branch: Block | None = None
    children: tuple["Node", ...] = ()
