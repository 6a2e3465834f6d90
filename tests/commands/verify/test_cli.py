import json

import pytest

import changeover


def test_verify_from_standard_input(cli, homag):
    saved = cli("solve", homag, "--json").stdout
    assert cli("verify", homag, "-", stdin=saved).exit_code == 0
    done = cli("verify", homag, "-", "--json", stdin=saved.replace("365", "360"))
    assert done.exit_code == 4 and "stated as 360" in json.loads(done.stdout)["faults"][0]


@pytest.mark.parametrize(
    ("plan", "hint", "options"),
    [
        ("ABCD", "--parts", ["--drop", "E,F"]),
        ("ABDECF\nFDECAB", "campaign", ["--mode", "campaign"]),
    ],
)
def test_verify_says_how_else_a_plan_could_be_meant(plan, hint, options, cli, homag):
    done = cli("verify", homag, "-", stdin=plan)
    assert done.exit_code == 4 and hint in done.stdout
    assert cli("verify", homag, "-", *options, stdin=plan).exit_code == 0


def test_the_faults_of_a_plan_for_another_matrix_are_bounded(homag):
    plan = [[f"part {series} {at}" for at in range(30)] for series in range(10)]
    faults = changeover.verify(homag, plan).faults
    assert len(faults) == 101 and faults[-1] == "And 200 more faults."


@pytest.mark.parametrize(("plan", "code", "words"), [("ABCDEF", 0, "350"), ("ABCDEX", 4, "fails")])
def test_a_report_is_written_whatever_the_verdict(plan, code, words, cli, homag, tmp_path):
    done = cli("verify", homag, "-", "--report", tmp_path / "check.html", stdin=plan)
    assert done.exit_code == code and words in (tmp_path / "check.html").read_text()
