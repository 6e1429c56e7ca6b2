"""Local search.

`tabu_search` works on a `candidate_pool`, scores its `moves`, and pays `penalties` for broken
limits. `annealing` is simulated annealing for large sparse cuts.
"""
