"""What a worker does with a job, in a local process and on a cluster alike."""

from changeover._commands.run.jobs.job import Job
from changeover._commands.run.jobs.record import Failure, Record, versions
from changeover._core.clock import Clock
from changeover._core.errors import ChangeoverError, CrossCheckError, holding_notices


def solve_job(job: Job) -> Record | Failure:
    """Whatever goes wrong comes back as a `Failure`."""
    from changeover._driver.programme import solve_programme
    from changeover._solvers.highs import one_thread

    try:
        # The turn comes first: waiting for it is not on the clock, and warnings are process-wide.
        with one_thread(), holding_notices() as notices:
            clock = Clock.lasting(job.options.time_limit)
            result = solve_programme(
                job.problem, job.programme, job.options, clock, known=job.known
            )
    except Exception as error:
        return failure(error)
    if result.interrupted:
        return Failure(message="The worker was interrupted.")
    return Record(
        run=job.key,
        options=job.chosen | job.problem._rules.to_dict(),
        plans=list(result.plans.values()),
        notices=notices,
        versions=versions(),
    )


def failure(error: BaseException) -> Failure:
    if isinstance(error, CrossCheckError):
        return Failure(message=f"Cross-check failed: {error}", cross_check=True)
    ours = isinstance(error, ChangeoverError)
    return Failure(message=str(error) if ours else f"{type(error).__name__}: {error}")
