"""Options meet their matrix. Nothing here loads a solver, unless the options name one."""

from changeover._core.options import Options
from changeover._core.problem import Problem
from changeover._core.task import Task
from changeover._driver.by_dp import require_fit


def prepare(problem: Problem, programme: Problem, options: Options) -> Task:
    """Raise every `InputError` that the solve would, without solving."""
    if options.method == "dp":
        require_fit(len(programme.parts), "--method dp")
    if options.check == "full":
        require_fit(len(programme.parts), "--check full")
    if options.solver:
        from changeover._solvers.milp import require

        require(options.solver)
    return Task.of(problem, programme, options)
