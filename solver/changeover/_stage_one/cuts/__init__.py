"""Rows that every circuit satisfies, and how to find those that an LP solution breaks."""
