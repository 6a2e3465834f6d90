import json
from pathlib import Path

import pytest

import changeover

CASES = Path(__file__).parent.parent / "fixtures" / "cases"
INPUT = [
    c for c in json.loads((CASES / "expected.json").read_text("utf-8")) if c["group"] == "input"
]


def cases(key):
    return pytest.mark.parametrize("case", [c for c in INPUT if key in c], ids=lambda c: c["file"])


@cases("parts")
def test_a_file_gives_its_parts_and_optima(read, case):
    names, values = case["args"][::2], case["args"][1::2]
    reading = {name.lstrip("-"): value for name, value in zip(names, values, strict=True)}
    problem = read(CASES / case["file"], **reading)
    assert list(problem.parts) == case["parts"]
    result = changeover.solve(problem)
    for mode in ("path", "tour", "cycle"):
        assert getattr(result, mode).per_series == pytest.approx(case[mode])
    assert len(result.cycle.series) == case["n_series"]


@cases("error_names")
def test_a_faulty_file_is_refused_with_its_cause(refusal, case):
    message = refusal((CASES / case["file"]).read_bytes())
    for word in case["error_names"]:
        assert word in message.partition("matrix.csv")[2]


@pytest.mark.parametrize(("name", "tour"), [("gr17", 2085), ("bayg29", 1610), ("bays29", 2020)])
def test_published_tours(shared, name, tour):
    path = shared / "public" / "tsplib" / f"{name}.tsp"
    assert changeover.solve(path, mode="tour").tour.per_series == tour
