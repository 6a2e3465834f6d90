"""`run`: a scenario file becomes cases, each case runs, and each run a record in a folder.

`scenario_file` reads and validates, `jobs` solves what is missing, and `rows` builds the table from
the folder alone, so that it cannot depend on how or when the runs were solved.
"""
