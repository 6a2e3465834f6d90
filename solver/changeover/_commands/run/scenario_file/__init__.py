"""A scenario file, read into cases."""
