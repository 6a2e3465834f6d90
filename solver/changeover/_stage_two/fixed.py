# FORWARD
from changeover._stage_two.fixed_length import FixedLengthTree as FixedLength
from changeover._stage_two.fixed_length import Subproblem as Case
from changeover._stage_two.fixed_length import all_entries as entries

__all__ = ["Case", "FixedLength", "entries"]
