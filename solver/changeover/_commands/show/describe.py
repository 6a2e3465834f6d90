"""What was understood of a file, as the document that `changeover show` prints."""

import math
from typing import Any

import numpy as np

from changeover._core.result import SCHEMA
from changeover._core.text import plain
from changeover._read.matrix.spread import allowed_times, stand_ins
from changeover._read.pipeline import Understood


def describe(understood: Understood) -> dict[str, Any]:
    """Plain values only. A forbidden changeover's time is None."""
    problem, container = understood.problem, understood.container
    parts, allowed = problem.parts, allowed_times(problem)
    spread = None
    if allowed.size:
        measures = {"min": allowed.min(), "median": np.median(allowed), "max": allowed.max()}
        spread = {name: plain(float(value)) for name, value in measures.items()}
    return {
        "schema": SCHEMA,
        "format": container.format,
        "encoding": container.encoding,
        "delimiter": container.delimiter,
        "sheet": container.sheet,
        "layout": understood.layout,
        "direction": dict(zip(("from", "to"), understood.direction, strict=True)),
        "parts": list(parts),
        "unit": problem.unit,
        "spread": spread,
        "symmetric": bool(np.array_equal(problem.times, problem.times.T)),
        "forbidden": [[parts[i], parts[j]] for i, j in np.argwhere(np.isinf(problem.times))],
        "stand_in": plain(stand_ins(problem)),
        "left_out": understood.left_out,
        "notices": understood.notices,
        **({"constraints": problem._rules.to_dict()} if problem._rules else {}),
        **({"line": understood.line.document} if understood.line else {}),
        "times": [
            [None if time == math.inf else plain(time) for time in row]
            for row in problem.times.tolist()
        ],
    }
