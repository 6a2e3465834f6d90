# FORWARD
from changeover._driver.plans import broken_rules, plan_faults

__all__ = ["broken_rules", "plan_faults"]
