"""The three ways to check a certificate."""

import gzip
import json
import shutil
import subprocess
import sys

import pytest

import changeover
from changeover import checker
from tests.certificate.truth import STORED
from tests.matrices import matrix

LINE, PROOF = STORED / "line.csv", STORED / "proof.json"

# The stored certificate has a unit, and its matrix has none.
pytestmark = pytest.mark.filterwarnings("ignore:The certificate calls its unit")


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, encoding="utf-8")


def test_the_checker_runs_anywhere_on_the_standard_library(tmp_path):
    done = python("-I", "-S", shutil.copy(checker.__file__, tmp_path), PROOF)
    assert done.returncode == 0
    assert "Proved: campaign: 749/12 per series, and optimal." in done.stdout
    assert '"no_joint": ["top"]' in done.stdout
    assert python("-m", "changeover.checker", PROOF).stdout == done.stdout


def test_verify_loads_no_solver():
    code = "import changeover, sys; print(changeover.verify(*sys.argv[1:]).valid, *sys.modules)"
    valid, *modules = python("-c", code, LINE, PROOF).stdout.split()
    assert valid == "True"
    assert not {"highspy", "pyomo", "changeover._search"} & set(modules)


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("", "", 0, "optimal"),
        ('"bound": "65"', '"bound": "66"', 4, "cycle, the bound"),
        ('["leave",[', '["leave",[-', 4, "path, lemma 1, step 2 of"),
        ('"format": 1', '"format": 3', 2, "newer"),
        ("\n}", "", 2, "is no certificate"),
    ],
)
def test_exit_codes(cli, capsys, tmp_path, old, new, code, words):
    text = PROOF.read_text("utf-8").replace(old, new).encode()
    for name, content in (("p.json", text), ("p.json.gz", gzip.compress(text))):
        (tmp_path / name).write_bytes(content)
        assert checker.main([str(tmp_path / name)]) == code
        assert words in "".join(capsys.readouterr())
        done = cli("verify", LINE, tmp_path / name)
        assert done.exit_code == code
        assert words in " ".join(done.output.split())


def test_no_file_is_no_certificate(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(PROOF.read_bytes())[:500])
    for arguments in ([], ["--help"], [tmp_path], [tmp_path / "none"], [tmp_path / "cut.gz"]):
        assert checker.main([*map(str, arguments)]) == 2


def test_a_piped_certificate_is_told_to_be_a_file(cli):
    assert "only from a file" in cli("verify", LINE, "-", stdin=PROOF.read_text("utf-8")).stderr


def test_a_weaker_bound_is_not_called_optimal(capsys, tmp_path):
    (path := tmp_path / "p.json").write_text(PROOF.read_text().replace('d": "65"', 'd": "64"'))
    assert checker.main([str(path)]) == 0
    assert "cycle: 65 per series, and none is below 64." in capsys.readouterr().out
    assert changeover.verify(LINE, path, mode="cycle").optimum.cycle.status == "feasible"


@pytest.mark.parametrize(
    ("tail", "head", "time"),
    [("side", "top", 1e-9), ("cleaned", "rail", 1), ("shelf", "back", 1), ("top", "side", None)],
)
def test_a_proof_for_other_times_is_a_fault(tail, head, time):
    problem = changeover.read(LINE)
    times, cell = problem.times.copy(), (problem.parts.index(tail), problem.parts.index(head))
    times[cell] = float("inf") if time is None else min(times[cell], 99) + time
    (fault,) = changeover.verify(changeover.Problem(problem.parts, times), PROOF).faults
    assert f"differs in 1 time. From {tail!r} to {head!r}" in fault


def test_a_proof_for_other_parts_or_terms(homag):
    assert "another matrix" in changeover.verify(homag, json.loads(PROOF.read_text())).faults[0]
    with pytest.raises(changeover.InputError, match="leave out --start"):
        changeover.verify(LINE, PROOF, start="side")


@pytest.mark.parametrize(
    "rules", [{"before": [["C", "A"]]}, {"together": [["A", "C"]]}, {"no_joint": ["A"]}]
)
def test_a_proof_must_have_the_rules_of_a_line_file(homag, tmp_path, rules):
    line, path = {"changeovers": str(homag), "rules": rules}, tmp_path / "p.json"
    for source, valid in ((homag, False), (changeover.read(line), True)):
        changeover.solve(source, mode="path", drop=["B"], certificate=path)
        assert changeover.verify(changeover.read(line), path).valid == valid


@pytest.mark.parametrize("kind", ["irrational", "stand_ins", "tiny"])
@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_any_times_match_their_proof_and_a_certified_result_still_verifies(kind, tmp_path):
    problem = changeover.Problem(tuple("ABCDE"), matrix(kind, 5), unit="min")
    result = changeover.solve(changeover.read(problem, unit="h"), certificate=tmp_path / "p.json")
    verdict = changeover.verify(problem, tmp_path / "p.json")
    assert [plan.status for plan in verdict.optimum.plans.values()] == ["optimal"] * 3
    assert changeover.verify(problem, result).valid


def test_solve_says_that_a_plan_is_certified(cli, homag, tmp_path):
    done = cli("solve", homag, "--certificate", tmp_path / "p.json", "--json")
    assert json.loads(done.stdout)["cycle"]["check"] == "certificate"
    assert cli("verify", homag, tmp_path / "p.json", "--report", tmp_path / "p.html").exit_code == 0
    assert "The certificate is valid" in (tmp_path / "p.html").read_text("utf-8")
