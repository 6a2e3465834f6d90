"""The default route: join the two stages, and solve only the entries of Z that matter.

Parts are numbered from 0, and times are whole ticks. The search keeps bounds L ≤ Z ≤ U for every
pair. Stage II on U gives a plan, Stage II on L gives a bound, and Stage I tightens whichever pairs
keep the two apart. A good order in which to read it:

| Module       | What it holds                                                        |
|--------------|----------------------------------------------------------------------|
| `z_bounds`   | L and U, and what else each series or dual solution tells about them |
| `pairs`      | Stage I on demand, one pair at a time, or all of Z                   |
| `turns`      | What the search of a mode is, and how the modes share the work       |
| `single`     | The path and the tour                                                |
| `campaign`   | The bounded search in its simplest form                              |
| `cycle`      | The same for the cycle                                               |
| `lagrangian` | One Stage I search for all pairs at once, in a `lagrangian_tree`     |
| `limited`    | The cycle with a fixed or capped number of series                    |
| `twins`      | Interchangeable parts, and a smaller task without them               |
| `modes`      | The entry point, `search`                                            |

`schedule` is the same search for periods that each have their own parts. `shortening` bounds what
one shorter changeover can save, `edited_models` refuses models that the search could not honour,
and `parameters` has the tuning values.
"""
