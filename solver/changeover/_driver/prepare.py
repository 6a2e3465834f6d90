"""Options meet their matrix: every fault that can be told before a solve is told here.

Commands that solve many times call this for all of their cases first. It stands apart from
`programme` so that they can do so without loading a solver.
"""

from changeover._core.errors import Fault, InputError
from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.task import Task
from changeover._reference.paths import MAX_PARTS


def prepare(problem: Problem, programme: Problem, options: Options) -> Task:
    """The task. It raises every `InputError` that the solve would, without solving."""
    require_usable(options, len(programme.parts))
    return Task.of(problem, programme, options)


def require_usable(options: Options, m: int) -> None:
    """Refuse a method, a check or a solver that cannot serve here for series of m parts."""
    if options.method == "dp":
        require_fit(m, "--method dp", "method")
    if options.check == "full":
        require_fit(m, "--check full", "check")
    if options.solver:
        from changeover._solvers.milp import require

        require(options.solver)


def require_fit(m: int, place: str, option: str = "") -> None:
    """Refuse an option that needs the DP for too many parts, before any memory is spent."""
    if m > MAX_PARTS:
        cause = (
            f"the DP's tables double with each part, and fit in 2 GB up to {MAX_PARTS} parts, "
            f"not {m}."
        )
        way_out = "Leave the option out, or choose fewer with --parts."
        raise InputError(Fault(cause, place=place, suggestion=way_out, option=option))
