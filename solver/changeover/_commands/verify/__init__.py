"""`verify`: the cost, the validity and the claims of a plan from outside."""

from changeover._core.modes import MODES
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered

OPTIONS = offered(
    "mode parts drop start end set_for series max_series time_limit",
    mode=SOLVE["mode"].but(
        default=None,
        choices=tuple(MODES),
        help="By default several series are a cycle, and one is costed both as a path "
        "and as a tour.",
    ),
)
