"""The Pyomo formulations of both stages, and nothing else: no files, no solving, no printing.

Every builder takes the parts, which may be any hashable labels, and a mapping from each allowed
pair of parts to its time. A forbidden changeover is a pair left out.
"""

from changeover_models._cycle import cycle_model, mean_cycle_model
from changeover_models._schedule import schedule_model
from changeover_models._series import path_model, tour_model
from changeover_models._subtours import forbid_subtour

__all__ = [
    "cycle_model",
    "forbid_subtour",
    "mean_cycle_model",
    "path_model",
    "schedule_model",
    "tour_model",
]
