# FORWARD
from changeover._stage_one.proof_log import Duals, Node

__all__ = ["Duals", "Node"]
