"""Files that list parts: their names alone, or each with a number."""
