import json
from dataclasses import replace

import pandas as pd
import pytest

import changeover
from changeover._driver import programme as driver
from tests.commands.run.conftest import solved, write  # noqa: F401

pytestmark = pytest.mark.usefixtures("solved")

STUDY = 'mode = "cycle"\n[scenarios.s]\nsweep.drop = ["D", "E", "F"]'


@pytest.fixture
def run(cli, write, tmp_path):  # noqa: F811
    return lambda text, *options: cli("run", write(text), "--out", tmp_path / "out", *options)


def test_json_is_the_summary_and_the_same_on_resuming(run):
    first, second = run(STUDY, "--json"), run(STUDY, "--json")
    assert (first.exit_code, first.stdout) == (0, second.stdout)
    assert "3 solved" in first.stderr and "3 reused" in second.stderr
    line = json.loads(first.stdout)["summary"][2]
    assert (line["scenario"], line["mean"], line["change"]) == ("s[drop=F]", 135, -47.5)


def test_a_dry_run_writes_nothing(run, tmp_path):
    assert "3 runs, 3 to solve" in run(STUDY, "--dry-run").stdout
    runs = json.loads(run(STUDY, "--dry-run", "--json").stdout)["runs"]
    assert [each["scenario"] for each in runs] == [f"s[drop={part}]" for part in "DEF"]
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("error", "exit_code"), [(MemoryError("boom"), 3), (changeover.CrossCheckError("boom"), 4)]
)
def test_a_bad_run_is_a_row_and_is_tried_again(run, tmp_path, monkeypatch, error, exit_code):
    def fail_without_e(problem, *others, **known):
        if "E" not in problem.parts:
            raise error
        return solve(problem, *others, **known)

    solve = driver.solve_programme
    with monkeypatch.context() as patch:
        patch.setattr(driver, "solve_programme", fail_without_e)
        done = run(STUDY)
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert done.exit_code == exit_code and "s[drop=E] failed" in done.stderr
    assert list(table.status) == ["optimal", "error", "optimal"] and "boom" in table.note[1]
    assert (table.check[1] == "failed") == (exit_code == 4)
    done = run(STUDY)
    assert done.exit_code == 0 and "1 solved, 2 reused" in done.stderr


def test_an_optimum_that_the_base_plan_beats_is_a_failed_check(run, monkeypatch):
    solve = driver.solve_programme

    def too_few(problem, programme, options, clock, known):
        return solve(problem, programme, replace(options, series=options.max_series), clock)

    monkeypatch.setattr(driver, "solve_programme", too_few)
    done = run('mode = "cycle"\n[scenarios.s]\nmax_series = 3')
    assert done.exit_code == 4 and "the base plan takes 182.5" in done.stderr


def test_an_impossible_scenario_is_an_answer_unless_all_are(run):
    text = 'mode = "tour"\nparts = ["A", "B"]\n[scenarios.s]\nforbid = { from = "A", to = "B" }\n'
    assert run(text).exit_code == 3
    done = run(text + "[scenarios.t]")
    assert done.exit_code == 0 and "impossible" in done.stdout


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--workers", 0), "--workers: 0"),
        (("--workers", 2, "--scheduler", ""), "Give one"),
        (("--report", "report.pdf"), "must end in"),
    ],
)
def test_bad_options_cost_no_solve(run, tmp_path, options, words):
    done = run(STUDY, *options)
    assert done.exit_code == 2 and words in done.stderr
    assert not (tmp_path / "out").exists()


def test_out_is_needed_and_is_a_folder(cli, homag):
    file = homag.with_name("scenarios.toml")
    assert "--out DIR" in cli("run", file).stderr
    assert "is a file" in cli("run", file, "--out", homag).stderr


def test_a_name_stays_text_everywhere(run, tmp_path):
    out = tmp_path / "out"
    text = '[scenarios."=1+1 <script>$\\\\x$\\u001b"]\nnoise = { spread = 0.3, draws = 4 }'
    done = run(text, "--report", out / "report.html", "--plot", out / "chart.svg")
    assert done.exit_code == 0 and "\x1b" not in done.stdout
    assert pd.read_csv(out / "results.csv").scenario[0].startswith("'=1+1")
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "<script" not in page and "<svg" in page
