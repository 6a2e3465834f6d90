"""From the cells of a table to a matrix, and what looks doubtful in it."""
