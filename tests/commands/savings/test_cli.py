import json
import signal
from pathlib import Path

import openpyxl
import pytest

import changeover
from changeover._commands.savings import ranking

FIXTURES = Path(__file__).parents[2] / "fixtures"
SEVEN = FIXTURES / "savings" / "savings-7.csv"


def test_the_json_the_frame_and_the_terminal_agree(cli):
    result = changeover.savings(SEVEN, top=3)
    document = json.loads(cli("savings", SEVEN, "--top", 3, "--json").stdout)
    assert document == result.to_dict()
    head = {"schema": 1, "mode": "cycle", "by": "changeover", "cut": 50, "per_series": 110}
    assert head.items() <= document.items()
    columns = ["from", "to", "per_series", "saving", "status"]
    assert result.to_frame()[columns].to_numpy().tolist()[0] == ["E", "A", 98.5, 11.5, "optimal"]
    lines = [line.split() for line in cli("savings", SEVEN, "--top", 3).stdout.splitlines()]
    assert ["3", "E", "G", "37", "no", "8.5", "101.5"] in lines
    assert "from “E” to “A” by 50% saves most: 11.5 per series" in repr(result)
    assert "E &gt; D" in result._repr_html_()


def test_reports_keep_names_as_text(cli, tmp_path):
    file = tmp_path / "odd.csv"
    file.write_text(",=1+1,<b>x</b>,$x$\n=1+1,0,8,9\n<b>x</b>,7,0,2\n$x$,9,9,0\n", "utf-8")
    page, book, picture = (tmp_path / name for name in ("r.html", "r.xlsx", "r.svg"))
    cli("savings", file, "--mode", "path", "--report", page, "--plot", picture)
    cli("savings", file, "--mode", "path", "--report", book)
    text = page.read_text("utf-8")
    assert "from “=1+1” to “&lt;b&gt;x&lt;/b&gt;” by 50%" in text
    assert "--length: 100.0%" in text
    assert picture.stat().st_size
    cells = [cell for row in openpyxl.load_workbook(book)["Savings"].rows for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


@pytest.mark.parametrize(("name", "code"), [("no-tour.csv", 3), ("zeros.csv", 0)])
def test_no_rows_still_make_a_report(cli, tmp_path, name, code):
    files = ["--report", tmp_path / "r.html", "--plot", tmp_path / "r.png"]
    done = cli("savings", FIXTURES / "cases" / name, "--mode", "tour", *files)
    assert done.exit_code == code
    assert ("nothing to measure" if code else "no changeover time") in " ".join(done.stdout.split())
    assert len(list(tmp_path.iterdir())) == 2
    assert changeover.savings(FIXTURES / "cases" / name, mode="tour").to_frame().empty


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--cut 0", "--cut: 0.0 is not a percentage"),
        ("--cut 101", "--cut: 101.0 is not a percentage"),
        ("--cut nan", "--cut: nan is not a percentage"),
        ("--top 0", "--top: 0 is not"),
        ("--by parts", "'part'"),
        ("--by attribute", "needs a line file"),
        ("--mode all", "'all' is not one of"),
        ("--campaign 3", "--campaign needs --mode campaign"),
        ("--start A", "--start applies to a path"),
    ],
)
def test_bad_options_are_named(cli, options, words):
    done = cli("savings", SEVEN, *options.split())
    assert done.exit_code == 2
    assert words in " ".join(done.stderr.split())


def test_a_cut_of_a_part_gets_a_notice():
    with pytest.warns(changeover.ChangeoverWarning, match="--cut was ignored"):
        assert changeover.savings(SEVEN, by="part", cut=20, parts="A,B,C").cut is None


def test_ctrl_c_prints_what_was_found(cli, monkeypatch):
    solve = ranking.solve_task

    def solve_and_interrupt(*arguments, **keywords):
        plans = solve(*arguments, **keywords)
        signal.raise_signal(signal.SIGINT)
        return plans

    monkeypatch.setattr(ranking, "solve_task", solve_and_interrupt)
    done = cli("savings", SEVEN, "--json")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["status"]) == (130, "feasible")
    assert [row["status"] for row in document["savings"][:2]] == ["optimal", "feasible"]
    assert document["savings"][0]["saving"] == 11.5


def test_the_answer_ends_a_long_ranking_and_the_work_is_counted(cli):
    done = cli("savings", SEVEN, "--top", 30, "--log", "--stats")
    assert "saves most" in " ".join(done.stdout.splitlines()[-12:])
    assert "Solving after the change E > A" in done.stderr and "LP solves" in done.stdout
    assert changeover.savings(SEVEN, top=1, stats=True).to_dict()["stats"]["lp_solves"] > 0
