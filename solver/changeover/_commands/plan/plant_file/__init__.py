"""A plant file and what it names, read into a plant."""
