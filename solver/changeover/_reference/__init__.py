"""The paper's recursion, as an independent check. It imports nothing of the models or the search.

Parts are numbers from 0, and a forbidden changeover is `inf`. Long work calls `pause` often, so
that the caller can stop it by raising.
"""
