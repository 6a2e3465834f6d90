"""Stage II over a given Z, in three ways.

- `best_cycles` gives S_lm, the shortest simple cycle of l series, for every l. As in the paper, it
  runs the recursion of Stage I over Z, and closes each path with one more arc.
- `least_mean` gives only the least S_lm / l, by Karp's algorithm. It takes m³ steps and not 2^m, so
  it serves for any number of parts.
- `best_campaign` gives the shortest chain of K series, which is a shortest walk of K arcs.

An arc (i, j) is a series from i to j, and the parts between two arcs are the joints.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from changeover._reference.paths import Order, PathsFrom, Pause, Times, no_pause, subset_sizes


def between_joints(z: Times, no_joint: Sequence[int], joint: Times | float = 0.0) -> Times:
    """What each arc of a cycle costs: its series, and the time `joint[j]` of the joint at its end.

    A series that starts or ends with a part that may not be a joint is no arc.
    """
    arcs: Times = z + joint
    arcs[list(no_joint)] = arcs[:, list(no_joint)] = np.inf
    return arcs


def best_cycles(
    z: Times, pause: Pause = no_pause, keep: int = 1
) -> dict[int, tuple[float, list[Order]]]:
    """For each l from 2 to m: S_lm, and the joints of up to `keep` cycles that cost it.

    Each cycle is met once, from its earliest part, as a path through later parts only.
    """
    m = len(z)
    best: dict[int, tuple[float, list[Order]]] = {n: (np.inf, []) for n in range(2, m + 1)}
    for earliest in range(m - 1):
        paths = PathsFrom(z, earliest, pause, others=range(earliest + 1, m))
        closed = np.full(1 << len(paths.others), np.inf)  # the best cycle through each subset
        for node, part in enumerate(paths.others):
            pause()
            np.minimum(closed, paths.table.least[node] + z[part, earliest], out=closed)
        sizes = subset_sizes(len(paths.others))
        for n_series in range(2, m - earliest + 1):
            subsets = np.flatnonzero(sizes == n_series - 1)
            cost = float(closed[subsets].min())
            if cost < best[n_series][0]:
                best[n_series] = cost, []
            least, kept = best[n_series]
            if cost == least < np.inf:
                tied = _cycles_of_cost(cost, paths, z, subsets[closed[subsets] == cost].tolist())
                kept.extend(islice(tied, keep - len(kept)))
    return best


def _cycles_of_cost(cost: float, paths: PathsFrom, z: Times, subsets: list[int]) -> Iterator[Order]:
    """The cycles of this cost from the start of `paths` through one of the subsets."""
    for subset in subsets:
        parts = [part for node, part in enumerate(paths.others) if subset >> node & 1]
        for end in parts:
            if paths.cost(end, parts) + z[end, paths.start] == cost:
                yield from paths.orders(end, parts)


def least_mean(z: Times, pause: Pause = no_pause) -> float:
    """The least mean arc of any cycle, by Karp's algorithm; `inf` if there is no cycle.

    With D[k, j] the shortest walk of k arcs that ends at j, from any start, it is

        min over j of  max over k < m of  (D[m, j] − D[k, j]) / (m − k).
    """
    m = len(z)
    walks = np.zeros((m + 1, m))
    for k in range(m):
        pause()
        walks[k + 1] = (walks[k][:, None] + z).min(axis=0)
    walks = walks[:, np.isfinite(walks[m])]
    slopes = (walks[m] - walks[:m]) / np.arange(m, 0, -1)[:, None]
    return float(slopes.max(axis=0).min(initial=np.inf))


def best_campaign(
    z: Times, first: Times, joint: Times, last: Times, n_series: int, pause: Pause = no_pause
) -> Order | None:
    """The shortest chain of so many series, as its start, its joints and its end; None if none.

    `first`, `joint` and `last` are what each part costs as the start, as a joint and as the end.
    The recursion runs from the end: with k series still to make after reaching part i,

        to_go[k][i] = (first or joint)[i] + min over j of  Z[i, j] + to_go[k − 1][j].
    """
    to_go = [last]
    for left in range(1, n_series + 1):
        pause()
        reaching = first if left == n_series else joint
        to_go.append(reaching + (z + to_go[-1]).min(axis=1))
    if to_go[-1].min() == np.inf:
        return None
    chain = [int(to_go.pop().argmin())]
    while to_go:
        chain.append(int((z[chain[-1]] + to_go.pop()).argmin()))
    return tuple(chain)
