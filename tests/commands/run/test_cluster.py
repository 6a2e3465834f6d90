"""A real Dask cluster gives what local processes give."""

import os
import socket
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from importlib.metadata import version

import psutil
import pytest

import changeover
from changeover._commands.run.folder import Folder
from changeover._commands.run.jobs import solve_job
from changeover._commands.run.study import Study
from changeover._core.clock import Clock
from changeover._parallel import cluster as _cluster
from changeover._solvers.highs import one_thread
from tests.commands.run.dask_cluster import HOST, Cluster

pytest.importorskip("distributed")

STUDY = """[scenarios.less]
sweep.drop = ["A", "F"]
[scenarios.plain]
formulation = "mtz"
mode = "tour"
sweep.scale = [1, 2, 3, 4]
[scenarios.n]
noise = { spread = 0.2, draws = 16, seed = 5 }"""


@pytest.fixture
def table(write, cli, tmp_path):
    def table(name, *options, exit_code=0):
        done = cli("run", write(STUDY), "--out", tmp_path / name, *options)
        assert done.exit_code == exit_code, done.stderr
        return (tmp_path / name / "results.csv").read_bytes()

    return table


def at_fifth_record(monkeypatch, action):
    save, saved = Folder.save, []

    def counting(folder, record):
        save(folder, record)
        saved.append(record)
        if len(saved) == 5:
            action()

    monkeypatch.setattr(Folder, "save", counting)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_tables_as_locally_whatever_dies(
    threads, table, cli, homag, tmp_path, monkeypatch
):
    if threads > 1:  # one comparison with real local processes is enough
        monkeypatch.setattr("changeover._commands.run.jobs.local_processes", ThreadPoolExecutor)
    local = table("local", "--workers", 1)
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(2, threads)
        there = ("--scheduler", cluster.address)
        assert table("whole", *there) == local

        spread, here = (cli("tables", homag, "--json", *where) for where in (there, ()))
        assert (spread.exit_code, spread.stdout) == (0, here.stdout)

        with monkeypatch.context() as patch:
            at_fifth_record(patch, cluster.workers[0].kill)
            assert table("one killed", *there) == local
        assert cluster.workers[0].poll() is not None

        with monkeypatch.context() as patch:
            patch.setattr(_cluster, "_DESERTED", 3)
            last = cluster.scheduler if threads == 1 else cluster.workers[1]
            at_fifth_record(patch, last.kill)
            assert b",pending," in table("lost", *there, exit_code=3)
    monkeypatch.setattr("changeover._commands.run.jobs.local_processes", ThreadPoolExecutor)
    assert table("lost") == local


def test_a_cluster_without_fit_workers(tmp_path, homag, monkeypatch):
    file = homag.with_name("scenarios.toml")
    older = tmp_path / "older" / "changeover-0.1.dist-info"
    older.mkdir(parents=True)
    (older / "METADATA").write_text("Name: changeover\nVersion: 0.1\n", encoding="utf-8")
    with Cluster(tmp_path) as cluster:
        with monkeypatch.context() as patch:
            patch.setattr(_cluster, "_FIRST_WORKER", 0.2)
            with pytest.raises(changeover.InputError, match="has no workers"):
                changeover.run(file, scheduler=cluster.address)
        cluster.add_workers(1, PYTHONPATH=str(older.parent))
        with pytest.raises(changeover.InputError, match=r"has 0\.1 of changeover"):
            changeover.run(file, scheduler=cluster.address)


def pretending(folder, code):
    """The environment of a process that reports other versions than it has."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(code, encoding="utf-8")
    return {"PYTHONPATH": str(folder)}


OTHER_PYTHON = """import distributed.versions as v
real = v.get_system_info
v.get_system_info = lambda: real() | {"python": "3.9.2.final.0"}"""


def test_a_worker_on_another_python_is_refused_also_if_it_joins_later(tmp_path):
    both = rf"worker .* has Python 3\.9, but this command has Python 3\.{sys.version_info.minor}\."
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(1)
        with _cluster.connect(cluster.address) as (pool, _):
            waiting = pool.submit(time.sleep, 100)
            cluster.add_workers(1, **pretending(tmp_path / "site", OTHER_PYTHON))
            with pytest.raises(_cluster.ClusterLost, match=both):
                waiting.result(60)
        with pytest.raises(changeover.InputError, match=both), _cluster.connect(cluster.address):
            pass


def test_a_scheduler_on_another_dask_is_refused(cli, write, tmp_path, monkeypatch):
    older = tmp_path / "older" / "dask-2023.1.0.dist-info"
    older.mkdir(parents=True)
    (older / "METADATA").write_text("Name: dask\nVersion: 2023.1.0\n", encoding="utf-8")
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(older.parent))
        cluster = Cluster(tmp_path)
    with cluster:
        done = cli("run", write(""), "--out", tmp_path / "out", "--scheduler", cluster.address)
    assert done.exit_code == 2 and not (tmp_path / "out").exists()
    assert f"has Dask 2023.1.0, but this command has Dask {version('dask')}." in done.stderr


def test_a_task_that_kills_its_workers_breaks_as_it_does_locally(tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    with Cluster(tmp_path) as cluster:
        cluster.add_workers(2)
        for process in (cluster.scheduler, *cluster.workers):
            assert {each.laddr.ip for each in psutil.Process(process.pid).net_connections()} == {
                HOST
            }
        with _cluster.connect(cluster.address) as (pool, workers):
            assert isinstance(pool.submit(os._exit, 1).exception(), BrokenExecutor)
            assert (workers, pool.submit(abs, -3).result()) == (2, 3)


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer(listens, cli, write, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "_CONNECT", 0.5)
    with socket.socket() as silent:
        silent.bind((HOST, 0))
        if listens:
            silent.listen()
        address = f"tcp://{HOST}:{silent.getsockname()[1]}"
        done = cli("run", write(""), "--out", tmp_path / "out", "--scheduler", address)
    assert done.exit_code == 2 and f"no Dask scheduler answers at {address}" in done.stderr
    assert not (tmp_path / "out").exists()


def test_an_empty_address_or_no_dask(write, monkeypatch):
    with pytest.raises(changeover.InputError, match="is not an address"):
        changeover.run(write(""), scheduler="")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(changeover.InputError, match=r"changeover\[cluster\]"):
        changeover.run(write(""), scheduler="")


def test_a_run_s_clock_starts_when_its_thread_has_the_turn(write, monkeypatch):
    ((_, job),) = Study(write("time_limit = 600")).cases[0].jobs()
    started, lasting = threading.Event(), Clock.lasting
    monkeypatch.setattr(Clock, "lasting", lambda seconds: started.set() or lasting(seconds))
    with ThreadPoolExecutor(1) as thread:
        with one_thread():
            future = thread.submit(solve_job, job)
            time.sleep(0.3)
            assert not started.is_set()
        assert future.result().plans[0].status == "optimal" and started.is_set()
