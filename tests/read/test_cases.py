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
def test_a_file_gives_its_parts_and_optima(cli, case):
    result = json.loads(cli("solve", CASES / case["file"], *case["args"], "--json").stdout)
    assert result["parts"] == case["parts"]
    for mode in ("path", "tour", "cycle"):
        assert result[mode]["status"] == "optimal"
        assert result[mode]["per_series"] == pytest.approx(case[mode])
    assert len(result["cycle"]["series"]) == case["n_series"]


@cases("error_names")
def test_a_faulty_file_is_refused_with_its_cause(cli, case):
    path = CASES / case["file"]
    result = cli("solve", path, *case["args"])
    assert (result.exit_code, result.stdout) == (2, "")
    for word in case["error_names"]:
        assert word in result.stderr.replace(str(path), "")


@pytest.mark.parametrize(("name", "tour"), [("gr17", 2085), ("bayg29", 1610), ("bays29", 2020)])
def test_published_tours(shared, name, tour):
    path = shared / "public" / "tsplib" / f"{name}.tsp"
    assert changeover.solve(path, mode="tour").tour.per_series == tour
