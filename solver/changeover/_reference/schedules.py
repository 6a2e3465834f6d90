"""Stage II of a schedule over given matrices Z, as a product of matrices.

In the min-plus product, (A ⊗ B)[i, j] is the least A[i, k] + B[k, j]. So the entry [i, j] of

    Z_1 ⊗ link_2 ⊗ Z_2 ⊗ … ⊗ link_K ⊗ Z_K

is the least cost of all the periods, when the first starts with i and the last ends with j.
"""

from collections.abc import Sequence

import numpy as np

from changeover._reference.paths import Pause, Times, no_pause


def least_schedule(
    z: Sequence[Times],
    members: Sequence[Sequence[int]],
    between: Times,
    first: Times | None,
    pause: Pause = no_pause,
) -> float:
    """The least total changeover; `inf` if there is no schedule.

    `z[k]` is indexed by the parts `members[k]`, and `between` by all parts, with the time of a
    joint on its diagonal. `first` is the set-up for each part. Without it, the schedule repeats.
    """
    product = z[0] if first is None else _min_plus(first[None, members[0]], z[0])
    for k in range(1, len(z)):
        pause()
        product = _min_plus(product, between[np.ix_(members[k - 1], members[k])])
        product = _min_plus(product, z[k])
    if first is None:
        product = product + between[np.ix_(members[-1], members[0])].T
    return float(product.min())


def _min_plus(left: Times, right: Times) -> Times:
    return np.array([(row[:, None] + right).min(axis=0) for row in left])
