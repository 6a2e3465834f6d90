# FORWARD
from changeover._stage_one.subtour_cuts import violated_sets

__all__ = ["violated_sets"]
