"""The tuning values of Stage I, and the count of effort by which all work is shared out.

They decide how soon a search ends, never what is optimal.
"""

from dataclasses import dataclass


@dataclass
class Effort:
    """Work done so far, in units of about a microsecond.

    It is counted and never timed, so without a time limit every run takes the same decisions. The
    formulas were fitted to timings; `size` is the number of nodes.
    """

    lp: float = 0.0
    local_search: float = 0.0

    @property
    def spent(self) -> float:
        """All the work together."""
        return self.lp + self.local_search

    def repays_compiling(self, size: int) -> bool:
        """Whether the search has proved long enough for compiled loops to be worth loading."""
        delay = max(1, LOCAL_SEARCH.size_to_compile / size) ** 2
        return self.spent > LOCAL_SEARCH.effort_to_compile * delay

    def add_simplex_steps(self, steps: int, size: int) -> None:
        """Count one call of HiGHS."""
        self.lp += 200 + 2 * size + steps * (30 + size / 3)

    def add_pricing(self, size: int) -> None:
        """Count the reduced costs of all arcs, and the search for subtours that goes with them."""
        self.lp += 15 * size + size**2 / 40

    def add_maximum_flows(self, size: int, *, compiled: bool) -> None:
        """Count one round of the separation of precedence cuts."""
        self.lp += size * (50 if compiled else 500)

    def add_steering(self, size: int) -> None:
        """Count the choice of the arcs that a local search will try."""
        self.local_search += 30 * size + size**2 / 10

    def add_kicks(self, kicks: int, *, compiled: bool) -> None:
        """Count so many kicks of the local search."""
        self.local_search += kicks * self.of_kick(compiled=compiled)

    @staticmethod
    def of_kick(*, compiled: bool) -> float:
        """The effort of one kick and the descent after it."""
        return 8 if compiled else 250


@dataclass
class LpParameters:
    """How small the LP is kept. Arcs and cuts that are left out come back when they matter."""

    first_arcs: int = 4
    """Arcs out of and into each node in the first LP."""
    most_arcs: int = 16
    """With more loaded arcs than this for each node, a root relaxation unloads all but as many."""
    arcs_in_tree: int = 5
    """Arcs out of and into each node that stay loaded when a tree tidies the LP."""
    idle_at_root: int = 40
    """Solves that a cut may go unused at a root. Many, since the next pair may need it."""
    idle_in_tree: int = 10
    """The same in a tree, and between rounds of general cuts."""


@dataclass
class CutParameters:
    """Which cuts are worth a row. General cuts are Gomory's and the {0, ½}-cuts."""

    patience: int = 8
    """Rounds of general cuts end when so many have not raised the bound by `least_progress`."""
    precedence_patience: int = 2
    """The same for precedence cuts. It grows by one for every five rounds that are allowed."""
    least_progress: float = 0.03
    """As a share of the gap to the cutoff."""
    widest_gap: float = 0.02
    """The gap counts as this share of the bound at most, since the cutoff may be far off."""
    least_cluster_violation: float = 0.01
    """By so much the subtour cut of a cluster must be violated, to be added with the others."""
    gomory_tried: int = 16
    """Rows of the basis inverse that a round tries."""
    most_general: int = 8
    """General cuts of each kind in a round. They are dense, so more would slow the LP."""
    largest_modulus: int = 24
    """A Gomory cut with a larger one has large coefficients, and is seldom deep."""
    largest_coefficient: int = 300
    """This keeps the LP well scaled, and a cut's table in 16 bits."""
    least_depth: float = 1e-3
    """The distance by which a Gomory cut must cut the LP's solution off."""
    most_parallel: float = 0.999
    """The cosine above which a Gomory cut only repeats a deeper one."""
    most_parity_sets: int = 9
    """Subtour cuts that one {0, ½}-cut may add up. Each makes it denser."""
    most_parity_slack: float = 0.45
    """A subtour cut with more slack would use up most of such a cut's violation."""
    least_parity_violation: float = 0.1
    """A {0, ½}-cut that is violated by less hardly moves the bound."""
    least_precedence_violation: float = 0.02
    """The same for a precedence cut."""
    least_run_violation: float = 0.05
    """The same for a cut on runs."""
    most_precedence: int = 30
    """Precedence cuts in a round; the most violated are taken."""
    most_runs: int = 6
    """Cuts on runs in a round. Twice as many are tried."""


