"""`run`: a scenario file becomes cases, each case runs, and each run a record in a folder.

`scenario_file` reads and validates, `jobs` solves what is missing, and `rows` builds the table from
the folder alone, so that it cannot depend on how or when the runs were solved.
"""

from changeover._core.options.declaration import Kind, Option

OPTIONS = {
    "out": Option(Kind.TEXT, "DIR", "The run folder. What it holds is not solved again."),
    "dry_run": Option(
        Kind.FLAG, None, "Check the file and list the runs; solve nothing.", default=False
    ),
    "workers": Option(Kind.COUNT, "N", "Local processes; by default one for each core."),
    "scheduler": Option(Kind.TEXT, "ADDRESS", "Use this Dask cluster instead."),
}
