"""An existing Dask cluster as a plain `Executor`.

Dask does the scheduling. Left alone, though, it waits for ever for a scheduler or a worker that is
gone, and lets workers of any version join. So this module checks the cluster before the first task,
watches it while tasks run, and turns each of those faults into an error that names its cause.
"""

import asyncio
import logging
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    InvalidStateError,
    ThreadPoolExecutor,
)
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib.metadata import version
from typing import Any

from changeover._core.errors import InputError, SolverFailure

_CONNECT = 5.0  # seconds for the scheduler to answer
_FIRST_WORKER = 10.0  # seconds for a cluster that has only just been started
_DESERTED = 60.0  # seconds without any worker, in which a dead one may be restarted


class ClusterLost(SolverFailure):
    """The scheduler or the last worker is gone, so no task will end."""


@contextmanager
def connect(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster and its number of worker processes. Leaving drops the tasks not yet begun.

    A future raises `BrokenExecutor` if its task kept killing workers, and `ClusterLost`.
    """
    with ExitStack() as stack:
        client = _client(address, stack)
        workers = _count_workers(client, address)
        cluster = _Cluster(client, address)
        stack.callback(cluster.closed.set)
        threading.Thread(target=cluster.watch, daemon=True).start()
        yield cluster, workers


def _client(address: str, stack: ExitStack) -> Any:
    """A client of the scheduler at this address, which the stack closes."""
    try:
        import distributed
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with: pip install 'changeover[cluster]'"
        ) from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"--scheduler: {address!r} is not an address such as tcp://HOST:8786.")
    for log in map(logging.getLogger, ("distributed", "distributed.client")):
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL + 1)  # it logs tracebacks for what is reported here
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            thread.submit(asyncio.run, _greet(address.strip())).result()
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            client: Any = distributed.Client(  # type: ignore[no-untyped-call]
                address.strip(), timeout=_CONNECT, set_as_default=False
            )
    except InputError:
        raise
    except (ValueError, TypeError) as error:
        raise InputError(
            f"--scheduler: {address!r} is not an address such as tcp://HOST:8786 ({error})."
        ) from None
    except Exception as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address}. Check the address, and that "
            "`dask scheduler` runs there."
        ) from error
    stack.callback(_close, client)
    return client


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts it and then says nothing."""
    from distributed import Security, rpc

    arguments = Security().get_connection_args("client")  # type: ignore[no-untyped-call]
    async with rpc(address, connection_args=arguments) as other:  # type: ignore[no-untyped-call]
        if (await asyncio.wait_for(other.identity(), _CONNECT))["type"] != "Scheduler":
            raise ConnectionError
        theirs = await asyncio.wait_for(other.versions(), _CONNECT)
    if faults := _mismatches(f"the scheduler at {address}", theirs):
        raise InputError(*faults)


def _mismatches(who: str, theirs: Any) -> list[str]:
    """Work travels as bytecode and Dask's own objects, which another version may crash on."""
    python, packages = theirs.get("host", {}).get("python", "unknown"), theirs.get("packages", {})
    versions = {
        "Python": (".".join(python.split(".")[:2]), "{}.{}".format(*sys.version_info)),
        "Dask": (packages.get("dask"), version("dask")),
        "distributed": (packages.get("distributed"), version("distributed")),
    }
    other = {name: (its, ours) for name, (its, ours) in versions.items() if its != ours}
    there = " and ".join(f"{name} {its}" for name, (its, _) in other.items())
    here = " and ".join(f"{name} {ours}" for name, (_, ours) in other.items())
    fault = (
        f"--scheduler: {who} has {there}, but this command has {here}. Install the same on both."
    )
    return [fault] if other else []


def _unfit_workers(client: Any) -> list[str]:
    """Dask's own question about versions sends no code, so any worker survives it."""
    answers = client.sync(
        client.scheduler.broadcast,
        msg={"op": "versions"},
        on_error="ignore",
        callback_timeout=_FIRST_WORKER,
    )
    return [
        fault
        for worker, theirs in sorted(answers.items())
        for fault in _mismatches(f"the worker {worker}", theirs)
    ]


def _close(client: Any) -> None:
    with suppress(OSError):
        client.close(timeout=_CONNECT)


def _count_workers(client: Any, address: str) -> int:
    """Wait for the first worker, and refuse the cluster if any has other versions than ours."""

    def installed() -> str:  # a local function travels whole, so it runs without changeover
        from importlib.metadata import distributions

        return next((each.version for each in distributions(name="changeover")), "")

    try:
        client.wait_for_workers(1, timeout=_FIRST_WORKER)
    except TimeoutError:
        raise InputError(
            f"--scheduler: the cluster has no workers. Start some with: dask worker {address}"
        ) from None
    try:
        if faults := _unfit_workers(client):
            raise InputError(*faults)
        theirs = client.run(installed, on_error="ignore")
    except OSError as error:
        raise InputError(f"--scheduler: the scheduler at {address} stopped answering.") from error
    ours = version("changeover")
    if faults := [
        f"--scheduler: the worker {worker} has {found or 'no version'} of changeover. "
        f"Install {ours} there."
        for worker, found in sorted(theirs.items())
        if found != ours
    ]:
        raise InputError(*faults)
    return max(1, len(theirs))


class _Cluster(Executor):
    """Each task has a future of our own beside Dask's, so that a lost cluster can end them all."""

    def __init__(self, client: Any, address: str) -> None:
        self.closed = threading.Event()
        self._client, self._address = client, address
        self._dask = client.get_executor(pure=False)
        self._waiting: set[Future[Any]] = set()
        self._lost: ClusterLost | None = None
        ours = version("changeover")

        def changeover_task(call: bytes) -> Any:
            import pickle
            from importlib.metadata import version

            if (found := version("changeover")) != ours:  # this worker joined later
                raise ImportError(f"A worker has changeover {found}, not {ours}.")
            return pickle.loads(call)()

        self._task = changeover_task

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        self._waiting.add(future)
        future.add_done_callback(self._waiting.discard)
        # Sent as bytes, so that the scheduler needs no changeover and imports no solver.
        call = pickle.dumps(partial(fn, *args, **kwargs))
        if self._lost or self._client.status != "running":
            self._lose(f"The scheduler at {self._address} is gone.")
        else:
            self._dask.submit(self._task, call).add_done_callback(partial(self._relay, future))
        return future

    def _relay(self, future: Future[Any], done: Future[Any]) -> None:
        """Pass on how one of Dask's futures has ended."""
        from distributed import KilledWorker

        with suppress(InvalidStateError):
            if done.cancelled():
                self._lose(f"The scheduler at {self._address} is gone, or dropped the work.")
            elif (error := done.exception()) is None:
                future.set_result(done.result())
            elif isinstance(error, KilledWorker):
                future.set_exception(BrokenExecutor("The task killed each worker that took it."))
            elif isinstance(error, ImportError):
                self._lose(f"A worker cannot run this version of changeover: {error}")
            else:
                future.set_exception(error)

    def _lose(self, why: str) -> None:
        """End every waiting task with `ClusterLost`. The first cause is the one that is told."""
        self._lost = self._lost or ClusterLost(why)
        for future in list(self._waiting):
            with suppress(InvalidStateError):
                future.set_exception(self._lost)

    def watch(self) -> None:
        """Dask would wait for ever for a worker to come back, and lets any version join."""
        seen, known = time.monotonic(), set[str]()
        while not self.closed.wait(1):
            with suppress(Exception):  # no answer is no worker
                if workers := set(self._client.nthreads(callback_timeout=_CONNECT)):
                    seen = time.monotonic()
                if workers - known and (faults := _unfit_workers(self._client)):
                    self._lose(faults[0])
                known = workers
            if time.monotonic() - seen > _DESERTED:
                self._lose(f"The cluster at {self._address} has lost all its workers.")
