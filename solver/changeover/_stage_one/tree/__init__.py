"""Branch and cut: the warm LP, its exact bound, and the tree."""
