"""A row without a column: article numbers, or the state that the machine starts in."""

import json
from pathlib import Path

import pandas as pd
import pytest

import changeover

FILES = Path(__file__).parent.parent / "fixtures" / "files"
CODES, START = FILES / "code-row.csv", FILES / "start-row.csv"

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def idle(form):
    frame = pd.read_csv(START, index_col=0)
    if form == "long":
        return frame.stack().rename_axis(["from", "to"]).reset_index(name="minutes"), {}
    if form == "transposed":
        return frame.T, {"transpose": True}
    return frame if form == "first" else frame.iloc[::-1], {}


@pytest.mark.parametrize("form", ["first", "last", "long", "transposed"])
def test_a_starting_state(form):
    source, reading = idle(form)
    with pytest.raises(changeover.InputError, match="--drop 'Idle', or with --set-for 'Idle'"):
        changeover.solve(source, **reading)
    result = changeover.solve(source, set_for="idle", mode="path", **reading)
    assert (result.path.per_series, sorted(result.parts)) == (80, list("EFGH"))
    assert changeover.solve(source, drop=iter(["Idle"]), **reading).path.per_series == 68
    with pytest.raises(changeover.InputError, match="'Idle'"):
        changeover.solve(source, set_for="Idle", parts="Idle,E", mode="path", **reading)


def test_dropping_one_label_excuses_no_other(saved):
    path = saved(",A,B,Code\nA,0,1,77\nB,2,0,88\nC,3,4,\n")
    with pytest.raises(changeover.InputError, match="'C' has a row but no column"):
        changeover.solve(path, drop="Code")
    assert changeover.solve(path, drop="Code,C").tour.per_series == 3


@pytest.mark.parametrize("command", ["tables", "compare"])
def test_other_commands_drop_it(cli, command):
    result = cli(command, CODES, "--drop", "Article no", "--json")
    assert json.loads(result.stdout)["parts"] == ["Bar1", "Bar2", "Bar3", "Bar4"]


def test_a_model_drops_it():
    assert changeover.solve_model(changeover.build_model(CODES, drop="Article no")).per_series == 38


@pytest.mark.parametrize(
    ("path", "terms", "best"),
    [(START, {"set_for": "Idle"}, 80), (CODES, {"drop": "Article no"}, 38)],
)
def test_verify(path, terms, best):
    result = changeover.solve(path, mode="path", **terms)
    typed = changeover.verify(path, result.path.series, **terms)
    for verdict in (typed, changeover.verify(path, result)):
        assert (verdict.valid, verdict.optimum.path.per_series) == (True, best)
    with pytest.raises(changeover.InputError, match="has a row but no column"):
        changeover.verify(path, result.path.series)


def test_scenarios(saved):
    saved(START.read_text(), "start.csv")
    study = saved(
        '[base]\nchangeovers = "start.csv"\nmode = "path"\nset_for = "Idle"\n'
        "[scenarios.cold]\nset_for = false\n[scenarios.twice]\nscale = 2\n",
        "study.toml",
    )
    table = changeover.run(study)
    assert sorted(table["per_series"]) == [68, 160]


@pytest.mark.parametrize(
    "function", [changeover.solve, changeover.compare, changeover.tables, changeover.build_model]
)
def test_an_unknown_keyword_is_named(function):
    with pytest.raises(TypeError) as caught:
        function(START, dropp="Idle", shet="A")
    assert isinstance(caught.value, changeover.InputError)
    assert caught.value.faults == (
        f"{function.__name__}() has no keyword 'dropp'. Did you mean 'drop'?",
        f"{function.__name__}() has no keyword 'shet'. Did you mean 'sheet'?",
    )


@pytest.mark.parametrize("text", [",2,3\n1,10,20\n2,,30\n", "min,1,2\n2,10,-\n3,20,30\n"])
def test_a_triangle_whose_labels_are_numbers(read, text):
    problem = read(text, symmetric=True)
    assert list(problem.parts) == ["1", "2", "3"]
    assert problem.times.tolist() == [[0, 10, 20], [10, 0, 30], [20, 30, 0]]
