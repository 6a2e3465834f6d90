"""Every tied order by the models, sorted by its parts (Lawler's partition).

Take one optimal order. Every other order agrees with it up to some place, and there goes on with
an earlier part or with a later one. That splits the other orders into two subproblems for each
place. A search that accepts only the optimal cost either finds an order in a subproblem, which
splits it again, or proves it empty. Subproblems wait on a stack, in such an order that the tied
orders come out sorted, and the list can be cut after the first hundred.

The same serves the cycles of Stage II, whose orders are their joints.
"""

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

import numpy as np

from changeover._commands.tables.result import Key
from changeover._commands.tables.sheet import Cell, Sheet
from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Order, Pair
from changeover._search.pairs import Pairs
from changeover._search.twins import twin_numbers
from changeover._solvers.graph import Mask, assignment, closed_cost, reduce
from changeover._stage_one.engine import IncumbentCircuit
from changeover._stage_two.fixed_length import FixedLengthTree, Subproblem, all_entries

# Gives an order of the optimal cost that uses only these arcs and begins so, if there is one.
Search = Callable[[Mask, Order], Order | None]

_HALF_A_TICK = 0.5  # costs are whole, so a bound that is less than this above one allows it


class _Orders(NamedTuple):
    """The orders that begin so and go on with one of some parts. With None, just that one order."""

    begun: Order
    next_parts: range | None


def list_ties(sheet: Sheet, wanted: Collection[Key], pairs: Pairs, clock: Clock) -> None:
    """List the ties of the wanted cells of a proved sheet."""
    stage_two = pairs.z_bounds.between_joints(sheet.costs())
    for key in wanted:
        cell = sheet[key]
        if not cell.orders:
            cell.complete = True
        elif isinstance(key, int):
            cell.list_ties(_tied_cycles(stage_two, cell, clock))
        else:
            cell.list_ties(_tied_series(pairs, key, cell, clock))


def _sorted_ties(arcs: Mask, first: int, known: Order | None, search: Search) -> Iterator[Order]:
    """The optimal orders on these arcs from the first part; `known` is one of them."""
    stack = [_Orders((first,), range(len(arcs)))]
    while stack:
        begun, next_parts = stack.pop()
        if next_parts is None:
            yield begun
            continue
        narrowed = _narrowed(arcs, begun, next_parts)
        order, known = known, None
        if order is None and narrowed[begun[-1]].any():
            order = search(narrowed, begun)
        if order:
            stack.extend(reversed(_split(order, len(begun), next_parts, len(arcs))))


def _split(order: Order, fixed: int, next_parts: range, n_nodes: int) -> list[_Orders]:
    """A subproblem that holds this order, as those before it, the order, and those after it.

    The subproblem fixes so many parts, and lets one of `next_parts` follow them.
    """
    earlier, later = [], []
    for at in range(fixed, len(order)):
        choices = next_parts if at == fixed else range(n_nodes)
        earlier.append(_Orders(order[:at], range(choices.start, order[at])))
        later.append(_Orders(order[:at], range(order[at] + 1, choices.stop)))
    return [*earlier, _Orders(order, None), *reversed(later)]


def _narrowed(arcs: Mask, begun: Order, next_parts: range) -> Mask:
    """The arcs that are left to an order that begins so, and goes on with one of these parts."""
    narrowed = arcs.copy()
    tails, heads = list(begun[:-1]), list(begun[1:])
    narrowed[tails] = narrowed[:, heads] = False
    narrowed[tails, heads] = True
    narrowed[begun[-1], : next_parts.start] = narrowed[begun[-1], next_parts.stop :] = False
    return narrowed


def _tied_series(pairs: Pairs, pair: Pair, cell: Cell, clock: Clock) -> Iterator[Order]:
    """The series of one entry of Z.

    The LP's duals give every circuit's cost as a floor plus reduced costs. Arcs whose reduced cost
    alone exceeds the optimum are dropped, and the cheapest assignment in reduced costs proves most
    subproblems empty without an LP.
    """
    engine, arcs, cutoff = pairs.engine, pairs.allowed(pair), cell.cost + 1
    floor, reduced = 0.0, engine.costs
    duals = engine.has_duals and engine.tighten_bound(arcs, IncumbentCircuit(), cutoff, clock)
    if duals:
        least, reduced = reduce(np.where(arcs, duals.reduced, np.inf))
        floor = duals.constant + least
        arcs = floor + reduced <= cell.cost + _HALF_A_TICK

    def search(arcs: Mask, _: Order) -> Order | None:
        clock.check()
        costs = np.where(arcs, reduced, 2 * cutoff)
        if floor + costs[np.arange(len(costs)), assignment(costs)].sum() > cell.cost + _HALF_A_TICK:
            return None
        best = IncumbentCircuit(bound=cell.cost)
        engine.minimise(arcs, best, cutoff, clock)
        return best.circuit[1:] if best.cost < cutoff else None  # without the dummy node

    return _sorted_ties(arcs, pair[0], cell.orders[0], search)


def _tied_cycles(costs: Matrix, cell: Cell, clock: Clock) -> Iterator[Order]:
    """The cycles of one S_lm, each from its earliest joint.

    In Stage II's tree, the loop from a part to itself stands for leaving that part out.
    """
    known, cutoff, loops = cell.orders[0], cell.cost + 1, np.eye(len(costs), dtype=bool)
    tree = FixedLengthTree(costs, len(known))
    root = tree.lp.solve(all_entries(costs), cutoff, clock)
    if root is None:
        raise SolverFailure("Stage II has lost a cycle that it had found.")
    usable = root.within(cutoff) & all_entries(costs)

    def search(arcs: Mask, begun: Order) -> Order | None:
        clock.check()
        allowed = arcs | (usable & loops)
        allowed[begun, begun] = False
        if not root.admits(allowed, cutoff):
            return None
        allowed_costs = np.where(allowed & ~loops, costs, np.inf)
        twins = twin_numbers(allowed_costs, allowed.diagonal()[:, None])
        for pick in tree.picks(Subproblem(allowed, twins), lambda: cutoff, clock):
            if pick.joints and closed_cost(costs, pick.joints) < cutoff:
                return pick.joints
        return None

    arcs = usable & ~loops
    for earliest in range(len(costs)):
        yield from _sorted_ties(arcs, earliest, known if known[0] == earliest else None, search)
        arcs[earliest] = arcs[:, earliest] = False
