"""Find the proofs that `changeover.checker` checks.

Nothing here has to be trusted: a mistake gives a proof that the checker refuses, never a false
certificate. Read the checker first, and then, from the top down:

- `bounds` chooses the lemmas from which a mode's bound follows;
- `lemmas` proves each by a branch and cut that records its tree;
- `steps` writes such a tree as the checker's steps.

`_driver/certify.py` puts the proofs into a file, once the checker has accepted them.
"""
