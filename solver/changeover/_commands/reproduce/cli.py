"""`changeover reproduce`: the paper's tables beside ours."""

from changeover._core.errors import CrossCheckError
from changeover._shell.options import offers
from changeover._shell.outputs import Outputs


@offers({}, "json")
def reproduce(outputs: Outputs) -> None:
    """Compute the paper's Tables 2 to 6, and set them beside the printed values."""
    from changeover._commands.reproduce.outline import brief, told
    from changeover._commands.reproduce.work import lines
    from changeover._core.result import SCHEMA

    found = list(lines())
    outputs.say({"schema": SCHEMA, "rows": [line._asdict() for line in found]}, brief(found))
    if different := [f"  {told(line)}" for line in found if line.verdict == "differs"]:
        raise CrossCheckError("\n".join(["our results differ from the paper's.", *different]))
