# FORWARD
from changeover._stage_one.tree_search import Tree

__all__ = ["Tree"]
