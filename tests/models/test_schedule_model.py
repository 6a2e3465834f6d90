"""Stage II of a schedule against enumeration, solved by Pyomo's own interface."""

import math
import random
from itertools import pairwise, product

import pytest

from changeover_models import schedule_model
from tests.models.enumeration import PARTS, optimum, random_times


def least(z, between, first, repeat):
    totals = []
    for pairs in product(*z):
        total = sum(each[pair] for each, pair in zip(z, pairs, strict=True))
        chain = (*pairs, pairs[0]) if repeat else pairs
        total += sum(between.get((a[1], b[0]), math.inf) for a, b in pairwise(chain))
        totals.append(total + (0 if repeat or not first else first.get(pairs[0][0], math.inf)))
    return min(totals)


@pytest.mark.parametrize("repeat", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_least_schedule(seed, repeat):
    draw = random.Random(seed)
    lists = [draw.sample(PARTS, draw.randint(1, 3)) for _ in range(1 + seed % 4)]
    z = [
        random_times(seed + k, forbidden=0, parts=parts) or {(parts[0], parts[0]): 0}
        for k, parts in enumerate(lists)
    ]
    between = random_times(seed, forbidden=0.4) | {(part, part): 3 for part in PARTS[:3]}
    first = {part: draw.randint(0, 40) for part in lists[0][:2]} if seed % 2 else None
    model = schedule_model(z, between, first=first, repeat=repeat)
    assert optimum(model) == least(z, between, first, repeat)
