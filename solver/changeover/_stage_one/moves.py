# FORWARD
from changeover._stage_one.heuristics import LocalSearch, penalised
from changeover._stage_one.heuristics import construct as sketch
from changeover._stage_one.heuristics import opening_kicks as kicks_for

__all__ = ["LocalSearch", "kicks_for", "penalised", "sketch"]
