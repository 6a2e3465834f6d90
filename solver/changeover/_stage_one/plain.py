# FORWARD
from changeover._stage_one.whole_milp import MilpEngine as PlainEngine
from changeover._stage_one.whole_milp import solve_series

__all__ = ["PlainEngine", "solve_series"]
