"""Studies that a script makes: dictionaries, a line file's keys, joint times, keys taken back."""

import json
import logging
import tomllib
import warnings

import numpy as np
import pytest

import changeover

pytestmark = pytest.mark.usefixtures("solved")

PARTS = "part,tape,colour\nA,thin,red\nB,thick,red\nC,thin,blue\nD,thick,blue\n"
LINE = 'parts = "parts.csv"\n[attributes.tape]\nchange = 20\n[attributes.colour]\nchange = 7\n'
JOINTS = changeover.Problem("ABC", [[9, 1, 4], [3, 2, 1], [2, 6, 5]], unit="min")


@pytest.fixture
def line(tmp_path):
    (tmp_path / "parts.csv").write_text(PARTS)
    (tmp_path / "line.toml").write_text(LINE)
    return tmp_path / "line.toml"


def keys_of(base, **scenarios):
    table = changeover.run({"base": base, "scenarios": scenarios}, dry_run=True)
    return table.run.tolist()


def test_a_dictionary_gives_the_table_of_its_file(write, tmp_path, monkeypatch):
    file = write('mode = "tour"\n[scenarios.s]\nsweep.drop = ["A", ["E", "F"]]\nscale = 0.5')
    keys = tomllib.loads(file.read_text())
    monkeypatch.chdir(tmp_path)
    assert changeover.run(keys, out="out").equals(changeover.run(file))
    assert keys == tomllib.loads(file.read_text())
    assert json.loads((tmp_path / "out" / "run.json").read_text())["settings"] == keys


def test_a_dictionary_takes_python_values(homag, tmp_path):
    problem = changeover.read(homag)
    for matrix in (homag, problem, problem.to_frame()):
        base = {"changeovers": matrix, "mode": "cycle", "start": None}
        sweep = {"scale": np.array([1, 2]), "series": range(2, 3)}
        table = changeover.run({"base": base, "scenarios": {"s": {"sweep": sweep}}}, out=tmp_path)
        assert table.per_series.tolist() == [182.5, 365]


def test_an_unknown_keyword_is_a_type_error_with_a_suggestion(write):
    with pytest.raises(TypeError, match="Did you mean 'workers'"):
        changeover.run(write(""), worker=2)


@pytest.mark.parametrize(
    "keys",
    [
        'sweep = { "line.attributes.tape.change" = [5, 10] }',
        "sweep.line.attributes.tape.change = [5, 10]",
        """sweep = { 'line.attributes."tape".change' = [5, 10] }""",
    ],
)
def test_a_key_of_the_line_file_is_swept(write, line, keys):
    base = 'mode = "path"\nline.attributes.colour.change = 100'
    table = changeover.run(write(f"{base}\n[scenarios.s]\n{keys}", line.name))
    assert table["sweep_line.attributes.tape.change"].tolist() == [5, 10]
    assert table.per_series.tolist() == [110, 120]  # two changes of tape, and one of colour
    assert table.base_per_series.tolist() == [140, 140]
    assert line.read_text() == LINE


