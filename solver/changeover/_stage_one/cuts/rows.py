# FORWARD
from changeover._stage_one.cut_rows import Origin

__all__ = ["Origin"]
