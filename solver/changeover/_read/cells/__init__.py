"""A cell's text to a time, a unit or the meaning of a heading."""
