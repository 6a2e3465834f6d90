"""Iterated local search on a circuit, as a `Loop`: plain numbers and sequences only.

Its one move swaps two neighbouring stretches, the only exchange of three arcs that reverses
nothing. `ring` is the circuit's nodes, then each node's place among them. `later[a]` lists the
nodes that must follow a before the last node, the dummy, comes round; −1 ends the list.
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
                best[at] = ring[at]
    state[3] = seed


def _bridge(cost: Any, near: Any, ring: Any, seed: int) -> tuple[int, int, int, int]:
    """Split the ring by a random good arc out of a, and find the cheapest way to join it again.

    Returns a, b, c and d: the stretches after a that end at c, b and d are to come in reverse
    order. d is −1 if there is no way.
    """
    n = len(cost)
    a, other = seed % n, seed // n % n
    if seed % 11 == 0:  # the ends of a series matter more than their number suggests
        a = n - 1 if other % 2 else ring[(ring[2 * n - 1] - 1) % n]
    elif cost[other][ring[(ring[n + other] + 1) % n]] > cost[a][ring[(ring[n + a] + 1) % n]]:
        a = other
    origin = ring[n + a] + 1
    b2 = near[a][seed * 16807 % 2147483647 % len(near[a])]
    length = (ring[n + b2] - origin) % n
    b, a2 = ring[(origin + length - 1) % n], ring[origin % n]
    least, found = 1e300, (a, b, -1, -1)
    inside = 2 * length <= n
    span = length if inside else n - 1 - length
    for step in range(min(span, _REACH) if length else 0):
        at = origin + (seed + step) % span + (0 if inside else length)
        x = ring[at % n]
        x2 = a2 if x == b else ring[(at + 1) % n]
        for y2 in near[x]:
            if ((ring[n + y2] - origin) % n < length) != inside and y2 != b2:
                y = b if y2 == a2 else ring[(ring[n + y2] - 1) % n]
                extra = cost[x][y2] + cost[y][x2] - cost[x][x2] - cost[y][y2]
                if extra < least:
                    least, found = extra, (a, b, x, y) if inside else (a, b, y, x)
    return found


def _best_swap(cost: Any, near: Any, later: Any, ring: Any, a: int) -> tuple[int, int]:
    """b and c, such that a→b2, b→c2, c→a2 gains most over a→a2, b→b2, c→c2; or −1."""
    n = len(cost)
    origin = ring[n + a] + 1
    a2 = ring[origin % n]
    most, move = 0.0, (-1, -1)
    for b2 in near[a]:
        opened = cost[a][a2] - cost[a][b2]
        if opened > 0:
            b, first = ring[(ring[n + b2] - 1) % n], (ring[n + b2] - origin) % n
            opened += cost[b][b2]
            for c2 in near[b]:
                if cost[b][c2] < opened and (ring[n + c2] - origin) % n > first:
                    c = ring[(ring[n + c2] - 1) % n]
                    gain = opened - cost[b][c2] + cost[c][c2] - cost[c][a2]
                    if gain > most and _may_swap(later, ring, a, b, c):
                        most, move = gain, (b, c)
    return move


def _may_swap(later: Any, ring: Any, a: int, b: int, c: int) -> bool:
    """Of the three stretches, the two without the dummy change places."""
    n = len(later)
    if len(later[0]) == 1:
        return True
    home = ring[2 * n - 1]
    x, y, z = (ring[n + a] - home) % n, (ring[n + b] - home) % n, (ring[n + c] - home) % n
    low, high = min(x, y, z), max(x, y, z)
    middle = x + y + z - low - high
    for at in range(middle, low, -1):
        for node in later[ring[(home + at) % n]]:
            if node < 0:
                break
            if middle < (ring[n + node] - home) % n <= high:
                return False
    return True


def _swap(cost: Any, ring: Any, a: int, b: int, c: int) -> float:
    """Swap the stretch after a up to b with the next one up to c, and return what that costs."""
    n = len(cost)
    x, y, z = ring[n + a], ring[n + b], ring[n + c]
    a2, b2, c2 = ring[(x + 1) % n], ring[(y + 1) % n], ring[(z + 1) % n]
    first, second, third = (y - x) % n, (z - y) % n, (x - z) % n
    if first > second and first > third:  # any two will do, so the longest stays
        x, first, second = y, second, third
    elif second > third:
        x, first, second = z, third, first
    for low, high in ((1, first), (first + 1, first + second), (1, first + second)):
        for step in range((high - low + 1) // 2):
            i, j = x + low + step, x + high - step
            i, j = i - n if i >= n else i, j - n if j >= n else j
            ring[i], ring[j] = ring[j], ring[i]
            ring[n + ring[i]], ring[n + ring[j]] = i, j
    change: float = cost[a][b2] + cost[b][c2] + cost[c][a2]
    return change - float(cost[a][a2] + cost[b][b2] + cost[c][c2])
