"""What each mode is. Other code asks for a trait here, and not for a mode by its name."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A plan spends the changeovers within its series, and those that these traits add."""

    has_ends: bool = False  # runs once, so start, end and set_for apply, and the set-up counts
    closes: bool = False  # changes over from its last part back to its first
    has_joints: bool = False  # chains series, each starting with the part that ended the last

    @property
    def repeats(self) -> bool:
        return not self.has_ends

    @property
    def wraps(self) -> bool:
        """The last series is joined to the first."""
        return self.has_joints and self.repeats


MODES = {
    "path": Mode(has_ends=True),
    "tour": Mode(closes=True),
    "cycle": Mode(has_joints=True),
    "campaign": Mode(has_ends=True, has_joints=True),
}
USUAL = ("path", "tour", "cycle")  # what "all" stands for; a campaign needs its length
ONE_SERIES = tuple(name for name, mode in MODES.items() if not mode.has_joints)
