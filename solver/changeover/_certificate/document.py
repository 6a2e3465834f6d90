"""A certificate as a file: its matrix in whole steps, and its layout."""

import gzip
import json
import math
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from changeover import checker
from changeover._core.files import whole_file
from changeover._core.task import Task
from changeover._core.ticks import Ticks, same_time

Document = dict[str, Any]

_BY_LINE = ("times", "series", "lemmas", "steps")


def opening(
    task: Task, unit: str | None, constraints: Mapping[str, Any], grids: Collection[Ticks]
) -> Document:
    """A certificate without claims, whose step divides each time and each of these ticks."""
    times = np.vstack([np.where(np.eye(len(task.times)), 0, task.times), task.first])
    values, places = np.unique(times, return_inverse=True)
    values = values[np.isfinite(values)]
    counted = ([int(n) * ticks.step for n in ticks.count(values)] for ticks in grids)
    exact = [
        max(each) if same_time(max(each), value) else Fraction(value)
        for value, *each in zip(values.tolist(), *counted, strict=True)
    ]
    steps = [*exact, *(ticks.step for ticks in grids)]
    step = Fraction(
        math.gcd(*(each.numerator for each in steps)),
        math.lcm(*(each.denominator for each in steps)),
    )
    whole = np.array([*(int(each / step) for each in exact), None], dtype=object)
    *rows, set_up = whole[places.reshape(times.shape)].tolist()
    outside = constraints.get("set_for", task.parts[0]) not in task.parts
    return {
        "format": 1,
        "parts": list(task.parts),
        **({"unit": unit} if unit else {}),
        "step": str(step),
        "times": rows,
        **({"set_up": set_up} if outside else {}),
        "constraints": dict(constraints),
        "claims": {},
        "proof": {},
    }


def write(document: Document, path: Path) -> bool:
    """Write the file whole, unless it is more than the checker reads."""
    text = "".join([*_laid_out(document, "\n"), "\n"]).encode()
    if fits := len(text) <= checker.MOST_BYTES:
        with whole_file(path) as draft:
            packed = path.suffix.lower() == ".gz"
            draft.write_bytes(gzip.compress(text, compresslevel=4, mtime=0) if packed else text)
    return fits


def _laid_out(value: Any, margin: str, key: str = "") -> Iterator[str]:
    """JSON with a line for each row of times, each series and each step."""
    keyed, inner = isinstance(value, dict), margin + " "
    if not value or not (keyed or (isinstance(value, list) and key in _BY_LINE)):
        yield json.dumps(value, separators=(",", ":"))
        return
    for at, item in enumerate(value):
        yield ("," if at else "[{"[keyed]) + inner + (f'"{item}": ' if keyed else "")
        yield from _laid_out(value[item], inner, item) if keyed else _laid_out(item, inner)
    yield margin + "]}"[keyed]
