"""Made-up lines and weekly lists, so that the README's figures need no outside file.

    python -m tests.benchmarks.generators KIND PARTS SEED > line.csv
    python -m tests.benchmarks.generators weeks PARTS SEED WEEKS > demand.csv

A plant's times come from the attributes of its parts, so many changeovers take equally long. That
makes a proof harder than on random times. Each kind here imitates one way in which that happens.
"""

import csv
import sys

import numpy as np


class Attribute:
    """One random value for each part, seen from a changeover: `was` before it, and `now` after."""

    def __init__(self, rng, n_parts, n_values):
        self.values, self.n_values = rng.integers(n_values, size=n_parts), n_values
        self.was, self.now = np.meshgrid(self.values, self.values, indexing="ij")
        self.changes = self.was != self.now

    def by_table(self, rng, least, most):
        """A time in steps of 5 minutes for each change of value."""
        table = rng.choice(np.arange(least, most + 1, 5), (self.n_values, self.n_values))
        return np.where(self.changes, table[self.was, self.now], 0)

    def by_direction(self, up, down):
        return np.select([self.now > self.was, self.now < self.was], [up, down], 0)


def family(rng, m):
    """Only the family counts, so the parts of one family are interchangeable."""
    families = Attribute(rng, m, 4 + m // 14)
    return 10 + families.by_table(rng, 15, 160)


def paint(rng, m):
    """A darker shade needs a rinse, and a lighter one a wash that grows with the difference."""
    shade, binder, tin = (Attribute(rng, m, n) for n in (4 + m // 9, 3, 5))
    wash = shade.by_direction(up=10, down=18 + 2 * (shade.was - shade.now))
    return 5 + wash + binder.by_table(rng, 40, 120) + 20 * tin.changes


def food(rng, m):
    """Three crews work side by side, so the longest job is the changeover."""
    recipe, pack, label = (Attribute(rng, m, n) for n in (3 + m // 4, 6, 8))
    allergens = rng.binomial(1, 0.3, (recipe.n_values, 5)) @ 2 ** np.arange(5)  # as bits
    one_must_go = allergens[recipe.was] & ~allergens[recipe.now] > 0
    cleaning = np.select([one_must_go, recipe.changes], [110, 20], 0)
    return np.max([cleaning, pack.by_table(rng, 25, 60), np.where(label.changes, 10, 5)], axis=0)


def edging(rng, m):
    """An edge bander, whose drilling head takes a time that depends on the new pattern alone."""
    tape, board, width, holes = (Attribute(rng, m, n) for n in (2 + m // 13, 4, 5, 2 + m // 11))
    drilling = rng.integers(8, 36, holes.n_values)[holes.now] * holes.changes
    return 4 + tape.by_direction(up=11, down=28) + 16 * board.changes + 7 * width.changes + drilling


def dairy(rng, m):
    """A cup filler whose times were measured, so that each is off by up to one step."""
    milk, fruit, cup = (Attribute(rng, m, n) for n in (4, 8 + m // 14, 3))
    after_nuts = 80 * (fruit.was % 5 == 0) * fruit.changes
    jobs = milk.by_table(rng, 20, 45) + fruit.by_direction(up=10, down=25) + 30 * cup.changes
    return jobs + after_nuts + rng.choice([5, 10], (m, m))


KINDS = (family, paint, food, edging, dairy)


def line(kind, n_parts, seed):
    """The matrix of a kind, given by its name."""
    number = [each.__name__ for each in KINDS].index(kind)
    times = KINDS[number](np.random.default_rng((seed, number, n_parts)), n_parts)
    return times * (1 - np.eye(n_parts, dtype=int))


def weeks(n_parts, seed, n_weeks):
    """Each week's parts. Runners are made nearly always and strangers seldom: 3 in 10 in all."""
    rng = np.random.default_rng((seed, n_weeks, n_parts))
    chance = rng.permutation(0.06 + 0.9 * np.linspace(0, 1, n_parts) ** 2.8)
    return [np.flatnonzero(rng.binomial(1, chance)).tolist() for _ in range(n_weeks)]


def write_line(times, file):
    rows = [(f"P{at}", *row) for at, row in enumerate(times.tolist())]
    csv.writer(file, lineterminator="\n").writerows([("", *(row[0] for row in rows)), *rows])


def write_weeks(lists, file):
    rows = [(f"Week {k}", f"P{part}") for k, parts in enumerate(lists, 1) for part in parts]
    csv.writer(file, lineterminator="\n").writerows([("week", "part"), *rows])


if __name__ == "__main__":
    what, *numbers = sys.argv[1:]
    if what == "weeks":
        write_weeks(weeks(*map(int, numbers)), sys.stdout)
    else:
        write_line(line(what, *map(int, numbers)), sys.stdout)
