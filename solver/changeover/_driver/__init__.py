"""Solve, cross-check, return."""
