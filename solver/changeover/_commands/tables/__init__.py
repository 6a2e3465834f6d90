"""`tables`: the method in full, with all of Z and with S_lm for every l.

`work` is the way in. `tabulation` has the tables filled `by_milp` or `by_dp`, each on a `sheet` of
its own, and holds one against the other. `subsets` keeps the DP's tables for later look-ups.
"""

from changeover._core.options import HOW, OUTPUT, WHAT, offered
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options.declaration import Kind, Option

OPTIONS = offered(
    "parts parts_from parts_sheet drop joint_time ties before together no_joint "
    "method formulation solver check time_limit gap workers",
    ties=Option(
        Kind.FLAG, None, "List every tied order and cycle, up to 100 for an entry.", WHAT, False
    ),
    gap=SOLVE["gap"].but(help="Take a cycle that is within this of its bound, unproved."),
    scheduler=Option(Kind.TEXT, "ADDRESS", "Send that work to this Dask cluster instead.", HOW),
    out=Option(Kind.TEXT, "DIR", "Write the tables there as CSV.", OUTPUT),
)
