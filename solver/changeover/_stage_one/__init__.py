"""Stage I: the cheapest circuit through a matrix of whole costs, by branch and cut.

This is the asymmetric travelling-salesman problem. A tour is a circuit through the parts. A series
is a circuit through the parts and a dummy, which comes last in the matrix: the arc out of the dummy
chooses the first part, and the arc into it the last. A forbidden arc, and the diagonal, are `inf`.

| Read first        | What it holds                                                     |
|-------------------|-------------------------------------------------------------------|
| `engine`          | The question that is asked, and the state of one search           |
| `branch_and_cut`  | The default engine, which puts the pieces below together          |
| `relaxation`      | The LP bound: solve, price arcs in, add cuts, and solve again     |
| `lp`              | That LP in HiGHS, and how its duals become an exact bound         |
| `tree_search`     | The tree, whose nodes `branching` divides                         |
| `heuristics`      | Good circuits without a proof, by `or_opt` and `beam_search`      |

The cuts are found by `subtour_cuts`, `gomory_cuts` and `precedence_cuts`, and stored by `cut_rows`.
`circuit` says what sequencing rules mean for a circuit, and builds its Pyomo model.
`recursions` has two dynamic programmes that can replace the tree. `whole_milp` is the other engine,
which hands whole models to a MILP solver. `parameters` has the tuning values.
"""
