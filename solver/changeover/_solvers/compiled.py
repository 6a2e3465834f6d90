"""Inner loops that run as they are written, or compiled by Numba, with the same result.

Loading Numba takes about half a second, and compiling, once after installation, a few seconds. So
a search turns to it only when it has shown itself to be long.
"""

import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock

_TO_LOAD, _TO_COMPILE = 1.5, 7.0  # seconds that a time limit must leave


class Loop:
    """A function of numbers and arrays. As written, it is quicker on lists than on arrays."""

    def __init__(self, function: Callable[..., Any], clock: Clock, *, compiled: bool) -> None:
        self.compiled = compiled and clock.remaining() > _TO_LOAD and _ready(function, clock)
        self.run = _compiled(function) if self.compiled else function

    def argument(self, array: NDArray[Any]) -> Any:
        if not self.compiled:
            return array.tolist()
        return np.array(array, float if array.dtype.kind == "f" else np.int64, order="C")


def _ready(function: Callable[..., Any], clock: Clock) -> bool:
    dispatcher = _compiled(function)
    if dispatcher.signatures or clock.remaining() > _TO_COMPILE:
        return True
    stored = Path(dispatcher.stats.cache_path or "").glob(f"*.{function.__name__}-*.nbi")
    written = Path(inspect.getfile(function)).stat().st_mtime
    return any(file.stat().st_mtime >= written for file in stored)


@cache
def _compiled(function: Callable[..., Any]) -> Any:
    import numba
    from numba.extending import register_jitable

    for name, helper in function.__globals__.items():
        if name.startswith("_") and inspect.isfunction(helper):
            register_jitable(helper)
    try:
        return numba.njit(cache=True)(function)
    except RuntimeError:  # no folder can be written
        return numba.njit(function)
