"""How one changeover's time comes about."""

from typing import Any

from changeover._core.errors import InputError
from changeover._core.problem import Problem, positions
from changeover._core.text import plain_time


def explain(problem: Problem, pair: str) -> dict[str, Any]:
    """Plain values only. A forbidden time is None, and a plain matrix has no items."""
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


def _halves(pair: str, parts: tuple[str, ...]) -> list[str] | None:
    """Names that hold commas need no quotes if only one comma leaves a part on each side."""
    cuts = ([pair[:at].strip(), pair[at + 1 :].strip()] for at, c in enumerate(pair) if c == ",")
    found = [halves for halves in cuts if all(half in parts for half in halves)]
    return found[0] if len(found) == 1 else None
