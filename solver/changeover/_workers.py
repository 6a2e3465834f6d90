"""Work spread over processes, each with one thread for HiGHS and one for NumPy."""

import signal
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def local_processes(workers: int) -> Iterator[Executor]:
    """Fresh processes, killed on leaving. The caller's script needs no `__main__` guard.

    They are never forked: a forked child hangs once HiGHS has used threads.
    """
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, initializer=_leave_ctrl_c_to_parent, env=_ONE_THREAD)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
