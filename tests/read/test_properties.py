import csv
import io
import math
import random
from pathlib import Path

import numpy as np
import pytest

from changeover import InputError

CASES = Path(__file__).parent.parent / "fixtures" / "cases"
LABELS = [
    ["A", "B", "C", "D", "E", "F", "G", "Z"],
    ["Półka", "Bok lewy", "Ścianka", "Drążek", 'Listwa 2"', "Tył, mały", "Front; duży", "Łącznik"],
    ["007", "7", "NA", "1e3", "#C12E1F", "0_1", "null", "=1+1"],
    [str(10400 + 3 * i) for i in range(8)],
]


def random_file(rng):
    """A matrix in a random dialect and layout, with its parts and its times."""
    m = rng.randint(2, 8)
    layout = rng.choice(["square", "bare", "long", "headless"])
    delimiter, mark = rng.choice(",;\t| "), rng.choice(".,")
    parts = rng.sample(rng.choice(LABELS), m)
    step = rng.choice([1, 0.25])
    times = np.array([[rng.randint(0, 99) * step for _ in parts] for _ in parts], float)
    if rng.random() < 0.3:
        times = np.maximum(times, times.T)
    times[np.array([[rng.random() < 0.1 for _ in parts] for _ in parts])] = math.inf
    np.fill_diagonal(times, 0)
    diagonal = rng.choice(["0", "x", "-", "9999"] + [""] * (delimiter != " " and layout != "bare"))

    def cell(i, j):
        time = f"{times[i, j]:g}".replace(".", mark).replace("inf", rng.choice(["x", "inf"]))
        return diagonal if i == j else time

    if layout == "square":
        corner = rng.choice([[], ["from \\ to"], ["Part"]] + [[""]] * (delimiter != " "))
        body = [[parts[i], *(cell(i, j) for j in range(m))] for i in rng.sample(range(m), m)]
        rows = [corner + parts, *body]
    elif layout == "bare":
        parts = [str(i + 1) for i in range(m)]
        rows = [[cell(i, j) for j in range(m)] for i in range(m)]
    else:
        rows = [[parts[i], parts[j], cell(i, j)] for i in range(m) for j in range(m) if i != j]
        rng.shuffle(rows)
        if layout == "long":
            headings = rng.choice(["from to time", "Z Na Czas", "von nach Dauer"]).split()
            order = rng.sample(range(3), 3)
            rows = [[row[c] for c in order] for row in (headings, *rows)]
    if delimiter != " " and rng.random() < 0.3:
        rows = [["", *row, ""] for row in rows]
    rows = [["Changeovers"], []] * rng.randint(0, 1) + rows + [[], ["By Ann"]] * rng.randint(0, 1)

    text = io.StringIO()
    ending, quoting = (
        rng.choice(["\n", "\r\n", "\r"]),
        rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    )
    csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(rows)
    return (
        text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1250"])),
        parts,
        times,
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_random_matrix_is_read_back_equal(read, seed):
    rng = random.Random(seed)
    for _ in range(200):
        content, parts, times = random_file(rng)
        problem = read(content)
        assert sorted(problem.parts) == sorted(parts), content
        order = [problem.parts.index(part) for part in parts]
        assert problem.times[np.ix_(order, order)].tolist() == times.tolist(), content


def damaged(rng, content):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randint(0, len(content))
        junk = rng.choice([b"", rng.randbytes(1), bytes([rng.choice(b',;\t\n" -.:0x')])])
        content[at : at + rng.choice([0, 1, 1, 5, 40, 10_000])] = junk
    return bytes(content)


@pytest.mark.parametrize("seed", range(5))
def test_damaged_bytes_give_a_problem_or_our_error(read, seed):
    rng = random.Random(seed)
    samples = [path.read_bytes() for path in sorted(CASES.glob("*.[ct]??"))]
    samples.append(b"DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3\nEOF")
    outcomes = set()
    for _ in range(400):
        content = damaged(rng, rng.choice([rng.choice(samples), random_file(rng)[0]]))
        layout = rng.choice([None, None, None, "square", "bare", "long"])
        try:
            outcomes.add(type(read(content, blank=rng.choice([None, 0]), layout=layout)).__name__)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"Problem", "refused"}
