# FORWARD
from changeover._stage_one.subset_dp import states_are_few as are_few

__all__ = ["are_few"]
