"""Numbers and users' labels as text for people."""

import math
import re
from collections.abc import Sequence

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_SIXTIETHS = {"h": "min", "min": "s"}
_PER_HOUR: dict[str | None, int] = {"min": 60, "s": 3600}
_MANY_HOURS = 2  # from here on, few people can picture a time in minutes


def number(value: float | None) -> str:
    """A time to read at a glance: its own digits if they are few, otherwise about six of them."""
    if value is None:
        return "-"
    exact = f"{value:.15g}"
    if len(exact.partition(".")[2]) <= 4:
        return exact
    return f"{value:.2f}".rstrip("0").rstrip(".") if 1e3 <= abs(value) < 1e15 else f"{value:.6g}"


def time_text(time: float | None) -> str:
    """A changeover's time, which is `inf` if it is forbidden, or None in a document."""
    return "forbidden" if time in (None, math.inf) else number(time)


def rounded(value: float | None) -> str:
    """A time for a sentence, a page or a chart: 182.5 and 17.75 as they are, 15.5277... as 15.5."""
    if value is None or abs(value) >= 1e15 or len(f"{value:.12g}".partition(".")[2]) <= 2:
        return number(value and float(f"{value:.15g}" if abs(value) > 1e9 else f"{value:.12g}"))
    return f"{value:.1f}".removesuffix(".0") if abs(value) >= 10 else f"{value:.3g}"


def timed(time: float | None, unit: str | None) -> str:
    """A rounded time with its unit. Less than an hour is told in minutes."""
    if time and abs(time) < 1 and unit in _SIXTIETHS:
        time, unit = 60 * time, _SIXTIETHS[unit]
    return f"{rounded(time)} {unit}" if unit and time is not None else rounded(time)


def in_hours(time: float | None, unit: str | None) -> str:
    """A large time in hours, such as "19 h" for 1139 min. Any other time gives ""."""
    if time is None or unit not in _PER_HOUR or abs(time) < _MANY_HOURS * _PER_HOUR[unit]:
        return ""
    return timed(round(time / _PER_HOUR[unit], 1), "h")


def timed_with_hours(time: float | None, unit: str | None) -> str:
    """A time with its unit and, if it is large, in hours too: "1139 min (19 h)"."""
    hours = in_hours(time, unit)
    return f"{timed(time, unit)} ({hours})" if hours else timed(time, unit)


def percent(share: float) -> str:
    """A share of 1 for a sentence. One that would round to 0.0% is "under 0.1%"."""
    return "under 0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def timed_apart(first: float, second: float, unit: str | None) -> tuple[str, str]:
    """Two times to compare, with more digits if rounding would make them look equal."""
    if timed(first, unit) != timed(second, unit) or first == second:
        return timed(first, unit), timed(second, unit)
    return f"{number(first)} {unit or ''}".strip(), f"{number(second)} {unit or ''}".strip()


def plain(value: float | None) -> float | None:
    """A number for JSON: 365, not 365.0."""
    whole = value is not None and abs(value) < 2**53 and value == int(value)
    return int(value) if value is not None and whole else value


def plain_time(time: float) -> float | None:
    """A changeover's time for JSON: None if it is forbidden."""
    return None if time == math.inf else plain(float(time))


def count(n: int, noun: str) -> str:
    """A number with its noun: "1 part", "2 parts", "2 series"."""
    return f"{n:,} {noun}{'' if n == 1 or noun.endswith('s') else 's'}"


def joined(words: Sequence[str], last: str = "and") -> str:
    """Words as a sentence lists them: "a", "a and b", "a, b and c"."""
    if len(words) <= 1:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def visible(text: str) -> str:
    """Text with its control characters spelt out, so that a label cannot steer a terminal."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def order(parts: Sequence[str]) -> str:
    """One series on one line."""
    return " > ".join(parts)
