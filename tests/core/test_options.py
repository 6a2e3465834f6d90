"""A declaration reaches the flags, the functions' help and the files' keys."""

import inspect
import json

import pytest

import changeover
from changeover._core.options import OPTIONS
from changeover._core.options.reading import READING

LONG = "machine,from,to,time\nsaw,A,B,1\nsaw,B,A,2\ndrill,A,B,10\ndrill,B,A,20\n"


def test_solve_takes_every_option_with_its_declared_default():
    taken = inspect.signature(changeover.solve).parameters
    assert {name: taken[name].default for name in OPTIONS} == {
        name: each.default for name, each in OPTIONS.items()
    }


@pytest.mark.parametrize(
    "name", ["solve", "tables", "verify", "export", "build_model", "compare", "plan", "run"]
)
def test_help_explains_every_keyword(name):
    function = getattr(changeover, name)
    taken = inspect.signature(function).parameters
    keywords = [key for key, each in taken.items() if each.kind is each.KEYWORD_ONLY]
    for keyword in [*keywords, *(READING if "reading" in taken else ())]:
        assert f"\n    {keyword}: " in function.__doc__


def test_rules_may_be_iterators_or_repeated_flags(cli, homag):
    rules = ([first, "A"] for first in "EF")
    found = changeover.solve(homag, mode="path", before=rules)
    (order,) = found.path.series
    assert order.index("A") > max(order.index("E"), order.index("F"))
    done = cli("solve", homag, "--mode", "path", "--before", "E,A", "--before", "F,A", "--json")
    assert json.loads(done.stdout) == found.to_dict()


def test_scenarios_sweep_a_reading_key_that_is_a_table(tmp_path):
    (tmp_path / "times.csv").write_text(LONG)
    (tmp_path / "s.toml").write_text(
        '[base]\nchangeovers = "times.csv"\nmode = "tour"\n'
        'sweep.where = [{ machine = "saw" }, "machine=drill"]\n'
    )
    assert list(changeover.run(tmp_path / "s.toml", workers=1).per_series) == [3, 30]


def test_a_plant_takes_the_reading_keys(tmp_path):
    (tmp_path / "times.csv").write_text(LONG)
    (tmp_path / "p.toml").write_text(
        "[products.box]\nseries_size = 1\nparts = { A = 1, B = 1 }\n"
        '[machines.drill]\nchangeovers = "times.csv"\nwhere = { machine = "drill" }\n'
        "time_per_piece = { A = 1, B = 1 }\n"
    )
    assert list(changeover.plan(tmp_path / "p.toml", mode="tour").plans.changeover) == [30]


def test_a_line_files_rules_bind_its_runs_and_name_them(tmp_path):
    (tmp_path / "times.csv").write_text(",A,B\nA,,1\nB,2,\n")
    (tmp_path / "s.toml").write_text('[base]\nchangeovers = "line.toml"\nmode = "path"\n')
    costs = []
    for rules in ("", '[rules]\nbefore = [["B", "A"]]\n'):
        (tmp_path / "line.toml").write_text(f'changeovers = "times.csv"\n{rules}')
        costs += [*changeover.run(tmp_path / "s.toml", out=tmp_path / "runs", workers=1).per_series]
    assert costs == [1, 2]
    assert "times.csv" in json.loads((tmp_path / "runs" / "run.json").read_text())["sha256"]
