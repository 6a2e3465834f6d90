"""The tuning values of the bounded search. They decide how soon it ends, never what is optimal.

Effort is counted by `changeover._stage_one.parameters.Effort`, in units of about a microsecond.
"""

from dataclasses import dataclass


@dataclass
class TurnParameters:
    """How the modes of one task share the work."""

    effort: float = 3e5
    """The effort of one turn. A shorter one would be spent on exchanging plans and bounds."""
    effort_per_pair: float = 2.0
    """Added to that for each pair of parts, since the exchange reads all of L and U."""
    least_share: float = 0.25
    """No open mode gets less than this share of the effort of the one furthest from its bound.

    Otherwise a hard mode would keep an easy one from its proof until a time limit ran out.
    """
    construction_share: float = 0.1
    """The share of a time limit that goes to first plans for all modes, before any LP ..."""
    construction_seconds: float = 2.0
    """... or up to so many seconds of it, if that is more."""
    least_construction_seconds: float = 0.1
    """What each mode gets for its first plan, even if the limit is over."""
    all_pairs_share: float = 0.9
    """The share of a time limit for solving all of Z. The rest makes plans from what is known."""
    root_share: float = 0.6
    """The share of the time left that one mode's root relaxation may take."""
    closing_seconds: float = 0.5
    """How long past a limit the modes may exchange their last plans and bounds."""


@dataclass
class PairParameters:
    """How much work one visit to a pair, or to a start of the tour, does."""

    cut_rounds: tuple[int, ...] = (0, 2, 8)
    """Rounds of general cuts in each visit to a pair's LP. The next visit solves it exactly.

    Most pairs are ruled out by their first LP, so the dear steps come last.
    """
    cut_rounds_of_start: tuple[int, ...] = (0, 4)
    """The same for the tours that begin with one part."""
    most_improved: int = 9
    """With more pairs than this to construct, none gets a local search."""
    most_assigned: int = 300
    """Parts up to which duals bound each pair by an assignment, which takes m³ steps."""


@dataclass
class CycleParameters:
    """The search for the cycle of least mean."""

    effort_by_pairs: float = 8000
    """Effort for each part in one spell of tightening pairs one by one."""
    least_parts: int = 80
    """A smaller matrix counts as this large for that."""
    least_rise: float = 0.3
    """Multipliers take over once a spell raises the bound by less than this share of the gap."""
    effort_of_step: float = 2e5
    """The effort for which the Lagrangian tree runs between two solves of Stage II."""
    kicks: int = 30
    """Kicks for each part in one run of the compiled local search."""
    kicks_from_find: float = 0.08
    """The share of those for a run from a series that was just found, which needs only new ends."""
    patience: float = 0.15
    """The share of the effort on bounds for which the local search may go on without a find."""
    least_patience: float = 2000
    """It may go on for this effort for each part in any case: about four runs."""
    local_search_at_root: float = 1.0
    """The most effort for the local search after the root, as a share of the effort on bounds."""
    local_search_by_pairs: float = 0.6
    """The same while pairs are tightened one by one, which often ends before it would pay."""
    local_search_with_gap: float = 3.0
    """The same at any time under `--gap`, where a good plan may be all that is still needed."""


@dataclass
class LimitedParameters:
    """The search for a cycle with a fixed or capped number of series."""

    closing_seconds: float = 0.2
    """How long a stopped search may take to make a plan from the series that it has."""
    visits_between_dives: int = 3
    """Visits to pairs, for each series, before the next dive. That wait also doubles each time."""
    unvisited_error: float = 1 / 2
    """A dive expects a pair that has had no LP to exceed L by this share of the gap per series."""
    visited_error: float = 1 / 8
    """The same for a pair that has had one."""


@dataclass
class ShorteningParameters:
    """The bounds on what a shorter changeover saves. Where they fall short, a solve decides."""

    effort_per_arc: float = 400
    """Effort, times m², for one changeover. Beyond it, solving that case is quicker."""
    least_parts: int = 30
    """A smaller matrix counts as this large, since each LP has a fixed cost."""
    opening_shares: int = 10
    """So many times that effort go to the bounds which all changeovers share."""
    cut_rounds: int = 50
    """Rounds of general cuts in the one LP whose reduced costs bound every changeover."""


TURNS = TurnParameters()
PAIRS = PairParameters()
CYCLE = CycleParameters()
LIMITED = LimitedParameters()
SHORTENING = ShorteningParameters()
