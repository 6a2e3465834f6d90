"""A grid of cells to a table of changeovers, or to a list of parts."""
