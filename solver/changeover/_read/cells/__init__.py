"""What the text in a cell means: a number, a unit, a moment in time, or a heading's words."""
