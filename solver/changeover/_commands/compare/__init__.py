"""`compare`: the formulations and the DP on the same work.

`work` runs each method in turn and holds them against each other. `outline` makes the table.
"""

from changeover._core.modes import ONE_SERIES
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered

OPTIONS = offered(
    "mode parts parts_from parts_sheet drop start end joint_time before together no_joint solver",
    mode=SOLVE["mode"].but(default="path", choices=ONE_SERIES),
    joint_time=SOLVE["joint_time"].but(help="As in solve. A path and a tour have no joint."),
    time_limit=SOLVE["time_limit"].but(default=60, help="The seconds for each method."),
    gap=SOLVE["gap"].but(help="Stop each formulation once it is within this of its bound."),
)
