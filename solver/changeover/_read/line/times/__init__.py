"""The arithmetic of a line: each of its `attributes`, their `total`, and `exact` sums."""
