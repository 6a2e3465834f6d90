"""Work spread over processes, each with one thread for HiGHS and one for NumPy."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Any

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# The libraries make many objects that live to the end. Searching them for garbage as often as
# Python does by default takes a fifth of the time to load them.
YOUNG_OBJECTS = 100_000


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Fresh processes, killed on leaving. The caller's script needs no `__main__` guard.

    They are never forked: a forked child hangs once HiGHS has used threads.
    """
    from loky import ProcessPoolExecutor

    lifeline, held = multiprocessing.Pipe(duplex=False)
    with lifeline, held:
        pool = ProcessPoolExecutor(
            workers, initializer=_follow_parent, initargs=(lifeline,), env=_ONE_THREAD
        )
        try:
            yield pool
        finally:
            pool.shutdown(kill_workers=True)


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(YOUNG_OBJECTS)
    # Pyomo makes a lock on import. Under any other start method it is a named one, which a killed
    # worker leaks, with a warning. Nothing is forked for all that: only loky starts processes.
    if "fork" in multiprocessing.get_all_start_methods():
        multiprocessing.set_start_method("fork", force=True)

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
