"""How a problem's times are spread."""

import re
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from changeover._core.problem import Problem

_MOST_STAND_INS = 3  # more distinct values than this are measurements


def allowed_times(problem: Problem) -> NDArray[np.float64]:
    """The time of every changeover that is not forbidden."""
    times: NDArray[np.float64] = problem.times[~np.eye(len(problem.parts), dtype=bool)]
    return times[np.isfinite(times)]


def stand_ins(problem: Problem) -> float | None:
    """The time from which times look like a stand-in for forbidden, such as 9999, or None."""
    distinct = np.unique(allowed_times(problem))[-_MOST_STAND_INS - 1 :].tolist()
    for below, time in pairwise(distinct):
        digits = f"{time:.15g}"
        if re.fullmatch(r"9{3,}(\.9+)?", digits):
            gap = 3
        elif time >= 1e4 and re.fullmatch(r"10*(e\+\d+)?", digits):
            gap = 10
        elif time >= 1000 and below > 0:
            gap = 100
        else:
            continue
        if time >= gap * below:
            return float(time)
    return None
