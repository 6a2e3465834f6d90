"""`schedule`: the best order of every period, where each period has its own parts.

`work` reads the input and makes the `result`. Between the two, `solving` runs the bounded search or
the method of `two_stage`, has `checking` confirm the answer, and asks `no_schedule` for the cause
where there is none.
"""

from changeover._core.options import OPTIONS as SHARED
from changeover._core.options import TWO_STAGE, WHAT, offered
from changeover._core.options.declaration import Kind, Option

_DEMAND = "Reading the demand"
_LOAD = "Does it fit?"

OPTIONS = offered(
    "repeat set_for joint_time before together no_joint demand_sheet demand_range demand_where "
    "period_column quantity_column bucket as_current rate piece_time capacity method "
    "formulation solver check time_limit gap workers",
    repeat=Option(
        Kind.FLAG, None, "The first period follows the last, again and again.", WHAT, False
    ),
    set_for=SHARED["set_for"].but(help="What the machine is set up for before the first period."),
    no_joint=SHARED["no_joint"].but(help="These parts never end one period and start the next."),
    demand_sheet=Option(Kind.LABEL, "NAME", "The sheet that holds the demand.", _DEMAND),
    demand_range=Option(
        Kind.TEXT, "A3:H40", "Only these of its cells, or rows as in 3:40.", _DEMAND
    ),
    demand_where=Option(
        Kind.PAIRS,
        "COLUMN=VALUE",
        "Only these of its rows, such as machine=F1. May be repeated.",
        _DEMAND,
    ),
    period_column=Option(Kind.LABEL, "COLUMN", "The column of each row's period or date.", _DEMAND),
    quantity_column=Option(
        Kind.LABEL,
        "COLUMN",
        "The column of quantities, or none. Under each period, a word such as Plan.",
        _DEMAND,
    ),
    bucket=Option(
        Kind.WORD,
        "NAME",
        "Gather dated rows into such periods. Weeks begin on Monday.",
        _DEMAND,
        choices=("day", "week", "month"),
    ),
    as_current=Option(
        Kind.FLAG,
        None,
        "The rows are what the machine ran: tell what the best schedule saves.",
        _DEMAND,
        False,
    ),
    rate=Option(Kind.LABEL, "COLUMN", "The column of pieces per unit of time.", _LOAD),
    piece_time=Option(Kind.LABEL, "COLUMN", "The column of times for one piece.", _LOAD),
    capacity=Option(Kind.TIME, "TIME", 'The working time of a period, such as "120 h".', _LOAD),
    method=SHARED["method"].but(
        help="A branch and cut on the models' LP, or whole MILPs for both stages.",
        choices=("milp", TWO_STAGE),
    ),
    gap=SHARED["gap"].but(help="Stop once the schedule is within this of its bound."),
    workers=SHARED["workers"].but(help="Processes for the MILPs of --method two-stage."),
)
