# FORWARD
from changeover._stage_one.circuit import CircuitRules

__all__ = ["CircuitRules"]
