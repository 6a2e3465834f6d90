"""General cuts: Gomory's, derived in whole numbers so that they hold exactly and for every arc.

Weigh the LP's rows by whole numbers and add them up modulo q. Every circuit then satisfies
Σ r[i, j] · x[i, j] + Σ r[k] · slack[k] ≡ r₀, in whole x and slacks. The function g below is
subadditive modulo q, so unless r₀ = 0,

    Σ g(r[i, j]) · x[i, j] + Σ g(r[k]) · slack[k]  ≥  g(r₀),
    g(r) = min(r · (q − r₀), (q − r) · r₀).

That is true of any weights. There are two ways to find some that cut the LP's solution off:

- `gomory_cuts` takes a row of the basis inverse, which gives the Gomory mixed-integer cut.
- `parity_cuts` takes q = 2, which gives the {0, ½}-cuts of Caprara and Fischetti. Add up an odd
  number of degree rows and subtour cuts. A circuit cannot both use only arcs whose coefficient in
  the sum is even, and leave every cut without slack:  Σ_{odd arcs} x + Σ slack ≥ 1.  Blossoms and
  combs are of this kind. Gaussian elimination modulo 2 finds sums whose odd arcs carry little flow.
"""

import numpy as np

from changeover._core.problem import Matrix
from changeover._solvers.graph import Mask
from changeover._stage_one.cut_rows import Cuts, Origin, TableCut, as_masks
from changeover._stage_one.lp import WarmLP
from changeover._stage_one.parameters import CUTS
from changeover._stage_one.subtour_cuts import Flow, Support, as_arrays

_COMMON = 720_720  # a multiple of every denominator up to 16
_NONE = 1e-6  # a slack or a fraction below this is rounding error


def gomory_cuts(lp: WarmLP, values: Matrix) -> Cuts:
    """The deepest few cuts that the basis of the last solve gives.

    All candidates are first worked out on the loaded arcs alone, one to a row. Only those that are
    kept get their table of all arcs.
    """
    n, cuts = lp.size, lp.cuts
    weights, q = _whole_weights(lp.fractional_rows(values, CUTS.gomory_tried))
    leave, enter, on_cuts = weights[:, :n], weights[:, n : 2 * n], weights[:, 2 * n :]
    r0 = (weights[:, : 2 * n].sum(axis=1) + on_cuts @ cuts.least)[:, None] % q
    # A slack is its cut's left-hand side less its right-hand side, and is replaced by that.
    on_slacks = _g(-on_cuts, q, r0)
    least = _g(r0, q, r0)[:, 0] + on_slacks @ cuts.least

    loaded = cuts.on(lp.tails, lp.heads).astype(float)
    rows = _g(leave[:, lp.tails] + enter[:, lp.heads] + on_cuts @ loaded, q, r0)
    rows += on_slacks @ loaded
    length = np.linalg.norm(rows, axis=1) + 1e-9
    depth, direction = (least - rows @ values) / length, rows / length[:, None]

    kept: dict[int, TableCut] = {}
    for k in np.argsort(-depth, kind="stable").tolist():
        if depth[k] < CUTS.least_depth or len(kept) == CUTS.most_general:
            break
        repeats = (direction[list(kept)] @ direction[k]).max(initial=0) > CUTS.most_parallel
        if repeats or rows[k].max() > CUTS.largest_coefficient:
            continue
        table = _g(leave[k, :, None] + enter[k] + cuts.weighted(on_cuts[k]), q[k], r0[k])
        table += cuts.weighted(on_slacks[k])
        # No coefficient needs to be larger than the right-hand side.
        table = np.minimum(table, least[k])
        if table.max() <= CUTS.largest_coefficient:
            used = [(cuts.origins[at], int(on_cuts[k, at])) for at in np.flatnonzero(on_cuts[k])]
            on_rows = weights[k, : 2 * n].astype(np.int8)
            origin = Origin("gomory", modulus=int(q[k, 0]), on_rows=on_rows, on_cuts=used)
            kept[k] = TableCut(table.astype(np.int16), least[k], origin)
    return Cuts.of_tables(n, list(kept.values()))


