import csv
import errno
import json
import shutil

import pytest

import changeover
from changeover._commands.plan import work as planning

ODD = """
[products."=p"]
series_size = 1
parts = { "=1+1" = 1, "[red]\\u001b" = 1, "Półka" = 1 }
[machines."@m"]
changeovers = "odd.csv"
time_per_piece = { "=1+1" = 1, "[red]\\u001b" = 1, "Półka" = 1 }
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, homag, monkeypatch):
    shutil.copytree(homag.parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_text_gives_the_advice_and_its_limits(cli):
    done = cli("plan", "plant.toml")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "moves the bottleneck from bander to saw" in done.stdout
    assert "between machines is not scheduled" in done.stdout
    assert "bander cycle 3 42 9 51 17 24 19.5" in " ".join(done.stdout.split())
    assert "Every plan is proved optimal." in done.stdout


def test_json_is_alone_on_standard_output_beside_every_file(cli, folder):
    files = ("--timetable", "t.csv", "--report", "r.xlsx", "--plot", "c.png")
    done = cli("plan", "plant.toml", "--json", *files)
    assert json.loads(done.stdout) == changeover.plan("plant.toml").to_dict()
    starts = [(folder / name).read_bytes()[:4] for name in files[1::2]]
    assert starts == [b"\xef\xbb\xbfp", b"PK\x03\x04", b"\x89PNG"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--timetable", "saw.csv"), "is an input"),
        (("--timetable", "t.txt"), "must end in .csv"),
        (("--report", "nowhere/r.html"), "does not exist"),
        (("--plot", "c.gif"), "must end in .png"),
        (("--mode", "campaign"), "not one of all, path, tour, cycle"),
        (("--max-series", "1"), "a cycle has 2 series or more"),
        (("--time-limit", "0"), "above 0"),
    ],
)
def test_bad_options_are_refused_before_any_solve(cli, monkeypatch, arguments, words):
    monkeypatch.setattr(planning, "solve_programme", None)
    done = cli("plan", "plant.toml", *arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr.count(words) == 1


def test_labels_stay_text(cli, folder):
    matrix = ",=1+1,[red]\x1b,Półka\n=1+1,,1,2\n[red]\x1b,2,,1\nPółka,1,2,"
    (folder / "odd.csv").write_text(matrix, encoding="utf-8")
    (folder / "odd.toml").write_text(ODD, encoding="utf-8")
    done = cli("plan", "odd.toml", "--timetable", "t.csv")
    assert "=1+1 > [red]\\x1b > Półka" in done.stdout
    with (folder / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["product"], rows[0]["machine"]) == ("'=p", "'@m")
    assert {row["part"] for row in rows} == {"'=1+1", "[red]\x1b", "Półka"}


def test_a_product_without_any_plan_exits_with_3(cli, folder):
    (folder / "saw.csv").write_text(",A,B,C\nA,,x,1\nB,x,,x\nC,1,x,", encoding="utf-8")
    done = cli("plan", "plant.toml", "--report", "r.html")
    assert done.exit_code == 3
    assert "There is no cycle for cabinet on saw: none is possible." in done.stdout
    assert "Make shelf in the cycle" in done.stdout
    assert "For 1 of 2 products, go through" in (folder / "r.html").read_text(encoding="utf-8")


def test_ctrl_c_keeps_what_was_found(cli, folder, monkeypatch):
    solve = planning.solve_programme

    def then_interrupt(problem, programme, options, clock, progress):
        result = solve(problem, programme, options, clock, progress)
        clock.interrupt.set()
        return result

    monkeypatch.setattr(planning, "solve_programme", then_interrupt)
    done = cli("plan", "plant.toml", "--json", "--timetable", "t.csv")
    assert done.exit_code == 130
    statuses = {row["status"] for row in json.loads(done.stdout)["plans"]}
    assert "optimal" in statuses
    assert statuses & {"feasible", "unknown"}
    assert "infeasible" not in statuses
    assert (folder / "t.csv").exists()


def test_a_failed_check_names_the_machine(cli, monkeypatch):
    def disagree(*_):
        raise changeover.CrossCheckError("they differ")

    monkeypatch.setattr(planning, "solve_programme", disagree)
    done = cli("plan", "plant.toml")
    assert done.exit_code == 4
    assert "shelf on bander: they differ" in done.stderr


@pytest.mark.parametrize("command", ["solve", "tables"])
def test_the_other_commands_write_reports(cli, folder, command):
    assert cli(command, "homag.csv", "--report", "r.html", "--plot", "c.svg").exit_code == 0
    assert "run the cycle of 2 series" in (folder / "r.html").read_text(encoding="utf-8")
    assert "182.5" in (folder / "c.svg").read_text(encoding="utf-8")


def test_the_timetable_of_a_line_file_tells_what_changes(cli, folder):
    (folder / "parts.csv").write_text("part,shade\nA,red\nB,blue\n")
    (folder / "line.toml").write_text('parts = "parts.csv"\n[attributes.shade]\nchange = 5\n')
    (folder / "p.toml").write_text(
        "[products.box]\nseries_size = 1\nparts = { A = 1, B = 1 }\n"
        '[machines.m]\nchangeovers = "line.toml"\ntime_per_piece = { A = 1, B = 1 }\n'
    )
    cli("plan", "p.toml", "--mode", "path", "--before", "A,B", "--timetable", "t.csv")
    rows = csv.DictReader((folder / "t.csv").read_text("utf-8-sig").splitlines())
    assert [row["changes"] for row in rows] == ["", "shade red to blue", ""]
    assert "changes" not in changeover.plan("plant.toml", mode="path").timetable


def test_a_table_that_is_split_names_the_mode_of_every_row(cli, monkeypatch):
    words = "not proved: bound 1234.5, gap 12.50%"
    monkeypatch.setattr("changeover._commands.plan.advice.cycle_status", lambda _: words)
    monkeypatch.setattr("changeover._core.clock.Clock.remaining", lambda _: 0)
    lines = cli("plan", "plant.toml").stdout.splitlines()
    headings = [line.split()[:2] for line in lines if line.startswith("Machine ")]
    assert len(headings) > 2
    assert all(heading == ["Machine", "Mode"] for heading in headings)


@pytest.mark.parametrize(
    "words",
    [
        "solve homag.csv",
        "tables homag.csv",
        "savings homag.csv --mode tour --top 1",
        "verify homag.csv order.txt",
        "plan plant.toml --timetable t.csv",
    ],
)
def test_a_pager_that_is_closed_early_costs_no_file(cli, folder, monkeypatch, words):
    def closed(*_):
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    (folder / "order.txt").write_text("A B C D E F")
    monkeypatch.setattr("changeover._shell.console.say", closed)
    assert cli(*words.split(), "--report", "r.xlsx").exit_code == 1
    assert (folder / "r.xlsx").exists()
    assert (folder / "t.csv").exists() == ("t.csv" in words)


def test_the_last_screen_has_the_advice_and_warns_of_shared_machines(cli, folder):
    last = " ".join(cli("plan", "plant.toml", "--report", "r.html").stdout.splitlines()[-24:])
    assert "Make cabinet in the cycle" in last and last.endswith("Wrote r.html.")
    page = (folder / "r.html").read_text("utf-8").partition("Machine load")[0]
    assert all("whole horizon" in text and "changeover schedule" in text for text in (last, page))

    text = (folder / "plant.toml").read_text("utf-8")
    alone = text[: text.index("[products.shelf]")] + text[text.index("[machines.bander]") :]
    (folder / "one.toml").write_text(alone, "utf-8")
    assert "changeover schedule" not in cli("plan", "one.toml").stdout


def test_a_cycle_that_is_barely_faster_is_only_an_option(cli):
    text = " ".join(cli("plan", "plant.toml", "--joint-time", "45 min").stdout.split())
    assert "Make cabinet in the tour" in text and "only 1.4% faster" in text
    assert "Make shelf in the cycle" in text


def test_the_log_names_each_job_and_the_statistics_cover_them_all(cli):
    done = cli("plan", "plant.toml", "--log", "--stats", "--json", "--gap", "1")
    assert "Solving shelf on saw" in done.stderr
    assert json.loads(done.stdout)["stats"].keys() == changeover.plan("plant.toml").stats.keys()
    planned = changeover.plan("plant.toml", method="two-stage", stats=True)
    assert planned.to_dict()["stats"]["pairs_solved"] == 2 * 6 + 2 * 2


def test_the_advice_on_many_products_is_summed_up(cli, folder):
    with (folder / "plant.toml").open("a", encoding="utf-8") as file:
        file.write("\n[products.door]\nseries_size = 10\nparts = { B = 1 }\n")
    text = " ".join(cli("plan", "plant.toml").stdout.split())
    assert "Use the cycle for 2 products and the tour for 1 product." in text
    assert "the cycle takes 5.4% to 9.7% less time" in text
