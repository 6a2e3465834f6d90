"""`changeover show`: what was understood of a file."""

from typing import Any

from changeover._core.errors import notice
from changeover._core.files import check_output
from changeover._core.options import OUTPUT
from changeover._core.options.declaration import Kind, Option
from changeover._shell.options import File, Given, offers
from changeover._shell.outputs import Outputs

_OPTIONS = {
    "explain": Option(Kind.TEXT, "A,B", "Tell how this changeover's time comes about.", OUTPUT),
    "out": Option(Kind.FILE, "FILE", "Write the matrix as understood, as .csv or .xlsx.", OUTPUT),
}


@offers(_OPTIONS, "json")
def show(file: File, given: Given, outputs: Outputs, reading: Any) -> None:
    """Show what was understood of a matrix file or a line file."""
    from changeover._commands.show.describe import describe, explanation, summary
    from changeover._commands.show.describe import explain as explained
    from changeover._commands.show.matrix_file import SUFFIXES, write_matrix
    from changeover._read.options import Options
    from changeover._read.pipeline import understand
    from changeover._read.programme import files_of

    explain, out = given["explain"], given["out"]
    path = None if out is None else check_output(out, SUFFIXES, files_of(file))
    understood = understand(file, Options(**reading))
    for message in understood.notices:
        notice(message)
    problem, document = understood.problem, describe(understood)
    if explain is not None:
        document["explain"] = explained(problem, explain)
    if path:
        write_matrix(problem, path)
        if problem._rules:
            notice(
                f"{path} holds the times, but not the rules. Solve {file} itself, or keep both "
                "with show --json, whose output is read like a matrix."
            )
        if problem._joint_time is not None:
            notice(f"{path} does not hold the time of a joint. Give that with --joint-time.")
    if explain is None:
        outputs.say(document, summary(understood, document))
    else:
        outputs.say(document, explanation(document["explain"], problem.unit))
