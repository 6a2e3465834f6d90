"""The square: a row and a column for each part."""
