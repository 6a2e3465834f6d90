"""`schedule`: the best order for periods that each have their own parts."""
