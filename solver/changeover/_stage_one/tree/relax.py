# FORWARD
from changeover._stage_one.relaxation import Relaxation as Relaxed

__all__ = ["Relaxed"]
