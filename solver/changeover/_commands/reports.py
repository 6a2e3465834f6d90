"""From any result to its report: the one place that knows which command describes which class.

The command line does not need this, since each command hands its own `describe` to the shell. It
serves Python, where a user passes any result to `write_report`, or shows one at a prompt.
"""

from changeover._commands.solve import outline as solve
from changeover._core.errors import InputError
from changeover._core.files import PathLike
from changeover._core.problem import Problem
from changeover._core.result import Current, Plan, Result, result_of
from changeover._core.shown import Preview
from changeover._present import notebook, save_report
from changeover._present.outline import Report


def write_report(subject: object, path: PathLike) -> None:
    """Write a result as a report, in .html or .xlsx.

    `subject` is what `solve`, `solve_model`, `schedule`, `savings`, `tables`, `plan`, `run` or
    `verify` returned. Nothing is solved again. The file appears whole or not at all.
    """
    save_report(outline_of(subject), path)


def preview_of(subject: object) -> Preview:
    """The few lines that stand for a problem, a plan or a result at a prompt or in a notebook."""
    if isinstance(subject, Problem):
        return notebook.problem_preview(subject)
    if isinstance(subject, Plan | Current):
        return notebook.plan_preview(subject)
    return notebook.report_preview(outline_of(subject))


def outline_of(subject: object) -> Report:
    """What the command that made this result says about it."""
    if isinstance(subject, Report):
        return subject
    if isinstance(subject, Plan):
        subject = result_of(subject)
    if isinstance(subject, Result):
        return solve.describe(subject)
    return _outline_of_another_command(subject)


def _outline_of_another_command(subject: object) -> Report:
    """The imports stand here, so that a program that only solves never loads these commands."""
    from changeover._commands.plan import outline as plan
    from changeover._commands.plan.result import PlantPlan
    from changeover._commands.run import outline as run
    from changeover._commands.savings import outline as savings
    from changeover._commands.savings.result import Savings
    from changeover._commands.schedule import outline as schedule
    from changeover._commands.schedule.result import Schedule
    from changeover._commands.tables import outline as tables
    from changeover._commands.tables.result import Tables
    from changeover._commands.verify import outline as verify
    from changeover._commands.verify.result import Verdict

    match subject:
        case PlantPlan():
            return plan.describe(subject)
        case Schedule():
            return schedule.describe(subject)
        case Savings():
            return savings.describe(subject)
        case Tables():
            return tables.describe(subject)
        case Verdict():
            return verify.describe(subject)

    import pandas as pd

    if isinstance(subject, pd.DataFrame):
        return run.describe(subject)
    raise InputError(
        "A report needs what solve, solve_model, schedule, savings, tables, plan, run or verify "
        f"returned, not a value of type {type(subject).__name__}."
    )
