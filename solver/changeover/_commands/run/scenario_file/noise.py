"""Random factors that depend on the seed, the draw and the pair's two labels, and nothing else.

Stored results are found by their noisy matrix, so these numbers must never change. That is why
they come from a hash, and not from a library's generator, whose streams may.
"""

import json
from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from changeover._core.problem import Matrix


def factors(parts: Sequence[str], spread: float, seed: int | str, draw: int) -> Matrix:
    """For each ordered pair, a uniform factor from 1 - spread to 1 + spread."""
    stream = json.dumps([seed, draw]).encode("ascii")
    digests = b"".join(
        blake2b(stream + part.encode("utf-8", "surrogatepass"), digest_size=16).digest()
        for part in parts
    )
    leaving, entering = np.frombuffer(digests, dtype="<u8").reshape(-1, 2).T
    bits = leaving[:, None] + entering
    # The finaliser of SplitMix64 (Steele, Lea and Flood), which wraps around on purpose.
    for shift, multiplier in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(multiplier)
    bits ^= bits >> np.uint64(31)
    uniform: Matrix = (bits >> np.uint64(11)).astype(np.float64) * 2.0**-53
    return 1 + spread * (2 * uniform - 1)
