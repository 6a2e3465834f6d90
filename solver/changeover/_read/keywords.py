"""Keywords that a public function passes on to the reader."""

import inspect
from collections.abc import Callable, Iterable

from changeover._core.errors import InputError, did_you_mean
from changeover._core.options.reading import READING


class KeywordError(InputError, TypeError):
    """Also a TypeError, as Python itself raises for an unknown keyword."""


def check_keywords(function: Callable[..., object], reading: Iterable[str]) -> None:
    """Refuse, in the function's own name, what its `**reading` caught but `read` does not take."""
    if unknown := [name for name in reading if name not in READING]:
        own = inspect.signature(function).parameters.values()
        known = [p.name for p in own if p.kind != p.VAR_KEYWORD] + [*READING]
        raise KeywordError(
            *(
                f"{function.__name__}() has no keyword {name!r}."
                + (did_you_mean(name, known) or f" Its keywords are {', '.join(known)}.")
                for name in unknown
            )
        )
