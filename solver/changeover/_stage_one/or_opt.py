"""Iterated local search on a circuit, written as a `Loop`: plain numbers and sequences only.

Its one move swaps two neighbouring stretches (Or-opt of any length). That is the only exchange of
three arcs that reverses nothing, so it suits asymmetric times:

    a → [a2 … b] → [b2 … c] → c2     becomes     a → [b2 … c] → [a2 … b] → c2

A descent makes such swaps while they gain, trying only a few neighbours of each node, and only at
nodes whose arcs have just changed. A kick then makes a double bridge, which no single swap undoes,
and the descent starts again. The result is kept if it costs less than a random share of the
temperature, as in simulated annealing; otherwise its swaps are taken back.

A swap that would break a precedence is never made, so a valid circuit stays valid.
"""

from typing import NamedTuple

from changeover._solvers.compiled import IntegerRows, Integers, RealRows, Reals

MOST_SWAPS = 300  # in one kick and its descent; so many can be taken back
_TRIES = 12  # to find a kick that the precedences allow
_REACH = 40  # nodes that are tried as the third corner of a double bridge
_ENDS_EVERY = 11  # kicks; the ends of a series matter more than their number suggests
_MODULUS = 2_147_483_647  # of Lehmer's generator, which gives the same numbers compiled or not
_MULTIPLIER = 48_271  # of the same
_OTHER_MULTIPLIER = 16_807  # for the tries within a kick, so that the next does not repeat them


class Graph(NamedTuple):
    """What the search may do, and what that costs. The last node is the dummy, if there is one."""

    cost: RealRows
    near: IntegerRows  # the heads of the arcs out of each node that a move may bring in
    later: IntegerRows  # the nodes that must come after each, and then −1


class Ring(NamedTuple):
    """A circuit, in four forms that are kept in step."""

    order: Integers  # the nodes, from any one on
    place: Integers  # of each node in `order`
    after: Integers
    before: Integers


class Run(NamedTuple):
    """What one run of the search carries from call to call."""

    best: Integers  # the order of the cheapest ring so far
    costs: Reals  # of the ring, and of that best one
    stack: Integers  # nodes at which a swap may gain; with room for n + 3 · MOST_SWAPS
    journal: Integers  # a, b and c of each swap since the last kick began


def iterate(graph: Graph, ring: Ring, run: Run, kicks: int, temperature: float, seed: int) -> None:
    """Kick and descend so many times. With no kicks, only descend, from every node."""
    n = len(ring.order)
    if not kicks:
        for node in range(n):
            run.stack[node] = node
        change, _ = _descend(graph, ring, run, n, -1)
        _accept(ring, run, change)
    for kick in range(kicks):
        seed = seed * _MULTIPLIER % _MODULUS
        kicked, swaps = _kick(graph, ring, run, seed, 2 + kick % 2)
        descended, swaps = _descend(graph, ring, run, 3 * swaps, swaps)
        seed = (seed + 1) * _MULTIPLIER % _MODULUS
        if kicked + descended <= temperature * (seed / _MODULUS) ** 3:
            _accept(ring, run, kicked + descended)
        else:
            for at in range(3 * swaps - 3, -1, -3):
                _swap(graph.cost, ring, run.journal[at], run.journal[at + 2], run.journal[at + 1])


def _accept(ring: Ring, run: Run, change: float) -> None:
    run.costs[0] += change
    if run.costs[0] < run.costs[1]:
        run.costs[1] = run.costs[0]
        for at in range(len(ring.order)):
            run.best[at] = ring.order[at]


def _note(nodes: Integers, at: int, a: int, b: int, c: int) -> None:
    nodes[at], nodes[at + 1], nodes[at + 2] = a, b, c


def _kick(graph: Graph, ring: Ring, run: Run, seed: int, fewest: int) -> tuple[float, int]:
    """Make double bridges of at least so many swaps. Returns their cost, and how many swaps."""
    change, swaps = 0.0, 0
    for _ in range(_TRIES):
        seed = seed * _OTHER_MULTIPLIER % _MODULUS
        a, b, c, d = _bridge(graph, ring, seed)
        for last in (b, d):
            if last == c:
                continue
            if d < 0 or not _may_swap(graph.later, ring, a, c, last):
                break
            change += _swap(graph.cost, ring, a, c, last)
            _note(run.stack, 3 * swaps, a, c, last)
            _note(run.journal, 3 * swaps, a, c, last)
            swaps += 1
        if swaps >= fewest:
            break
    return change, swaps


def _descend(graph: Graph, ring: Ring, run: Run, stacked: int, swaps: int) -> tuple[float, int]:
    """Make the best swap at each node on the stack, and stack the nodes that it touches.

    The journal holds so many `swaps` already; with −1 none is kept. Returns what the descent adds
    to the cost, and the journal's new length.
    """
    change = 0.0
    while stacked and swaps < MOST_SWAPS:
        stacked -= 1
        a = run.stack[stacked]
        b, c = _best_swap(graph, ring, a)
        if b < 0:
            continue
        change += _swap(graph.cost, ring, a, b, c)
        if stacked + 3 <= len(run.stack):
            _note(run.stack, stacked, a, b, c)
            stacked += 3
        if swaps >= 0:
            _note(run.journal, 3 * swaps, a, b, c)
            swaps += 1
    return change, swaps


