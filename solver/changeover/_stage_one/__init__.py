"""The fast route's engine: the cheapest circuit through a matrix of whole costs.

A tour is a circuit through the parts. A path is a circuit through the parts and a dummy, which
comes last in the matrix. Forbidden arcs and the diagonal are `inf`.
"""
