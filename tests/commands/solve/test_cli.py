import json
import os
import subprocess
import sys

import pandas as pd
import pytest

import changeover
from changeover._shell.progress import search_words
from tests.matrices import matrix

CYCLE = [list("ABDECF"), list("FCEDBA")]


def test_the_json_of_the_homag_line(cli, homag):
    document = json.loads(cli("solve", homag, "--json").stdout)
    assert list(document) == ["schema", "parts", "path", "tour", "cycle"]
    assert document["cycle"] == {
        **{"status": "optimal", "per_series": 182.5, "bound": 182.5, "changeover": 365},
        **{"check": "dp", "series": CYCLE},
    }
    assert document == changeover.solve(homag).to_dict()


def test_a_frame_is_matched_by_label_and_the_result_is_a_frame(homag):
    frame = pd.read_csv(homag, index_col=0).iloc[:, ::-1]
    assert changeover.solve(frame).to_frame()["per_series"].to_dict() == {
        "path": 175,
        "tour": 285,
        "cycle": 182.5,
    }


def test_parts_may_be_repeated_as_an_option(cli, homag):
    done = cli("solve", homag, "--parts", "d,A", "--parts", "B,C", "--drop", "C", "--json")
    assert json.loads(done.stdout)["parts"] == ["A", "B", "D"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--mode cycel", "Did you mean 'cycle'"),
        ("--parts A,Q", "no part 'Q'"),
        ("--drop A,B,C,D,E,F", "no part to make"),
        ("--start A --end A", "use --mode tour"),
        ("--start A --drop A", "--start: there is no part 'A'"),
        ("--mode tour --start A", "has no ends"),
        ("--series 1", "2 series or more"),
        ("--series 7", "at most 6"),
        ("--series 4 --max-series 3", "above --max-series"),
        ("--campaign 0", "from 1 up"),
        ("--time-limit nan", "seconds above 0"),
        ("--method dp --solver cbc", "not to the DP"),
        ("--report nowhere/report.html", "does not exist"),
    ],
)
def test_a_bad_option_is_named(cli, homag, options, words):
    done = cli("solve", homag, *options.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize("option", ["--method dp", "--check full"])
def test_the_dp_refuses_what_would_not_fit(cli, option):
    done = cli("solve", "-", *option.split(), stdin=("1 " * 23 + "\n") * 23)
    assert done.exit_code == 2
    assert "up to 22 parts, not 23" in done.stderr


def test_a_long_order_is_wrapped_between_parts_and_loses_none(cli):
    rows = "\n".join(" ".join(map(str, row)) for row in matrix("uniform", 100))
    lines = cli("solve", "-", "--mode", "path", stdin=rows).stdout.splitlines()
    order = " ".join(lines[lines.index("Path: one series, made once") + 1 :]).split()[1::2]
    assert max(map(len, lines)) <= 100
    assert sorted(map(int, order)) == list(range(1, 101))


def test_a_plan_that_needs_a_stand_in_for_forbidden_is_warned_of(cli):
    done = cli("solve", "-", stdin=",A,B,C\nA,,1,999999\nB,999999,,2\nC,999999,999999,\n")
    assert "The tour uses a changeover of 999999" in done.stderr
    assert "The path" not in done.stderr


def test_progress_names_the_plan_the_bound_and_the_gap():
    assert search_words({"cycle": (200, 190)}) == "cycle    best 200, bound 190, gap 5.00%"


def run(*arguments, **environment):
    command = [sys.executable, "-X", "importtime", "-m", "changeover", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, env=os.environ | environment)


def test_heavy_libraries_load_only_where_needed(homag):
    def loaded(done):
        return {line.rpartition("| ")[2].strip() for line in done.stderr.decode().splitlines()}

    assert not loaded(run("--help")) & {"numpy", "pyomo", "highspy", "pandas", "matplotlib"}
    solving = loaded(run("solve", homag))
    assert "highspy" in solving
    assert not solving & {"pandas", "matplotlib", "python_calamine", "distributed"}


def test_every_process_and_console_gives_the_same_json(tmp_path):
    file = tmp_path / "ties.csv"
    file.write_text(
        ",Półka,木,C,D\n" + "".join(f"{p},1,1,1,1\n" for p in ("Półka", "木", "C", "D")), "utf-8"
    )
    first = run("solve", file, "--json", PYTHONHASHSEED="1").stdout
    assert (
        run("solve", file, "--json", PYTHONHASHSEED="2", PYTHONIOENCODING="cp437").stdout == first
    )
    assert b"\\u6728" in run("solve", file, PYTHONIOENCODING="cp437").stdout


def test_example_writes_the_samples_and_spares_an_edited_one(cli, tmp_path):
    assert cli("example", tmp_path / "demo").exit_code == 0
    assert changeover.solve(tmp_path / "demo" / "homag.csv").cycle.per_series == 182.5
    assert cli("example", tmp_path / "demo").exit_code == 0
    (tmp_path / "demo" / "plant.toml").write_text("mine", "utf-8")
    assert cli("example", tmp_path / "demo").exit_code == 2
    assert (tmp_path / "demo" / "plant.toml").read_text("utf-8") == "mine"
