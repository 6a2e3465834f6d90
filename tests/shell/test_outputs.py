import json
import logging

import pytest
import typer

from changeover._commands.app import app
from changeover._core.log import showing_log
from changeover._shell.progress import LogLines

STATS = ["seconds", "lp_solves", "milp_solves", "nodes", "cuts", "pairs_solved"]


def test_every_report_and_chart_is_written_and_named_last(cli, homag, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    asked = "--report a.xlsx --plot c.svg --report b.html --plot d.pdf --report a.xlsx"
    done = cli("solve", homag, *asked.split())
    starts = {path.name: path.read_bytes()[:2] for path in tmp_path.iterdir()}
    assert starts == {"a.xlsx": b"PK", "b.html": b"<!", "c.svg": b"<?", "d.pdf": b"%P"}
    assert done.stdout.endswith("\nWrote a.xlsx, b.html, c.svg and d.pdf.\n")


def test_a_bad_report_among_good_ones_stops_all_before_the_solve(cli, homag, tmp_path):
    done = cli("solve", homag, "--report", tmp_path / "a.doc", "--report", tmp_path / "b.html")
    assert (done.exit_code, done.stdout, list(tmp_path.iterdir())) == (2, "", [])


@pytest.mark.parametrize("name", typer.main.get_command(app).commands)
def test_no_option_of_any_command_drops_a_value(cli, name):
    parameters = typer.main.get_command(app).commands[name].params
    arguments = ["x" for each in parameters if each.param_type_name == "argument"]
    options = [each for each in parameters if each.param_type_name == "option"]
    single = [each.opts[0] for each in options if not each.is_flag and not each.multiple]
    for some in (single[at : at + 10] for at in range(0, len(single), 10)):
        once = [f"{flag}=1" for flag in single]
        done = cli(name, *arguments, *once, *(f"{flag}=2" for flag in some))
        assert done.exit_code == 2
        for flag in some:
            assert f"{flag}: It takes one value, but was given '1' and '2'." in done.stderr


def test_the_same_value_twice_loses_nothing(cli, homag):
    done = cli("solve", homag, "--mode", "tour", "--json", "--mode=tour", "--json")
    assert json.loads(done.stdout)["tour"]["per_series"] == 285


def test_stats_come_as_a_table_or_a_key_and_only_when_asked(cli, homag):
    plain = json.loads(cli("solve", homag, "--json").stdout)
    counted = json.loads(cli("solve", homag, "--json", "--stats").stdout)
    assert list(counted.pop("stats")) == STATS
    assert counted == plain
    headings, figures = cli("solve", homag, "--stats").stdout.splitlines()[-2:]
    assert headings.startswith("Seconds  LP solves") and len(figures.split()) == len(STATS)


def test_the_log_goes_to_standard_error_only_while_it_is_asked_for(capsys):
    logger = logging.getLogger("changeover")
    with showing_log(False, LogLines()):
        logger.info("before")
    with showing_log(True, LogLines()):
        logger.info("a label with \x1b[2J")
    logger.info("after")
    assert capsys.readouterr() == ("", "a label with \\x1b[2J\n")
