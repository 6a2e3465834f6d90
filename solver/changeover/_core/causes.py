"""Why a changeover takes its time, where the matrix was made from attributes."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class Cause(NamedTuple):
    """One item of a changeover, such as ("shade", "shade black to white", 20)."""

    name: str
    words: str
    time: float


class Causes(Protocol):
    """Parts go by name, so this serves every sub-programme. Times are in the problem's unit."""

    @property
    def attributes(self) -> tuple[str, ...]: ...

    def of(self, before: str, after: str) -> list[Cause]:
        """The items of one changeover. Their times add up to the changeover's."""

    def scaled(self, attribute: str, factor: float, parts: Sequence[str]) -> NDArray[np.float64]:
        """The matrix of these parts, with all the times of one attribute multiplied."""
