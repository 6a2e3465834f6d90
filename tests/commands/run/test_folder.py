"""Nothing is lost, and nothing stale is reused."""

import errno
import hashlib
import json
import os
import shutil
import signal
from pathlib import Path

import pytest

import changeover
from changeover._commands.run.folder import Folder
from changeover._core.clock import Clock

STUDY = 'mode = "cycle"\n[scenarios.no-F]\ndrop = "F"\n[scenarios.n]\n'
STUDY += "noise = { spread = 0.1, draws = 6, seed = 1 }\n"
RUNS = 8  # with the base


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def again(solved, out):
    """Run on the folder; give the table and the number of solves."""

    def again(file):
        solved.clear()
        changeover.run(file, out=out)
        return (out / "results.csv").read_bytes(), len(solved)

    return again


def records(out):
    return sorted(out.glob("runs/*/*.json"))


def test_only_what_is_missing_or_damaged_is_solved(write, again, out):
    file = write(STUDY)
    table, solves = again(file)
    assert solves == RUNS and again(file) == (table, 0)
    gone, cut, edited, swapped, other = records(out)[:5]
    gone.unlink()
    cut.write_bytes(cut.read_bytes()[:90])
    edited.write_bytes(edited.read_bytes().replace(b'"per_series": ', b'"per_series": 1'))
    shutil.copy(other, swapped)
    (draft := other.with_name(".draft-0.json")).touch()
    assert changeover.run(file, out=out, dry_run=True).done.sum() in (3, 4)
    assert again(file) == (table, 4)
    assert not draft.exists()


def test_a_run_is_known_by_its_content(write, again, tmp_path):
    again(write(STUDY))
    assert again(write(STUDY.replace("no-F", "renamed") + "[scenarios.as-is]"))[1] == 0
    assert again(write(STUDY.replace("draws = 6", "draws = 8")))[1] == 2
    assert again(write(STUDY + "max_series = 2"))[1] == 6
    matrix = changeover.read(tmp_path / "homag.csv").to_frame()
    matrix.loc["F", "A"] = 40
    matrix.to_csv(tmp_path / "homag.csv")
    table, solves = again(write(STUDY))
    assert solves == RUNS - 1  # all but the one without F
    assert b",163.33333333333334," in table


def test_equal_runs_are_solved_once(write, again):
    assert again(write("[scenarios.a]\n[scenarios.b]\nscale = 1"))[1] == 1


def test_a_stopped_run_is_not_taken_as_proved(write, solved, out, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Clock, "remaining", lambda clock: 0 if clock.deadline < 1e99 else 1e100)
        for _ in range(2):
            stopped = changeover.run(write("[scenarios.s]\ntime_limit = 1"), out=out)
            assert stopped.status[2] in ("feasible", "unknown")
            assert stopped.base_plan[2] == "undecided" and stopped.regret.isna()[2]
    proved = changeover.run(write("[scenarios.s]\ntime_limit = 600"), out=out)
    assert (proved.status[2], proved.per_series[2]) == ("optimal", 182.5)


@pytest.fixture
def whole(write, solved, tmp_path):
    changeover.run(write(STUDY), out=tmp_path / "whole")
    return (tmp_path / "whole" / "results.csv").read_bytes()


def test_ctrl_c_leaves_a_table_that_shows_its_gaps(write, again, out, whole, monkeypatch, cli):
    save = Folder.save

    def save_and_press(folder, record):
        save(folder, record)
        if len(records(out)) == 2:
            signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(Folder, "save", save_and_press)
        done = cli("run", write(STUDY), "--out", out, "--workers", 1)
    kept = len(records(out))
    assert done.exit_code == 130 and "not solved yet" in done.stdout
    assert (out / "results.csv").read_bytes().count(b",pending,") == RUNS - kept > 0
    assert again(write(STUDY)) == (whole, RUNS - kept)


def test_a_full_disk(write, again, out, whole, monkeypatch):
    again(write('mode = "cycle"'))

    def fsync(_):
        if len(records(out)) > 3:  # the draft counts too
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(changeover.InputError, match=r"No space left.*runs are kept"):
            again(write(STUDY))
    assert not (out / "results.csv").exists()  # that of the other inputs
    assert again(write(STUDY)) == (whole, RUNS - 3)


def test_a_second_command_is_turned_away(write, again, out):
    with Folder(out).claimed({}), pytest.raises(changeover.InputError, match="in use"):
        again(write(STUDY))
    assert not records(out)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("results.csv", "mine", "holds other files"),
        ("run.json", '{"format": 1}', "holds other files"),
        ("run.json", '{"kind": "changeover run folder", "format": 2}', "newer changeover"),
    ],
)
def test_a_folder_that_is_not_ours_is_untouched(write, again, out, name, text, words):
    out.mkdir()
    (out / name).write_text(text, encoding="utf-8")
    with pytest.raises(changeover.InputError, match=words):
        again(write(STUDY))
    assert {path.name: path.read_text(encoding="utf-8") for path in out.iterdir()} == {name: text}


def test_the_folder_records_what_ran(write, again, out, homag):
    again(write("max_series = 3"))
    manifest = json.loads((out / "run.json").read_bytes())
    assert manifest["format"] == 1
    assert manifest["sha256"]["homag.csv"] == hashlib.sha256(homag.read_bytes()).hexdigest()
    assert manifest["settings"] == {"base": {"changeovers": "homag.csv", "max_series": 3}}
    record = json.loads(records(out)[0].read_bytes())
    assert record["options"] == {"max_series": 3}
    assert record["versions"] == manifest["versions"]
    assert {"changeover", "highspy", "pyomo"} < set(record["versions"])


def test_a_folder_of_format_1_is_still_reused(solved, tmp_path, homag):
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "format-1", tmp_path / "old")
    shutil.copy(homag, tmp_path / "old")
    frame = changeover.run(tmp_path / "old" / "scenarios.toml", out=tmp_path / "old" / "out")
    assert not solved
    assert set(frame.status) == {"optimal"} and frame.base_per_series[0] == 182.5
