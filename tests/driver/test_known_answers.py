import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

import changeover

CASES = Path(__file__).parent.parent / "fixtures" / "cases"
MATHS = [
    case
    for case in json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
    if case["group"] == "maths"
]


@pytest.mark.parametrize("case", MATHS, ids=lambda case: case["file"])
@pytest.mark.parametrize("options", [[], ["--method", "dp"], ["--all-pairs"]], ids=" ".join)
def test_cases_that_break_naive_solvers(cli, case, options):
    done = cli("solve", CASES / case["file"], "--json", *options)
    document = json.loads(done.stdout)
    assert done.exit_code == (3 if case["path"] is None else 0)
    assert document["parts"] == case["parts"]
    for mode in ("path", "tour", "cycle"):
        assert document[mode]["status"] == ("infeasible" if case[mode] is None else "optimal")
        expected = case[mode] and pytest.approx(case[mode], rel=1e-12, abs=0)
        assert document[mode]["per_series"] == expected
    assert len(document["cycle"]["series"]) == (case["n_series"] or 0)


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
@pytest.mark.parametrize("folder", ["tsplib", "steel", "made"])
def test_published_and_independent_optima_up_to_50_parts(shared, folder):
    with (shared / "answers.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if f"{folder}/" in row["file"]]
    expected, found = {}, {}
    for row in rows:
        problem = changeover.read(shared / row["file"])
        if len(problem.parts) <= 50:
            key, answer = (row["file"], row["mode"]), row["per_series"]
            plan = changeover.solve(problem, mode=row["mode"]).plans[row["mode"]]
            found[key] = plan.status, plan.per_series
            none = answer == "none"
            expected[key] = ("infeasible", None) if none else ("optimal", float(Fraction(answer)))
    assert found
    assert found == expected
