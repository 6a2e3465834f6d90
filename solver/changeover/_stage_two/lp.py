# FORWARD
from changeover._stage_two.mean_cycle import LeastMean as Least
from changeover._stage_two.mean_cycle import MeanCycleLP

__all__ = ["Least", "MeanCycleLP"]
