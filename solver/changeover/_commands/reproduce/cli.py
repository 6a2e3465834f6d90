"""`changeover reproduce`: the paper's tables beside ours."""

from changeover._core.errors import CrossCheckError
from changeover._shell import console, options


def reproduce(as_json: options.Json = False) -> None:
    """Compute the paper's Tables 2 to 6, and set them beside the printed values."""
    from changeover._commands.reproduce.outline import brief, told
    from changeover._commands.reproduce.work import lines
    from changeover._core.result import SCHEMA
    from changeover._present import terminal

    found = list(lines())
    if as_json:
        console.say_json({"schema": SCHEMA, "rows": [line._asdict() for line in found]})
    else:
        console.say(*terminal.lines(brief(found)))
    if different := [f"  {told(line)}" for line in found if line.verdict == "differs"]:
        raise CrossCheckError("\n".join(["our results differ from the paper's.", *different]))
