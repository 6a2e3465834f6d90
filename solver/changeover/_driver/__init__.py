"""The driver: from a matrix and options to plans that have been checked.

In reading order:

- `programme` is the way in. It takes a sub-programme and its options, and gives a `Result`.
- `modes` chooses the method: the bounded search, the paper's two stages, or the DP.
- `attempts` runs any method: solve in ticks, check, recost, and try again in finer ticks.
- `crosscheck` holds a method's answers against the reference DP, which `by_dp` sets on a task.
- `plans` tells, from the input alone, whether series are a plan and what they cost.
- `known` has the plans that come from outside: an earlier solve's, and today's order.
- `certify` writes a certificate, and `progress` tells how far the work is.
"""
