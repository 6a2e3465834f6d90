# FORWARD
from changeover._stage_one.engine import Engine, IncumbentCircuit

__all__ = ["Engine", "IncumbentCircuit"]
