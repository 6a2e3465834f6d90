"""Every tied order by the models, in the order of the parts.

One optimal order splits the rest into those that leave it at each place for an earlier part or a
later one (Lawler's partition). A solve with a cutoff finds one of each kind, or proves it empty.
"""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from changeover._commands.tables.methods.cells import Cell, Key, Pair, Sheet
from changeover._commands.tables.methods.tied_cycle import CycleOfLength
from changeover._core.clock import Clock
from changeover._core.problem import Matrix
from changeover._core.task import Order
from changeover._search.pairs import Pairs
from changeover._search.route import Route
from changeover._solvers.graph import Mask, reduce
from changeover._stage_one.best import Best
from changeover._stage_one.fast import FastEngine
from changeover._stage_two.lp import Least, MeanCycleLP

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

    return _in_order(arcs, pair[0], cell.orders[0], search)


def _tied_cycles(z: Matrix, least: Least, cell: Cell, solver: str, clock: Clock) -> Iterator[Order]:
    known = cell.orders[0]
    search = CycleOfLength(z, least, known, solver, clock)
    arcs = search.useful_arcs()
    for earliest in range(len(z)):
        witness = known if known[0] == earliest else None
        yield from _in_order(arcs, earliest, witness, search.tied)
        arcs[earliest] = arcs[:, earliest] = False
