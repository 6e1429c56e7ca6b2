"""Comparing algorithms on one problem, over a parameter sweep, or on random subsets.

`running.run_recipe` is the entry point. It cuts a recipe into `jobs`. These run in our own
`worker_pool`, or on the caller's executor (`scheduling`), to which a `snapshot` carries the table.
`scoreboard`, `paired_statistics` and `call_stages` summarise the results. `experiments` has the
paper's sweeps, `ready_problems` the Compare tab's one-click problems, and `sweep_parameters` the
numbers that a sweep can vary.
"""
