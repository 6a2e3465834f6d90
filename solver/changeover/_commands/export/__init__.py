"""`export`, `build_model` and `solve_model`: the Pyomo models in the hands of an analyst."""
