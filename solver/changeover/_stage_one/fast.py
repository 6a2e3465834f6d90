# FORWARD
from changeover._stage_one.branch_and_cut import BranchAndCutEngine as FastEngine

__all__ = ["FastEngine"]
