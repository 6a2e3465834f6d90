"""`plan`: from the best orders to batches, machine cycles, capacity and the bottleneck."""

from changeover._core.modes import USUAL
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered

OPTIONS = offered(
    "mode max_series before together no_joint method formulation solver check time_limit",
    mode=SOLVE["mode"].but(choices=("all", *USUAL)),
)