def test_a_changed_line_is_the_same_run_as_a_changed_copy(line):
    copy = line.with_name("copy.toml")
    copy.write_text(LINE.replace("20", "5") + '[rules]\ntogether_by = ["colour"]\n')
    changed = {"line": {"attributes": {"tape": {"change": 5}}}, "line.rules.together_by": "colour"}
    assert keys_of({"changeovers": line}, s=changed) == keys_of({"changeovers": copy})
    assert keys_of({"changeovers": line, **changed}, s={"line": False}) == keys_of(
        {"changeovers": line}
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"line.attributes.tape.chnage": 5}, "attributes.tape.chnage: unknown key. Did you mean"),
        ({"line.base": 1, "line": {"base": 2}}, "only once"),
        ({"line.base": 1, "sweep": {"line.base": [2]}}, "line.base is both given and swept"),
        ({"sweep": {"line.base": []}}, "line.base has no value"),
    ],
)
def test_a_bad_key_of_the_line_file_is_named(line, keys, words):
    with pytest.raises(changeover.InputError, match=f"scenarios.s: .*{words}"):
        keys_of({"changeovers": line}, s=keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"parts_from": "list.txt"},
        {"parts": ["A", "B"]},
        {"drop": "F"},
        {"scale": 2},
        {"set": {"from": "A", "to": "B", "time": 1}},
        {"forbid": {"from": "A", "to": "B"}},
        {"before": ["A", "B"]},
        {"together": ["A", "B"]},
        {"no_joint": "A"},
        {"joint_time": 5},
        {"gap": 5},
        {"start": "A"},
    ],
    ids=lambda keys: next(iter(keys)),
)
def test_false_takes_back_a_key_of_the_base(homag, tmp_path, monkeypatch, keys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.txt").write_text("A\nB\nC\n")
    plain, (key,) = {"changeovers": homag, "max_series": 2}, keys
    kept, *taken_back = keys_of(plain | keys, a={}, b={key: False}, c={"sweep": {key: [False]}})
    assert taken_back == keys_of(plain) * 2 and kept not in taken_back


def test_a_swept_list_can_replace_the_bases(homag):
    swept = keys_of({"changeovers": homag, "drop": "A"}, s={"drop": False, "sweep": {"drop": "B"}})
    assert swept == keys_of({"changeovers": homag, "drop": "B"})


def test_false_leaves_the_rules_of_a_line_file_and_says_so(line):
    line.write_text(LINE + '[rules]\nno_joint = "A"\n')
    with pytest.warns(changeover.ChangeoverWarning, match="line.rules.no_joint = false"):
        kept = keys_of({"changeovers": line}, s={"no_joint": False})
    assert kept == keys_of({"changeovers": line})
    assert kept != keys_of({"changeovers": line}, s={"line.rules.no_joint": False})


def test_a_sweep_of_one_value_needs_no_brackets(write):
    table = changeover.run(write('mode = "path"\n[scenarios.s]\nsweep = { scale = 0.5 }'))
    assert (table.scenario[0], table.per_series[0]) == ("s[scale=0.5]", 87.5)


def test_joint_times_are_those_of_solve():
    times = [0, 3, "0.1 h", "diagonal"]
    base = {"changeovers": JOINTS, "mode": "cycle"}
    table = changeover.run({"base": base, "scenarios": {"s": {"sweep": {"joint_time": times}}}})
    solved = [changeover.solve(JOINTS, joint_time=time).cycle.per_series for time in times]
    assert table.per_series.tolist() == solved and len(set(solved)) == 4
    assert table.base_plan_per_series[1] == pytest.approx(table.base_per_series[1] + 3)


def test_the_diagonal_is_changed_like_any_time():
    base = {"changeovers": JOINTS, "joint_time": "diagonal"}
    free = JOINTS.times + np.diag([0, 2, 5])
    changed = keys_of(base, a={"scale": 2}, b={"set": {"from": "A", "to": "A", "time": 0}})
    assert changed == [
        *keys_of(
            base | {"changeovers": changeover.Problem("ABC", 2 * (free + np.diag([9, 0, 0])))}
        ),
        *keys_of(base | {"changeovers": changeover.Problem("ABC", free)}),
    ]
    assert changed[1] not in keys_of(base)


def test_new_options_at_their_default_rename_no_run(homag):
    base = {"changeovers": homag, "mode": "cycle", "drop": "F"}
    assert (
        keys_of(base, a={}, b={"gap": 0, "joint_time": 0})
        == ["5cd21899f188855932f507fea68624a9"] * 2
    )


def test_a_gap_stops_each_run_within_it():
    times = np.random.default_rng(1).integers(1, 100, (18, 18))
    with warnings.catch_warnings(action="ignore"):
        table = changeover.run({"base": {"changeovers": times, "gap": 30}})
    assert (table.bound >= 0.7 * table.per_series).all() and "feasible" in set(table.status)


def test_the_log_and_the_statistics_tell_of_the_runs_solved_now(cli, write, tmp_path, caplog):
    file = write('mode = "tour"\n[scenarios.half]\nscale = 0.5')
    first, again = (
        cli("run", file, "--out", tmp_path / "o", "--log", "--stats", "--json") for _ in "12"
    )
    assert "half: tour      optimal, plan 142.5, bound 142.5" in first.stderr
    assert json.loads(first.stdout)["stats"]["lp_solves"] > 0
    assert json.loads(again.stdout)["stats"]["lp_solves"] == 0 and "optimal" not in again.stderr
    with caplog.at_level(logging.INFO, "changeover"):
        assert changeover.run(file, stats=True).attrs["stats"]["lp_solves"] > 0
    assert 142.5 in [getattr(record, "plan", None) for record in caplog.records]
