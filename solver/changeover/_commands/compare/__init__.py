"""`compare`: the formulations and the DP on the same work."""

from changeover._core.modes import ONE_SERIES
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered

OPTIONS = offered(
    "mode parts parts_from parts_sheet drop start end before together no_joint solver",
    mode=SOLVE["mode"].but(default="path", choices=ONE_SERIES),
    time_limit=SOLVE["time_limit"].but(default=60, help="The seconds for each method."),
    gap=SOLVE["gap"].but(help="Stop each formulation once it is within this of its bound."),
)
