"""`solve`: the best path, tour, cycle and campaign."""
