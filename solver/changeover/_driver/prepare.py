"""Options meet their matrix. Nothing here loads a solver, unless the options name one."""

from changeover._driver.by_dp import require_fit
from changeover._options import Options
from changeover._problem import Problem
from changeover._task import Task


def prepare(problem: Problem, programme: Problem, options: Options) -> Task:
    """Raise every `InputError` that the solve would, without solving."""
    if options.method == "dp":
        require_fit(len(programme.parts), "--method dp")
    if options.check == "full":
        require_fit(len(programme.parts), "--check full")
    if options.solver:
        from changeover._stages.milp import require

        require(options.solver)
    return Task.of(problem, programme, options)
