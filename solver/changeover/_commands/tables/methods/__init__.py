"""The tables by the DP and by the models, each held against the other."""
