"""`plan`: from the best orders to batches, machine cycles, capacity and the bottleneck.

`plant_file` reads the plant, `work` solves each product on each machine, and `machine_cycle` lays
the plans out in time. `result` holds them. `advice`, `outline` and `load_chart` show them.
"""

from changeover._core.modes import USUAL
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered

OPTIONS = offered(
    "mode max_series joint_time before together no_joint method formulation solver check "
    "time_limit gap",
    mode=SOLVE["mode"].but(choices=("all", *USUAL)),
)
