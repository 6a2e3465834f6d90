"""`verify`: the cost, the validity and the claims of a plan from outside.

`work` takes one of two ways. A plan is read as `claims`, which are recosted from the matrix and
then held against a solve. A `certificate` goes to the checker, and needs no solver. Both ways end
in the verdict of `result`, which `outline` puts into words.
"""

from changeover._core.modes import MODES
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import WHAT, offered
from changeover._core.options.declaration import Kind, Option

OPTIONS = offered(
    "mode parts parts_from parts_sheet drop start end set_for series max_series "
    "joint_time before together no_joint time_limit gap",
    plan_sheet=Option(Kind.LABEL, "NAME", "The plan's sheet, if it is a workbook.", WHAT),
    mode=SOLVE["mode"].but(
        default=None,
        choices=tuple(MODES),
        help="By default several series are a cycle, and one is costed both as a path "
        "and as a tour.",
    ),
)
