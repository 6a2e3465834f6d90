"""HiGHS's LP, any MILP solver through Pyomo, and graph algorithms."""
