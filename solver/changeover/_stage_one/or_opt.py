"""Iterated local search on a circuit, as a `Loop`: plain numbers and sequences only.

Its one move swaps two neighbouring stretches, the only exchange of three arcs that reverses
nothing. `ring` has four rows: the circuit's nodes, and each node's place, successor and
predecessor. `later[a]` lists the nodes that must follow a before the last node, the dummy, comes
round; −1 ends the list.
"""

from typing import Any

JOURNAL = 900  # three numbers for each swap that can be taken back
_TRIES = 12
_REACH = 40


def shake(
    cost: Any, near: Any, later: Any, ring: Any, best: Any, work: Any, state: Any, kicks: int
) -> None:
    """Descend, then kick and descend so many times. `best` is the cheapest ring that was met.

    `state` holds the ring's cost, the best cost, the warmth, and the seed. A kick is taken back
    unless it costs less than a random share of the warmth. `work` is a stack, then the journal.
    """
    n, seed = len(cost), int(state[3])
    for kick in range(max(kicks, 1)):
        top = noted = 0
        change = 0.0
        if not kicks:
            for node in range(n):
                work[node] = node
            top = n
        for _ in range(_TRIES if kicks else 0):
            seed = seed * 48271 % 2147483647
            a, b, c, d = _bridge(cost, near, ring, seed)
            for x, y in ((c, b), (c, d)):
                if d < 0 or (x != y and not _may_swap(later, ring, a, x, y)):
                    break
                if x != y:
                    change += _swap(cost, ring, a, x, y)
                    work[top], work[top + 1], work[top + 2] = a, x, y
                    at = n + JOURNAL + noted
                    work[at], work[at + 1], work[at + 2] = a, x, y
                    top, noted = top + 3, noted + 3
            if noted > 3 + 3 * (kick % 2):
                break
        while top and noted < JOURNAL:
            top -= 1
            a = work[top]
            b, c = _best_swap(cost, near, later, ring, a)
            if b >= 0:
                change += _swap(cost, ring, a, b, c)
                if top + 3 <= n + JOURNAL:
                    work[top], work[top + 1], work[top + 2] = a, b, c
                    top += 3
                at = n + JOURNAL + noted
                work[at], work[at + 1], work[at + 2] = a, b, c
                noted += 3 if kicks else 0
        seed = seed * 48271 % 2147483647
        if kicks and change > state[2] * (seed / 2147483647) ** 3:
            for at in range(n + JOURNAL + noted - 3, n + JOURNAL - 1, -3):
                _swap(cost, ring, work[at], work[at + 2], work[at + 1])
            continue
        state[0] += change
        if state[0] < state[1]:
            state[1] = state[0]
            for at in range(n):
                best[at] = ring[0][at]
    state[3] = seed


def _bridge(cost: Any, near: Any, ring: Any, seed: int) -> tuple[int, int, int, int]:
    """Split the ring by a random good arc out of a, and find the cheapest way to join it again.

    Returns a, b, c and d: the stretches after a that end at c, b and d are to come in reverse
    order. d is −1 if there is no way.
    """
    n, order, place, after, before = len(cost), ring[0], ring[1], ring[2], ring[3]
    a, other = seed % n, seed // n % n
    if seed % 11 == 0:  # the ends of a series matter more than their number suggests
        a = n - 1 if other % 2 else before[n - 1]
    elif cost[other][after[other]] > cost[a][after[a]]:
        a = other
    b2 = near[a][seed * 16807 % 2147483647 % len(near[a])]
    a2, b, origin = after[a], before[b2], place[after[a]]
    length = (place[b2] - origin) % n
    least, found = 1e300, (a, b, -1, -1)
    inside = 2 * length <= n
    span, skipped = (length, 0) if inside else (n - 1 - length, length)
    if span > _REACH:
        span, skipped = _REACH, skipped + seed % (span - _REACH + 1)
    x = order[(origin + skipped) % n]
    for _ in range(span if length else 0):
        x2 = a2 if x == b else after[x]
        for y2 in near[x]:
            at = place[y2] - origin
            if (at + n * (at < 0) < length) != inside and y2 != b2:
                y = b if y2 == a2 else before[y2]
                extra = cost[x][y2] + cost[y][x2] - cost[x][x2] - cost[y][y2]
                if extra < least:
                    least, found = extra, (a, b, x, y) if inside else (a, b, y, x)
        x = x2
    return found


def _best_swap(cost: Any, near: Any, later: Any, ring: Any, a: int) -> tuple[int, int]:
    """b and c, such that a→b2, b→c2, c→a2 gains most over a→a2, b→b2, c→c2; or −1."""
    n, place, before, a2 = len(cost), ring[1], ring[3], ring[2][a]
    most, move, origin = 0.0, (-1, -1), place[a2]
    for b2 in near[a]:
        opened = cost[a][a2] - cost[a][b2]
        if opened > 0:
            b, first = before[b2], place[b2] + n * (place[b2] < origin)
            opened += cost[b][b2]
            for c2 in near[b]:
                if place[c2] + n * (place[c2] < origin) > first and cost[b][c2] < opened:
                    c = before[c2]
                    gain = opened - cost[b][c2] + cost[c][c2] - cost[c][a2]
                    if gain > most and _may_swap(later, ring, a, b, c):
                        most, move = gain, (b, c)
    return move


def _may_swap(later: Any, ring: Any, a: int, b: int, c: int) -> bool:
    """Of the three stretches, the two without the dummy change places."""
    if len(later[0]) == 1:
        return True
    n, place = len(later), ring[1]
    home = place[n - 1]
    x, y, z = (place[a] - home) % n, (place[b] - home) % n, (place[c] - home) % n
    low, high = min(x, y, z), max(x, y, z)
    middle = x + y + z - low - high
    last = a if x == middle else b if y == middle else c
    for _ in range(middle - low):
        for node in later[last]:
            if node < 0:
                break
            if middle < place[node] - home + n * (place[node] < home) <= high:
                return False
        last = ring[3][last]
    return True


def _swap(cost: Any, ring: Any, a: int, b: int, c: int) -> float:
    """Swap the stretch after a up to b with the next one up to c, and return what that costs."""
    n, order, place, after, before = len(cost), ring[0], ring[1], ring[2], ring[3]
    a2, b2, c2 = after[a], after[b], after[c]
    after[a], after[b], after[c] = b2, c2, a2
    before[b2], before[c2], before[a2] = a, b, c
    first, second = (place[b] - place[a]) % n, (place[c] - place[b]) % n
    longest = max(first, second, n - first - second)  # it keeps its places
    node = b if longest == first else c if longest == second else a
    at = place[node]
    for _ in range(n - longest):
        node, at = after[node], at + 1 if at + 1 < n else 0
        order[at], place[node] = node, at
    change: float = cost[a][b2] + cost[b][c2] + cost[c][a2]
    return change - float(cost[a][a2] + cost[b][b2] + cost[c][c2])
