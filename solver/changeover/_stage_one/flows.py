"""Maximum flows on a small graph, as a `Loop`: plain numbers and sequences only."""

from typing import Any

_TINY = 1e-7


def narrow_places(
    first: Any,
    edges: Any,
    far: Any,
    values: Any,
    pairs: Any,
    avoided: Any,
    room: Any,
    work: Any,
    sides: Any,
    enough: float,
) -> None:
    """Where less than `enough` gets from a source to its sink, mark a narrowest set in `sides`.

    Edge e < len(values) is an arc, and e + len(values) is its reverse. A node's edges are
    `edges[first[node]:first[node + 1]]`, and each leads to `far[edge]`. No flow passes the nodes
    `avoided` by its pair. The set is the source's side; if the source is the last node, then it is
    all but the sink's side, which is found with every arc reversed.
    """
    n, arcs = len(first) - 1, len(values)
    for pair in range(len(pairs)):
        back = pairs[pair][0] == n - 1
        source, sink = pairs[pair][int(back)], pairs[pair][1 - int(back)]
        for arc in range(arcs):
            room[arc + arcs * back], room[arc + arcs * (1 - back)] = values[arc], 0.0
        flow, barred = 0.0, avoided[pair]
        while flow < enough:
            for node in range(n):  # the edge by which each node was reached, then a queue
                work[node] = -1
            work[source], work[n], done, waiting = 0, source, n, n + 1
            while done < waiting and work[sink] < 0:
                node, done = work[done], done + 1
                for at in range(first[node], first[node + 1]):
                    head = far[edges[at]]
                    if work[head] < 0 and room[edges[at]] > _TINY and not barred[head]:
                        work[head], work[waiting], waiting = edges[at], head, waiting + 1
            if work[sink] < 0:
                for node in range(n):
                    sides[pair][node] = (work[node] >= 0) != back
                break
            more, node = 1.0, sink
            while node != source:
                more, node = min(more, room[work[node]]), far[(work[node] + arcs) % (2 * arcs)]
            flow, node = flow + more, sink
            while node != source:
                reverse = (work[node] + arcs) % (2 * arcs)
                room[work[node]] -= more
                room[reverse] += more
                node = far[reverse]
