"""`export`, `build_model` and `solve_model`: the Pyomo models in the hands of an analyst."""

from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import WHAT, offered
from changeover._core.options.declaration import Kind, Option

OPTIONS = offered(
    "stage mode formulation parts parts_from parts_sheet drop start end series joint_time "
    "before together no_joint",
    stage=Option(Kind.COUNT, "1|2", "1 is one series, 2 the cycle of series over Z.", WHAT, 1),
    mode=Option(Kind.WORD, "NAME", "At stage 1: path, the default, or tour.", WHAT),
    formulation=Option(Kind.WORD, "NAME", "At stage 1: mtz, the default, dl or flow.", WHAT),
    time_limit=SOLVE["time_limit"].but(help="Give up if the solving is not done by then."),
)
