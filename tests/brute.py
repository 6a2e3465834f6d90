"""Every optimum by enumeration, in exact arithmetic. It shares nothing with the product."""

import math
from fractions import Fraction
from itertools import pairwise, permutations, product


def exact(times):
    return [[t if t == math.inf else Fraction(f"{t:.15g}") for t in row] for row in times]


def cost(times, order):
    return sum(times[a][b] for a, b in pairwise(order))


def keeps(order, before=(), together=()):
    """`before` holds pairs of parts, and `together` groups."""
    places = [[order.index(part) for part in set(group)] for group in together]
    return all(order.index(a) < order.index(b) for a, b in before) and all(
        max(run) - min(run) == len(run) - 1 for run in places
    )


class Brute:
    def __init__(self, times, before=(), together=(), no_joint=()):
        self.no_joint = set(no_joint)
        self.times, self.m = exact(times), len(times)
        self.z = [[math.inf] * self.m for _ in times]
        self.orders = [o for o in permutations(range(self.m)) if keeps(o, before, together)]
        for order in self.orders:
            start, end = order[0], order[-1]
            self.z[start][end] = min(self.z[start][end], cost(self.times, order))

    def _through(self, ends, joints):
        return cost(self.z, ends) if self.no_joint.isdisjoint(joints) else math.inf

    def tour(self):
        return min(self.z[i][j] + self.times[j][i] for i, j in permutations(range(self.m), 2))

    def cycle(self, lengths=None):
        """The least mean, and the fewest series that have it."""
        return min(
            (self._through((*joints, joints[0]), joints) / n, n)
            for n in lengths or range(2, self.m + 1)
            for joints in permutations(range(self.m), n)
            if joints[0] == min(joints)
        )

    def chain(self, n_series=1, start=None, end=None, first=None):
        """The least total of a path or a campaign; `first` is the set-up for each start."""
        return min(
            self._through(joints, joints[1:-1])
            + (exact([first])[0][joints[0]] if first is not None else 0)
            for joints in product(range(self.m), repeat=n_series + 1)
            if start in (None, joints[0]) and end in (None, joints[-1])
        )
