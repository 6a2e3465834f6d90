"""TOML files that are given in place of a matrix by mistake."""

import re

from changeover._core.errors import InputError

_PLANT = r"\[(machines|products)\b[^\n,;]*\]"
_SCENARIOS = r"\[(base|scenarios)\b[^\n,;]*\]"
_LINE = r"\[attributes\b[^\n,;]*\]|\[\[exceptions\]\]|(parts|changeovers) = [\"'\[{].*"


def refuse_other_toml(content: object, line_file: bool = False) -> None:
    """With `line_file`, also one that is piped in or has another name, and so has no folder."""

    def has(line: str) -> bool:
        return bool(re.search(rf"(?m)^[ \t]*({line})[ \t]*(#.*)?$", str(content)[:20_000]))

    if not (isinstance(content, str) and "=" in content[:20_000]):
        return
    if has(_PLANT):
        raise InputError("This is a plant file, not a matrix. Give it to changeover plan.")
    if has(_SCENARIOS):
        raise InputError("This is a scenario file, not a matrix. Give it to changeover run.")
    if line_file and has(_LINE):
        raise InputError("This looks like a line file. Give its path, which must end in .toml.")
