"""What was understood of a file, as the document that `changeover show` prints."""

from typing import Any

import numpy as np

from changeover._commands.show.line_facts import document
from changeover._core.result import SCHEMA
from changeover._core.text import plain, plain_time
from changeover._read.doubts import allowed_times, stand_ins
from changeover._read.line.times.total import LineTimes
from changeover._read.tabular import Understood


def describe(understood: Understood) -> dict[str, Any]:
    """Plain values only. A forbidden changeover's time is None."""
    problem, container, line = understood.problem, understood.container, understood.problem._causes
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
        **({"line": document(line, problem._rules)} if isinstance(line, LineTimes) else {}),
        "times": [list(map(plain_time, row)) for row in problem.times.tolist()],
    }
