"""Numbers and users' labels as text for people."""

import re
from collections.abc import Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def number(value: float | None) -> str:
    """A time to read at a glance: its own digits if they are few, otherwise about six of them."""
    if value is None:
        return "-"
    exact = f"{value:.15g}"
    if len(exact.partition(".")[2]) <= 4:
        return exact
    return f"{value:.2f}".rstrip("0").rstrip(".") if 1e3 <= abs(value) < 1e15 else f"{value:.6g}"


def plain(value: float | None) -> float | None:
    """A number for JSON: 365, not 365.0."""
    whole = value is not None and abs(value) < 2**53 and value == int(value)
    return int(value) if value is not None and whole else value


def count(n: int, noun: str) -> str:
    """ "1 part", "2 parts"."""
    return f"{n:,} {noun}{'' if n == 1 or noun.endswith('s') else 's'}"


def visible(text: str) -> str:
    """Text with its control characters spelt out, so that a label cannot steer a terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def order(parts: Sequence[str]) -> str:
    """One series on one line."""
    return " > ".join(parts)
