"""Whole line files: the known ones, the stored one, the sample, and inside other files."""

import json
import math
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import changeover
from changeover import read
from changeover._core.causes import what_changes
from changeover._core.rules.stated import Rules
from changeover._read.line import named_files

ROOT = Path(__file__).parents[3]
FIXTURES = ROOT / "tests" / "fixtures"
LINES = FIXTURES / "lines"
KNOWN = json.loads((LINES / "expected.json").read_text())
X = math.inf

known = pytest.mark.parametrize("case", KNOWN, ids=lambda case: case["file"])


def optima(cli, *arguments):
    done = cli("solve", *arguments, "--json")
    assert done.exit_code == 0, done.output
    plans = {mode: json.loads(done.stdout)[mode] for mode in ("path", "tour", "cycle")}
    assert {plan["status"] for plan in plans.values()} == {"optimal"}
    return {mode: plan["per_series"] for mode, plan in plans.items()}


@known
def test_the_matrix_is_the_known_one(case):
    problem = read(LINES / case["file"])
    assert list(problem.parts) == case["parts"]
    assert problem.times.tolist() == [[X if t is None else t for t in r] for r in case["times"]]
    assert problem.unit == "min"


@known
def test_the_optima_are_the_known_ones(case, cli):
    expected = {mode: case[mode] for mode in ("path", "tour", "cycle")}
    assert optima(cli, LINES / case["file"]) == pytest.approx(expected)


@known
def test_halving_an_attribute_gives_the_known_cycle(case):
    problem = read(LINES / case["file"])
    assert problem._causes.attributes == tuple(case["cycle_with_attribute_halved"])
    for attribute, cycle in case["cycle_with_attribute_halved"].items():
        times = problem._causes.scaled(attribute, 0.5, problem.parts)
        halved = changeover.Problem(problem.parts, times, _rules=problem._rules)
        result = changeover.solve(halved, mode="cycle", method="dp")
        assert result.plans["cycle"].per_series == pytest.approx(cycle)


@pytest.mark.parametrize(
    ("name", "expected"), [("families.toml", (75, 163, 107)), ("wildcard.toml", (29, 139, 90.5))]
)
def test_sheets_of_a_workbook_and_a_table_of_patterns(cli, name, expected):
    assert tuple(optima(cli, FIXTURES / "files" / name).values()) == expected


def test_a_stored_line_file_keeps_its_meaning():
    with pytest.warns(changeover.ChangeoverWarning, match="8 pairs with no time became 0"):
        problem = read(FIXTURES / "format-1" / "line" / "line.toml")
    assert problem.parts == ("A1", "B1", "B2", "C1")
    assert problem.times.tolist() == [
        [0, 26.8, 64.5, X],
        [99, 0, 54.2, 71.2],
        [X, 83.2, 0, 29.5],
        [X, 96.2, 27.5, 0],
    ]
    assert problem._rules == Rules(
        before=((("A1",), ("B2", "C1")),),
        together=(("A1", "B1", "B2"), ("A1", "B1"), ("B2", "C1")),
        no_joint=("C1",),
    )


def test_the_sample_is_written_whole_and_reads_without_a_notice(cli, tmp_path):
    cli("example", tmp_path)
    done = cli("show", tmp_path / "furniture.toml")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "tape: 5 values (white < ash < oak < walnut < black); up 3, down 8" in done.stdout


def test_a_changeover_says_what_changes_after_pickling():
    causes = pickle.loads(pickle.dumps(read(LINES / "paint.toml")))._causes
    assert what_changes(causes, "P04", "P06") == "shade black to cream"
    assert causes.of("P04", "P06") == [
        ("base time", "", 5, ""),
        ("shade", "shade black to cream", 32, "down 20 + 3 × 4 per step"),
    ]
    assert what_changes(causes, "P01", "P08") == "resin alkyd to epoxy"
    assert causes.of("P01", "P08")[-1] == ("exceptions", "", 7, "exceptions[1]")


def test_of_jobs_side_by_side_only_the_longest_counts():
    assert read(LINES / "bakery.toml")._causes.of("B06", "B08")[1:] == [
        ("allergens", "allergens -milk +soy", 105, "add 15 + remove 90"),
        ("tin", "tin square to long", 0, "change 35, beside allergens"),
    ]


@pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")
def test_another_unit_keeps_the_rules_and_the_causes():
    minutes = read(LINES / "dairy.toml")
    for hours in (read(LINES / "dairy.toml", unit="h"), read(minutes, unit="h")):
        assert np.array_equal(hours.times, minutes.times / 60)
        assert hours._rules == minutes._rules != Rules()
        assert [cause.time * 60 for cause in hours._causes.of("D01", "D04")] == [5, 10, 115]


def test_the_files_that_a_line_names_are_known():
    assert named_files(LINES / "dairy.toml") == [
        LINES / f"dairy-{n}.csv" for n in ("parts", "fruit")
    ]
    assert named_files(LINES / "dairy-fruit.csv") == named_files(LINES / "none.toml") == []


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(LINES, tmp_path / "lines"))


def test_a_plant_in_hours_keeps_the_lines_rules(cli, folder):
    each = "{ " + ", ".join(f"D{k:02} = 1" for k in range(1, 12)) + " }"
    (folder / "plant.toml").write_text(
        f'unit = "h"\n[products.cup]\nseries_size = 1\nparts = {each}\n'
        f'[machines.filler]\nchangeovers = "dairy.toml"\ntime_per_piece = {each}\n'
    )
    done = cli("plan", folder / "plant.toml", "--mode", "tour", "--json")
    assert done.exit_code == 0, done.output
    assert repr(370 / 60)[:12] in done.stdout


def test_a_scenario_run_keeps_the_lines_rules_and_notices_their_change(cli, folder):
    study, line = folder / "study.toml", folder / "dairy.toml"
    study.write_text('[base]\nchangeovers = "dairy.toml"\nmode = "cycle"\nmethod = "dp"\n')

    def per_series():
        done = cli("run", study, "--out", folder / "out", "--workers", 1, "--json")
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)["summary"][0]["mean"]

    assert per_series() == 390
    line.write_text(line.read_text().partition("[rules]")[0])
    assert per_series() == 255
    (folder / "dairy-parts.csv").write_text("part,cup,fruit\nA,tub,fig\nB,tall,fig\n")
    assert per_series() == 15


def test_no_output_replaces_a_named_table(cli, folder):
    table = folder / "families-table.csv"
    before = table.read_bytes()
    assert cli("show", folder / "families.toml", "--out", table).exit_code == 2
    assert table.read_bytes() == before
