"""The tuning values of Stage I, and the one count of effort by which work is shared out."""

from dataclasses import dataclass

_LONG = 4e5


@dataclass
class Effort:
    """Work done so far, in units of about a microsecond. It is counted, never timed."""

    lp: float = 0.0
    local_search: float = 0.0

    @property
    def spent(self) -> float:
        return self.lp + self.local_search

    def repays_compiling(self, size: int) -> bool:
        return self.lp > _LONG and size > 24

    def add_kicks(self, kicks: int, *, compiled: bool) -> None:
        self.local_search += kicks * (8 if compiled else 250)


@dataclass
class TreeParameters:
    root_cut_rounds: int = 50
    node_cut_rounds: int = 2


TREE = TreeParameters()
