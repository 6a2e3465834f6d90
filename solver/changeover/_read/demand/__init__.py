"""Read a demand: which parts each period makes, how many, and how long a piece takes.

`table` finds the demand in a grid, by the `names` of the line's parts and the meaning of its
`headings`, and `shapes` turns it into entries. `periods` gathers those into periods, by their
`dates` if they have any.
"""
