"""Files that list parts: a plan, the parts to make, or each part with a number.

`plans` opens the first two, and reads them by `lines`, by a `column`, or as saved `claims`.
"""
