"""Write the recorded tree of a branch and cut as the checker's steps.

The tree is walked depth first, and each thing that the search did has its step:

- A cut becomes the step that derives it: `leave`, `last`, `first`, `between`, `runs` or `round`.
- The duals of an LP become a `close`. By weak duality, the supposition "cost ≤ least − 1" plus the
  cuts, weighted by their duals, is out of reach with any arc whose reduced cost exceeds the gap.
  That is reduced-cost fixing; at a leaf the gap is negative, and every arc closes.
- A branching becomes a `split`, and a leaf a `done`.

The duals are floats, and so binary fractions. Scaling all of one LP's by a common factor makes them
whole without any rounding, so the checker computes exactly what the search computed.
"""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import Origin
from changeover._stage_one.engine import Block, Duals, Node

Step = list[object]  # the name of a rule of inference, and then its values
Lineage = tuple[Node, ...]  # the nodes from the root down to one


def steps_of(root: Node, size: int, *, costed: bool) -> list[Step]:
    """The steps for a tree over circuits of `size` nodes.

    Unless `costed`, the tree shows that there is no circuit at all, whatever it costs.
    """
    writer = _Writer(size, costed)
    writer.walk(root)
    return writer.steps


class _Waiting(NamedTuple):
    """The second side of a split, whose turn comes when the first is done."""

    node: Node
    block: Block
    n_rows: int  # that the case had before the split


class _Writer:
    """Collects the steps, and keeps count of the rows that the checker's case at hand has."""

    def __init__(self, size: int, costed: bool) -> None:
        self.steps: list[Step] = []
        self._size = size
        self._costed = costed
        self._rows: dict[Hashable, int] = {"supposition": 0}  # by what each says, in their order

    def walk(self, root: Node) -> None:
        """Write the whole tree. It can be deeper than Python's stack, so this is a loop."""
        shared = _shared_cuts(root)
        waiting: list[_Waiting] = []
        node = root
        while True:
            for duals in node.duals:
                self._close(duals)
            if node.branch:
                for origin in shared.get(id(node), ()):
                    self._derive(origin)
                node = self._split(node, node.branch, waiting)
                continue
            self.steps.append(["done"])
            if not waiting:
                return
            node, block, n_rows = waiting.pop()
            while len(self._rows) > n_rows:
                self._rows.popitem()
            self._enter_side(block, more=True)

    def _split(self, node: Node, block: Block, waiting: list[_Waiting]) -> Node:
        """Write a branching, and return the child that the checker takes first.

        That is the side with fewer arcs of the block: none rather than one or, across the border
        of a set, one rather than two or more.
        """
        exactly_one, other = node.children
        if _is_border(block):
            most, fewer, more = 1, exactly_one, other
        else:
            most, fewer, more = 0, other, exactly_one
        self.steps.append(["split", *map(_members, block), most])
        waiting.append(_Waiting(more, block, len(self._rows)))
        self._enter_side(block, more=False)
        return fewer

    def _enter_side(self, block: Block, *, more: bool) -> None:
        """Note the row of one side of a split, and close the arcs that the search closed for it."""
        tails, heads = block
        row = len(self._rows)
        if _is_border(block):
            key = _border_key(tails, twice=more)
            self._rows[row if key in self._rows else key] = row
            return
        self._rows[row] = row
        # The side with no arc of the block closes the block. The side with one closes the other
        # arcs out of a single tail, and, by that head's degree row, those into a single head.
        single_tail = int(more and tails.sum() == 1)
        single_head = int(more and heads.sum() == 1)
        weights = [[row, max(1, single_tail + single_head)]]
        self.steps.append(["close", weights, (heads * -single_head).tolist()])

    def _close(self, duals: Duals) -> None:
        """Write one LP's duals, after any cuts that they weigh and the case lacks."""
        weights = {0: 1.0} if self._costed and not duals.ray else {}
        for origin, weight, limit in duals.cuts:
            row = self._row_of(origin, weight, limit)
            weights[row] = weights.get(row, 0) + abs(weight)
        numbers = _in_proportion([*weights.values(), *duals.enter.tolist()])
        on_rows = [[row, number] for row, number in zip(weights, numbers, strict=False)]
        self.steps.append(["close", sorted(on_rows), numbers[len(weights) :]])

    def _row_of(self, origin: Origin, weight: float, limit: float) -> int:
        """The checker's row for a row of the LP.

        One LP row counts the arcs that leave a set. It stands for "at least once", a subtour cut;
        for "at least twice", after a split; or, with a negative dual, for "at most once", which
        comes from a split or from a rule of `together`.
        """
        if origin.kind != "set" or origin.nodes is None or (weight > 0 and limit == 1):
            return self._derive(origin)
        key = _border_key(origin.nodes, twice=weight > 0)
        if key not in self._rows:
            self._add_row(key, ["group", _members(origin.nodes)])
        return self._rows[key]

    def _derive(self, cut: Origin) -> int:
        """The row of a cut. If the case lacks it, it is derived now, after those it rests on."""
        waiting = [cut]
        while waiting:
            origin = waiting[-1]
            if _key(origin) in self._rows:
                waiting.pop()
            elif missing := [each for each, _ in origin.on_cuts if _key(each) not in self._rows]:
                waiting += missing
            else:
                self._add_row(_key(origin), self._step_for(origin))
        return self._rows[_key(cut)]

    def _step_for(self, cut: Origin) -> Step:
        """The step that derives a cut, once the case has the rows that it rests on."""
        if cut.nodes is not None:
            rule = "leave" if cut.kind == "set" else str(cut.kind)
            return [rule, _members(cut.nodes), *map(int, cut.pair or ())]
        if cut.sets is not None:
            return ["runs", [_members(nodes) for nodes in cut.sets]]
        weights: dict[int, int] = {}
        for each, weight in cut.on_cuts:
            row = self._rows[_key(each)]
            weights[row] = weights.get(row, 0) + weight
        leave, enter = np.asarray(cut.on_rows, dtype=int).reshape(2, self._size).tolist()
        return ["round", cut.modulus, sorted(map(list, weights.items())), leave, enter]

    def _add_row(self, key: Hashable, step: Step) -> None:
        self._rows[key] = len(self._rows)
        self.steps.append(step)


