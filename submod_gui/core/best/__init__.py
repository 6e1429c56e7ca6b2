"""`best`, our own solver, with the upper bound and the random baseline that judge a list.

- `search` is the entry point. It makes a first list (`starts`, `feasibility`, `enumeration`) and
  then shares counted work (`work_counter`) among `steps`. `incumbent` checks and keeps the lists.
- `local` has the tabu search and simulated annealing. `branch_and_bound` is the exact search.
- `relaxation` has the linear programme and the dual bound, `bounds` adds cutting planes to it,
  and `lagrangian` makes such planes for facility location. `integer_programme` solves 0/1
  programmes safely, and `highs` wraps the solver.
- `quadratic`, `spin_model` and `colouring` serve large sparse cuts, and `semidefinite` bounds them.
- `baseline` scores random lists.
"""
