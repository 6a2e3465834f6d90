"""Solving the models. Parts are numbered from 0 here, and every time is a whole number of ticks."""
