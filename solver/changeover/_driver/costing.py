# FORWARD
from changeover._core.exact import exact_sum
from changeover._driver.plans import costed_plan as bare_plan
from changeover._driver.plans import plan_of as as_plan
from changeover._driver.plans import verdict

__all__ = ["as_plan", "bare_plan", "exact_sum", "verdict"]
