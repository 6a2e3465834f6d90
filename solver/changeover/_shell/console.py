"""What every command shares: its streams, its notices and its exit codes."""

import errno
import json
import os
import sys
import textwrap
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import typer

from changeover._core.errors import ChangeoverWarning, CrossCheckError, InputError, SolverFailure
from changeover._core.text import visible


class Exit(IntEnum):
    """The exit codes, which scripts rely on."""

    UNFORESEEN = 1
    BAD_INPUT = 2
    NO_PLAN = 3
    CHECK_FAILED = 4
    NO_MEMORY = 5
    INTERRUPTED = 130


def say(*lines: str) -> None:
    """Print lines on standard output, as plain text."""
    print("\n".join(map(visible, lines)))


def say_json(document: object) -> None:
    """Print one JSON document, in ASCII so that every console gives the same bytes."""
    print(json.dumps(document, allow_nan=False))


def tell(message: str) -> None:
    """Print a notice or an error on standard error."""
    print("\n".join(map(visible, message.split("\n"))), file=sys.stderr)


def leave(*, interrupted: bool, success: object, otherwise: Exit = Exit.NO_PLAN) -> None:
    """End a command that has said what it found."""
    if interrupted:
        raise KeyboardInterrupt
    if not success:
        raise typer.Exit(otherwise)


def last_words(error: Exception) -> Exit:
    """Tell in short of an exception that no command expects."""
    if os.environ.get("CHANGEOVER_TRACEBACK"):
        traceback.print_exception(error)
    traceback.clear_frames(error.__traceback__)  # they hold what took the memory
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        tell(
            "Error: Out of memory. The DP (--method dp, --check full) needs twice as much with "
            "each part; do without it, or use fewer parts or workers."
        )
        return Exit.NO_MEMORY
    cause = textwrap.shorten(f"{type(error).__name__}: {error}", 300).removesuffix(":")
    tell(f"Unexpected error: {cause}\nSet CHANGEOVER_TRACEBACK=1 to see where it arose.")
    return Exit.UNFORESEEN


@contextmanager
def reporting() -> Iterator[None]:
    """Turn warnings into notices, and our errors into a message and an exit code."""
    told = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in told:
            told.add(str(message))
            tell(f"Notice: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", ChangeoverWarning)
        warnings.showwarning = show
        try:
            yield
        except InputError as error:
            tell(f"Error: {error}")
            raise typer.Exit(Exit.BAD_INPUT) from None
        except CrossCheckError as error:
            tell(f"Cross-check failed: {error}")
            raise typer.Exit(Exit.CHECK_FAILED) from None
        except SolverFailure as error:
            tell(f"Error: {error}")
            raise typer.Exit(Exit.NO_PLAN) from None
        except KeyboardInterrupt:
            tell("Interrupted.")
            raise typer.Exit(Exit.INTERRUPTED) from None
