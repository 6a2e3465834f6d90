"""`run`: solve every what-if of a scenario file, and compare each with the base.

The data flows one way through these modules:

1. `scenario` gives the keys of one table of the file, and the variants that its sweep makes.
2. `study` reads and validates the file, and lays each variant over the base. That is a `case`.
3. A case makes one of the `jobs` for each draw of its noise. Workers solve those that are missing.
4. Each finished job leaves a record in the `folder`.
5. `table` builds the rows from the folder alone, so they cannot depend on how or when the runs were
   solved. `outline` and `charts` present them.

`work` carries these steps out.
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
