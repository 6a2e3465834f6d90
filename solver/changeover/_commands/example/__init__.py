"""`example`: the sample files."""
