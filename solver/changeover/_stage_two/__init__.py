"""Stage II: choose the series of a cycle or a campaign, given what each pair of ends costs.

Every function here takes a matrix of whole costs, with `inf` for a pair that has no series. That
may be Z itself or one of its bounds L and U, with the time of a joint added to each entry. Here a
series is only its pair of ends, so a cycle of l series is a simple cycle of l arcs in that matrix.

| Number of series          | Method                                  | Module         |
|---------------------------|-----------------------------------------|----------------|
| Free                      | The LP of the minimum mean cycle        | `mean_cycle`   |
| Capped, 2, 3, or campaign | A recursion over walks                  | `walks`        |
| Fixed, 4 or more          | Branch and cut                          | `fixed_length` |
| The same, by whole models | The MILP `cycle_model`                  | `select`       |
| One for each period       | A shortest path through layers          | `layers`       |
| Any, without a proof      | Cheapest insertion and local search     | `heuristic`    |
"""
