"""The record of a search tree, as the checker's steps."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from changeover._solvers.graph import Mask
from changeover._stage_one.cuts.rows import Origin
from changeover._stage_one.tree.log import Duals, Node

Step = list[Any]


def steps_of(root: Node, size: int, *, costed: bool) -> list[Step]:
    """The steps for a tree on so many nodes. Unless `costed`, it shows that there is no circuit."""
    return _Writer(root, size, costed).steps


class _Writer:
    """A cut is derived once, as far down the tree as its uses allow, where few arcs are open."""

    def __init__(self, root: Node, size: int, costed: bool) -> None:
        self._size, self._costed = size, costed
        self.steps: list[Step] = []
        self._rows: dict[Hashable, int] = {"cheaper": 0}  # those of the case at hand, in order
        shared = _shared_cuts(root)
        waiting: list[tuple[Node, int, tuple[Mask, Mask] | None]] = [(root, 1, None)]
        node: Node | None = None
        while node or waiting:
            if not node:
                node, count, block = waiting.pop()
                while len(self._rows) > count:
                    self._rows.popitem()
                if block:
                    self._enter(block, more=True)
            for duals in node.duals:
                self._close(duals)
            if not node.branch:
                self.steps.append(["done"])
                node = None
                continue
            for origin in shared.get(id(node), ()):
                self._cut(origin)
            once, other = node.children
            is_set = _is_border(node.branch)
            self.steps.append(["split", *map(_members, node.branch), int(is_set)])
            waiting.append((other if is_set else once, len(self._rows), node.branch))
            self._enter(node.branch, more=False)
            node = once if is_set else other

    def _enter(self, block: tuple[Mask, Mask], *, more: bool) -> None:
        """Note the row of one side of a split, and close the arcs that the search closed for it."""
        tails, heads = block
        row = len(self._rows)
        if _is_border(block):
            key = ("twice" if more else "once", tails.tobytes())
            self._rows[row if key in self._rows else key] = row
            return
        self._rows[row] = row
        one_tail, one_head = (int(more and side.sum() == 1) for side in block)
        weights = [[row, max(1, one_tail + one_head)]]
        self.steps.append(["close", weights, (heads * -one_head).tolist()])

    def _close(self, duals: Duals) -> None:
        weights = {0: 1.0} if self._costed and not duals.ray else {}
        for origin, weight, limit in duals.cuts:
            row = self._split_row(origin, weight, limit) or self._cut(origin)
            weights[row] = weights.get(row, 0) + abs(weight)
        numbers = _in_proportion([*weights.values(), *duals.enter.tolist()])
        on_rows = [[row, number] for row, number in zip(weights, numbers, strict=False)]
        self.steps.append(["close", sorted(on_rows), numbers[len(weights) :]])

    def _split_row(self, origin: Origin, weight: float, limit: float) -> int | None:
        if origin.kind != "set" or origin.nodes is None or (weight > 0 and limit == 1):
            return None
        key = ("twice" if weight > 0 else "once", origin.nodes.tobytes())
        if key not in self._rows:
            self._add(key, ["group", _members(origin.nodes)])
        return self._rows[key]

    def _cut(self, wanted: Origin) -> int:
        """The row of a cut, derived now if this case lacks it."""
        for origin in _derivation(wanted, self._rows):
            if origin.nodes is not None:
                rule = "leave" if origin.kind == "set" else origin.kind
                step = [rule, _members(origin.nodes), *map(int, origin.pair or ())]
            elif origin.sets is not None:
                step = [origin.kind, [_members(nodes) for nodes in origin.sets]]
            else:
                weights: dict[int, int] = {}
                for each, weight in origin.on_cuts:
                    row = self._rows[_key(each)]
                    weights[row] = weights.get(row, 0) + weight
                on_nodes = np.asarray(origin.on_rows, dtype=int).reshape(2, self._size).tolist()
                step = ["round", origin.modulus, sorted(map(list, weights.items())), *on_nodes]
            self._add(_key(origin), step)
        return self._rows[_key(wanted)]

    def _add(self, key: Hashable, step: Step) -> None:
        self._rows[key] = len(self._rows)
        self.steps.append(step)


def _shared_cuts(root: Node) -> dict[int, list[Origin]]:
    """By the `id` of each node, the cuts whose uses all lie below it, and not below one child."""
    homes: dict[Hashable, tuple[Origin, tuple[Node, ...]]] = {}
    waiting: list[tuple[Node, ...]] = [(root,)]
    while waiting:
        way = waiting.pop()
        waiting += [(*way, child) for child in way[-1].children]
        cuts = [cut[0] for duals in way[-1].duals for cut in duals.cuts]
        while cuts:
            origin = cuts.pop()
            before = homes.get(_key(origin), (origin, ()))[1]
            depth = len(before) or len(way)
            while before and (depth > len(way) or before[depth - 1] is not way[depth - 1]):
                depth -= 1
            if depth != len(before):
                homes[_key(origin)] = origin, way[:depth]
                cuts += [each for each, _ in origin.on_cuts]
    shared: dict[int, list[Origin]] = {}
    for origin, way in homes.values():
        shared.setdefault(id(way[-1]), []).append(origin)
    return shared


def _derivation(wanted: Origin, known: dict[Hashable, int]) -> Iterator[Origin]:
    """The cuts that are not known, each after those that it rests on. The caller adds them."""
    waiting = [wanted]
    while waiting:
        if _key(waiting[-1]) in known:
            waiting.pop()
        elif missing := [each for each, _ in waiting[-1].on_cuts if _key(each) not in known]:
            waiting += missing
        else:
            yield waiting.pop()


def _key(origin: Origin) -> Hashable:
    return origin if origin.nodes is None else (origin.kind, origin.nodes.tobytes(), origin.pair)


def _is_border(block: tuple[Mask, Mask]) -> bool:
    return bool(min(side.sum() for side in block) > 1)


def _members(nodes: Mask) -> list[int]:
    return list(np.flatnonzero(nodes).tolist())


def _in_proportion(values: list[float]) -> list[int]:
    """The smallest whole numbers in exactly the same proportion."""
    ratios = [float(value).as_integer_ratio() for value in values]
    common = max(denominator for _, denominator in ratios)
    numbers = [numerator * (common // denominator) for numerator, denominator in ratios]
    divisor = math.gcd(*numbers) or 1
    return [number // divisor for number in numbers]
