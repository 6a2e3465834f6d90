"""What-ifs: a scenario file becomes cases, each case runs, and each run a record in a folder.

`study` reads and validates, `dispatch` sends what is missing to the workers, and `rows` builds the
table from the folder alone, so that it cannot depend on how or when the runs were solved.
"""
