"""The exceptions and the warning that reach users."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

FAULTS_SHOWN = 20  # about a screenful; `InputError.faults` has them all
_LONGEST = 1500  # characters of a message
_LONGEST_LISTED = 600  # characters of one fault among several


def clipped(text: str, most: int = _LONGEST) -> str:
    """The text without its middle if it is too long; the place comes first, the way out last."""
    if len(text) <= most:
        return text
    kept = (most - 40) // 2
    return f"{text[:kept]} [... {len(text) - 2 * kept:,} characters ...] {text[-kept:]}"


class ChangeoverError(Exception):
    """Base of every error that changeover raises on purpose."""

    def __str__(self) -> str:
        return clipped(super().__str__())


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input, as data. It becomes a sentence only in `str`.

    Code that passes a fault on changes its fields with `dataclasses.replace`, and decides by its
    fields or by its subclass. It never looks at the words.
    """

    cause: str  # what is wrong, as a whole sentence
    place: str = ""  # where: a cell, a row, a key, or the flag of an option
    file: str = ""  # the file, as the user named it
    suggestion: str = ""  # the way out, as a whole sentence
    option: str = ""  # the keyword whose value is wrong, for a caller that spells it another way

    def __str__(self) -> str:
        said = " ".join(filter(None, (self.cause, self.suggestion.strip())))
        return ": ".join(filter(None, (self.file, self.place, said)))

    def within(self, place: str) -> "Fault":
        """This fault as seen from further out, such as from the key that named its file."""
        return replace(self, file="", place=": ".join(filter(None, (place, self.file, self.place))))


class InputError(ChangeoverError, ValueError):
    """A file, a value or an option cannot be used. `faults` names each place and cause."""

    def __init__(self, *faults: str | Fault) -> None:
        self.faults = tuple(map(str, faults))
        self._faults = tuple(Fault(each) if isinstance(each, str) else each for each in faults)
        super().__init__(*self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return clipped(self.faults[0])
        lines = [f"{len(self.faults)} faults:"]
        lines += [f"  - {clipped(fault, _LONGEST_LISTED)}" for fault in self.faults[:FAULTS_SHOWN]]
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"  ... and {len(self.faults) - FAULTS_SHOWN} more")
        return "\n".join(lines)


def faults_of(error: InputError) -> tuple[Fault, ...]:
    """The faults as data. Users get them as text, in `error.faults`."""
    return error._faults


class CrossCheckError(ChangeoverError):
    """Two independent computations disagree, so neither answer can be trusted."""


class SolverFailure(ChangeoverError):
    """A solver ended in a way that proves nothing."""


class ChangeoverWarning(UserWarning):
    """Something was assumed, left out or stopped, and the user should know."""


def notice(message: str) -> None:
    """Tell the user; the command prints these on standard error."""
    warnings.warn(clipped(message), ChangeoverWarning, stacklevel=3)


@contextmanager
def holding_notices() -> Iterator[list[str]]:
    """Keep notices from the user. The list has them once the block has ended, even by an error."""
    held: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ChangeoverWarning)
            yield held
    finally:
        for each in caught:
            if each.category is ChangeoverWarning:
                held.append(str(each.message))
            else:
                warnings.warn(each.message, stacklevel=3)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append that names the nearest known word, or "" if none is near."""
    folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.strip().casefold(), folded, n=1, cutoff=0.5)
    return f" Did you mean {folded[near[0]]!r}?" if near else ""
