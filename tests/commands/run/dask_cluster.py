"""A real `dask scheduler` and `dask worker` processes, on loopback ports only."""

import json
import os
import subprocess
import sys
import time

HOST = "127.0.0.1"


def until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "what the test waits for did not happen"
        time.sleep(0.02)
    return value


class Cluster:
    """Workers start in a folder of their own, so a relative path would find nothing there."""

    def __init__(self, folder):
        self._folder, self.workers = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        try:
            until(lambda: file.exists() and file.read_text(encoding="utf-8").rstrip()[-1:] == "}")
        except BaseException:
            self.close()
            raise
        self.address = json.loads(file.read_text(encoding="utf-8"))["address"]

    def _start(self, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *map(str, arguments), "--host", HOST]
        command += ["--no-dashboard", "--dashboard-address", f"{HOST}:0"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, cwd=self._folder, env=os.environ | environment, **quiet)

    def add_workers(self, n, threads=1, **environment):
        from distributed import Client

        options = ("--nthreads", threads, "--no-nanny", "--local-directory", self._folder)
        self.workers += [
            self._start("worker", self.address, *options, **environment) for _ in range(n)
        ]
        with Client(self.address, set_as_default=False) as client:
            alive = sum(worker.poll() is None for worker in self.workers)
            client.wait_for_workers(alive, timeout=90)

    def close(self):
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
