"""Seeded matrices of the kinds that trouble solvers."""

import numpy as np

import changeover


def _uniform(rng, m):
    return rng.integers(1, 100, (m, m))


def _ties(rng, m):
    return rng.integers(0, 3, (m, m))


def _families(rng, m):
    """Cheap within a family and dear between, so that the LP is full of subtours."""
    family = rng.integers(0, max(2, m // 3), m)
    between = rng.integers(20, 60, (m, m))[family[:, None], family]
    return np.where(family[:, None] == family, 0, between) + rng.integers(0, 8, (m, m))


def _plane(rng, m):
    """Nearly symmetric, which leaves the LP fractional."""
    points = rng.random((m, 2)) * 100
    return np.rint(np.linalg.norm(points[:, None] - points, axis=2)) + rng.integers(0, 3, (m, m))


def _sparse(rng, m):
    return np.where(rng.random((m, m)) < min(0.6, 3.5 / m), _uniform(rng, m), np.inf)


def _decimals(rng, m):
    return rng.integers(1, 400, (m, m)) / 100


def _irrational(rng, m):
    return _families(rng, m) + rng.random((m, m))


def _wide(rng, m):
    return np.rint(10 ** rng.uniform(0, 9, (m, m)))


def _stand_ins(rng, m):
    return np.where(rng.random((m, m)) < 0.4, 10.0 ** rng.choice([6, 12, 20]), _decimals(rng, m))


def _offset(rng, m):
    return 10**9 + _plane(rng, m)


def _tiny(rng, m):
    return _families(rng, m) * 1e-9


def _twins(rng, m):
    """Several parts share each set-up."""
    set_up = rng.integers(0, max(2, 2 * m // 3), m)
    return _plane(rng, m)[set_up[:, None], set_up]


def banded(rng, m):
    """An edge-banding line: a time for each property that changes, and more to a lighter tape."""
    times = 5.0 + rng.integers(0, 5, (m, m))
    for values, time in ((3, 15), (4, 10), (8, 12)):
        value = rng.integers(0, values, m)
        times += time * (value[:, None] != value)
    colour = rng.integers(0, 7, m)
    return times + 12 * (colour[:, None] != colour) + 4 * (colour[:, None] - colour).clip(0)


KINDS = {
    make.__name__.lstrip("_"): make
    for make in (
        *(_uniform, _ties, _families, _plane, _sparse, _decimals),
        *(_irrational, _wide, _stand_ins, _offset, _tiny, _twins, banded),
    )
}


def _attributes(rng, m):
    """Times up and down for a few attributes, added or side by side, without any scatter."""
    parts = []
    for _ in range(rng.integers(2, 5)):
        value, (up, down) = rng.integers(0, rng.integers(2, 5), m), 5 * rng.integers(0, 12, 2)
        parts.append(up * (value[:, None] < value) + down * (value[:, None] > value))
    return 5 * rng.integers(0, 2) + (np.sum if rng.random() < 0.6 else np.max)(parts, axis=0)


def _copies(rng, m):
    """Few set-ups with many parts each. A set-up may be a shortcut, or slow to repeat."""
    k = rng.integers(2, max(3, m // 2))
    between = np.where(rng.random((k, k)) < 0.1, np.inf, rng.integers(0, 60, (k, k)))
    np.fill_diagonal(between, rng.integers(0, rng.choice([1, 6, 40]), k))
    set_up = rng.integers(0, k, m)
    return between[set_up[:, None], set_up]


PLANT_KINDS = {"attributes": _attributes, "copies": _copies}


def matrix(kind, m, seed=0):
    """Times with `inf` on the diagonal and for each forbidden changeover."""
    times = (KINDS | PLANT_KINDS)[kind](np.random.default_rng([seed, m]), m).astype(float)
    np.fill_diagonal(times, np.inf)
    return times


def random_rules(m, seed):
    """Pairs, groups and parts that are no joints. Most draws suit one hidden order; some do not."""
    rng = np.random.default_rng([seed, m, 14])
    hidden = rng.permutation(m)

    def order():
        return (hidden if rng.random() < 0.9 else rng.permutation(m)).tolist()

    def places(n):
        return [sorted(rng.choice(m, 2, replace=False)) for _ in range(rng.integers(0, n + 1))]

    return {
        "before": [(parts[a], parts[b]) for a, b in places(m // 2) for parts in [order()]],
        "together": [order()[a : b + 1] for a, b in places(3)],
        "no_joint": rng.choice(m, rng.integers(0, 3), replace=False).tolist(),
    }


def solve(times, **options):
    """Solve with the parts named by their numbers."""
    return changeover.solve(changeover.Problem(tuple(range(len(times))), times), **options)
