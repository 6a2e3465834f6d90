"""What became of one run, as a worker returns it and the run folder stores it."""

import platform
from functools import cache
from importlib.metadata import version
from typing import Any

from pydantic import BaseModel, ConfigDict

from changeover._commands.run.jobs.job import Job
from changeover._core.result import Plan

_LIBRARIES = ("changeover", "highspy", "numpy", "pandas", "pyomo", "scipy")


class Record(BaseModel):
    """A stored format: a later release may add keys, which this one passes over."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    run: str
    command: int = 0  # which of the commands on the folder solved it, from 1
    options: dict[str, Any]
    plans: list[Plan]
    notices: list[str]
    versions: dict[str, str]

    def answers(self, job: Job) -> bool:
        """Whether each plan is valid for the job and costs what it says; files do get edited."""
        if tuple(plan.mode for plan in self.plans) != job.options.modes:
            return False
        return all(
            (here.per_series if (here := job.priced(plan.mode, plan.series)) else None)
            == plan.per_series
            and (plan.per_series is None) == (plan.status in ("infeasible", "unknown"))
            and (plan.per_series is None) == (not plan.series)
            for plan in self.plans
        )


class Failure(BaseModel):
    """It is never stored, so the next command tries the run again."""

    message: str
    cross_check: bool = False


@cache
def versions() -> dict[str, str]:
    """Of what can bear on an answer, in this process."""
    return {"python": platform.python_version(), **{name: version(name) for name in _LIBRARIES}}