def _bridge(graph: Graph, ring: Ring, seed: int) -> tuple[int, int, int, int]:
    """Split the ring in two by a random good arc, and find the cheapest way to join it again.

    Returns a, b, c and d: the stretches after a that end at c, b and d are to come in reverse
    order. d is −1 if there is no way.
    """
    cost, near, _ = graph
    order, place, after, before = ring
    n, a = len(order), _corner(cost, ring, seed)
    b2 = near[a][seed * _MULTIPLIER % _MODULUS % len(near[a])]
    a2, b, origin = after[a], before[b2], place[after[a]]
    # The arc a → b2 cuts off a2 … b as a ring of its own. Only the smaller ring is searched.
    length = (place[b2] - origin) % n
    inside = 2 * length <= n
    span, skipped = (length, 0) if inside else (n - 1 - length, length)
    if span > _REACH:
        span, skipped = _REACH, skipped + seed % (span - _REACH + 1)
    least, found, x = 1e300, (a, b, -1, -1), order[(origin + skipped) % n]
    for _ in range(span if length else 0):
        x2 = a2 if x == b else after[x]
        for y2 in near[x]:
            if (_steps(origin, place[y2], n) < length) != inside and y2 != b2:
                y = b if y2 == a2 else before[y2]
                extra = cost[x][y2] + cost[y][x2] - cost[x][x2] - cost[y][y2]
                if extra < least:
                    least, found = extra, (a, b, x, y) if inside else (a, b, y, x)
        x = x2
    return found


def _corner(cost: RealRows, ring: Ring, seed: int) -> int:
    """Where a kick begins: mostly at the dearer of two random arcs, and at times at the dummy."""
    n = len(ring.order)
    one, other = seed % n, seed // n % n
    if seed % _ENDS_EVERY == 0:
        return n - 1 if other % 2 else ring.before[n - 1]
    return other if cost[other][ring.after[other]] > cost[one][ring.after[one]] else one


def _steps(start: int, end: int, n: int) -> int:
    """How far one place lies after another, around a ring of n. A remainder would be slower."""
    return end - start if end >= start else end - start + n


def _best_swap(graph: Graph, ring: Ring, a: int) -> tuple[int, int]:
    """The b and c with which a swap at a gains most; −1 if none gains.

    As in Lin and Kernighan's search, the gain must be positive after each new arc. That loses no
    swap, since one that gains has a corner from which this holds.
    """
    cost, near, later = graph
    _, place, after, before = ring
    n, a2 = len(place), after[a]
    most, move, origin = 0.0, (-1, -1), place[a2]
    for b2 in near[a]:
        opened = cost[a][a2] - cost[a][b2]
        if opened > 0:
            b, to_b2 = before[b2], _steps(origin, place[b2], n)
            opened += cost[b][b2]
            for c2 in near[b]:
                if cost[b][c2] < opened and _steps(origin, place[c2], n) > to_b2:
                    c = before[c2]
                    gain = opened - cost[b][c2] + cost[c][c2] - cost[c][a2]
                    if gain > most and _may_swap(later, ring, a, b, c):
                        most, move = gain, (b, c)
    return move


def _may_swap(later: IntegerRows, ring: Ring, a: int, b: int, c: int) -> bool:
    """Whether a swap keeps every precedence.

    Seen from the dummy, the two stretches without it change places. So no node of the earlier one
    may have to precede a node of the later one.
    """
    if len(later[0]) == 1:
        return True
    n, place = len(later), ring.place
    dummy = place[n - 1]
    x, y, z = _steps(dummy, place[a], n), _steps(dummy, place[b], n), _steps(dummy, place[c], n)
    low, high = min(x, y, z), max(x, y, z)
    middle = x + y + z - low - high
    node = ring.order[(dummy + middle) % n]
    for _ in range(middle - low):
        for successor in later[node]:
            if successor < 0:
                break
            if middle < _steps(dummy, place[successor], n) <= high:
                return False
        node = ring.before[node]
    return True


def _swap(cost: RealRows, ring: Ring, a: int, b: int, c: int) -> float:
    """Swap the stretch after a up to b with the next one up to c, and return what that costs."""
    order, place, after, before = ring
    n, a2, b2, c2 = len(order), after[a], after[b], after[c]
    after[a], after[b], after[c] = b2, c2, a2
    before[b2], before[c2], before[a2] = a, b, c
    first, second = _steps(place[a], place[b], n), _steps(place[b], place[c], n)
    longest = max(first, second, n - first - second)  # of the three stretches; it keeps its places
    node = b if longest == first else c if longest == second else a
    at = place[node]
    for _ in range(n - longest):
        node, at = after[node], at + 1 if at + 1 < n else 0
        order[at], place[node] = node, at
    return cost[a][b2] + cost[b][c2] + cost[c][a2] - cost[a][a2] - cost[b][b2] - cost[c][c2]
