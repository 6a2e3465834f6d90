"""What each mode is. Other code asks for a trait here, and not for a mode by its name."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A plan spends the changeovers within its series, and those that these traits add."""

    name: str
    short: str  # what a manager calls it
    meaning: str  # in a few words, for a heading
    how: str  # what the shop does, without a term of the method
    caveat: str = ""  # what its figure leaves out
    has_ends: bool = False  # runs once, so start, end and set_for apply, and the set-up counts
    closes: bool = False  # changes over from its last part back to its first
    has_joints: bool = False  # chains series, each starting with the part that ended the last

    @property
    def label(self) -> str:
        """For a bar or a headline."""
        return f"{self.short.capitalize()} ({self.name})"

    @property
    def explained(self) -> str:
        return f"In the {self.name}, you {self.how}."

    @property
    def repeats(self) -> bool:
        return not self.has_ends

    @property
    def wraps(self) -> bool:
        """The last series is joined to the first."""
        return self.has_joints and self.repeats


SERIES = "A series is one batch of every part."
JOINT = "A joint is the part that ends one series and starts the next."
_JOINED = "each starting with the part that ended the last"
PATH = Mode(
    name="path",
    short="one series only",
    meaning="one series, made once",
    how="make the parts once, in one order",
    caveat="The path is no way to repeat: it leaves out getting ready for the next series.",
    has_ends=True,
)
TOUR = Mode(
    name="tour",
    short="the same order every time",
    meaning="the same series again and again",
    how="make the parts in the same order every time",
    closes=True,
)
CYCLE = Mode(
    name="cycle",
    short="several orders in turn",
    meaning="each series starts with the part that ended the last",
    how=f"go through several orders in turn, {_JOINED}",
    has_joints=True,
)
CAMPAIGN = Mode(
    name="campaign",
    short="a chain of orders, once",
    meaning="a chain of series, made once",
    how=f"go once through a chain of orders, {_JOINED}",
    has_ends=True,
    has_joints=True,
)
MODES = {mode.name: mode for mode in (PATH, TOUR, CYCLE, CAMPAIGN)}
USUAL = ("path", "tour", "cycle")  # what "all" stands for; a campaign needs its length
ONE_SERIES = tuple(name for name, mode in MODES.items() if not mode.has_joints)
