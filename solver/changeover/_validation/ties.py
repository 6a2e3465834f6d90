"""Every tied order by the models, in the order of the parts.

One optimal order splits the rest into those that leave it at each place for an earlier part or a
later one (Lawler's partition). A solve with a cutoff finds one of each kind, or proves it empty.
"""

from collections.abc import Callable, Collection, Iterator
from itertools import pairwise

import numpy as np

from changeover._clock import Clock
from changeover._problem import Matrix
from changeover._stages.circuit.best import Best
from changeover._stages.circuit.fast import FastEngine
from changeover._stages.cycle.lp import Least, MeanCycleLP
from changeover._stages.graph import Mask, reduce
from changeover._stages.pairs import Pairs
from changeover._stages.route import Route
from changeover._task import Order
from changeover._validation.sheet import Cell, Key, Pair, Sheet
from changeover._validation.tied_cycle import CycleOfLength

# Gives an optimal order on these arcs that begins so, if there is one.
Search = Callable[[Mask, Order], Order | None]


def list_ties(
    sheet: Sheet, wanted: Collection[Key], pairs: Pairs, route: Route, clock: Clock
) -> None:
    """List the ties of the wanted cells of a proved sheet."""
    z = sheet.costs()
    least = MeanCycleLP().solve(z, clock) if wanted else None
    for key in wanted:
        if not (cell := sheet[key]).orders:
            cell.complete = True
        elif not isinstance(key, int):
            cell.list_ties(_tied_series(pairs, key, cell, clock))
        elif least:
            cell.list_ties(_tied_cycles(z, least, cell, route.milp_solver, clock))


def _in_order(arcs: Mask, begun: Order, known: Order | None, search: Search) -> Iterator[Order]:
    """The optimal orders on these arcs, which allow no other beginning; `known` is one of them."""
    order = known or (search(arcs, begun) if arcs[begun[-1]].any() else None)
    if order is None:
        return
    later = []
    for at, (part, chosen) in enumerate(pairwise(order[len(begun) - 1 :]), len(begun)):
        before, after = arcs.copy(), arcs.copy()
        before[part, chosen:] = after[part, : chosen + 1] = False
        yield from _in_order(before, order[:at], None, search)
        later.append((after, order[:at]))
        arcs = arcs.copy()
        arcs[part] = arcs[:, chosen] = False
        arcs[part, chosen] = True
    yield order
    for after, beginning in reversed(later):
        yield from _in_order(after, beginning, None, search)


def _tied_series(pairs: Pairs, pair: Pair, cell: Cell, clock: Clock) -> Iterator[Order]:
    engine, arcs, cutoff = pairs.engine, pairs.allowed(pair), cell.cost + 1
    floor, excess = 0.0, engine.costs
    if isinstance(engine, FastEngine):
        relaxed = engine.bound(arcs, Best(), cutoff, clock)
        floor, excess, arcs = relaxed.value, relaxed.excess, relaxed.core(cutoff + 0.5)

    def search(arcs: Mask, _: Order) -> Order | None:
        clock.check()
        if floor + reduce(np.where(arcs, excess, np.inf))[0] >= cutoff:
            return None
        best = Best(bound=cell.cost)
        engine.minimise(arcs, best, cutoff, clock)
        return best.circuit[1:] if best.cost < cutoff else None

    return _in_order(arcs, pair[:1], cell.orders[0], search)


def _tied_cycles(z: Matrix, least: Least, cell: Cell, solver: str, clock: Clock) -> Iterator[Order]:
    known = cell.orders[0]
    search = CycleOfLength(z, least, known, solver, clock)
    arcs = search.useful_arcs()
    for earliest in range(len(z)):
        witness = known if known[0] == earliest else None
        yield from _in_order(arcs, (earliest,), witness, search.tied)
        arcs[earliest] = arcs[:, earliest] = False
