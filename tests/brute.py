"""Every optimum by enumeration, in exact arithmetic. It shares nothing with the product."""

import math
from fractions import Fraction
from itertools import pairwise, permutations, product


def exact(times):
    return [[t if t == math.inf else Fraction(f"{t:.15g}") for t in row] for row in times]


def cost(times, order):
    return sum(times[a][b] for a, b in pairwise(order))


class Brute:
    def __init__(self, times):
        self.times, self.m = exact(times), len(times)
        self.z = [[math.inf] * self.m for _ in times]
        for order in permutations(range(self.m)):
            start, end = order[0], order[-1]
            self.z[start][end] = min(self.z[start][end], cost(self.times, order))

    def tour(self):
        return min(self.z[0][end] + self.times[end][0] for end in range(1, self.m))

    def cycle(self, lengths=None):
        """The least mean, and the fewest series that have it."""
        return min(
            (cost(self.z, (*joints, joints[0])) / n, n)
            for n in lengths or range(2, self.m + 1)
            for joints in permutations(range(self.m), n)
            if joints[0] == min(joints)
        )

    def chain(self, n_series=1, start=None, end=None, first=None):
        """The least total of a path or a campaign; `first` is the set-up for each start."""
        return min(
            cost(self.z, joints) + (exact([first])[0][joints[0]] if first is not None else 0)
            for joints in product(range(self.m), repeat=n_series + 1)
            if start in (None, joints[0]) and end in (None, joints[-1])
        )
