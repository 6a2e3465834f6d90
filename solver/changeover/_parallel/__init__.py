"""Where work runs, if not in this process.

`workers` starts local processes, and `cluster` connects to a Dask cluster. Both give a standard
`Executor`. `dividing` runs like jobs on either under one clock, and keeps their order.
"""
