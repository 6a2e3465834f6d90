import re
import shutil
import subprocess

import highspy
import pytest

import changeover
from changeover import ChangeoverWarning, InputError, Problem
from tests.commands.enumeration import CASES

ODD = ("Półka", "Polka", "a,b)\n: <= 1", "стол", "end", "x" * 300)


def optimum(path, solver):
    """Read the file back without any of our code."""
    if solver == "highs":
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
        highs.run()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue()
    answer = path.with_suffix(".txt")
    command = {
        "cbc": ["cbc", path, "solve", "solu", answer],
        "glpk": ["glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", answer],
    }[solver]
    subprocess.run(command, check=True, capture_output=True)
    found = re.search(
        r"(?:Optimal - objective value|changeover =) (\S+)", answer.read_text("ascii")
    )
    return float(found[1])


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ({}, 175),
        ({"start": ODD[3], "end": ODD[4]}, 280),
        ({"start": ODD[3], "end": ODD[4], "formulation": "dl"}, 280),
        ({"start": ODD[3], "end": ODD[4], "formulation": "flow"}, 280),
        ({"mode": "tour"}, 285),
        ({"stage": 2}, 182.5),
        ({"stage": 2, "series": 5}, 1150),
        ({"stage": 2, "joint_time": 20}, 202.5),
        ({"stage": 2, "series": 5, "joint_time": 20}, 1250),
        ({"start": ODD[5], "end": ODD[0], "before": [[ODD[1], ODD[3]]]}, 215),
        ({"mode": "tour", "before": [[ODD[1], ODD[3]]], "together": [ODD[:3]]}, 290),
        ({"stage": 2, "no_joint": [ODD[5]]}, 202.5),
        ({"stage": 2, "series": 2, "no_joint": [ODD[5]]}, 405),
    ],
)
def test_the_file_has_the_same_optimum(keywords, expected, suffix, solver, homag, tmp_path):
    problem = Problem(ODD, changeover.read(homag).times, "min\nend")
    path = changeover.export(problem, tmp_path / f"model{suffix}", **keywords)
    assert optimum(path, solver) == pytest.approx(expected)


def test_names_are_readable_and_explained(homag, tmp_path):
    problem = Problem(ODD, changeover.read(homag).times)
    text = changeover.export(problem, tmp_path / "model.lp").read_text("ascii")
    assert "+60.0 follows(Polka_1,Polka)" in text or "+60 follows(Polka_1,Polka)" in text
    assert "\\ Polka_1 is 'P\\xf3\\u0142ka'" in text and "follows(a_b_1,part4)" in text


def test_what_is_refused_leaves_no_file(homag, tmp_path):
    with pytest.raises(InputError, match="mtz, dl or flow"):
        changeover.export(homag, tmp_path / "model.lp", formulation="dfj")
    with pytest.raises(InputError, match=r"\.lp or \.mps"):
        changeover.export(homag, tmp_path / "model.txt")
    assert not list(tmp_path.iterdir())
    source = shutil.copy(homag, tmp_path / "times.lp")
    with pytest.raises(InputError, match="is an input"):
        changeover.export(source, source)


def test_times_that_solvers_misjudge_get_a_notice(tmp_path):
    with pytest.warns(ChangeoverWarning, match="another unit"):
        changeover.export(CASES / "tiny-times.csv", tmp_path / "model.lp")
