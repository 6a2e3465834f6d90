"""Stage II by the same recursion over Z, by Karp's algorithm, and for a finite campaign."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from changeover._reference.paths import Order, PathsFrom, Pause, Times, no_pause, subset_sizes


def between_joints(z: Times, no_joint: Sequence[int]) -> Times:
    """Z without the series that start or end with a part that may not be a joint."""
    z = z.copy()
    z[list(no_joint)] = z[:, list(no_joint)] = np.inf
    return z


def best_cycles(
    z: Times, pause: Pause = no_pause, keep: int = 1
) -> dict[int, tuple[float, list[Order]]]:
    """For each l from 2 to m: S_lm, and the joints of up to `keep` cycles that cost it."""
    m = len(z)
    best: dict[int, tuple[float, list[Order]]] = {n: (np.inf, []) for n in range(2, m + 1)}
    for earliest in range(m - 1):
        paths = PathsFrom(z, earliest, pause, others=range(earliest + 1, m))
        closed = np.full(1 << len(paths.others), np.inf)
        for node, part in enumerate(paths.others):
            np.minimum(closed, paths.table.least[node] + z[part, earliest], out=closed)
        sizes = subset_sizes(len(paths.others))
        for n_series in range(2, m - earliest + 1):
            subsets = np.flatnonzero(sizes == n_series - 1)
            cost = float(closed[subsets].min())
            if cost < best[n_series][0]:
                best[n_series] = cost, []
            if cost == best[n_series][0] < np.inf:
                tied = _closing(paths, z, subsets[closed[subsets] == cost].tolist(), cost)
                joints = best[n_series][1]
                joints += islice(tied, keep - len(joints))
    return best


def _closing(paths: PathsFrom, z: Times, subsets: list[int], cost: float) -> Iterator[Order]:
    for subset in subsets:
        parts = [part for node, part in enumerate(paths.others) if subset >> node & 1]
        for end in parts:
            if paths.cost(end, parts) + z[end, paths.start] == cost:
                yield from paths.orders(end, parts)


def least_mean(z: Times, pause: Pause = no_pause) -> float:
    """The least S / l of any cycle (Karp), where D[k, j] is the shortest walk of k arcs to j.

    min over j of  max over k < m of  (D[m, j] − D[k, j]) / (m − k)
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
    z: Times, first: Times, last: Times, n_series: int, no_joint: Sequence[int] = ()
) -> tuple[float, Order | None]:
    """The shortest chain of so many series: its cost, and its n_series + 1 joints and ends."""
    to_go = [last]
    for later in range(1, n_series + 1):
        to_go.append((z + to_go[-1]).min(axis=1))
        if later < n_series:
            to_go[-1][list(no_joint)] = np.inf
    cost = float((first + to_go[-1]).min())
    if np.isinf(cost):
        return cost, None
    joints = [int((first + to_go.pop()).argmin())]
    while to_go:
        joints.append(int((z[joints[-1]] + to_go.pop()).argmin()))
    return cost, tuple(joints)