def _whole_weights(rows: Matrix) -> tuple[Matrix, Matrix]:
    """Those rows that are fractions with a small denominator q: their numerators, and q."""
    scaled = np.rint(rows * _COMMON).astype(np.int64)
    q = _COMMON // np.gcd.reduce(scaled, axis=1, initial=_COMMON)
    small = (q > 1) & (q <= CUTS.largest_modulus)
    q = q[small, None].astype(float)
    return np.rint(rows[small] * q) % q, q


def _g(sums: Matrix, q: Matrix, r0: Matrix) -> Matrix:
    """The function g of the remainders of these sums."""
    r = sums - q * np.floor(sums / q)
    rounded: Matrix = np.minimum(r * (q - r0), (q - r) * r0)
    return rounded


def parity_cuts(size: int, flow: Flow, known_sets: Mask) -> Cuts:
    """A few violated {0, ½}-cuts, from a flow that violates no subtour cut."""
    tails, heads, values = as_arrays(flow)
    sets = _nearly_tight_sets(size, flow, known_sets)
    crossing = sets[:, tails] > sets[:, heads]
    slack = crossing @ values - 1

    # A row for each degree row and each set; a column for each arc in use and each slack.
    nodes, loose = np.arange(size)[:, None], np.flatnonzero(slack > _NONE)
    rows = np.concatenate([tails == nodes, heads == nodes, crossing])
    rows = np.concatenate([rows, np.arange(len(rows))[:, None] == 2 * size + loose], axis=1)
    weights = np.append(values, slack[loose])
    by_weight = np.argsort(weights, kind="stable")
    weights = weights[by_weight]
    light = int(np.searchsorted(weights, 1 - CUTS.least_parity_violation))
    sums, odd = _odd_sums(rows[:, by_weight], light)

    violation, n_sets = 1 - odd @ weights, sums[:, 2 * size :].sum(axis=1)
    is_violated = violation > CUTS.least_parity_violation
    good = np.flatnonzero(is_violated & (n_sets <= CUTS.most_parity_sets))
    good = good[np.argsort(-violation[good] / (n_sets[good] + 2), kind="stable")]
    found: dict[bytes, TableCut] = {}
    for chosen in sums[good[: CUTS.most_general]]:
        cut = _parity_cut(chosen[: 2 * size], sets[chosen[2 * size :]])
        found.setdefault(cut.table[tails, heads].tobytes(), cut)
    return Cuts.of_tables(size, list(found.values()))


def _nearly_tight_sets(size: int, flow: Flow, known_sets: Mask) -> Mask:
    """Sets with little slack and a fractional arc across their border, the smallest first."""
    tails, heads, values = as_arrays(flow)
    sets = np.concatenate([as_masks(Support(size, flow).tight_sets(), size), known_sets])
    crossing = sets[:, tails] > sets[:, heads]
    is_tight = crossing @ values - 1 < CUTS.most_parity_slack
    sets = sets[is_tight & (crossing @ (values < 1 - _NONE))]
    inside = sets.sum(axis=1)
    return sets[np.argsort(np.minimum(inside, size - inside), kind="stable")]


def _parity_cut(degree_rows: Mask, sets: Mask) -> TableCut:
    """The cut of one odd sum, with each slack replaced by the arcs that leave its set, less 1."""
    leave, enter = degree_rows.reshape(2, -1)
    inside = sets.astype(np.float32)
    leaving = (inside.T @ (1 - inside)).astype(np.int16)
    table, least = leaving + (leaving + leave[:, None] + enter) % 2, 1 + len(sets)
    on_cuts = [(Origin("set", nodes), 1) for nodes in sets]
    origin = Origin("gomory", modulus=2, on_rows=degree_rows, on_cuts=on_cuts)
    return TableCut(np.minimum(table, least), least, origin)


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
