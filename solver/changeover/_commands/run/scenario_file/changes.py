"""What `parts`, `drop`, `set`, `forbid` and `scale` do to a matrix."""

from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from typing import Any

import numpy as np

from changeover._core.errors import InputError
from changeover._core.problem import MAX_TIME, Matrix, Problem, positions

_EXACT = Context(prec=40)  # holds the product of two floats' digits


def changed(source: Problem, layers: Sequence[Mapping[str, Any]]) -> tuple[Matrix, list[int]]:
    """The times and the parts to make, after the keys of each layer in turn."""
    times, kept = source.times.copy(), set(range(len(source.parts)))
    faults: list[str] = []

    def find(names: Sequence[str], key: str) -> list[int]:
        try:
            return positions(source.parts, names, key)
        except InputError as error:
            faults.extend(error.faults)
            return []

    for given in layers:
        if "parts" in given:
            kept = set(find(source.parts if given["parts"] is None else given["parts"], "parts"))
        kept -= set(find(given.get("drop", ()), "drop"))
        for key in ("set", "forbid"):
            for pair in given.get(key, ()):
                ends = find((pair.origin, pair.target), key)
                if len(set(ends)) == 2:
                    times[ends[0], ends[1]] = pair.time if key == "set" else np.inf
                elif len(ends) == 2:
                    faults.append(f"{key}: from and to are both {source.parts[ends[0]]!r}.")
        if given.get("scale", 1) != 1:
            times = _scaled(times, given["scale"])
    if not kept and not faults:
        faults.append("parts and drop leave no part to make.")
    if faults:
        raise InputError(*faults)
    return times, sorted(kept)


def _scaled(times: Matrix, scale: float) -> Matrix:
    """Multiply the times as they were typed, so that 35 × 0.8 is 28 and not a hair more."""
    values, places = np.unique(times, return_inverse=True)
    factor = Decimal(repr(scale))
    products = np.array([float(_EXACT.multiply(Decimal(repr(t)), factor)) for t in values.tolist()])
    if (np.isfinite(values) & ((products > MAX_TIME) | ((products == 0) & (values > 0)))).any():
        raise InputError(f"scale: {scale:g} takes a time out of the range of numbers.")
    return products[places].reshape(times.shape)
