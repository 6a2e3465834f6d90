"""`savings`: the changeovers, attributes or parts that are worth working on.

`changes` lists the candidate changes and bounds what each can save. `ranking` solves the promising
ones until the best few are known. `work` joins the two into a `result`, which `outline` puts into
words.
"""

from changeover._core.modes import CYCLE, MODES
from changeover._core.options import OPTIONS as SOLVE
from changeover._core.options import offered
from changeover._core.options.declaration import Kind, Option

_RANKED = "What to rank"

OPTIONS = offered(
    "by cut top mode parts parts_from parts_sheet drop start end series max_series campaign "
    "set_for joint_time before together no_joint method formulation solver check time_limit gap",
    by=Option(
        Kind.WORD,
        "KIND",
        "One changeover is shortened, or all times of a line file's attribute; or a part leaves.",
        _RANKED,
        default="changeover",
        choices=("changeover", "attribute", "part"),
    ),
    cut=Option(Kind.PERCENT, "PERCENT", "By how much the times are shortened.", _RANKED, 50),
    top=Option(Kind.COUNT, "N", "The rows wanted.", _RANKED, 10),
    mode=SOLVE["mode"].but(default=CYCLE.name, choices=tuple(MODES)),
    campaign=SOLVE["campaign"].but(help="The number of series, for --mode campaign."),
    check=SOLVE["check"].but(
        help="auto checks each row as solve does; full solves every change, and by the DP too."
    ),
    time_limit=SOLVE["time_limit"].but(help="Stop then, with the savings found so far."),
    gap=SOLVE["gap"].but(help="Solve each plan, and the ranking, only to within this of its cost."),
)
