"""What `show` writes is read back the same."""

import json
import random
import zipfile
from math import inf
from pathlib import Path

import pytest

import changeover
from changeover._commands.show.matrix_file import write_matrix

FILES = Path(__file__).parents[2] / "fixtures" / "files"
NAMES = [
    *("=1+1", "'=1+1", "-", "@a", "007", "7", "x", "Total", "Notes", "from", "to", "*", "a", "A"),
    *("a;b|c", 'say "hi", twice', "two\nlines", "<r>b</r>", "Żółć", "min", "1,5", "_x000D_"),
]
TIMES = [0, 1.234, 0.1 + 0.2, 25 / 60, 1e-7, 1200, 1e22, inf]
LINE = 'parts = ["A", "B", "C"]\nbase = 2\n[rules]\nbefore = [["C", "A"]]\nno_joint = ["B"]\n'

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def same(a, b):
    return (a.parts, a.times.tolist(), a.unit) == (b.parts, b.times.tolist(), b.unit)


@pytest.mark.parametrize(("name", "n_draws"), [("m.csv", 60), ("m.xlsx", 5)])
def test_any_matrix_reads_back_the_same(tmp_path, cli, name, n_draws):
    rng = random.Random(2)
    for draw in range(n_draws):
        parts = rng.sample(NAMES, rng.randint(1, 4) if draw else len(NAMES))
        times = [[rng.choice(TIMES) for _ in parts] for _ in parts]
        problem = changeover.Problem(
            parts, times, rng.choice([None, "min", "Hours", "PLN", "kg/h"])
        )
        write_matrix(problem, tmp_path / name)
        assert same(changeover.read(tmp_path / name), problem)
        (tmp_path / "shown.json").write_text(cli("show", tmp_path / name, "--json").stdout)
        assert same(changeover.read(tmp_path / "shown.json"), problem)


def test_no_label_becomes_a_formula(tmp_path):
    problem = changeover.Problem(["=1+1", "B"], [[0, 1], [2, 0]])
    write_matrix(problem, tmp_path / "m.csv")
    assert (tmp_path / "m.csv").read_text("utf-8").count('"\'=1+1"') == 2
    write_matrix(problem, tmp_path / "m.xlsx")
    with zipfile.ZipFile(tmp_path / "m.xlsx") as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")


def test_out_writes_what_the_options_made(tmp_path, cli):
    assert cli("show", FILES / "log.csv", "--repeats=mean", "--out", tmp_path / "m.csv").stdout
    expected = changeover.read(FILES / "log.csv", repeats="mean")
    assert same(changeover.read(tmp_path / "m.csv"), expected)
    assert "is an input" in cli("show", tmp_path / "m.csv", "--out", tmp_path / "m.csv").stderr


def test_rules_are_kept_or_told_of(tmp_path, cli):
    (line := tmp_path / "line.toml").write_text(LINE)
    result = cli("show", line, "--json", "--out", tmp_path / "m.csv")
    assert "but not the rules" in result.stderr
    (shown := tmp_path / "shown.json").write_text(result.stdout)
    assert changeover.read(shown)._rules.to_dict() == {"before": [["C", "A"]], "no_joint": ["B"]}
    assert "C before A" in cli("show", shown).stdout


def test_explain_itemises_a_changeover(cli):
    problem = changeover.read(FILES / "families.toml")
    pair = ",".join(problem.parts[:2])
    told = json.loads(cli("show", FILES / "families.toml", "--explain", pair, "--json").stdout)
    assert [(item["name"], item["time"]) for item in told["explain"]["items"]] == [
        ("Family", problem.times[0, 1])
    ]
    assert "Family" in cli("show", FILES / "families.toml", "--explain", pair).stdout
    text = ',"A, a",B\n"A, a",,x\nB,2,\n'
    assert "to B: forbidden" in cli("show", "-", "--explain", "A, a,B", stdin=text).stdout
    assert "two parts" in cli("show", "-", "--explain", "B", stdin=text).stderr


def test_long_names_fit_the_terminal(cli):
    parts = [f"Organic Bio-Live Yoghurt Lemon, Lime (gluten) {n} g" for n in range(12)]
    text = json.dumps({"parts": parts, "times": [[125] * 12] * 12})
    assert max(map(len, cli("show", "-", stdin=text).stdout.splitlines())) <= 80


@pytest.mark.parametrize("name", ["matrix.csv", "matrix.xlsx", "matrix.json"])
def test_what_the_first_release_wrote_is_still_read(name):
    times = [[0, 1.5, 1.5], [1.5, 0, 1.5], [1.5, inf, 0]]
    stored = changeover.read(FILES.parent / "format-1" / "shown" / name)
    assert same(stored, changeover.Problem(["=A", "Total", "C"], times, "min"))
