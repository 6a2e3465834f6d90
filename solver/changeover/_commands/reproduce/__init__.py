"""`reproduce`: the tables of the paper beside ours."""
