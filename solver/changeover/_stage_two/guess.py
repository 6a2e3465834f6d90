# FORWARD
from changeover._stage_two.heuristic import construct_cycle as guess_cycle
from changeover._stage_two.heuristic import pairs_of

__all__ = ["guess_cycle", "pairs_of"]
