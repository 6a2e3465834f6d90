"""From a grid of cells to a `Table`: which cell is which changeover.

`choose` decides among `square`, `bare`, `long` and `log`. `documents`, `in_memory` and `tsplib`
take sources that are no grids. `mistaken` explains a file that none of them could read.
"""
