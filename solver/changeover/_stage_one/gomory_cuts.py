"""Gomory's cuts, in whole numbers, so that they hold exactly and for every arc.

Weigh the LP's rows by whole numbers and add them up modulo q. Every circuit then satisfies
Σ r[i, j] · x[i, j] + Σ r[k] · slack[k] ≡ r₀, in whole x and slacks. Hence, unless r₀ = 0,

    Σ g(r[i, j]) · x[i, j] + Σ g(r[k]) · slack[k]  ≥  g(r₀),
    g(r) = min(r · (q − r₀), (q − r) · r₀).

That is true of any weights. Those from a row of the basis inverse cut the LP's solution off.
"""

import numpy as np

from changeover._core.problem import Matrix
from changeover._stage_one.cut_rows import LARGEST_COEFFICIENT, Cuts, Origin
from changeover._stage_one.lp import WarmLP

_COMMON = 720_720  # a multiple of every denominator up to 16
_LARGEST_MODULUS = 24
_TRIED = 16
_KEPT = 8
_LEAST_DEPTH = 1e-3
_PARALLEL = 0.999


def gomory_cuts(lp: WarmLP, values: Matrix) -> Cuts:
    """The deepest few cuts that the basis of the last solve gives."""
    n, cuts = lp.size, lp.cuts
    weights, q = _whole_weights(lp.fractional_rows(values, _TRIED))
    leave, enter, on_cuts = weights[:, :n], weights[:, n : 2 * n], weights[:, 2 * n :]
    r0 = (weights[:, : 2 * n].sum(axis=1) + on_cuts @ cuts.least)[:, None] % q
    on_slacks = _g(-on_cuts, q, r0)
    least = _g(r0, q, r0)[:, 0] + on_slacks @ cuts.least

    loaded = cuts.on(lp.tails, lp.heads).astype(float)
    rows = _g(leave[:, lp.tails] + enter[:, lp.heads] + on_cuts @ loaded, q, r0)
    rows += on_slacks @ loaded
    length = np.linalg.norm(rows, axis=1) + 1e-9
    depth, direction = (least - rows @ values) / length, rows / length[:, None]

    kept: list[int] = []
    found = []
    for k in np.argsort(-depth, kind="stable").tolist():
        if depth[k] < _LEAST_DEPTH or len(kept) == _KEPT:
            break
        if (direction[kept] @ direction[k]).max(initial=0) > _PARALLEL:
            continue
        if rows[k].max() > LARGEST_COEFFICIENT:
            continue
        table = _g(leave[k, :, None] + enter[k] + cuts.weighted(on_cuts[k]), q[k], r0[k])
        table += cuts.weighted(on_slacks[k])
        # No coefficient needs to be larger than the right-hand side.
        table = np.minimum(table, least[k])
        if table.max() <= LARGEST_COEFFICIENT:
            kept.append(k)
            used = [(cuts.origins[at], int(on_cuts[k, at])) for at in np.flatnonzero(on_cuts[k])]
            on_rows = weights[k, : 2 * n].astype(np.int8)
            origin = Origin("gomory", modulus=int(q[k, 0]), on_rows=on_rows, on_cuts=used)
            found.append((table.astype(np.int16), least[k], origin))
    return Cuts.of_tables(n, found)


def _whole_weights(rows: Matrix) -> tuple[Matrix, Matrix]:
    """Those rows that are fractions with a small denominator q: their numerators, and q."""
    scaled = np.rint(rows * _COMMON).astype(np.int64)
    q = _COMMON // np.gcd.reduce(scaled, axis=1, initial=_COMMON)
    small = (q > 1) & (q <= _LARGEST_MODULUS)
    q = q[small, None].astype(float)
    return np.rint(rows[small] * q) % q, q


def _g(sums: Matrix, q: Matrix, r0: Matrix) -> Matrix:
    r = sums - q * np.floor(sums / q)
    rounded: Matrix = np.minimum(r * (q - r0), (q - r) * r0)
    return rounded