def _shared_cuts(root: Node) -> dict[int, list[Origin]]:
    """By the `id` of a node, the cuts for which it is the lowest common ancestor of all uses.

    A cut is derived there. Further down it would be derived several times, and further up the
    checker would have more open arcs to compute its coefficients for.
    """
    homes: dict[Hashable, tuple[Origin, Lineage]] = {}
    for lineage in _lineages(root):
        cuts = [origin for duals in lineage[-1].duals for origin, _, _ in duals.cuts]
        while cuts:
            origin = cuts.pop()
            _, old_home = homes.get(_key(origin), (origin, ()))
            home = _in_common(old_home, lineage) if old_home else lineage
            if len(home) != len(old_home):
                homes[_key(origin)] = origin, home
                cuts += [each for each, _ in origin.on_cuts]  # they are needed wherever it is
    shared: dict[int, list[Origin]] = {}
    for origin, home in homes.values():
        shared.setdefault(id(home[-1]), []).append(origin)
    return shared


def _lineages(root: Node) -> Iterator[Lineage]:
    """Every node of a tree, with its ancestors."""
    waiting: list[Lineage] = [(root,)]
    while waiting:
        lineage = waiting.pop()
        waiting += [(*lineage, child) for child in lineage[-1].children]
        yield lineage


def _in_common(one: Lineage, other: Lineage) -> Lineage:
    """The ancestors that two nodes share."""
    depth = min(len(one), len(other))
    while one[depth - 1] is not other[depth - 1]:
        depth -= 1
    return one[:depth]


def _key(cut: Origin) -> Hashable:
    """What tells cuts apart. One on a set of nodes is the same cut however often it was found."""
    return cut if cut.nodes is None else (cut.kind, cut.nodes.tobytes(), cut.pair)


def _border_key(nodes: Mask, *, twice: bool) -> Hashable:
    """The same for the row that a set is left at least twice, or else at most once."""
    return "twice" if twice else "once", nodes.tobytes()


def _is_border(block: Block) -> bool:
    """Whether a block is all the arcs that leave a set, and not some arcs of a single node."""
    return all(side.sum() > 1 for side in block)


def _members(nodes: Mask) -> list[int]:
    return list(np.flatnonzero(nodes).tolist())


def _in_proportion(values: list[float]) -> list[int]:
    """The smallest whole numbers in exactly the same proportion."""
    ratios = [float(value).as_integer_ratio() for value in values]
    common = max(denominator for _, denominator in ratios)  # all are powers of two
    numbers = [numerator * (common // denominator) for numerator, denominator in ratios]
    divisor = math.gcd(*numbers) or 1
    return [number // divisor for number in numbers]
