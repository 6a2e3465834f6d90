"""What was understood of a file, as the plain values that `show --json` prints.

The time of a forbidden changeover is None throughout.
"""

from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import Problem, positions
from changeover._core.result import SCHEMA
from changeover._core.rules.stated import Rules
from changeover._core.text import plain, plain_time
from changeover._read.doubts import allowed_times, stand_ins
from changeover._read.line.times import Attribute, LineTimes
from changeover._read.tabular import Understood


def describe(understood: Understood) -> dict[str, Any]:
    """The whole document, but for `explain`."""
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
        **({"line": _line_document(line, problem._rules)} if isinstance(line, LineTimes) else {}),
        **({} if problem._joint_time is None else {"joint_time": _joint_time(problem)}),
        "times": [list(map(plain_time, row)) for row in problem.times.tolist()],
    }


def _line_document(times: LineTimes, rules: Rules) -> dict[str, Any]:
    """What was understood of a line file."""
    return {
        "base": plain_time(times.base),
        "measured": times.measured is not None,
        "combine": "max" if times.side_by_side else "sum",
        "attributes": {
            job.name: {
                "values": values_of(job),
                **{key: plain_time(time) for key, time in job.times.items()},
                **({} if job.max_step is None else {"max_step": plain(job.max_step)}),
                **({} if job.table is None else {"table": True}),
            }
            for job in times.jobs
        },
        "exceptions": 0 if times.exceptions is None else len(times.exceptions.times),
        "rules": rules.to_dict(),
    }


def values_of(job: Attribute) -> list[str]:
    """An attribute's values: rising, if they have an order; of lists, their items."""
    if job.items is not None:
        return list(
            {item: name for each in job.items[::-1] for item, name in each.items()}.values()
        )
    rising = range(len(job.values)) if job.ranks is None else np.argsort(job.ranks).tolist()
    return [job.values[at] for at in rising]


def explain(problem: Problem, pair: str) -> dict[str, Any]:
    """How the time of one changeover comes about. A plain matrix has no items."""
    ends = positions(problem.parts, _halves(pair, problem.parts) or pair, "--explain")
    if len(ends) != 2:
        raise InputError(f"--explain takes two parts, from and to, as in A,B; not {pair!r}.")
    origin, target = (problem.parts[at] for at in ends)
    causes = problem._causes.of(origin, target) if problem._causes else []
    return {
        "from": origin,
        "to": target,
        "time": plain_time(problem.times[ends[0], ends[1]]),
        "items": [{**cause._asdict(), "time": plain_time(cause.time)} for cause in causes],
    }


def _joint_time(problem: Problem) -> float | str | None:
    stated = problem._joint_time
    return stated if isinstance(stated, str) else plain(stated)


def _halves(pair: str, parts: tuple[str, ...]) -> list[str] | None:
    """Names that hold commas need no quotes if only one comma leaves a part on each side."""
    cuts = ([pair[:at].strip(), pair[at + 1 :].strip()] for at, c in enumerate(pair) if c == ",")
    found = [halves for halves in cuts if all(half in parts for half in halves)]
    return found[0] if len(found) == 1 else None
