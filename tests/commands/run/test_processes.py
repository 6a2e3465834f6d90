"""Real local processes: killed from outside, and dying from within."""

import os
import subprocess
import sys

import psutil
import pytest

import changeover
from changeover._commands.run import jobs
from changeover._commands.run.jobs import Failure
from tests.commands.run.dask_cluster import until

DRAWS = 40


def test_a_killed_command_resumes_to_the_same_table(write, solved, tmp_path):
    file = write(f"[scenarios.n]\nnoise = {{ spread = 0.2, draws = {DRAWS}, seed = 5 }}")
    out, whole = tmp_path / "out", tmp_path / "whole"
    command = [sys.executable, "-m", "changeover", "run", file, "--out", out, "--workers", "2"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            until(lambda: len(list(out.glob("runs/*/[!.]*.json"))) >= 10)
            children = psutil.Process(process.pid).children(recursive=True)
            with pytest.raises(changeover.InputError, match="in use"):
                changeover.run(file, out=out)
        finally:
            process.kill()
    assert len(children) >= 2
    until(lambda: not any(map(_alive, children)))
    kept = len(list(out.glob("runs/*/[!.]*.json")))
    changeover.run(file, out=out)
    assert len(solved) == DRAWS + 1 - kept > 0
    changeover.run(file, out=whole)
    for name in ("results.csv", "summary.csv"):
        assert (out / name).read_bytes() == (whole / name).read_bytes()


def _alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_only_the_run_that_kills_its_worker_is_blamed(write, monkeypatch):
    def solve_job(job):  # it solves nothing, so that each new process starts quickly
        return os._exit(1) if "C" not in job.parts else Failure(message="lived")

    monkeypatch.setattr(jobs, "solve_job", solve_job)
    file = write('mode = "tour"\n[scenarios.s]\nsweep.drop = ["A", "B", "C", "D", "E", "F"]')
    with pytest.warns(changeover.ChangeoverWarning, match="failed"):
        notes = list(changeover.run(file, workers=2).note)
    assert "worker died" in notes.pop(2)
    assert notes == ["lived"] * 5
