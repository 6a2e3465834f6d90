# FORWARD
from changeover._stage_two.mean_cycle import multipliers_near as prices_near

__all__ = ["prices_near"]
