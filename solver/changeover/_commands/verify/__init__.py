"""`verify`: the cost, the validity and the claims of a plan from outside."""
