"""Workbooks: `sheets` has calamine `unpack` the cells, and a `survey` adds what that misses."""
