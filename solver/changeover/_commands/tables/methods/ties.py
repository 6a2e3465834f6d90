"""Every tied order by the models, in the order of the parts.

One optimal order splits the rest into those that leave it at each place for an earlier part or a
later one (Lawler's partition). A solve with a cutoff finds one of each kind, or proves it empty.
"""

from collections.abc import Callable, Collection, Iterator

import numpy as np
from scipy.optimize import linear_sum_assignment

from changeover._commands.tables.methods.cells import Cell, Key, Sheet
from changeover._core.clock import Clock
from changeover._core.errors import SolverFailure
from changeover._core.problem import Matrix
from changeover._core.task import Order, Pair
from changeover._search.pairs import Pairs
from changeover._search.twins import twin_numbers
from changeover._solvers.graph import Mask, closed_cost, reduce
from changeover._stage_one.best import IncumbentCircuit
from changeover._stage_two.fixed import Case, FixedLength, entries

# Gives an optimal order on these arcs that begins so, if there is one.
Search = Callable[[Mask, Order], Order | None]


def list_ties(sheet: Sheet, wanted: Collection[Key], pairs: Pairs, clock: Clock) -> None:
    """List the ties of the wanted cells of a proved sheet."""
    z = sheet.costs()
    for key in wanted:
        if not (cell := sheet[key]).orders:
            cell.complete = True
        elif not isinstance(key, int):
            cell.list_ties(_tied_series(pairs, key, cell, clock))
        else:
            cell.list_ties(_tied_cycles(z, cell, clock))


def _in_order(arcs: Mask, first: int, known: Order | None, search: Search) -> Iterator[Order]:
    """The optimal orders on these arcs from the first part; `known` is one of them."""
    everything = range(len(arcs))
    # A case is a beginning, and the parts that may come next; None for an order that is whole.
    cases: list[tuple[Order, range | None]] = [((first,), everything)]
    while cases:
        begun, following = cases.pop()
        if following is None:
            yield begun
            continue
        narrowed = _narrowed(arcs, begun, following)
        order = known or (search(narrowed, begun) if narrowed[begun[-1]].any() else None)
        known = None
        if order:
            places = range(len(begun), len(order))
            ranges = {at: following if at == len(begun) else everything for at in places}
            cases += [(order[:at], range(order[at] + 1, ranges[at].stop)) for at in places]
            cases.append((order, None))
            cases += [(order[:at], range(ranges[at].start, order[at])) for at in reversed(places)]


def _narrowed(arcs: Mask, begun: Order, following: range) -> Mask:
    narrowed = arcs.copy()
    tails, heads = list(begun[:-1]), list(begun[1:])
    narrowed[tails] = narrowed[:, heads] = False
    narrowed[tails, heads] = True
    narrowed[begun[-1], : following.start] = narrowed[begun[-1], following.stop :] = False
    return narrowed


def _assigned(costs: Matrix) -> float:
    """The cheapest assignment, which spares most cases their LP."""
    return float(costs[linear_sum_assignment(costs)].sum())


def _tied_series(pairs: Pairs, pair: Pair, cell: Cell, clock: Clock) -> Iterator[Order]:
    engine, arcs, cutoff = pairs.engine, pairs.allowed(pair), cell.cost + 1
    floor, excess = 0.0, engine.costs
    if engine.has_duals and (duals := engine.look(arcs, IncumbentCircuit(), cutoff, clock)):
        least, excess = reduce(np.where(arcs, duals[1], np.inf))
        floor = duals[0] + least
        arcs = floor + excess <= cell.cost + 0.5

    def search(arcs: Mask, _: Order) -> Order | None:
        clock.check()
        if floor + _assigned(np.where(arcs, excess, 2 * cutoff)) > cell.cost + 0.5:
            return None
        best = IncumbentCircuit(bound=cell.cost)
        engine.minimise(arcs, best, cutoff, clock)
        return best.circuit[1:] if best.cost < cutoff else None

    return _in_order(arcs, pair[0], cell.orders[0], search)


def _tied_cycles(z: Matrix, cell: Cell, clock: Clock) -> Iterator[Order]:
    known, cutoff, loops = cell.orders[0], cell.cost + 1, np.eye(len(z), dtype=bool)
    tree = FixedLength(z, len(known))
    root = tree.lp.solve(entries(z), cutoff, clock)
    if root is None:
        raise SolverFailure("Stage II has lost a cycle that it had found.")
    usable = root.within(cutoff) & entries(z)

    def search(arcs: Mask, begun: Order) -> Order | None:
        clock.check()
        allowed = arcs | usable & loops
        allowed[begun, begun] = False
        if not root.admits(allowed, cutoff):
            return None
        twins = twin_numbers(np.where(allowed & ~loops, z, np.inf), allowed.diagonal()[:, None])
        picks = tree.picks(Case(allowed, twins), lambda: cutoff, clock)
        cycles = (pick.joints for pick in picks if pick.joints)
        return next((joints for joints in cycles if closed_cost(z, joints) < cutoff), None)

    arcs = usable & ~loops
    for earliest in range(len(z)):
        witness = known if known[0] == earliest else None
        yield from _in_order(arcs, earliest, witness, search)
        arcs[earliest] = arcs[:, earliest] = False
