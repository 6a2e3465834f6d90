"""Inner loops that run as they are written, or compiled by Numba, with the same result.

Loading Numba takes about half a second, and compiling, once after installation, a few seconds. So
a search asks for it only when it has shown itself to be long. Numba is never needed: if it is
switched off or cannot be loaded, the loop runs as plain Python.
"""

import inspect
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.abc import MetaPathFinder
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from changeover._core.clock import Clock

# What a loop works on: lists as plain Python, where they are quicker, and arrays when compiled.
Integers: TypeAlias = list[int]
Reals: TypeAlias = list[float]
IntegerRows: TypeAlias = list[list[int]]
RealRows: TypeAlias = list[list[float]]

_SECONDS_TO_LOAD = 1.0  # that a time limit must leave, so that loading compiled code can pay
_SECONDS_TO_COMPILE = 7.0  # the same for compiling, which cannot be stopped midway


class Loop:
    """A function of numbers and of sequences of numbers, which it may change in place.

    The function may call the private functions of its own module, and nothing else.
    """

    def __init__(self, function: Callable[..., None], clock: Clock, *, compiled: bool) -> None:
        self._function = function
        in_time = "numba" in sys.modules or clock.remaining() > _SECONDS_TO_LOAD
        code = _machine_code(function) if compiled and in_time else None
        self._code = code if code and code.is_ready(clock) else None

    @property
    def compiled(self) -> bool:
        return self._code is not None

    def argument(self, array: NDArray[Any]) -> Any:
        """A copy of the array, in the form that the loop takes."""
        if not self.compiled:
            return array.tolist()
        return np.array(array, float if array.dtype.kind == "f" else np.int64, order="C")

    def run(self, *arguments: object) -> None:
        if self._code:
            self._code.run(arguments)
        else:
            self._function(*arguments)


class _MachineCode:
    """One function as Numba compiles it. The code is cached on disk, where that works."""

    def __init__(self, numba: ModuleType, function: Callable[..., None]) -> None:
        self._numba, self._function = numba, function
        for name, helper in function.__globals__.items():
            if name.startswith("_") and inspect.isfunction(helper):
                numba.extending.register_jitable(helper)
        try:
            self._dispatcher = numba.njit(cache=True)(function)
        except RuntimeError:  # no folder can be written
            self._dispatcher = numba.njit(function)

    def is_ready(self, clock: Clock) -> bool:
        """Whether the code is loaded or cached, or there is time to make it."""
        if self._dispatcher.signatures or clock.remaining() > _SECONDS_TO_COMPILE:
            return True
        written = Path(inspect.getfile(self._function)).stat().st_mtime
        return any(file.stat().st_mtime >= written for file in self._cache_files())

    def run(self, arguments: tuple[object, ...]) -> None:
        if not self._dispatcher.signatures:
            with _without_scipy():
                self._compile(tuple(map(self._numba.typeof, arguments)))
        self._dispatcher(*arguments)

    def _compile(self, types: tuple[object, ...]) -> None:
        try:
            self._dispatcher.compile(types)
        except Exception:  # a cache that was cut short fails in many ways, and so does a full disk
            for file in self._cache_files():
                with suppress(OSError):
                    file.unlink()  # so that the next process caches the code anew
            if not self._dispatcher.signatures:
                self._dispatcher = self._numba.njit(self._function)
                self._dispatcher.compile(types)
        # A checkout can make the source newer and leave the cache valid. `is_ready` goes by dates.
        for file in self._cache_files():
            with suppress(OSError):
                os.utime(file)

    def _cache_files(self) -> list[Path]:
        folder = self._dispatcher.stats.cache_path
        return list(Path(folder).glob(f"*.{self._function.__name__}-*.nb[ic]")) if folder else []


@cache
def _machine_code(function: Callable[..., None]) -> _MachineCode | None:
    """None if Numba does not load, or is switched off by NUMBA_DISABLE_JIT."""
    try:
        with _without_scipy():
            import numba
            import numba.extending
    except (ImportError, OSError):
        return None
    return None if numba.config.DISABLE_JIT else _MachineCode(numba, function)


class _NoSciPy(MetaPathFinder):
    """Tells the thread that made it that SciPy is not installed, unless it is loaded already."""

    def __init__(self) -> None:
        self._thread = threading.get_ident()

    def find_spec(self, name: str, *_: object, **__: object) -> None:
        if name == "scipy" and threading.get_ident() == self._thread:
            raise ModuleNotFoundError(name=name)


@contextmanager
def _without_scipy() -> Iterator[None]:
    """Keep Numba from importing SciPy, which it takes only for linear algebra.

    Pyomo would answer that import by loading most of SciPy, and so treble the time to load a loop.
    """
    sys.meta_path.insert(0, finder := _NoSciPy())
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
