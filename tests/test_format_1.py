"""Files that version 1.0.0 read or wrote. `scenarios/test_folder.py` reuses the run folder."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import changeover

STORED = Path(__file__).parent / "fixtures" / "format-1"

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
