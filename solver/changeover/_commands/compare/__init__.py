"""`compare`: the formulations and the DP on the same work."""
