"""{0, ½}-cuts (Caprara and Fischetti), found by elimination modulo 2.

Add up an odd number of rows, each a `leave` row, an `enter` row or a subtour cut. A circuit gives
that sum the value (number of rows) + (slack of the cuts). So it cannot both use only arcs whose
coefficient in the sum is even and leave every cut without slack:

    Σ_{odd arcs} x  +  Σ_{cuts} slack  ≥  1

Blossoms, combs and odd closed alternating trails are all of this kind. It is Gomory's cut with
q = 2.
"""

import numpy as np

from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import Cuts, Origin, as_masks
from changeover._stage_one.subtour_cuts import Flow, Support

_MOST_SETS = 9
_LEAST_VIOLATION = 0.1
_MOST = 8


def parity_cuts(size: int, flow: Flow, known_sets: Mask) -> Cuts:
    """A few violated cuts, from a flow that violates no subtour cut."""
    tails, heads, values = map(np.array, zip(*flow, strict=True))
    sets = np.concatenate([as_masks(Support(size, flow).tight_sets(), size), known_sets])
    crossing = sets[:, tails] > sets[:, heads]
    slack = crossing @ values - 1
    inside = sets.sum(axis=1)
    useful = np.flatnonzero((slack < 0.45) & (crossing @ (values < 1 - 1e-6)))
    useful = useful[np.argsort(np.minimum(inside, size - inside)[useful], kind="stable")]
    sets, crossing, slack = sets[useful], crossing[useful], slack[useful]

    nodes, loose = np.arange(size)[:, None], np.flatnonzero(slack > 1e-6)
    rows = np.concatenate([tails == nodes, heads == nodes, crossing])
    rows = np.concatenate([rows, np.arange(len(rows))[:, None] == 2 * size + loose], axis=1)
    weights = np.append(values, slack[loose])
    by_weight = np.argsort(weights, kind="stable")
    weights = weights[by_weight]
    light = int(np.searchsorted(weights, 1 - _LEAST_VIOLATION))
    sums, odd = _odd_sums(rows[:, by_weight], light)

    violation, n_sets = 1 - odd @ weights, sums[:, 2 * size :].sum(axis=1)
    good = np.flatnonzero((violation > _LEAST_VIOLATION) & (n_sets <= _MOST_SETS))
    good = good[np.argsort(-violation[good] / (n_sets[good] + 2), kind="stable")]
    found = {}
    for chosen in sums[good[:_MOST]]:
        used = sets[chosen[2 * size :]].astype(np.float32)
        leaving = (used.T @ (1 - used)).astype(np.int16)
        table = leaving + (leaving + chosen[:size, None] + chosen[size : 2 * size]) % 2
        if (key := table[tails, heads].tobytes()) not in found:
            on_cuts = [(Origin("set", nodes), 1) for nodes in used > 0]
            origin = Origin("gomory", modulus=2, on_rows=chosen[: 2 * size], on_cuts=on_cuts)
            found[key] = np.minimum(table, 1 + len(used)), 1.0 + len(used), origin
    return Cuts.of_tables(size, list(found.values()))


def _odd_sums(rows: Mask, light: int) -> tuple[Mask, Mask]:
    """Sums of an odd number of rows that are odd in the first `light` columns at most.

    Returns which rows each sum takes, and its odd columns.
    """
    count, width = rows.shape
    pivots: dict[int, int] = {}
    found = []
    # The low bits of a number record the rows that were added into it.
    for row, packed in enumerate(np.packbits(rows, axis=1, bitorder="little")):
        bits = int.from_bytes(packed.tobytes(), "little") << count | 1 << row
        while (top := bits.bit_length()) in pivots:
            bits ^= pivots[top]
        if top > count:
            pivots[top] = bits
        if top <= count + light and (bits & ~(-1 << count)).bit_count() % 2:
            found.append(bits)
    length = (count + width + 7) // 8
    octets = np.frombuffer(b"".join(bits.to_bytes(length, "little") for bits in found), np.uint8)
    unpacked = np.unpackbits(octets.reshape(-1, length), axis=1, bitorder="little").view(bool)
    return unpacked[:, :count], unpacked[:, count : count + width]
