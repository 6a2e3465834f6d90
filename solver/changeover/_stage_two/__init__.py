"""Stage II on any matrix of whole costs: Z itself, or its bounds L and U.

Here a series is only its pair of ends.
"""
