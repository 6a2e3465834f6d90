"""Random lines against a plain evaluation of each pair, in fractions."""

import math
import pickle
import random
import re
from fractions import Fraction

import pandas as pd
import pytest

from changeover import read

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")

WORDS = ["ash", "birch", "beech", "oak"]
X = math.inf


def exact(value):
    return X if value == "forbidden" else Fraction(str(value))


def random_line(rng):
    def time():
        return rng.choice([0, rng.randrange(40), rng.randrange(400) / 10, rng.randrange(99) / 100])

    def some(*keys):
        return {key: time() for key in rng.sample(keys, rng.randint(1, len(keys)))}

    def square(labels):
        rows = [[rng.choice([time()] * 9 + ["forbidden"]) for _ in labels] for _ in labels]
        return pd.DataFrame(rows, index=labels, columns=labels, dtype=object)

    def selector():
        return rng.choice(
            [
                rng.choice(names),
                rng.choice(["P*", "P?", "*1", "P1?", "*"]),
                rng.sample(names, 2),
                {"wood": rng.choice([*WORDS, "b*", rng.sample(WORDS, 2)])},
                {"shade": rng.choice(WORDS), "part": "P?"},
                {"width": rng.choice(parts)["width"]},
            ]
        )

    names = [f"P{i}" for i in range(rng.choice([2, 3, 5, 8, 12, 12, 70]))]
    parts = [
        {
            "part": name,
            "width": rng.randrange(-20, 20) / 10 + rng.choice([0, 1000]),
            "shade": rng.choice(WORDS),
            "wood": rng.choice(WORDS),
            "tools": rng.choice([";", ", "]).join(rng.sample(WORDS, rng.randrange(4))),
        }
        for name in names
    ]
    attributes = {
        "width": some("change", "up", "down", "per_step") | rng.choice([{}, {"max_step": 1.1}]),
        "shade": some("up", "down", "per_step") | {"order": rng.sample(WORDS, 4)},
        "wood": {"table": square(WORDS)} | rng.choice([{}, some("change")]),
        "tools": some("add", "remove") | rng.choice([{}, some("change")]),
    }
    line = {
        "unit": "min",
        "parts": pd.DataFrame(parts),
        "base": time(),
        "combine": rng.choice(["sum", "max"]),
        "attributes": dict(rng.sample(sorted(attributes.items()), rng.randint(1, 4))),
        "exceptions": [
            {end: selector() for end in rng.sample(["from", "to"], rng.choice([1, 2, 2, 2]))}
            | {"time": rng.choice([time(), time(), "forbidden"])}
            for _ in range(rng.randrange(4))
        ],
    }
    if len(names) < 20 and rng.random() < 0.4:
        line["changeovers"] = square(rng.sample([*names, "spare"], len(names) + 1))
    return line, parts


def picks(selector, part):
    if isinstance(selector, list):
        return any(picks(each, part) for each in selector)
    return all(
        any(
            re.fullmatch(v.replace("*", ".*").replace("?", "."), part[name])
            if isinstance(v, str)
            else v == part[name]
            for v in (values if isinstance(values, list) else [values])
        )
        for name, values in (selector if isinstance(selector, dict) else {"part": selector}).items()
    )


def attribute_time(name, keys, a, b):
    if name == "tools":
        a, b = (set(re.findall(r"\w+", cell)) for cell in (a, b))
        applies = {"change": a != b, "add": bool(b - a), "remove": bool(a - b)}
    elif name == "wood":
        return exact(keys["table"].loc[a, b]) + exact(keys.get("change", 0)) * (a != b)
    else:
        a, b = map(keys["order"].index if "order" in keys else exact, (a, b))
        if "max_step" in keys and abs(b - a) > exact(keys["max_step"]):
            return X
        applies = {"change": a != b, "up": b > a, "down": b < a, "per_step": abs(b - a)}
    return sum(exact(keys.get(key, 0)) * n for key, n in applies.items())


def changeover_time(line, a, b, halved=None):
    if a is b:
        return 0
    for each in line["exceptions"]:
        if picks(each.get("from", "*"), a) and picks(each.get("to", "*"), b):
            return exact(each["time"])
    jobs = [
        attribute_time(name, keys, a[name], b[name]) * Fraction(1, 2 if name == halved else 1)
        for name, keys in line["attributes"].items()
    ]
    measured = line["changeovers"].loc[a["part"], b["part"]] if "changeovers" in line else 0
    return exact(line["base"]) + exact(measured) + {"sum": sum, "max": max}[line["combine"]](jobs)


@pytest.mark.parametrize("seed", range(30))
def test_every_time_is_the_nearest_float_and_its_causes_add_up(seed):
    rng = random.Random(seed)
    line, parts = random_line(rng)
    unit, factor = rng.choice([("min", 1), ("h", Fraction(1, 60)), ("s", 60)])
    problem = pickle.loads(pickle.dumps(read(line, unit=unit)))
    at = rng.sample(range(len(parts)), min(len(parts), 12))
    few = [parts[i] for i in at]

    def matrix(halved=None):
        return [[float(changeover_time(line, a, b, halved) * factor) for b in few] for a in few]

    expected = matrix()
    assert problem.times[at][:, at].tolist() == expected
    names = [part["part"] for part in few]
    totals = [sum(cause.time for cause in problem._causes.of(a, b)) for a in names for b in names]
    assert totals == pytest.approx([time for row in expected for time in row], rel=1e-12)
    halved = rng.choice(list(line["attributes"]))
    assert problem._causes.scaled(halved, 0.5, names).tolist() == matrix(halved)
