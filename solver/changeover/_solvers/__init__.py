"""The tools that both stages solve with. None of them knows of parts or series.

`highs` runs linear programmes in HiGHS. `milp` hands a whole Pyomo model to any MILP solver,
through `outside` if that is not HiGHS. `graph` has textbook algorithms on a matrix, and `compiled`
lets Numba compile an inner loop.
"""
