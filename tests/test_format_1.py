"""Files that earlier releases read or wrote. `commands/run/test_folder.py` reuses the run folder.

`results.pickle` is of e51d2df. The folder `pickles` is of a349a88, and its `expected.json` has what
that release gave for each object's `to_dict` and `to_frame`.
"""

import json
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import changeover

STORED = Path(__file__).parent / "fixtures" / "format-1"
PICKLES = STORED / "pickles"
EXPECTED = json.loads((PICKLES / "expected.json").read_text("utf-8"))
REPORTED = [name for name in EXPECTED if name.startswith(("res", "tab", "ver", "sav", "plant"))]

pytestmark = pytest.mark.filterwarnings("ignore::changeover.ChangeoverWarning")


def test_a_saved_result_opens_whole():
    verdict = changeover.verify(STORED / "line.csv", STORED / "result.json")
    assert verdict.valid
    assert verdict.optimum.constraints == {"set_for": "door", "max_series": 3, "campaign": 3}
    costs = {"path": 24, "tour": 67.5, "cycle": 29.25, "campaign": 27.5}
    assert verdict.to_frame().per_series.to_dict() == costs


def test_a_certificate_opens_whole():
    verdict = changeover.verify(
        *(STORED / "certificate" / name for name in ("line.csv", "proof.json"))
    )
    assert verdict.valid
    costs = {"path": 58, "tour": 61.5, "cycle": 65, "campaign": 749 / 12}
    assert verdict.to_frame().bound.to_dict() == costs


def test_a_plant_file_opens_whole():
    plans = changeover.plan(STORED / "plant.toml").plans.query("mode == 'cycle'")
    assert plans.machine.tolist() == ["bander", "drill"]
    assert plans.series_in_horizon.tolist() == [14, 18]
    assert plans.processing.tolist() == pytest.approx([2 * 40 * 440 / 3600, 8])


def test_a_scenario_file_opens_whole():
    rows = changeover.run(STORED / "sweeps.toml", workers=1)
    assert rows.per_series.fillna(-1).tolist() == [-1, 7.5, -1, 30, 24]


@pytest.mark.parametrize(
    ("command", "name"),
    [("verify", "result.json"), ("plan", "plant.toml"), ("run", "sweeps.toml")],
)
def test_a_newer_format_is_refused(cli, tmp_path, command, name):
    text = (STORED / name).read_text("utf-8")
    if command == "verify":
        text = json.dumps(json.loads(text) | {"schema": 2})
    (tmp_path / name).write_text(text.replace("format = 1", "format = 2\nnew_key = 1"), "utf-8")
    before = {"verify": [STORED / "line.csv"], "run": ["--dry-run"]}.get(command, [])
    done = cli(command, *before, tmp_path / name)
    assert done.exit_code == 2
    assert "newer" in done.stderr.rpartition(name)[2]
    assert "new_key" not in done.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="the plant's pickle holds POSIX paths")
def test_pickled_results_open_whole(homag, tmp_path):
    load = f"import pickle; pickle.load(open({str(STORED / 'results.pickle')!r}, 'rb'))"
    subprocess.run([sys.executable, "-c", load], check=True)
    result, tables, verdict, plant, subsets, error = pickle.loads(
        (STORED / "results.pickle").read_bytes()
    )
    assert result.cycle.per_series == changeover.solve(result.problem).cycle.per_series == 182.5
    assert tables.to_dict() == changeover.tables(homag, ties=True).to_dict()
    assert verdict.to_dict()["valid"]
    assert plant.timetable.end.max() <= plant.horizon
    assert subsets.z(drop="A").equals(changeover.tables(homag, drop="A").z)
    assert isinstance(error, changeover.InputError)
    for each in (result, tables, verdict, plant):
        changeover.write_report(each, tmp_path / "r.xlsx")
        assert pickle.loads(pickle.dumps(each)).to_dict() == each.to_dict()


def unpickled(name):
    if name.startswith("plant") and sys.platform == "win32":
        pytest.skip("the plant's pickle holds POSIX paths")
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", EXPECTED)
def test_every_kind_of_pickle_gives_what_it_gave(name):
    for each in (old := unpickled(name), pickle.loads(pickle.dumps(old))):
        if "document" in EXPECTED[name]:
            assert json.loads(json.dumps(each.to_dict())) == EXPECTED[name]["document"]
        if "frame" in EXPECTED[name]:
            assert each.to_frame().to_csv(lineterminator="\n") == EXPECTED[name]["frame"]
        for public in (attribute for attribute in dir(each) if not attribute.startswith("_")):
            getattr(each, public)
        assert repr(each) == repr(old)


@pytest.mark.skipif(sys.platform == "win32", reason="the plant's pickle holds POSIX paths")
def test_pickles_open_and_show_in_a_program_that_has_imported_nothing():
    show = "import pickle, sys; [repr(pickle.load(open(path, 'rb'))) for path in sys.argv[1:]]"
    subprocess.run([sys.executable, "-c", show, *sorted(PICKLES.glob("*.pickle"))], check=True)


@pytest.mark.parametrize("name", REPORTED)
def test_a_pickled_result_is_reported(name, tmp_path):
    result = unpickled(name)
    assert result._repr_html_().startswith("<div")
    suffix = ".html" if name.endswith("-line") else ".xlsx"
    changeover.write_report(result, tmp_path / f"report{suffix}")
    assert (tmp_path / f"report{suffix}").stat().st_size > 2000


def test_a_pickled_line_still_knows_its_attributes_and_rules(tmp_path):
    old, fresh = unpickled("result-line"), changeover.read(STORED / "line" / "line.toml")
    for name, result in (("old.html", old), ("new.html", replace(old, problem=fresh))):
        changeover.write_report(result, tmp_path / name)
    assert (tmp_path / "old.html").read_bytes() == (tmp_path / "new.html").read_bytes()
    problem = unpickled("problem-line")
    assert changeover.solve(problem, joint_time=2) == changeover.solve(fresh, joint_time=2)
    savings = [changeover.savings(line, by="attribute").to_dict() for line in (problem, fresh)]
    assert savings[0] == savings[1]


def test_pickled_results_go_on_working(homag):
    cycle = unpickled("result").cycle
    assert cycle.to_frame().changeover.sum() == cycle.changeover
    assert changeover.verify(homag, unpickled("plan-model"), start="A").valid
    subsets = unpickled("subsets")
    subsets.add("F")
    assert subsets.z().equals(changeover.tables(homag).z)
    line = changeover.tables(STORED / "line" / "line.toml", method="dp")
    assert unpickled("subsets-line").z().equals(line.z)
    assert len(unpickled("error").faults) >= 1
