"""What is said around the checker must be as exact as the checker."""

import json
from pathlib import Path

import pytest

import changeover
from changeover import checker
from tests.matrices import matrix

CASES = Path(__file__).parents[1] / "fixtures" / "certificates"
FOUR = CASES / "four.csv"
JOINTS = changeover.Problem("ABC", [[9, 1, 4], [3, 2, 1], [2, 6, 5]], unit="min")


@pytest.fixture
def said(cli):
    """The exit code of `verify`, and its words with single spaces between them."""

    def said(file, name, *options):
        done = cli("verify", file, CASES / name, *options)
        return done.exit_code, " ".join(done.output.split())

    return said


def test_a_joint_that_reaches_no_other_is_covered(cli, tmp_path):
    file, proof = CASES / "no-joint.csv", tmp_path / "p.json"
    done = cli("solve", file, "--no-joint", "C", "--certificate", proof, "--json")
    assert done.exit_code == 0 and json.loads(done.stdout)["cycle"]["check"] == "certificate"
    assert changeover.verify(file, proof).valid


def test_a_whole_step_above_the_bound_is_not_optimal(said):
    code, words = said(CASES / "tolerance.csv", "tolerance.json")
    assert code == 0 and "proved optimal" not in words
    assert "takes 2000001 per series and that none takes less than 2000000" in words
    verdict = changeover.verify(CASES / "tolerance.csv", CASES / "tolerance.json")
    assert verdict.optimum.path.status == "feasible"


@pytest.mark.parametrize("name", ["extra-rule.json", "hidden-rule.json"])
def test_a_rule_that_the_file_lacks_is_part_of_the_verdict(said, capsys, name):
    code, words = said(FOUR, name)
    assert code == 0 and "proved optimal under its rules" in words
    assert words.endswith("which the matrix's file lacks: C before A before D before B.")
    document = changeover.verify(FOUR, CASES / name).to_dict()
    assert document["constraints"]["before"] == [list("CADB")]
    assert checker.main([str(CASES / name)]) == 0
    assert '"before": [["C", "A", "D", "B"]]' in capsys.readouterr().out


def test_a_rule_of_the_file_is_no_added_rule(tmp_path, cli):
    line = tmp_path / "line.toml"
    line.write_text(f"changeovers = '{FOUR}'\n[rules]\nbefore = [['C', 'A', 'D', 'B']]\n")
    words = " ".join(cli("verify", line, CASES / "extra-rule.json").stdout.split())
    assert words.endswith("That holds under the rules of the matrix's file.")


def test_a_rule_that_enforces_nothing_is_refused(said):
    code, words = said(FOUR, "empty-link.json")
    assert code == 2 and "a link without a part" in words
    assert checker.main([str(CASES / "empty-link.json")]) == 2


def test_a_bound_of_nothing_is_said_to_prove_no_optimum(said):
    code, words = said(FOUR, "no-proof.json")
    assert code == 0 and "It does not prove that the path is optimal" in words


def test_a_unit_is_the_files_to_state():
    with pytest.warns(changeover.ChangeoverWarning, match="'h', but the matrix states none"):
        verdict = changeover.verify(FOUR, CASES / "unit.json")
    assert verdict.valid and "unit" not in verdict.to_dict()
    with pytest.warns(changeover.ChangeoverWarning, match="converted"):
        assert not changeover.verify(FOUR, CASES / "unit.json", unit="min").valid


@pytest.mark.parametrize(("joint_time", "format"), [(0, 1), (2.5, 2), ("diagonal", 2)])
def test_only_a_joint_time_needs_the_newer_format(tmp_path, joint_time, format):
    result = changeover.solve(JOINTS, joint_time=joint_time, certificate=tmp_path / "p.json")
    assert checker.read(tmp_path / "p.json")["format"] == format
    verdict = changeover.verify(JOINTS, tmp_path / "p.json", joint_time=joint_time)
    assert verdict.valid and verdict.optimum.cycle.per_series == result.cycle.per_series
    assert verdict.optimum.constraints == result.constraints


def test_other_joint_times_are_a_fault(tmp_path):
    changeover.solve(JOINTS, joint_time="diagonal", certificate=(proof := tmp_path / "p.json"))
    other = changeover.Problem("ABC", [[9, 1, 4], [3, 7, 1], [2, 6, 5]], unit="min")
    assert "At 'B' it has 2, and not 7" in changeover.verify(other, proof).faults[0]
    assert "At 'A' it has 9, and not 0" in changeover.verify(JOINTS, proof, joint_time=0).faults[0]
    assert changeover.verify(other, proof, mode="tour").valid


def test_a_proof_must_have_the_joint_time_of_a_line_file(homag, tmp_path):
    changeover.solve(homag, mode="cycle", certificate=(proof := tmp_path / "p.json"))
    line = {"changeovers": str(homag), "joint_time": 10}
    assert "other joint times" in changeover.verify(line, proof).faults[0]
    assert changeover.verify(line, proof, joint_time=0).valid


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_a_solve_within_a_gap_certifies_its_bound(tmp_path):
    problem = changeover.Problem(range(14), matrix("plane", 14, 1))
    result = changeover.solve(problem, gap=30, certificate=tmp_path / "p.json")
    verdict = changeover.verify(problem, tmp_path / "p.json")
    assert "feasible" in {plan.status for plan in result.plans.values()}
    for mode, plan in result.plans.items():
        proved = verdict.optimum.plans[mode]
        assert (proved.status, proved.bound) == (plan.status, pytest.approx(plan.bound))
