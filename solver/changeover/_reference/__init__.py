"""The paper's dynamic programme (the DP), which checks every other method.

`paths` is Stage I, `cycles` is Stage II, and `windows` applies Stage I to short stretches of a
series that is too long for the whole recursion. A check is only worth something if it cannot share
a mistake with what it checks, so this package imports nothing of the models or the search.

Parts are numbers from 0, and a forbidden changeover takes the time `inf`. Long work calls its
argument `pause` often, so that the caller can stop it by raising an exception there.
"""