@dataclass
class TreeParameters:
    """The tree search, and its strong branching."""

    root_cut_rounds: int = 50
    """Rounds of general cuts at the root, where they serve the whole tree."""
    node_cut_rounds: int = 2
    """The same at every other node."""
    tidy_every: int = 10
    """Nodes between two clear-outs of the LP."""
    plunge: int = 40
    """Nodes that are solved depth first, before the search turns to the one of least bound."""
    clusters_tried: int = 6
    """Candidates for branching on whether a cluster of like parts is made in one run."""
    ends_tried: int = 1
    """Candidates on whether the series starts in a cluster, and as many on where it ends."""
    sets_tried: int = 2
    """Candidates among the sets that the LP's solution holds together."""
    arcs_tried: int = 1
    """Candidates among single arcs. They come last, since a like arc often takes their place."""
    trial_steps: int = 25
    """Simplex steps for each side of a candidate: enough to rank them."""
    least_fraction: float = 0.05
    """A cluster whose flow is nearer than this to a whole number is no candidate."""


@dataclass
class LocalSearchParameters:
    """The iterated local search, and its share of the work in a tree."""

    effort_to_compile: float = 4e5
    """Loading the compiled loop takes about this effort, so a shorter search does without."""
    size_to_compile: int = 80
    """A smaller matrix gains less from it, and waits longer by the square of the ratio."""
    pool: int = 40
    """The most promising arcs out of each node, from which its neighbours are drawn."""
    neighbours: int = 7
    """Arcs out of each node that a move may bring in."""
    noise: float = 1.0
    """Added at random to each arc in a draw, in typical cheapest changeovers, to break ties."""
    compiled_batch: int = 400
    """Kicks between two draws, and between two looks at the clock."""
    plain_batch: int = 30
    """The same in plain Python."""
    temperature: float = 2.0
    """The most that an accepted kick may cost at first, in mean changeovers. It falls to 0."""
    opening_kicks: int = 100
    """The most kicks for a first plan under a time limit. They run in plain Python."""
    ordered_kicks: int = 900
    """The same under `before`, where it is also the width of the beam: half a second in all."""
    share_without_limit: float = 0.2
    """The share of those that a search without a time limit gets."""
    beam_cells: int = 2_500_000
    """The most for a beam's width times the square of the size, to which its work is equal."""
    rounding_every: int = 4
    """Nodes of a tree between two descents from the LP's solution."""
    share_of_tree: float = 0.2
    """Effort for kicks, as a share of a tree's LP effort. It doubles with each better circuit."""
    least_share: float = 0.04
    """That share never falls below this ..."""
    most_share: float = 0.4
    """... nor rises above this."""
    share_after_failure: float = 0.7
    """What is left of the share after kicks that found nothing."""
    least_kicks: int = 20
    """For each node. A tree saves up for so many, since a short run gains little."""


@dataclass
class RecursionParameters:
    """The two dynamic programmes, each of which is tried before a tree where it may be quicker."""

    first_steps: int = 8000
    """Paths that `extend_paths` may extend for the first pair. It halves with each failure."""
    steps_for_success: int = 4000
    """Added to that allowance for each pair that it solves ..."""
    most_steps: int = 24_000
    """... up to this, which takes about as long as a small tree."""
    fewest_steps: int = 2000
    """With a smaller allowance it is given up."""
    arcs: int = 8
    """Arcs for each node on which paths are extended. The next cheapest limits the bound."""
    most_choices: int = 18
    """`search_subsets` gives up where so many parts could come next, as that makes 2¹⁸ sets."""
    most_cells: float = 1.5e8
    """It also gives up at so many states in a layer times nodes, which bounds its memory."""
    beam: int = 3000
    """States in each layer of its first sweep, which finds a circuit to prune the second with."""


LP = LpParameters()
CUTS = CutParameters()
TREE = TreeParameters()
LOCAL_SEARCH = LocalSearchParameters()
RECURSIONS = RecursionParameters()
